"use strict";
// Text from the corpora enters the page only as text nodes, never as markup.
const mistakes = JSON.parse(document.getElementById("mistakes").textContent);
const filters = document.getElementById("filters");
const fields = filters.elements;
// A bar marks the layers that are not features.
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
    element("code", "predicted", "predicted ", predicted ?? "no such word"));
}

function group({ fault: [layer, gold, predicted], words }, open) {
  const forms = new Map();
  for (const { form } of words) forms.set(form, (forms.get(form) ?? 0) + 1);
  const commonest = [...forms].sort((a, b) => b[1] - a[1]).slice(0, 5).map(([form]) => form);
  const details = element("details", "", element("summary", "",
    element("span", "size", words.length), element("span", "layer", layerName(layer)), " ",
    element("span", "gold", gold), " → ", element("span", "predicted", predicted), " ",
    element("span", "note", "· ", commonest.join(", "))));
  details.open = open;
  appendSome(details, words, 10, example);
  return details;
}

function update() {
  const wanted = [fields.layer.value, fields.gold.value, fields.predicted.value];
  const part = fields.word.value.trim().toLowerCase();
  const groups = new Map();
  let shown = 0;
  for (const mistake of mistakes) {
    if (!mistake.form.toLowerCase().includes(part)) continue;
    if (fields.known.value && fields.known.value !== String(mistake.known)) continue;
    const faults = mistake.faults.filter((fault) => wanted.every((value, i) => !value || value === fault[i]));
    if (faults.length) shown += 1;
    for (const fault of faults) {
      const key = fault.join("\t");
      if (!groups.has(key)) groups.set(key, { fault, words: [] });
      groups.get(key).words.push(mistake);
    }
  }
  document.getElementById("count").textContent = `${shown} of ${mistakes.length} wrong words`;
  const sorted = [...groups.values()].sort((a, b) => b.words.length - a.words.length);
  const list = document.getElementById("groups");
  list.replaceChildren();
  appendSome(list, sorted, 40, (item) => group(item, sorted.length === 1));
}

const layers = new Set(mistakes.flatMap((mistake) => mistake.faults.map(([layer]) => layer)));
for (const matrix of document.querySelectorAll(".matrix")) layers.add(matrix.dataset.layer);
const byKind = (a, b) => b.startsWith("|") - a.startsWith("|") || a.localeCompare(b);
for (const layer of [...layers].sort(byKind)) fields.layer.add(new Option(layerName(layer), layer));

filters.addEventListener("input", update);
filters.addEventListener("submit", (event) => event.preventDefault());
// The event comes before the fields are cleared.
filters.addEventListener("reset", () => setTimeout(update));
for (const cell of document.querySelectorAll(".matrix button")) {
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
