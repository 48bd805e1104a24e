// The word under review: its sentence, and its readings.

import { byId, classes, element, reveal, span } from "./dom.js";
import { briefFeats, difference, isAlike, percent, readingCells, standing } from "./readings.js";
import { parseFeats } from "./tagset.js";

const STATUS_NAMES = {
  reviewed: "Reviewed",
  annotated: "As the file has it",
  incomplete: "Not yet in the file",
  guessed: "The model’s guess",
};

export const focusedWord = (focus) => focus.sentence.words.find(({ word }) => word === focus.word);

/**
 * `neighbours` maps the numbers of words to what the last decision did to them. `onWord` gets the
 * number of a clicked word.
 */
export function showFocus(focus, { tagset, neighbours, onWord }) {
  byId("sentence-card").hidden = byId("word-card").hidden = !focus;
  if (!focus) return;
  const { number, id, line, length, words } = focus.sentence;
  const part = words.length < length ? ` · ${words.length} of its ${length} words` : "";
  byId("where").textContent = `Sentence ${id ?? number} · line ${line}${part}`;
  const box = byId("sentence");
  const tile = (word) => wordTile(word, word.word === focus.word, neighbours.get(word.word), onWord);
  box.replaceChildren(...words.map(tile));
  const inText = ({ word, form, is_spaced }) => [
    span(classes({ current: word === focus.word, changed: neighbours.has(word) }), form),
    is_spaced ? " " : "",
  ];
  byId("text").replaceChildren(...words.flatMap(inText));
  for (const own of [byId("text"), box]) reveal(own, own.querySelector(".current"));

  const word = focusedWord(focus);
  byId("form").textContent = word.form;
  const xpos = word.reading.xpos === "_" ? "" : ` · XPOS ${word.reading.xpos}`;
  const lemma = word.has_reviewed_lemma ? " · its lemma is reviewed" : "";
  const token = word.is_in_multiword ? " · in a multiword token" : "";
  byId("standing").textContent = STATUS_NAMES[word.status] + lemma + token + xpos;
  byId("standing").className = word.status === "reviewed" ? "good" : "muted";
  byId("accept-label").textContent = word.status === "reviewed" ? "Next" : "Accept";
  byId("findings").replaceChildren(...objections(focus, word).map((text) => element("li", {}, text)));
  const row = (reading, index) => readingRow(reading, index, word.reading, tagset);
  byId("readings").replaceChildren(...focus.readings.map(row));
  const highlighted = byId("readings").querySelector(".current");
  byId("readings").scrollTop = 0;
  if (highlighted) reveal(byId("readings"), highlighted);
}

function objections(focus, word) {
  if (focus.findings.length > 0) return focus.findings.map((reason) => `Audit: ${reason}.`);
  return standing(word) === "disputed" ? ["The model prefers another reading."] : [];
}

function wordTile(word, current, change, onWord) {
  const { lemma, upos, xpos, feats } = word.reading;
  const note = change?.is_applied
    ? `was ${difference(change.before, change.after)}`
    : change && `try ${difference(change.after, word.reading)}`;
  return element(
    "button",
    {
      className: classes({ word: true, [standing(word)]: true, current, changed: change }),
      tabIndex: -1,
      ariaCurrent: String(current),
      onclick: () => onWord(word.word),
    },
    element("bdi", { className: "form" }, word.form),
    // Punctuation is its own lemma, and would only crowd the line.
    span("lemma", upos === "PUNCT" && lemma === word.form ? "\u00a0" : lemma),
    span("upos", upos),
    xpos !== "_" && span("xpos", xpos),
    span("features", briefFeats(feats)),
    note && span("note", note),
  );
}

function readingRow(reading, index, own, tagset) {
  const [current, { probability }] = [isAlike(reading, own), reading];
  const [lemma, upos, features] = readingCells(reading, own);
  if (!tagset.has(reading.upos, parseFeats(reading.feats))) {
    const title = "The treebank has never had this combination";
    features.append(element("span", { className: "badge", title }, "unseen"));
  }
  const bar = span("bar");
  bar.style.setProperty("--share", `${100 * (probability ?? 0)}%`);
  const row = element(
    "button",
    { className: classes({ reading: true, current }), tabIndex: -1, ariaCurrent: String(current) },
    element("kbd", {}, String(index + 1)),
    lemma,
    upos,
    features,
    span("probability", bar, span("figure", probability === null ? "–" : percent(probability))),
  );
  row.dataset.reading = index;
  return row;
}
