// The text area. Neither the example nor a reload may lose what the user has typed.

import { byId } from "./common.js";

const STORAGE_KEY = "flexia-draft";

const text = byId("text");
/** The user's texts that an example has replaced, with their models. The most recent is last. */
let replaced = [];

function updateRestoreButton() {
  byId("restore").hidden = replaced.every((draft) => draft.text === text.value);
}

/** Replaces the text with an example. `own` is the user's text and model, or null if there is none to keep. */
export function insertExample(example, own) {
  if (own) replaced = [...replaced.filter((draft) => draft.text !== own.text), own];
  text.focus();
  text.select();
  // Unlike an assignment to `value`, an editing command can be undone with Ctrl+Z.
  if (!document.execCommand("insertText", false, example)) text.value = example;
  updateRestoreButton();
}

/** Brings back the most recently replaced text, and returns its model. `own` is kept for a later call. */
export function restoreReplaced(own) {
  replaced = replaced.filter((draft) => draft.text !== text.value);
  const restored = replaced.pop();
  if (own) replaced.unshift(own);
  text.value = restored.text;
  updateRestoreButton();
  return restored.model;
}

/** Restores the text that this tab had before a reload, and returns the settings that were stored with it. */
export function loadDraft() {
  let stored = null;
  try {
    stored = JSON.parse(sessionStorage.getItem(STORAGE_KEY));
  } catch {
    // The browser's settings forbid storage.
  }
  if (!stored) return {};
  text.value ||= stored.text;
  replaced = stored.replaced;
  updateRestoreButton();
  return stored.settings;
}

/** Returns false if the browser could not store the draft, which happens with a text of several megabytes. */
function storeDraft(settings) {
  try {
    // If storing fails, an older text must not come back in place of this one.
    sessionStorage.removeItem(STORAGE_KEY);
    sessionStorage.setItem(STORAGE_KEY, JSON.stringify({ text: text.value, replaced, settings }));
    return true;
  } catch {
    return false;
  }
}

/** Stores the text and the result of `settings()` whenever the page may be about to go away. */
export function storeDraftOnLeaving(settings) {
  addEventListener("beforeunload", (event) => {
    // The browser then asks whether to leave the page.
    if (!storeDraft(settings()) && (text.value || replaced.length > 0)) event.preventDefault();
  });
  // Phones discard hidden tabs without a `beforeunload` event.
  document.addEventListener("visibilitychange", () => storeDraft(settings()));
}

text.addEventListener("input", updateRestoreButton);
