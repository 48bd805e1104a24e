"use strict";
// Text from the corpora enters the page only as text nodes, never as markup.
const mistakes = JSON.parse(document.getElementById("mistakes").textContent);
// A wrong word has one row for each layer in which it is wrong.
const errorRows = mistakes.flatMap((mistake) =>
  mistake.errors.map((error) => ({ mistake, error, gold: error[1], predicted: error[2], word: mistake.form })));
const cells = [...document.querySelectorAll(".matrix button")];
const MAX_SUGGESTIONS = 200;
const filters = document.getElementById("filters");
const fields = filters.elements;
// Layers that are not features have names that start with "|".
const layerName = (layer) => layer.replace(/^\|/, "");

function element(name, className, ...children) {
  const node = document.createElement(name);
  node.className = className;
  node.append(...children);
  return node;
}

// Appends the first items, and a button that appends the next ones.
function appendSome(parent, items, step, render) {
  parent.append(...items.slice(0, step).map(render));
  if (items.length <= step) return;
  const more = element("button", "more", `Show more (${items.length - step} left)`);
  more.addEventListener("click", () => {
    more.remove();
    appendSome(parent, items.slice(step), step, render);
  });
  parent.append(more);
}

function example({ line, before, form, after, known, gold, predicted }) {
  const place = element("span", "note", `line ${line}${known === false ? ", unknown word" : ""}`);
  return element("div", "example",
    element("p", "", before, " ", element("mark", "", form), " ", after, " ", place),
    element("code", "gold", "gold      ", gold),
    element("code", "predicted", "predicted ", predicted ?? "no aligned word"));
}

// Returns [value, count] pairs, the most frequent first.
function byFrequency(values) {
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]);
}

function group({ error: [layer, gold, predicted], words }, open) {
  const commonest = byFrequency(words.map(({ form }) => form)).slice(0, 5).map(([form]) => form);
  const details = element("details", "", element("summary", "",
    element("span", "size", words.length), element("span", "layer", layerName(layer)), " ",
    element("span", "gold", gold), " → ", element("span", "predicted", predicted), " ",
    element("span", "note", "· ", commonest.join(", "))));
  details.open = open;
  appendSome(details, words, 10, example);
  return details;
}

// A test for values that contain the text in a field, ignoring case.
function containing(field) {
  const part = field.value.trim().toLowerCase();
  return (value) => value.toLowerCase().includes(part);
}

// A complete value matches only itself, so that picking X does not also show AUX.
function valueFilter(name, rows) {
  const text = fields[name].value.trim();
  const isValue = rows.some((row) => row[name] === text) || cells.some((cell) => cell.dataset[name] === text);
  return isValue ? (value) => value === text : containing(fields[name]);
}

function update() {
  const rows = errorRows.filter(({ error: [layer], mistake }) =>
    [layer, ""].includes(fields.layer.value) && [String(mistake.known), ""].includes(fields.known.value));
  const tests = Object.entries({
    gold: valueFilter("gold", rows),
    predicted: valueFilter("predicted", rows),
    word: containing(fields.word),
  });
  const passing = (ignored) => rows.filter((row) => tests.every(([name, test]) => name === ignored || test(row[name])));
  // Each field suggests the values that the other filters leave.
  for (const [name] of tests) {
    const values = byFrequency(passing(name).map((row) => row[name]).filter(containing(fields[name])));
    fields[name].list.replaceChildren(...values.slice(0, MAX_SUGGESTIONS).map(
      ([value, count]) => new Option(`${count} ${count === 1 ? "error" : "errors"}`, value)));
  }
  const groups = new Map();
  const shown = new Set();
  for (const { error, mistake } of passing()) {
    const key = error.join("\t");
    if (!groups.has(key)) groups.set(key, { error, words: [] });
    groups.get(key).words.push(mistake);
    shown.add(mistake);
  }
  document.getElementById("count").textContent = `${shown.size} of ${mistakes.length} wrong words`;
  const sorted = [...groups.values()].sort((a, b) => b.words.length - a.words.length);
  const list = document.getElementById("groups");
  list.replaceChildren();
  appendSome(list, sorted, 40, (item) => group(item, sorted.length === 1));
}

const layers = new Set(errorRows.map(({ error: [layer] }) => layer));
for (const matrix of document.querySelectorAll(".matrix")) layers.add(matrix.dataset.layer);
const byKind = (a, b) => b.startsWith("|") - a.startsWith("|") || a.localeCompare(b);
for (const layer of [...layers].sort(byKind)) fields.layer.add(new Option(layerName(layer), layer));

filters.addEventListener("input", update);
filters.addEventListener("submit", (event) => event.preventDefault());
// The reset event fires before the fields are cleared.
filters.addEventListener("reset", () => setTimeout(update));
for (const cell of cells) {
  cell.addEventListener("click", () => {
    fields.layer.value = cell.closest(".matrix").dataset.layer;
    fields.gold.value = cell.dataset.gold;
    fields.predicted.value = cell.dataset.predicted;
    fields.word.value = fields.known.value = "";
    update();
    document.getElementById("errors").scrollIntoView();
  });
}
update();
