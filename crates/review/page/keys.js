// Which key was pressed, whatever the keyboard's layout.

const PLACES = { Slash: "/", Equal: "=", Minus: "-", Space: "Space" };

/** The Latin letter at the place of a key that types another script, or else null. */
export function latinLetter(event) {
  const isOtherScript = /^\p{L}$/u.test(event.key) && !/\p{Script=Latin}/u.test(event.key);
  const place = /^Key([A-Z])$/.exec(event.code);
  if (!isOtherScript || !place) return null;
  return event.shiftKey ? place[1] : place[1].toLowerCase();
}

/**
 * A name such as "a", "7", "/", "?" or "ArrowDown". A Latin letter counts as itself, which suits
 * AZERTY and Dvorak. Any other key counts as what a US keyboard has in its place.
 */
export function keyName(event) {
  if (/^[a-z/?]$/i.test(event.key)) return event.key.toLowerCase();
  if (event.key.length > 1) return event.key;
  if (event.code === "Slash" && event.shiftKey) return "?";
  const place = /^(?:Key|Digit|Numpad)([A-Z0-9])$/.exec(event.code);
  return place?.[1].toLowerCase() ?? PLACES[event.code] ?? event.key;
}

export const hasModifier = (event) => event.ctrlKey || event.metaKey || event.altKey;

export function insertText(input, text) {
  input.setRangeText(text, input.selectionStart, input.selectionEnd, "end");
  input.dispatchEvent(new Event("input", { bubbles: true }));
}

/** Makes a field take Latin letters on any layout, since tags have no others. */
export function typeInLatin(input) {
  input.addEventListener("keydown", (event) => {
    const letter = !hasModifier(event) && latinLetter(event);
    if (!letter) return;
    event.preventDefault();
    insertText(input, letter);
  });
}
