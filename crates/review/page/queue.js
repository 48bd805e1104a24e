// The queue beside the sentence, and the progress above it.

import { byId, classes, counted, element, reveal, span } from "./dom.js";
import { percent, standing } from "./readings.js";

/** `onPosition` gets the position of a clicked entry. */
export function showQueue(queue, { query, order, onPosition }) {
  const total = queue.total.toLocaleString("en");
  byId("queue-title").textContent = `${total} ${query ? "found" : "to go"}`;
  byId("order").textContent = order === "doubt" ? "Least sure first" : "In file order";
  const rows = queue.entries.map((entry, index) => {
    const position = queue.start + index;
    return entryRow(entry, position === queue.position, () => onPosition(position));
  });
  const list = byId("queue");
  list.replaceChildren(...rows);
  if (rows.length > 0) reveal(list, list.querySelector(".current"));
}

function entryRow(entry, current, onclick) {
  const kind = standing(entry);
  const figure = { reviewed: "✓", disputed: "suspect" }[kind] ?? percent(entry.confidence);
  const button = element(
    "button",
    { className: classes({ entry: true, [kind]: true, current }), tabIndex: -1, onclick },
    element("bdi", { className: "form" }, entry.form),
    span("upos", entry.reading.upos),
    span("figure", figure),
    span("context", lastWords(entry.before, 3) + entry.form + entry.after),
  );
  return element("li", {}, button);
}

const lastWords = (text, count) => text.split(" ").slice(-count).join(" ");

export function showStatus(status) {
  Object.assign(byId("bar"), { max: status.words, value: status.reviewed });
  const reviewed = status.reviewed.toLocaleString("en");
  byId("count").textContent = `${reviewed} of ${counted(status.words, "word")} reviewed`;
  byId("undo").disabled = !status.can_undo;
  byId("missing").hidden = status.missing.total === 0;
  byId("missing").textContent = `${counted(status.missing.total, "decision")} missing`;
  const [className, textContent] = savedState(status);
  Object.assign(byId("saved"), { className, textContent });
}

function savedState(status) {
  if (status.file_changed) return ["bad", "Changed on disk"];
  if (status.save_failure) {
    return ["bad", `Saved to the journal only: cannot write the file: ${status.save_failure}`];
  }
  return status.is_saved ? ["good", "Saved"] : ["muted", "Saved to the journal"];
}
