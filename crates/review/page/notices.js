// Notices that interrupt the work: another tab, a changed file, a stopped server, missing
// decisions.

import { byId, counted, element } from "./dom.js";
import { hasModifier, keyName } from "./keys.js";
import { briefReading } from "./readings.js";

const dialog = byId("notice");

/**
 * The buttons of the open notice. Enter presses none, since the annotator may be typing quickly.
 */
let choices = [];

const paragraph = (text) => element("p", {}, text);

function choose(choice) {
  dialog.close();
  choice.run?.();
}

function show(title, body, newChoices) {
  choices = newChoices;
  byId("notice-title").textContent = title;
  byId("notice-body").replaceChildren(...body);
  const button = (choice, index) =>
    element(
      "button",
      { className: index === 0 ? "primary" : "", onclick: () => choose(choice) },
      `${choice.label} `,
      element("kbd", {}, choice.key.toUpperCase()),
    );
  byId("notice-actions").replaceChildren(...choices.map(button));
  for (const other of document.querySelectorAll("dialog[open]")) other.close();
  dialog.showModal();
}

export function showOtherTab(takeOver) {
  const text = "Only one tab works on it at a time. This one has changed nothing since.";
  const choice = { key: "c", label: "Continue here", run: takeOver };
  show("This file is open in another tab", [paragraph(text)], [choice]);
}

export function showFileChanged(reload, failure) {
  const text =
    "Another program has changed it, and nothing will be written over that change. " +
    "Your decisions so far are safe in the journal. Read the file again to go on.";
  const body = [paragraph(text), ...(failure ? [element("p", { className: "error" }, failure)] : [])];
  show("The file has changed on disk", body, [{ key: "r", label: "Read it again", run: reload }]);
}

export function showUnreachable(retry) {
  const text =
    "Every decision that this page confirmed is on disk. If flexia review has stopped, " +
    "run the same command again and open the address that it prints.";
  const choice = { key: "r", label: "Try again", run: retry };
  show("The server does not answer", [paragraph(text)], [choice]);
}

export function showMissing({ total, decisions }, { restore, discard }) {
  const cells = (name, texts) => element("tr", {}, texts.map((text) => element(name, {}, text)));
  const row = ({ sent_id, form, reading, in_file }) =>
    cells("td", [
      sent_id ?? "",
      form,
      briefReading(reading),
      in_file ? briefReading(in_file) : "its sentence has changed or gone",
    ]);
  const head = cells("th", ["Sentence", "Word", "Your decision", "Now"]);
  const text = "Another program has changed these words, or saved an older copy over them.";
  const canRestore = decisions.some((decision) => decision.in_file);
  show(
    `The file lacks ${counted(total, "decision")} of yours`,
    [paragraph(text), element("table", {}, head, decisions.map(row))],
    [
      ...(canRestore ? [{ key: "r", label: "Restore mine", run: restore }] : []),
      { key: "d", label: "Discard mine", run: discard },
      { key: "n", label: "Not now" },
    ],
  );
}

dialog.addEventListener("keydown", (event) => {
  const choice = choices.find(({ key }) => key === keyName(event));
  if (!choice || hasModifier(event) || event.repeat) return;
  event.preventDefault();
  event.stopPropagation();
  choose(choice);
});
