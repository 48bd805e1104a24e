// The panel for the selected word: its readings, and the paradigm of one of them.

import { byId, call, count, element, parseFeatures, showMessage } from "./common.js";
import { paradigmTables } from "./paradigm.js";

/** The word that the panel shows. A late response about any other word is ignored. */
let current = null;

const note = (text) => element("p", { className: "muted" }, text);
/** A key for comparing readings. It omits a lemma's marker, such as -(се), which only /analyze includes. */
const identity = ({ lemma, upos, feats }) => [lemma.replace(/-\(.+\)$/, ""), upos, feats].join("\t");

function percent(probability) {
  if (probability >= 0.995) return ">99%";
  return probability < 0.01 ? "<1%" : `${Math.round(probability * 100)}%`;
}

function readingButton(reading, view) {
  const head = element(
    "span",
    { className: "head" },
    element("b", { lang: view.language }, reading.lemma),
    element("span", { className: "upos" }, reading.upos),
    element("span", { className: "muted origin" }, [reading.xpos, reading.origin].filter(Boolean).join(" · ")),
  );
  if (reading.confidence !== undefined) {
    head.append(element("meter", { value: reading.confidence }));
    head.append(element("span", { className: "percent" }, percent(reading.confidence)));
  }
  const features = [...parseFeatures(reading.feats)].map(([name, value]) =>
    element("span", {}, element("span", { className: "muted" }, `${name}=`), value),
  );
  const line = element("span", { className: "features" }, ...features);
  const button = element("button", { type: "button", className: "reading" }, head, line);
  button.dataset.upos = reading.upos;
  button.addEventListener("click", () => showParadigm(button, reading, view));
  return button;
}

async function showParadigm(button, reading, view) {
  view.reading = reading;
  showMessage("error", null);
  for (const other of byId("word").querySelectorAll(".reading")) other.setAttribute("aria-pressed", other === button);
  byId("paradigm-lemma").textContent = reading.lemma;
  byId("paradigm").replaceChildren();
  let content;
  try {
    const { lemma, upos, feats } = reading;
    const query = new URLSearchParams({ model: view.model, form: view.form, lemma, upos, feats });
    const { forms } = await call("inflect", query);
    content = paradigmTables(forms, reading, view.form, view.language);
    if (content.length === 0) content = [note("This word has no other forms in the dictionary.")];
  } catch (error) {
    content = [note(`No paradigm: ${error.message}`)];
  }
  if (current === view && view.reading === reading) byId("paradigm").replaceChildren(...content);
}

/** Adds the readings that the word can have, but that are too unlikely here to be listed above. */
async function showOtherReadings(listed, view) {
  const { readings } = await call("analyze", new URLSearchParams({ model: view.model, word: view.form }));
  const known = new Set(listed.map(identity));
  const others = readings.filter((reading) => !known.has(identity(reading)));
  if (current !== view || others.length === 0) return;
  byId("other-readings").replaceChildren(...others.map((reading) => readingButton(reading, view)));
  byId("elsewhere").querySelector("summary").textContent = `${count(others.length, "more reading")} out of context`;
  byId("elsewhere").hidden = false;
}

export function showWord(word, model, language) {
  const view = (current = { form: word.form, model, language });
  const readings = [word, ...word.alternatives];
  const buttons = readings.map((reading) => readingButton(reading, view));
  Object.assign(byId("form-title"), { textContent: word.form, lang: language });
  byId("readings").replaceChildren(...buttons);
  byId("elsewhere").hidden = byId("hint").hidden = true;
  byId("word").hidden = false;
  byId("panel").scrollTop = 0;
  showParadigm(buttons[0], word, view);
  // If this request fails, the request for the paradigm fails too, and that one shows the error.
  showOtherReadings(readings, view).catch(() => {});
}

export function hideWord() {
  current = null;
  byId("word").hidden = true;
  byId("hint").hidden = false;
}
