// The page's state, the queue of its commands, and its connection to the review.

import { ask, open, Refusal } from "./api.js";
import { byId, counted } from "./dom.js";
import { closeEditor, isEditing, showEditorNote } from "./editor.js";
import { showFocus } from "./focus.js";
import { closeRetyping, isRetyping, showRetypingNote } from "./forms.js";
import { showFileChanged, showMissing, showOtherTab, showUnreachable } from "./notices.js";
import { showQueue, showStatus } from "./queue.js";
import { Tagset } from "./tagset.js";

const PLACE = `place ${location.pathname}`;
const FIRST_PLACE = { query: "", order: "doubt", position: 0, word: null };

export const state = {
  /**
   * What the server is asked to show. `word` is null for the one at the position in the queue. It is
   * kept across a reload of the page.
   */
  place: JSON.parse(sessionStorage.getItem(PLACE)) ?? FIRST_PLACE,
  /** The server's last answer to that request. */
  view: null,
  tagset: null,
  /** What the last decision did to other words, by their numbers. */
  neighbours: new Map(),
  /** The number of the word that it was on. */
  lastDecided: null,
};

export const isTyping = () => isEditing() || isRetyping() || document.activeElement === byId("search");

export function say(textContent, className = "") {
  Object.assign(byId("message"), { textContent, className });
}

// Commands run in sequence, so that each key acts on the result of the previous one.
let running = Promise.resolve();
let waiting = 0;

export const isWaiting = () => waiting > 0;

export function run(command) {
  document.body.ariaBusy = String(++waiting > 0);
  const finish = () => (document.body.ariaBusy = String(--waiting > 0));
  running = running.then(command).catch(report).finally(finish);
}

function report(error) {
  if (!(error instanceof Refusal)) reportError(error);
  else if (error.kind === "other_tab") showOtherTab(() => run(() => start(true)));
  else if (error.kind === "file_changed") showFileChanged(() => run(reload));
  else if (error.kind === "unreachable") showUnreachable(() => run(() => start(false)));
  else if (isRetyping()) showRetypingNote(error.message);
  else if (isEditing()) showEditorNote("bad", error.message);
  else say(error.message, "bad");
}

export async function go(changes) {
  const place = { ...state.place, word: null, ...changes };
  const view = await ask("view", place);
  state.place = { ...place, position: view.queue.position };
  sessionStorage.setItem(PLACE, JSON.stringify(state.place));
  state.view = view;
  closeEditor();
  closeRetyping();
  showFocus(view.focus, { ...state, onWord: (word) => run(() => go({ word })) });
  showQueue(view.queue, { ...place, onPosition: (position) => run(() => go({ position })) });
  byId("nothing").hidden = view.focus !== null;
  byId("nothing").textContent = place.query
    ? "No word matches this search. Esc goes back to the queue."
    : "Every word is reviewed. Ctrl-C in the terminal ends the review.";
  takeStatus(view.status);
}

/** Call this when the numbers of the words may have changed. */
export const forgetLastDecision = () => Object.assign(state, { neighbours: new Map(), lastDecided: null });

function takeStatus(status) {
  showStatus(status);
  if (status.file_changed) throw new Refusal("file_changed");
}

export async function checkStatus() {
  if (!state.view) return start(false);
  state.view.status = await ask("status");
  takeStatus(state.view.status);
}

export async function start(takeOver) {
  const { file, tagset } = await open(takeOver);
  byId("file").textContent = file;
  document.title = `${file} · Flexia review`;
  state.tagset = new Tagset(tagset);
  forgetLastDecision();
  // Another tab may have removed the word or the phrase.
  await go(state.place).catch((error) => (error.kind === "invalid" ? go(FIRST_PLACE) : Promise.reject(error)));
  byId("search").value = state.place.query;
  say("Enter accepts the highlighted reading, and a digit picks another. ? lists the keys.", "muted");
  if (state.view.status.missing.total > 0) offerMissing();
}

async function reload() {
  say("Reading the file again…");
  try {
    state.place.word = (await ask("reload", { word: state.view?.focus?.word })).word;
  } catch (error) {
    if (error.kind !== "failed") throw error;
    return showFileChanged(() => run(reload), error.message);
  }
  await start(false);
}

export function offerMissing() {
  const resolve = (action, verb) => async () => {
    const count = await ask(action);
    forgetLastDecision();
    await go({});
    const left = state.view.status.missing.total;
    const rest = left > 0 ? ` The file no longer has the words of the other ${left}.` : "";
    say(`${verb} ${counted(count, "decision")}.${rest} Z undoes this.`, rest ? "warning" : "");
  };
  showMissing(state.view.status.missing, {
    restore: () => run(resolve("restore_missing", "Restored")),
    discard: () => run(resolve("discard_missing", "Discarded")),
  });
}
