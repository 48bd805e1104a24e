// Typing a reading: the fields, their completions, and the features that go with the UPOS.

import { ask } from "./api.js";
import { Completion, startingWith } from "./completion.js";
import { byId, element, span } from "./dom.js";
import { typeInLatin } from "./keys.js";
import { isAlike } from "./readings.js";
import { featureText, joinFeats, parseFeats } from "./tagset.js";

const form = byId("editor");
const [lemma, upos, feats, xpos] = ["lemma", "upos", "feats", "xpos"].map(byId);

/** The arguments of `openEditor`, plus what has happened since. Null while the editor is closed. */
let editing = null;

export const isEditing = () => editing !== null;

/** `onSave` gets the typed reading, whose XPOS is missing unless it was typed. */
export function openEditor(field, { word, reading, readings, tagset, onSave }) {
  editing = { word, reading, readings, tagset, onSave, lastUpos: reading.upos, warned: null, isXposTyped: false };
  [lemma.value, upos.value, xpos.value] = [reading.lemma, reading.upos, reading.xpos];
  byId("xpos-field").hidden = reading.xpos === "_";
  writeFeatures(parseFeats(reading.feats));
  [form.hidden, byId("choice").hidden] = [false, true];
  byId(field).focus();
  if (field === "feats") moveToEnd();
  else byId(field).select();
}

export function closeEditor() {
  if (form.contains(document.activeElement)) document.activeElement.blur();
  editing = null;
  [form.hidden, byId("choice").hidden] = [true, false];
}

export function showEditorNote(className, textContent) {
  Object.assign(byId("editor-note"), { className, textContent });
}

const typedUpos = () => upos.value.trim().toUpperCase();

/** The UPOS as the tagset spells it. */
const chosenUpos = () =>
  editing.tagset.allUpos().find((known) => known.toUpperCase() === typedUpos()) ?? upos.value.trim();

/** If a name occurs twice, the later value is kept. `-Name` removes a feature. */
function readFeatures(text = feats.value) {
  const features = new Map();
  for (const [name, value] of text.split(/[\s|]+/).flatMap((item) => [...parseFeats(item)])) {
    const bare = name.replace(/^-/, "").toLowerCase();
    const isRemoval = name.startsWith("-");
    const old = [...features.keys()].find((own) => own.toLowerCase() === bare);
    if (isRemoval || value !== "") features.delete(old);
    if (!isRemoval) features.set(name, value);
  }
  return features;
}

function writeFeatures(features) {
  feats.value = features.size === 0 ? "" : `${joinFeats(features).replaceAll("|", " ")} `;
  refresh();
}

function moveToEnd() {
  feats.setSelectionRange(feats.value.length, feats.value.length);
  feats.scrollLeft = feats.scrollWidth;
}

/** Splits the features field into the text before the item being typed, the item, and the rest. */
function aroundCaret() {
  const [, before, start] = /^(.*?)([^\s|]*)$/.exec(feats.value.slice(0, feats.selectionStart));
  const [, end, after] = /^([^\s|]*)(.*)$/.exec(feats.value.slice(feats.selectionStart));
  return [before, start + end, after];
}

/** Offers the features of the UPOS, and says whether the combination is new. */
function refresh() {
  const [chosen, features] = [chosenUpos(), readFeatures()];
  const toggle = (name, value) => {
    if (features.get(name) === value) features.delete(name);
    else features.set(name, value);
    writeFeatures(features);
  };
  const button = (name, value) => {
    const ariaPressed = String(features.get(name) === value);
    const properties = { type: "button", tabIndex: -1, title: featureText([name, value]), ariaPressed };
    return element("button", { ...properties, onclick: () => toggle(name, value) }, value || name);
  };
  const group = ([name, values]) =>
    element("div", {}, span("muted", name), values.map((value) => button(name, value)));
  byId("offers").replaceChildren(...[...editing.tagset.valuesOf(chosen)].map(group));
  // Do not warn about a partly typed feature.
  const isWhole = editing.tagset.allUpos().includes(chosen) && ![...features.values()].includes("");
  showEditorNote("warning", (isWhole && editing.tagset.warning(chosen, features)) || "");
  byId("save-label").textContent = "Save";
  editing.warned = null;
  followXpos();
}

