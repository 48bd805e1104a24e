// Building the page. Text only ever enters it as text nodes, never as markup.

export const byId = (id) => document.getElementById(id);

/** An element with properties and children. Children that are false or null are left out. */
export function element(name, properties, ...children) {
  const node = Object.assign(document.createElement(name), properties);
  node.append(...children.flat().filter((child) => child !== false && child != null));
  return node;
}

export const span = (className, ...children) => element("span", { className }, ...children);

/** Joins the names whose values are true: `classes({ word: true, current: false })`. */
export const classes = (names) => Object.keys(names).filter((name) => names[name]).join(" ");

/** "1 word", "1,200 words". */
export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** Scrolls a box, and not the window, until a child of it is in sight with a margin. */
export function reveal(box, child) {
  const [outer, inner] = [box.getBoundingClientRect(), child.getBoundingClientRect()];
  const margin = Math.min(inner.height, (outer.height - inner.height) / 2);
  if (inner.top - margin < outer.top) box.scrollTop += inner.top - margin - outer.top;
  else if (inner.bottom + margin > outer.bottom) box.scrollTop += inner.bottom + margin - outer.bottom;
}
