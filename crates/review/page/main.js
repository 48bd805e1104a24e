// The keys and buttons that run the commands.

import { commands, pick } from "./commands.js";
import { byId } from "./dom.js";
import { closeEditor, isEditing } from "./editor.js";
import { hasModifier, insertText, keyName, latinLetter } from "./keys.js";
import { checkStatus, go, isTyping, isWaiting, run, start, state } from "./session.js";

const STATUS_INTERVAL_MS = 1500;

/** The commands that repeat while their key is held. Decisions never repeat. */
const MOVING_KEYS = {
  ArrowLeft: "left",
  ArrowRight: "right",
  ArrowDown: "next",
  j: "next",
  ArrowUp: "previous",
  k: "previous",
  PageDown: "nextPage",
  PageUp: "previousPage",
};
const KEYS = {
  ...MOVING_KEYS,
  Enter: "accept",
  Space: "accept",
  a: "acceptSentence",
  s: "same",
  z: "undo",
  l: "lemma",
  p: "upos",
  f: "feats",
  x: "splitWord",
  m: "joinWords",
  e: "correctForm",
  t: "learn",
  Home: "first",
  b: "back",
  o: "order",
  "/": "search",
  Escape: "leaveSearch",
  "?": "help",
};
const SHIFTED_KEYS = { x: "splitSentence", m: "joinSentences" };

const isInterrupted = () => document.querySelector("dialog[open]") !== null;

/** The commands that open a field, and whether it takes only Latin letters. */
const FIELDS = { lemma: false, search: false, splitWord: false, correctForm: false, upos: true, feats: true };
/**
 * Text typed while a field is waiting for a slow answer before it opens. Null if none is waiting.
 */
let typedAhead = null;

function enterTypedAhead() {
  if (typedAhead?.text && isTyping()) insertText(document.activeElement, typedAhead.text);
  typedAhead = null;
}

document.addEventListener("keydown", (event) => {
  const key = keyName(event);
  if (typedAhead && event.key.length === 1 && !hasModifier(event)) {
    typedAhead.text += (typedAhead.isLatin && latinLetter(event)) || event.key;
    return event.preventDefault();
  }
  if (isEditing() && key === "Escape" && !isInterrupted()) return closeEditor();
  const isUndo = key === "z" && !event.altKey && !event.shiftKey;
  const isForButton = event.target.matches("button") && (key === "Enter" || key === "Space");
  if (isInterrupted() || isTyping() || isForButton || (hasModifier(event) && !isUndo)) return;
  const name = (event.shiftKey && SHIFTED_KEYS[key]) || KEYS[key];
  const command = /^[1-9]$/.test(key) ? () => pick(key - 1) : commands[name];
  if (!command) return;
  event.preventDefault();
  if (event.repeat && (isWaiting() || !(key in MOVING_KEYS))) return;
  // A key typed for a field that has not opened yet must not run a command.
  run(() => state.view && !isInterrupted() && !isTyping() && command());
  if (name in FIELDS) {
    typedAhead = { text: "", isLatin: FIELDS[name] };
    run(enterTypedAhead);
  }
});

document.addEventListener("click", (event) => {
  const name = event.target.closest("[data-command]")?.dataset.command;
  const reading = event.target.closest("[data-reading]")?.dataset.reading;
  if (name) run(() => state.view && commands[name]());
  else if (reading) run(() => pick(Number(reading)));
});

// A clicked button does not take the focus, so that Enter still accepts the reading.
document.addEventListener("mousedown", (event) => {
  if (!event.target.closest("button") || isInterrupted()) return;
  event.preventDefault();
  byId("search").blur();
});

byId("search-form").addEventListener("submit", (event) => {
  event.preventDefault();
  byId("search").blur();
  const query = byId("search").value.trim();
  run(() => go({ query, position: 0 }));
});

byId("search").addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  event.stopPropagation();
  byId("search").blur();
  run(commands.leaveSearch);
});

setInterval(() => !isWaiting() && !byId("notice").open && run(checkStatus), STATUS_INTERVAL_MS);
// A page that comes back from the browser's cache has given up its lease.
addEventListener("pageshow", (event) => event.persisted && run(() => start(false)));
run(() => start(false));
