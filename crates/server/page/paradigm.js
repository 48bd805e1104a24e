// A list of forms as the tables of a grammar.

import { element, parseFeatures } from "./common.js";

/** The first of these that varies in a table makes its rows. */
const ROW_FEATURES = ["Case", "Person", "Definite"];
const COLUMN_FEATURES = ["Gender", "Number"];
/** Each combination of these has a table. Any other feature is noted beside its form. */
const TABLE_FEATURES = ["VerbForm", "Mood", "Tense", "Voice", "Degree", "Variant", "Abbr"];

/** Letter case, stress marks and the dots of ё make no other form. */
const folded = (form) => form.toLowerCase().replaceAll("\u0301", "").replaceAll("ё", "е");
const varies = (forms, name) => new Set(forms.map((form) => form.features.get(name))).size > 1;
const values = (form, names) => names.map((name) => form.features.get(name)).filter(Boolean).join(" ");

function groupBy(items, key) {
  const groups = new Map();
  for (const item of items) groups.set(key(item), [...(groups.get(key(item)) ?? []), item]);
  return groups;
}

/** The forms of the reading's own lexeme, where the lemma stands for several. */
function ownForms(forms, reading, written) {
  // The treebank may call a word otherwise than the dictionary does, such as AUX for VERB.
  const alike = (upos) => forms.filter((form) => form.upos === upos);
  const isWritten = (form) => folded(form.form) === folded(written);
  const own = alike(reading.upos);
  return own.length > 0 ? own : alike(forms.find(isWritten)?.upos);
}

function cell(forms, placed, isCurrent, language) {
  const lines = [...groupBy(forms, (form) => form.form)].map(([text, uses]) => {
    const names = [...uses[0].features.keys()];
    const telling = names.filter((name) => !placed.includes(name) && varies(forms, name) && !varies(uses, name));
    const form = element(uses.some(isCurrent) ? "mark" : "span", { lang: language }, text);
    return element("div", {}, form, " ", element("small", { className: "muted" }, values(uses[0], telling)));
  });
  return element("td", {}, ...lines);
}

function table(forms, caption, isCurrent, language) {
  const rowNames = ROW_FEATURES.filter((name) => varies(forms, name)).slice(0, 1);
  const columnNames = COLUMN_FEATURES.filter((name) => varies(forms, name));
  // A single row would be wider than it need be.
  if (rowNames.length === 0) rowNames.push(...columnNames.splice(0));
  const placed = [...rowNames, ...columnNames];
  const columns = [...groupBy(forms, (form) => values(form, columnNames)).keys()];
  const rows = [...groupBy(forms, (form) => values(form, rowNames))].map(([label, inRow]) => {
    const inColumn = (column) => inRow.filter((form) => values(form, columnNames) === column);
    const cells = columns.map((column) => cell(inColumn(column), placed, isCurrent, language));
    return element("tr", {}, element("th", { scope: "row" }, label), ...cells);
  });
  const made = element("table", {}, element("tbody", {}, ...rows));
  if (columnNames.length > 0) {
    const heads = columns.map((column) => element("th", { scope: "col" }, column));
    made.prepend(element("thead", {}, element("tr", {}, element("td"), ...heads)));
  }
  if (caption) made.prepend(element("caption", {}, caption));
  return element("div", { className: "scroll" }, made);
}

/** The tables of a reading's lexeme, with the written form marked and its table first. */
export function paradigmTables(all, reading, written, language) {
  const forms = ownForms(all, reading, written).map((form) => ({ ...form, features: parseFeatures(form.feats) }));
  if (forms.length < 2) return [];
  const wanted = [...parseFeatures(reading.feats)];
  const agreement = (form) => wanted.filter(([name, value]) => form.features.get(name) === value).length;
  const alike = forms.filter((form) => folded(form.form) === folded(written));
  const best = Math.max(...alike.map(agreement));
  const isCurrent = (form) => alike.includes(form) && agreement(form) === best;

  const names = TABLE_FEATURES.filter((name) => varies(forms, name));
  const caption = (form) =>
    names.filter((name) => form.features.has(name)).map((name) => `${name}=${form.features.get(name)}`).join(" · ");
  const groups = [...groupBy(forms, caption)];
  groups.sort(([, one], [, other]) => other.some(isCurrent) - one.some(isCurrent));
  const tables = groups.map(([title, group]) => table(group, title, isCurrent, language));
  if (forms[0].origin === "guess") {
    tables.unshift(element("p", { className: "muted" }, "The dictionary lacks this word. Its forms are guessed."));
  }
  return tables;
}
