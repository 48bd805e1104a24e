// A list of completions under a text field.

import { element } from "./dom.js";

const MAX_OPTIONS = 8;

/** The options that start with a text, ignoring case. An exact match comes first. */
export function startingWith(text, options, keysOf = (option) => [option]) {
  const typed = text.toLowerCase();
  const fits = (test) => options.filter((option) => keysOf(option).some((key) => test(key.toLowerCase())));
  return [...new Set([...fits((key) => key === typed), ...fits((key) => key.startsWith(typed))])];
}

export class Completion {
  #options = [];
  #selected = -1;
  /** Counts the lookups, so that a slow answer cannot replace a later one. */
  #lookups = 0;

  /**
   * `find` gives the options, or a promise of them, and `apply` takes the chosen one. With
   * `selectsFirst`, the first option is taken unless the annotator picks another.
   */
  constructor(input, { find, apply, selectsFirst }) {
    Object.assign(this, { input, find, apply, selectsFirst });
    this.list = element("ul", { id: `${input.id}-options`, role: "listbox", hidden: true });
    input.after(this.list);
    Object.assign(input, { role: "combobox", ariaAutoComplete: "list", ariaExpanded: "false" });
    input.setAttribute("aria-controls", this.list.id);
    input.addEventListener("input", () => this.#look());
    input.addEventListener("blur", () => this.close());
    input.addEventListener("keydown", (event) => this.#press(event));
    // The field keeps the focus through a click.
    this.list.addEventListener("mousedown", (event) => event.preventDefault());
  }

  close() {
    this.#lookups += 1;
    this.#show([], -1);
  }

  /** Applies the selected option. Returns whether there was one. */
  take(option = this.#options[this.#selected]) {
    if (option !== undefined) this.apply(option);
    this.close();
    return option !== undefined;
  }

  async #look() {
    this.close();
    const [lookup, found] = [this.#lookups, this.find()];
    const options = found instanceof Promise ? await found : found;
    if (lookup === this.#lookups) this.#show(options.slice(0, MAX_OPTIONS), this.selectsFirst ? 0 : -1);
  }

  #press(event) {
    const count = this.#options.length;
    if (event.key === "ArrowDown" && count === 0) {
      this.#look();
    } else if (count === 0) {
      return;
    } else if (event.key === "ArrowDown") {
      this.#show(this.#options, (this.#selected + 1) % count);
    } else if (event.key === "ArrowUp") {
      this.#show(this.#options, (Math.max(this.#selected, 0) + count - 1) % count);
    } else if (event.key === "Escape") {
      event.stopPropagation();
      this.close();
    } else if (event.key === " " && this.selectsFirst) {
      this.take();
    } else {
      // Tab and Enter also keep their usual effects: leaving the field, and saving.
      if (event.key === "Tab" || event.key === "Enter") this.take();
      return;
    }
    event.preventDefault();
  }

  #show(options, selected) {
    [this.#options, this.#selected] = [options, selected];
    const item = (option, index) => {
      const properties = { id: `${this.list.id}-${index}`, role: "option", onclick: () => this.take(option) };
      return element("li", { ...properties, ariaSelected: String(index === selected) }, option);
    };
    this.list.replaceChildren(...options.map(item));
    this.list.hidden = options.length === 0;
    this.input.ariaExpanded = String(options.length > 0);
    this.input.setAttribute("aria-activedescendant", this.list.children[selected]?.id ?? "");
  }
}
