// The page's state, its commands, and the keys that run them.

import { ask, open, Refusal } from "./api.js";
import { byId, counted } from "./dom.js";
import { closeEditor, isEditing, openEditor, showEditorNote } from "./editor.js";
import { focusedWord, showFocus } from "./focus.js";
import { hasModifier, insertText, keyName, latinLetter } from "./keys.js";
import { showFileChanged, showMissing, showOtherTab, showUnreachable } from "./notices.js";
import { showOccurrences } from "./occurrences.js";
import { showQueue, showStatus } from "./queue.js";
import { briefReading, decisionFor } from "./readings.js";
import { parseFeats, Tagset } from "./tagset.js";

const STATUS_INTERVAL_MS = 1500;

const state = {
  /** What the server is asked to show. `word` is null for the one at the position in the queue. */
  place: { query: "", order: "doubt", position: 0, word: null },
  /** The server's last answer to that request. */
  view: null,
  tagset: null,
  /** What the last decision did to other words, by their numbers. */
  neighbours: new Map(),
  /** The word as it was before that decision. */
  lastDecided: null,
};

function say(textContent, className = "") {
  Object.assign(byId("message"), { textContent, className });
}

// Commands run in sequence, so that each key acts on the result of the previous one.
let running = Promise.resolve();
let waiting = 0;

function run(command) {
  document.body.ariaBusy = String(++waiting > 0);
  const finish = () => (document.body.ariaBusy = String(--waiting > 0));
  running = running.then(command).catch(report).finally(finish);
}

function report(error) {
  if (!(error instanceof Refusal)) reportError(error);
  else if (error.kind === "other_tab") showOtherTab(() => run(() => start(true)));
  else if (error.kind === "file_changed") showFileChanged(() => run(reload));
  else if (error.kind === "unreachable") showUnreachable(() => run(() => start(false)));
  else if (isEditing()) showEditorNote("bad", error.message);
  else say(error.message, "bad");
}

async function go(changes) {
  const place = { ...state.place, word: null, ...changes };
  const view = await ask("view", place);
  state.place = { ...place, position: view.queue.position };
  state.view = view;
  closeEditor();
  showFocus(view.focus, {
    ...state,
    onWord: (word) => run(() => go({ word })),
    onPick: (index) => run(() => pick(index)),
  });
  showQueue(view.queue, { ...place, onPosition: (position) => run(() => go({ position })) });
  byId("nothing").hidden = view.focus !== null;
  byId("nothing").textContent = place.query
    ? "No word matches this search. Esc goes back to the queue."
    : "Every word is reviewed. Ctrl-C in the terminal ends the review.";
  takeStatus(view.status);
}

function takeStatus(status) {
  showStatus(status);
  if (status.file_changed) throw new Refusal("file_changed");
}

async function start(takeOver) {
  const { file, tagset } = await open(takeOver);
  byId("file").textContent = file;
  document.title = `${file} · Flexia review`;
  Object.assign(state, { tagset: new Tagset(tagset), neighbours: new Map(), lastDecided: null });
  await go({});
  say("Enter accepts the highlighted reading, and a digit picks another. ? lists the keys.", "muted");
  if (state.view.status.missing.total > 0) commands.missing();
}

async function reload() {
  say("Reading the file again…");
  try {
    await ask("reload");
  } catch (error) {
    if (error.kind !== "failed") throw error;
    return showFileChanged(() => run(reload), error.message);
  }
  await start(false);
}

/** Sends decisions. Returns the number of other words that changed as a result. */
async function decide(decisions) {
  const { neighbours } = await ask("decide", { decisions });
  state.neighbours = new Map(neighbours.map((change) => [change.word, change]));
  return neighbours.length;
}

/** Moves on after a decision. In search results, reviewed words move to the end of the list. */
const goOn = () => go({});

async function settle(reading, xpos) {
  const decided = focusedWord(state.view.focus);
  const { word, form } = decided;
  const changed = await decide([{ ...decisionFor(word, reading), xpos }]);
  state.lastDecided = decided;
  const warning = state.tagset.warning(reading.upos, parseFeats(reading.feats));
  state.tagset.add(reading.upos, parseFeats(reading.feats), 1);
  // Stay on this word, so that the annotator can see what has changed.
  await (changed > 0 ? go({ word }) : goOn());
  const note = changed > 0 ? `${counted(changed, "neighbour")} changed; Enter goes on.` : "";
  const saved = `Saved “${form}” as ${briefReading(reading)}.`;
  say([saved, warning, note].filter(Boolean).join(" "), warning ? "warning" : "");
}

async function pick(index) {
  const reading = state.view.focus?.readings[index];
  if (reading) await settle(reading);
}

function edit(field) {
  const { focus } = state.view;
  if (!focus) return;
  openEditor(field, {
    reading: focusedWord(focus).reading,
    readings: focus.readings,
    tagset: state.tagset,
    onSave: (typed) => run(() => isEditing() && settle(typed, typed.xpos)),
  });
}

