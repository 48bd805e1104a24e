// The form: choosing a model, tagging the text, and saving the result.

import { byId, call, count, element, showMessage } from "./common.js";
import { insertExample, loadDraft, restoreReplaced, storeDraftOnLeaving } from "./draft.js";
import { saveConllu, saveLemmas } from "./save.js";
import { showSentences } from "./sentences.js";

const LANGUAGES = new Map([
  ["ru", { name: "Russian", example: "Эти ножи делают из прочной стали. Мы стали чаще печь пироги, потому что в доме есть печь." }],
  ["bg", { name: "Bulgarian", example: "Децата четат интересни книги в градината. Синът ми си купи син чадър." }],
]);

const [text, model] = ["text", "model"].map(byId);
const stored = loadDraft();
/** The result on display, with its text and model. The form may have been edited since. */
let shown = null;
let latestRequest = 0;

const formValues = () => ({ text: text.value, model: model.value });
const isUpToDate = () => shown?.text === text.value && shown.model === model.value;

/** The form's values, unless its text is empty or is one of the examples. */
function ownDraft() {
  const isExample = [...LANGUAGES.values()].some(({ example }) => example === text.value);
  return isExample || text.value.trim() === "" ? null : formValues();
}

/** Runs something that the user asked for. Its error, if any, replaces the previous one. */
async function attempt(action) {
  showMessage("error", null);
  try {
    await action();
  } catch (error) {
    showMessage("error", error.message);
  }
}

function updateControls() {
  const sentences = shown?.sentences ?? [];
  const words = sentences.reduce((sum, sentence) => sum + sentence.words.length, 0);
  const summary = `${count(words, "word")} in ${count(sentences.length, "sentence")}`;
  byId("status").textContent = !shown ? "" : isUpToDate() ? summary : "Edited since it was tagged";
  byId("save").hidden = words === 0 || text.value.trim() === "";
  byId("example").hidden = !LANGUAGES.has(model.value);
}

function show(result) {
  shown = result;
  showMessage("warning", result?.warning && `Warning: ${result.warning}.`);
  showSentences(result?.sentences ?? [], result?.model, LANGUAGES.has(result?.model) ? result.model : "");
  updateControls();
}

/** Tags the text and shows the result. Returns the result, unless a later request has superseded this one. */
async function tag() {
  const request = ++latestRequest;
  const asked = formValues();
  byId("status").textContent = "Tagging…";
  let [result, failure] = [null, null];
  try {
    const body = { texts: [asked.text], model: asked.model, alternatives: true, check_language: true };
    const { results, warning } = await call("tag", JSON.stringify(body));
    result = { ...asked, sentences: results[0].sentences, warning };
  } catch (error) {
    failure = error;
  }
  if (request !== latestRequest) return null;
  show(result);
  if (failure) throw failure;
  return result;
}

/** Tags an edited text first, so that the file, the text area and the result on display all agree. */
async function save(write) {
  const result = isUpToDate() ? shown : await tag();
  if (result) await write(result);
}

function selectModel(name) {
  if ([...model.options].some((option) => option.value === name)) model.value = name;
  updateControls();
}

async function start() {
  const { models, default_model: defaultModel } = await call("models");
  for (const name of Object.keys(models)) {
    const label = LANGUAGES.has(name) ? `${LANGUAGES.get(name).name} (${name})` : name;
    model.append(element("option", { value: name, selected: name === defaultModel }, label));
  }
  selectModel(stored.model);
  if (stored.isTagged && model.value === stored.model) await tag();
}

byId("form").addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(tag);
});
text.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) attempt(tag);
});
text.addEventListener("input", updateControls);
model.addEventListener("change", () => {
  updateControls();
  if (shown) attempt(tag);
});
byId("example").addEventListener("click", () => {
  insertExample(LANGUAGES.get(model.value).example, ownDraft());
  attempt(tag);
});
byId("restore").addEventListener("click", () => {
  selectModel(restoreReplaced(ownDraft()));
  attempt(tag);
});
byId("save-conllu").addEventListener("click", () => attempt(() => save(saveConllu)));
byId("save-lemmas").addEventListener("click", () => attempt(() => save(saveLemmas)));
storeDraftOnLeaving(() => ({ model: model.value || stored.model, isTagged: shown !== null }));
attempt(start);
