// Arranges the forms of a lexeme in declension and conjugation tables.

import { element, groupBy, parseFeatures } from "./common.js";

/** The rows of a table are the values of the first of these features that varies in it. */
const ROW_FEATURES = ["Case", "Person", "Definite"];
const COLUMN_FEATURES = ["Gender", "Number"];
/** Each combination of these features gets its own table. Any other feature is shown beside the form. */
const TABLE_FEATURES = ["VerbForm", "Mood", "Tense", "Voice", "Degree", "Variant", "Abbr"];

/** Forms are compared without regard to letter case, stress marks, or е versus ё. */
const folded = (form) => form.toLowerCase().replaceAll("\u0301", "").replaceAll("ё", "е");
const varies = (forms, name) => new Set(forms.map((form) => form.features.get(name))).size > 1;
const values = (form, names) => names.map((name) => form.features.get(name)).filter(Boolean).join(" ");

function cell(forms, placed, isCurrent, language) {
  const lines = [...groupBy(forms, (form) => form.form)].map(([text, uses]) => {
    const names = [...uses[0].features.keys()];
    const distinguishing = names.filter((name) => !placed.includes(name) && varies(forms, name) && !varies(uses, name));
    const form = element(uses.some(isCurrent) ? "mark" : "span", { lang: language }, text);
    return element("div", {}, form, " ", element("small", { className: "muted" }, values(uses[0], distinguishing)));
  });
  return element("td", {}, ...lines);
}

function table(forms, caption, isCurrent, language) {
  const rowNames = ROW_FEATURES.filter((name) => varies(forms, name)).slice(0, 1);
  const columnNames = COLUMN_FEATURES.filter((name) => varies(forms, name));
  // Turn a table with a single row into a single column, which is narrower.
  if (rowNames.length === 0) rowNames.push(...columnNames.splice(0));
  const placed = [...rowNames, ...columnNames];
  const columns = [...groupBy(forms, (form) => values(form, columnNames)).keys()];
  const rows = [...groupBy(forms, (form) => values(form, rowNames))].map(([label, inRow]) => {
    const inColumn = (column) => inRow.filter((form) => values(form, columnNames) === column);
    const cells = columns.map((column) => cell(inColumn(column), placed, isCurrent, language));
    return element("tr", {}, element("th", { scope: "row" }, label), ...cells);
  });
  const created = element("table", {}, element("tbody", {}, ...rows));
  if (columnNames.length > 0) {
    const heads = columns.map((column) => element("th", { scope: "col" }, column));
    created.prepend(element("thead", {}, element("tr", {}, element("td"), ...heads)));
  }
  if (caption) created.prepend(element("caption", {}, caption));
  return element("div", { className: "scroll" }, created);
}

/** Builds the tables for a reading. The form in the text is highlighted, and its table comes first. */
export function paradigmTables(all, reading, written, language) {
  const forms = all.map((form) => ({ ...form, features: parseFeatures(form.feats) }));
  if (forms.length < 2) return [];
  const wanted = [...parseFeatures(reading.feats)];
  const agreement = (form) => wanted.filter(([name, value]) => form.features.get(name) === value).length;
  const matching = forms.filter((form) => folded(form.form) === folded(written));
  const best = Math.max(...matching.map(agreement));
  const isCurrent = (form) => matching.includes(form) && agreement(form) === best;

  const names = TABLE_FEATURES.filter((name) => varies(forms, name));
  const caption = (form) =>
    names.filter((name) => form.features.has(name)).map((name) => `${name}=${form.features.get(name)}`).join(" · ");
  const groups = [...groupBy(forms, caption)];
  groups.sort(([, one], [, other]) => other.some(isCurrent) - one.some(isCurrent));
  const tables = groups.map(([title, group]) => table(group, title, isCurrent, language));
  if (forms[0].origin === "guess") {
    tables.unshift(element("p", { className: "muted" }, "This word is not in the dictionary, so its forms are guessed."));
  }
  return tables;
}