async function moveInSentence(step) {
  const { focus, status } = state.view;
  const word = focus && focus.word + step;
  if (focus && word >= 0 && word < status.words) await go({ word });
}

const moveInQueue = (step) => go({ position: Math.max(0, state.place.position + step) });

async function resolveMissing(action, outcome) {
  await ask(action);
  await goOn();
  say(outcome);
}

const commands = {
  accept() {
    const { focus, queue } = state.view;
    if (!focus) return;
    const word = focusedWord(focus);
    if (word.status !== "reviewed") return settle(word.reading);
    const isListed = queue.entries[queue.position - queue.start]?.word === word.word;
    return moveInQueue(isListed ? 1 : 0);
  },
  async acceptSentence() {
    const words = state.view.focus?.sentence.words.filter((own) => own.status !== "reviewed") ?? [];
    if (words.length === 0) return;
    await decide(words.map(({ word, reading }) => decisionFor(word, reading)));
    state.lastDecided = focusedWord(state.view.focus);
    await goOn();
    say(`Accepted ${counted(words.length, "word")} of the sentence.`);
  },
  async same() {
    const shown = state.view.focus && focusedWord(state.view.focus);
    const word = shown?.status === "reviewed" ? shown.word : state.lastDecided?.word;
    if (word === undefined) return say("Review a word first. S then offers its reading for its other occurrences.");
    const found = await ask("occurrences", { word });
    if (found.total === 0) return say(`“${found.source.form}” has no other unreviewed occurrence.`);
    const apply = async (decisions) => {
      const changed = await decide(decisions);
      await goOn();
      const note = changed > 0 ? ` ${counted(changed, "neighbour")} changed.` : "";
      say(`Saved ${counted(decisions.length, "word")} like “${found.source.form}”.${note}`);
    };
    const earlier = state.lastDecided?.word === word ? state.lastDecided.reading : null;
    showOccurrences(found, earlier, (decisions) => run(() => apply(decisions)));
  },
  async undo() {
    const { word } = await ask("undo");
    Object.assign(state, { neighbours: new Map(), lastDecided: null });
    await go({ word });
    say("Undone.");
  },
  lemma: () => edit("lemma"),
  upos: () => edit("upos"),
  feats: () => edit("feats"),
  left: () => moveInSentence(-1),
  right: () => moveInSentence(1),
  next: () => moveInQueue(1),
  previous: () => moveInQueue(-1),
  nextPage: () => moveInQueue(10),
  previousPage: () => moveInQueue(-10),
  first: () => go({ position: 0 }),
  back: () => state.lastDecided && go({ word: state.lastDecided.word }),
  order: () => go({ order: state.place.order === "doubt" ? "file" : "doubt", position: 0 }),
  search() {
    byId("search").focus();
    byId("search").select();
  },
  leaveSearch() {
    byId("search").value = "";
    return go(state.place.query ? { query: "", position: 0 } : {});
  },
  help: () => byId("help").showModal(),
  missing: () =>
    showMissing(state.view.status.missing, {
      restore: () => run(() => resolveMissing("restore_missing", "Your decisions are restored.")),
      discard: () => run(() => resolveMissing("discard_missing", "The file stays as it is.")),
    }),
};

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
  Home: "first",
  b: "back",
  o: "order",
  "/": "search",
  Escape: "leaveSearch",
  "?": "help",
};

const isInterrupted = () => document.querySelector("dialog[open]") !== null;
const isTyping = () => isEditing() || document.activeElement === byId("search");

/** The commands that open a field, and whether it takes only Latin letters. */
const FIELDS = { lemma: false, search: false, upos: true, feats: true };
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
  const command = /^[1-9]$/.test(key) ? () => pick(key - 1) : commands[KEYS[key]];
  if (!command) return;
  event.preventDefault();
  if (event.repeat && (waiting > 0 || !(key in MOVING_KEYS))) return;
  // A key typed for a field that has not opened yet must not run a command.
  run(() => state.view && !isInterrupted() && !isTyping() && command());
  if (KEYS[key] in FIELDS) {
    typedAhead = { text: "", isLatin: FIELDS[KEYS[key]] };
    run(enterTypedAhead);
  }
});

document.addEventListener("click", (event) => {
  const name = event.target.closest("[data-command]")?.dataset.command;
  if (name) run(() => state.view && commands[name]());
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

async function checkStatus() {
  if (!state.view) return start(false);
  state.view.status = await ask("status");
  takeStatus(state.view.status);
}

setInterval(() => waiting === 0 && !byId("notice").open && run(checkStatus), STATUS_INTERVAL_MS);
// A page that comes back from the browser's cache has given up its lease.
addEventListener("pageshow", (event) => event.persisted && run(() => start(false)));
run(() => start(false));
