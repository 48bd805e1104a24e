// The list of tagged sentences, and selecting a word in it with the mouse or the keyboard.

import { byId, element, groupBy } from "./common.js";
import { hideWord, showWord } from "./word.js";

/** A long text is drawn in parts of about this many words. */
const WORDS_AT_ONCE = 2000;
/** A tag with a lower probability is underlined. */
const MIN_CONFIDENCE = 0.8;

const list = byId("sentences");
const wordOfButton = new WeakMap();
let shown = { sentences: [], model: null };

function wordButton(word) {
  const lemma = element(word.guessed ? "i" : "span", { className: "lemma" }, word.lemma);
  const upos = word.upos === "_" ? (word.xpos ?? "_") : word.upos;
  const tag = element("span", { className: word.confidence < MIN_CONFIDENCE ? "upos unsure" : "upos" }, upos);
  const form = element("span", { className: "form" }, word.form);
  const button = element("button", { type: "button", className: "word", tabIndex: -1 }, form, lemma, tag);
  button.dataset.upos = word.upos;
  if (word.feats !== "_") button.title = word.feats;
  wordOfButton.set(button, word);
  return button;
}

function sentenceItem({ text, words }) {
  // Offsets count code points from the start of the whole text.
  const [characters, offset] = [[...text], words[0].start];
  const item = element("li");
  // The words of a multiword token have the same offsets.
  for (const token of groupBy(words, (word) => word.start).values()) {
    const buttons = token.map(wordButton);
    if (token.length === 1) {
      item.append(...buttons);
      continue;
    }
    const written = characters.slice(token[0].start - offset, token[0].end - offset).join("");
    const label = element("span", { className: "written" }, written);
    item.append(element("span", { className: "multiword", role: "group", ariaLabel: written }, label, ...buttons));
  }
  return item;
}

function drawMore() {
  for (let words = 0; words < WORDS_AT_ONCE && list.children.length < shown.sentences.length; ) {
    const sentence = shown.sentences[list.children.length];
    list.append(sentenceItem(sentence));
    words += sentence.words.length;
  }
  byId("more").hidden = list.children.length === shown.sentences.length;
}

export function showSentences(sentences, model, language) {
  shown = { sentences, model };
  byId("result").hidden = sentences.length === 0;
  list.replaceChildren();
  hideWord();
  if (sentences.length === 0) return;
  // Fonts draw some Cyrillic letters differently for Bulgarian.
  list.lang = language;
  drawMore();
  list.querySelector(".word").tabIndex = 0;
}

function deselect() {
  list.querySelector(".word[aria-current]")?.removeAttribute("aria-current");
  hideWord();
}

function select(button) {
  deselect();
  list.querySelector('.word[tabindex="0"]').tabIndex = -1;
  button.tabIndex = 0;
  button.setAttribute("aria-current", "true");
  showWord(wordOfButton.get(button), shown.model, list.lang);
  button.focus({ preventScroll: true });
  button.scrollIntoView({ block: "nearest" });
}

/** The word that an arrow key moves to, if there is one. */
function neighbour(button, key) {
  const wordsOf = (item) => [...(item?.querySelectorAll(".word") ?? [])];
  const item = button.closest("li");
  const [before, own, after] = [item.previousElementSibling, item, item.nextElementSibling].map(wordsOf);
  const index = own.indexOf(button);
  return {
    ArrowLeft: own[index - 1] ?? before.at(-1),
    ArrowRight: own[index + 1] ?? after[0],
    ArrowUp: before[0],
    ArrowDown: after[0],
  }[key];
}

list.addEventListener("click", (event) => {
  const button = event.target.closest(".word");
  if (button) select(button);
});
list.addEventListener("keydown", (event) => {
  const next = !event.altKey && event.target.matches(".word") && neighbour(event.target, event.key);
  if (!next) return;
  event.preventDefault();
  select(next);
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") deselect();
});
byId("close").addEventListener("click", deselect);
byId("more").addEventListener("click", drawMore);
