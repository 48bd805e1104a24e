// The form, and the sentences that it yields.

import { byId, call, count, element } from "./common.js";
import { hideWord, showWord } from "./word.js";

const LANGUAGES = new Map([
  ["ru", { name: "Russian", example: "Эти ножи делают из прочной стали. Мы стали чаще печь пироги, потому что в доме есть печь." }],
  ["bg", { name: "Bulgarian", example: "Децата четат интересни книги в градината. Синът ми си купи син чадър." }],
]);
/** A long text is drawn in parts of about this many words. */
const WORDS_AT_ONCE = 2000;
const SURE = 0.8;

const [text, model, list] = ["text", "model", "sentences"].map(byId);
const wordOfButton = new WeakMap();
/** The text and model of the sentences that are shown, which the form may no longer hold. */
let shown = null;
let latestRequest = 0;

function report(error) {
  byId("error").textContent = error?.message ?? "";
  byId("error").hidden = !error;
}

function wordButton(word) {
  const lemma = element(word.guessed ? "i" : "span", { className: "lemma" }, word.lemma);
  const upos = word.upos === "_" ? (word.xpos ?? "_") : word.upos;
  const tag = element("span", { className: word.confidence < SURE ? "upos unsure" : "upos" }, upos);
  const form = element("span", { className: "form" }, word.form);
  const button = element("button", { type: "button", className: "word", tabIndex: -1 }, form, lemma, tag);
  button.dataset.upos = word.upos;
  if (word.feats !== "_") button.title = word.feats;
  wordOfButton.set(button, word);
  return button;
}

function drawMore() {
  for (let words = 0; words < WORDS_AT_ONCE && list.children.length < shown.sentences.length; ) {
    const sentence = shown.sentences[list.children.length];
    const item = element("li");
    for (const word of sentence.words) item.append(wordButton(word));
    list.append(item);
    words += sentence.words.length;
  }
  byId("more").hidden = list.children.length === shown.sentences.length;
}

function show(result) {
  shown = result;
  const sentences = result?.sentences ?? [];
  const words = sentences.reduce((sum, sentence) => sum + sentence.words.length, 0);
  byId("status").textContent = result ? `${count(words, "word")} in ${count(sentences.length, "sentence")}` : "";
  byId("result").hidden = byId("download").hidden = words === 0;
  list.replaceChildren();
  hideWord();
  if (words === 0) return;
  // Bulgarian has letter shapes of its own.
  list.lang = LANGUAGES.has(result.model) ? result.model : "";
  drawMore();
  list.querySelector(".word").tabIndex = 0;
}

async function tag() {
  const request = ++latestRequest;
  const asked = { text: text.value, model: model.value };
  byId("status").textContent = "Tagging…";
  let [result, failure] = [null, null];
  try {
    const answer = await call("tag", JSON.stringify({ texts: [asked.text], model: asked.model, alternatives: true }));
    result = { ...asked, sentences: answer.results[0].sentences };
  } catch (error) {
    failure = error;
  }
  if (request !== latestRequest) return;
  report(failure);
  show(result);
}

function release() {
  list.querySelector(".word[aria-current]")?.removeAttribute("aria-current");
  hideWord();
}

function choose(button) {
  release();
  list.querySelector('.word[tabindex="0"]').tabIndex = -1;
  button.tabIndex = 0;
  button.setAttribute("aria-current", "true");
  showWord(wordOfButton.get(button), shown.model, list.lang);
  button.focus({ preventScroll: true });
  button.scrollIntoView({ block: "nearest" });
}

function neighbour(button, key) {
  const [before, after] = [button.parentElement.previousElementSibling, button.parentElement.nextElementSibling];
  return {
    ArrowLeft: button.previousElementSibling ?? before?.lastElementChild,
    ArrowRight: button.nextElementSibling ?? after?.firstElementChild,
    ArrowUp: before?.firstElementChild,
    ArrowDown: after?.firstElementChild,
  }[key];
}

async function download() {
  const form = new FormData();
  // A string would have its line ends changed.
  form.append("data", new Blob([shown.text]));
  for (const [name, value] of Object.entries({ model: shown.model, tokenizer: "", tagger: "" })) form.append(name, value);
  const { result } = await call("process", form);
  const href = URL.createObjectURL(new Blob([result], { type: "text/plain;charset=utf-8" }));
  element("a", { href, download: "flexia.conllu" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function offerExample() {
  byId("example").hidden = !LANGUAGES.has(model.value);
}

async function listModels() {
  const { models, default_model: chosen } = await call("models");
  for (const name of Object.keys(models)) {
    const label = LANGUAGES.has(name) ? `${LANGUAGES.get(name).name} (${name})` : name;
    model.append(element("option", { value: name, selected: name === chosen }, label));
  }
  offerExample();
}

byId("form").addEventListener("submit", (event) => {
  event.preventDefault();
  tag();
});
text.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) tag();
});
model.addEventListener("change", () => {
  offerExample();
  if (shown) tag();
});
byId("example").addEventListener("click", () => {
  text.value = LANGUAGES.get(model.value).example;
  tag();
});
list.addEventListener("click", (event) => {
  const button = event.target.closest(".word");
  if (button) choose(button);
});
list.addEventListener("keydown", (event) => {
  const next = !event.altKey && event.target.matches(".word") && neighbour(event.target, event.key);
  if (!next) return;
  event.preventDefault();
  choose(next);
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") release();
});
byId("close").addEventListener("click", release);
byId("more").addEventListener("click", drawMore);
byId("download").addEventListener("click", () => download().catch(report));
listModels().catch(report);
