// The preview for giving other occurrences the same reading. Nothing changes until it is applied.

import { ask } from "./api.js";
import { byId, counted, element, reveal, span } from "./dom.js";
import { hasModifier, keyName } from "./keys.js";
import { briefReading, decisionFor, difference, isAlike, readingCells } from "./readings.js";

const dialog = byId("occurrences");
const list = byId("occurrences-list");

const boxes = () => [...list.querySelectorAll("input")];

/** Takes the server's answer to `occurrences`. `onApply` gets a decision for each ticked word. */
export async function showOccurrences({ source, earlier, total, entries: others }, onApply) {
  const { reading } = source;
  // An unreviewed word is decided along with the others.
  const entries = source.status === "reviewed" ? others : [source, ...others];
  const decisions = entries.map((entry) => decisionFor(entry.word, reading));
  const hasXpos = entries.some((entry) => entry.reading.xpos !== "_");
  const xpos = hasXpos ? await ask("xpos", { decisions }) : [];
  const part = others.length < total ? `, ${others.length} at a time` : "";
  const title = `The same for ${counted(total, "other occurrence")} of “${source.form}”${part}`;
  byId("occurrences-title").textContent = title;
  let isLemmaOnly = false;
  const target = (entry, index) =>
    isLemmaOnly ? { ...entry.reading, lemma: reading.lemma } : { ...reading, xpos: xpos[index] ?? entry.reading.xpos };
  // A word with yet another reading is probably a different case, so it is not ticked by default.
  const isTicked = ({ reading: own }) =>
    isLemmaOnly ? own.upos === reading.upos : isAlike(own, earlier ?? reading) || isAlike(own, reading);
  const show = () => {
    const cells = readingCells(reading);
    byId("occurrences-reading").replaceChildren(...(isLemmaOnly ? cells.slice(0, 1) : cells));
    byId("scope-label").textContent = isLemmaOnly ? "Whole reading" : "Lemma only";
    list.replaceChildren(...entries.map((entry, index) => row(entry, target(entry, index), isTicked(entry))));
    showCount();
    boxes()[0].focus();
  };
  byId("scope").onclick = () => {
    isLemmaOnly = !isLemmaOnly;
    show();
  };
  byId("apply").onclick = () => {
    const ticked = boxes().map((box) => box.checked);
    const chosen = decisions.filter((_, index) => ticked[index]);
    dialog.close();
    onApply(chosen.map((decision) => ({ ...decision, is_lemma_only: isLemmaOnly })));
  };
  dialog.showModal();
  show();
}

function row(entry, reading, checked) {
  const change = isAlike(entry.reading, reading)
    ? span("change muted", `stays ${briefReading(reading)}`)
    : span(
        "change",
        span("lacking", difference(entry.reading, reading)),
        " → ",
        span("differs", briefReading(reading)),
        reading.xpos !== entry.reading.xpos && span("xpos", `${entry.reading.xpos} → ${reading.xpos}`),
      );
  return element(
    "label",
    {},
    element("input", { type: "checkbox", checked }),
    span("context", entry.before, element("mark", {}, entry.form), entry.after),
    change,
  );
}

function showCount() {
  const count = boxes().filter((box) => box.checked).length;
  byId("apply-label").textContent = `Apply to ${counted(count, "word")}`;
  byId("apply").disabled = count === 0;
}

function move(step) {
  const next = boxes()[boxes().indexOf(document.activeElement) + step];
  if (!next) return;
  next.focus({ preventScroll: true });
  reveal(list, next.parentElement);
}

function tickAll() {
  const checked = !boxes().every((box) => box.checked);
  for (const box of boxes()) box.checked = checked;
  showCount();
}

dialog.addEventListener("keydown", (event) => {
  const key = keyName(event);
  if (hasModifier(event) || (key === "Enter" && event.target.matches("button"))) return;
  if (key === "ArrowDown" || key === "j") move(1);
  else if (key === "ArrowUp" || key === "k") move(-1);
  else if (key === "a") tickAll();
  else if (key === "l") byId("scope").click();
  else if (key === "Enter" && !event.repeat) byId("apply").click();
  else return;
  event.preventDefault();
  event.stopPropagation();
});
list.addEventListener("change", showCount);
byId("leave").addEventListener("click", () => dialog.close());
