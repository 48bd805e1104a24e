// The dialog in which a word is split, or its form is corrected.

import { byId } from "./dom.js";

const dialog = byId("retype");
const [input, multiword] = [byId("retype-text"), byId("retype-multiword")];

/** Gets the typed text, and whether the parts are one multiword token. */
let onSave = null;

export const isRetyping = () => dialog.open;
export const closeRetyping = () => dialog.close();

export function showRetypingNote(textContent) {
  byId("retype-note").textContent = textContent;
}

function open(title, hint, word, save) {
  onSave = save;
  byId("retype-title").textContent = title;
  byId("retype-hint").textContent = hint;
  showRetypingNote("");
  [input.value, multiword.checked] = [word.form, false];
  dialog.showModal();
  input.focus();
  input.setSelectionRange(input.value.length, input.value.length);
}

export function openSplit(word, save) {
  byId("retype-option").hidden = word.is_in_multiword;
  open(`Split “${word.form}”`, "Type a space at each place where a new word starts.", word, save);
}

export function openCorrection(word, save) {
  byId("retype-option").hidden = true;
  open(`Correct “${word.form}”`, "This changes the form, and the text of the sentence.", word, save);
}

const quoted = (forms) => forms.map((form) => `“${form}”`).join(" ");

/** What a change to the boundaries did, given the forms that it left. */
export const describeBoundary = (kind, forms) =>
  ({
    split_word: `Split into ${quoted(forms)}`,
    join_words: `Joined into ${quoted(forms)}`,
    correct_form: `Corrected to ${quoted(forms)}`,
    split_sentence: `Started a new sentence at ${quoted(forms)}`,
    join_sentences: `Joined the sentences before ${quoted(forms)}`,
  })[kind];

byId("retype-form").addEventListener("submit", (event) => {
  event.preventDefault();
  onSave({ text: input.value, as_multiword: multiword.checked });
});
input.addEventListener("input", () => showRetypingNote(""));
byId("retype-cancel").addEventListener("click", closeRetyping);
// The page must not take these keys for commands, as it would once the dialog has closed.
dialog.addEventListener("keydown", (event) => event.key === "Escape" && event.stopPropagation());
