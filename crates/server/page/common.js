// Helpers for creating elements, calling the server and parsing features.

export const byId = (id) => document.getElementById(id);

/** Creates an element. String children are inserted as text, and never parsed as HTML. */
export function element(tag, properties, ...children) {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children);
  return created;
}

/** Shows a message in the element with this ID, or hides the element if there is no message. */
export function showMessage(id, message) {
  Object.assign(byId(id), { textContent: message ?? "", hidden: !message });
}

/** Posts to a route and returns its JSON. If the request fails, throws the server's error message. */
export async function call(route, body) {
  let response;
  try {
    response = await fetch(route, { method: "POST", body });
  } catch {
    throw new Error("The server does not answer. Is flexia serve still running?");
  }
  if (!response.ok) throw new Error((await response.text()).trim());
  return response.json();
}

/** Parses `Case=Gen|Number=Sing` into a map from names to values. */
export function parseFeatures(feats) {
  const pairs = feats === "_" ? [] : feats.split("|");
  return new Map(pairs.map((pair) => [pair.split("=")[0], pair.split("=")[1] ?? ""]));
}

export function groupBy(items, key) {
  const groups = new Map();
  for (const item of items) groups.set(key(item), [...(groups.get(key(item)) ?? []), item]);
  return groups;
}

export const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
