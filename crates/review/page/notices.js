// Notices that interrupt the work: another tab, a changed file, a stopped server, missing
// decisions.

import { byId, counted, element } from "./dom.js";
import { isEditing } from "./editor.js";
import { describeBoundary } from "./forms.js";
import { hasModifier, keyName } from "./keys.js";
import { briefReading } from "./readings.js";

const dialog = byId("notice");

/** How long the keyboard must be quiet before a key can answer a notice. */
const PAUSE_MS = 1000;

/**
 * The buttons of the open notice. Enter presses none, since the annotator may be typing quickly.
 */
let choices = [];

let pauseTimer = null;

/** A notice can appear in the middle of a word, whose other letters must not answer it. */
function waitForPause() {
  clearTimeout(pauseTimer);
  dialog.classList.add("waiting");
  pauseTimer = setTimeout(() => dialog.classList.remove("waiting"), PAUSE_MS);
}

const paragraph = (text) => element("p", {}, text);

function choose(choice) {
  dialog.close();
  clearTimeout(pauseTimer);
  dialog.classList.remove("waiting");
  choice.run?.();
}

function show(title, body, newChoices) {
  if (isEditing() || document.activeElement.matches("input")) waitForPause();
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
  byId("notice-title").focus();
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

function missingCells({ sent_id, form, kind, forms, reading, is_lemma_only, in_file, can_restore }) {
  const fullReading = (own) => `${briefReading(own)}${own.xpos === "_" ? "" : ` ${own.xpos}`}`;
  const decided = () => (is_lemma_only ? `the lemma ${reading.lemma}` : fullReading(reading));
  const now = () => {
    if (!can_restore) return "the word has changed or gone";
    if (!in_file) return kind ? "as before" : "waits for a change above";
    const respelled = in_file.form === form ? "" : `“${in_file.form}”: `;
    const present = fullReading(in_file.reading);
    return respelled + (present === decided() ? "not marked as reviewed" : present);
  };
  return [sent_id ?? "", form, kind ? describeBoundary(kind, forms) : decided(), now()];
}

export function showMissing(missing, actions) {
  const { total, restorable, decisions } = missing;
  const cells = (name, texts) => element("tr", {}, texts.map((text) => element(name, {}, text)));
  const head = cells("th", ["Sentence", "Word", "Your decision", "Now"]);
  const rows = decisions.map((decision) => cells("td", missingCells(decision)));
  const text = "Another program has changed these words, or saved an older copy over them.";
  const label = restorable < total ? `Restore ${restorable} of mine` : "Restore mine";
  show(
    `The file lacks ${counted(total, "decision")} of yours`,
    [paragraph(text), element("table", {}, head, rows)],
    [
      ...(restorable > 0 ? [{ key: "r", label, run: actions.restore }] : []),
      { key: "n", label: "Not now" },
      { key: "d", label: "Discard mine…", run: () => confirmDiscard(missing, actions) },
    ],
  );
}

function confirmDiscard(missing, actions) {
  const text = "The file stays as it is. You can undo this until the command stops.";
  show(
    `Discard ${counted(missing.total, "decision")}?`,
    [paragraph(text)],
    [
      { key: "n", label: "No, keep", run: () => showMissing(missing, actions) },
      { key: "y", label: "Yes, discard", run: actions.discard },
    ],
  );
  waitForPause();
}

dialog.addEventListener("keydown", (event) => {
  if (event.key.length > 1 || hasModifier(event) || (event.key === " " && event.target.matches("button"))) return;
  event.preventDefault();
  event.stopPropagation();
  const choice = choices.find(({ key }) => key === keyName(event));
  if (choice && !event.repeat && !dialog.classList.contains("waiting")) choose(choice);
  else waitForPause();
});
