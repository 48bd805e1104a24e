// What the page's modules share: elements, requests and features.

export const byId = (id) => document.getElementById(id);

/** Children that are strings become text, never markup. */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Posts to a route and returns its JSON. A failure throws what the server said. */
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

/** `Case=Gen|Number=Sing` as a map from names to values. */
export function parseFeatures(feats) {
  const pairs = feats === "_" ? [] : feats.split("|");
  return new Map(pairs.map((pair) => [pair.split("=")[0], pair.split("=")[1] ?? ""]));
}

export const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