const typedReading = () => ({ lemma: lemma.value, upos: chosenUpos(), feats: joinFeats(readFeatures()) });

/** Shows the XPOS that saving would write, until the annotator types one. */
async function followXpos() {
  const [own, typed] = [editing, typedReading()];
  if (own.reading.xpos === "_" || own.isXposTyped) return;
  // Saving will report any error.
  const [derived] = await ask("xpos", { decisions: [{ word: own.word, ...typed }] }).catch(() => []);
  const isCurrent = editing === own && !own.isXposTyped && isAlike(typed, typedReading());
  if (derived && isCurrent && xpos.value !== derived) xpos.value = derived;
}

/** When the UPOS changes, uses its likeliest reading, or else keeps the features that suit it. */
function followUpos() {
  const chosen = chosenUpos();
  if (chosen === editing.lastUpos || !editing.tagset.allUpos().includes(chosen)) return;
  editing.lastUpos = chosen;
  const [features, fitting] = [readFeatures(), editing.tagset.featuresOf(chosen)];
  const isUntouched = joinFeats(features) === joinFeats(parseFeats(editing.reading.feats));
  const listed = isUntouched && editing.readings.find((reading) => reading.upos === chosen);
  if (listed && lemma.value === editing.reading.lemma) lemma.value = listed.lemma;
  const kept = [...features].filter((pair) => fitting.includes(featureText(pair)));
  writeFeatures(listed ? parseFeats(listed.feats) : new Map(kept));
}

function save(event) {
  event.preventDefault();
  followUpos();
  const [chosen, features] = [chosenUpos(), readFeatures()];
  const warning = editing.tagset.warning(chosen, features);
  const isWellFormed = editing.tagset.allUpos().includes(chosen) && ![...features.values()].includes("");
  // Malformed input is sent to the server, which explains the error.
  if (warning && isWellFormed && editing.warned !== warning) {
    editing.warned = warning;
    showEditorNote("warning", `${warning} Press Enter again to save it.`);
    byId("save-label").textContent = "Save anyway";
    return;
  }
  editing.onSave({ ...typedReading(), xpos: editing.isXposTyped ? xpos.value : undefined });
}

new Completion(lemma, {
  async find() {
    const own = startingWith(lemma.value, editing.readings.map((reading) => reading.lemma));
    // Typing works without completions, and saving will report the error.
    const ofFile = await ask("lemmas", { prefix: lemma.value }).catch(() => []);
    return [...new Set([...own, ...ofFile])];
  },
  apply: (option) => (lemma.value = option),
});

new Completion(upos, {
  selectsFirst: true,
  find: () => startingWith(typedUpos(), editing.tagset.allUpos()),
  apply(option) {
    upos.value = option;
    followUpos();
    refresh();
  },
});

new Completion(feats, {
  selectsFirst: true,
  find() {
    const [before, item, after] = aroundCaret();
    if (item === "") return [];
    if (item.startsWith("-")) {
      return startingWith(item, [...readFeatures(before + after).keys()].map((name) => `-${name}`));
    }
    // A value comes before a name, so that `gen` is the genitive and `gend` is Gender.
    const fitting = (options) => [
      ...startingWith(item, options, (option) => [option.split("=")[1] ?? option]),
      ...startingWith(item, options),
    ];
    const ofUpos = fitting(editing.tagset.featuresOf(chosenUpos()));
    return [...new Set(ofUpos.length > 0 ? ofUpos : fitting(editing.tagset.allFeatures()))];
  },
  apply(option) {
    const [before, , after] = aroundCaret();
    writeFeatures(readFeatures(`${before} ${after} ${option}`));
    moveToEnd();
  },
});

[upos, feats, xpos].forEach(typeInLatin);
xpos.addEventListener("input", () => (editing.isXposTyped = true));
form.addEventListener("input", refresh);
form.addEventListener("submit", save);
form.addEventListener("keydown", (event) => {
  if (event.key === "Escape") closeEditor();
  // Auto-repeat of a held key must not confirm the warning.
  if (event.key === "Enter" && event.repeat) event.preventDefault();
  event.stopPropagation();
});
upos.addEventListener("blur", followUpos);
// Tab would select all the features, and the next key would wipe them.
feats.addEventListener("focus", moveToEnd);
byId("cancel").addEventListener("click", closeEditor);
