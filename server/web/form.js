// Controls bound to places in a spec. The spec is the only state: members that have no control
// stay as they are, and text that is not a number goes into it as text, for the server to refuse.

import { button, el, fill, keepingFocus, select } from "./dom.js";
import { parseNumber, tidy } from "./format.js";
import { asList, child, get, parent, set } from "./pointer.js";
import { METRES } from "./units.js";

const USUAL_PERIOD = 6e-7; // m, until one is given

/**
 * Numbers between spaces, semicolons or commas. "1,5" may be one number or two, and stays text.
 * @param {string} typed
 */
function parseList(typed) {
  const words = typed.split(/,?[\s;]+|,$/).filter(Boolean);
  if (words.some((word) => /^[^.,]+,[^.,]+$/.test(word))) return typed;
  return words.flatMap((word) => word.split(",")).map((word) => parseNumber(word) ?? word);
}

/** @param {unknown} value */
const shown = (value) => (typeof value === "object" ? JSON.stringify(value) : String(value ?? ""));

export class Form {
  /**
   * @param {(form: Form) => Child[]} layout
   * @param {() => void} changed
   */
  constructor(layout, changed) {
    this.element = el("div", { class: "form", tabindex: -1 });
    this.layout = layout;
    this.changed = changed;
    /** @type {Spec} */
    this.spec = {};
    /** @type {Set<string>} */
    this.unfolded = new Set();
    /** @type {Preset[]} */
    this.builtIn = [];
    /** @type {Map<string, string>} what to say of a fault at a place, in the form's own words */
    this.hints = new Map();
  }

  render() {
    this.hints.clear();
    keepingFocus(this.element, () => fill(this.element, this.layout(this)));
  }

  /** @param {string} pointer */
  get(pointer) {
    return get(this.spec, pointer);
  }

  /**
   * @param {string} pointer
   * @param {unknown} value
   */
  set(pointer, value) {
    set(this.spec, pointer, value);
  }

  /**
   * A label with the spec's length unit.
   * @param {string} label
   */
  length(label) {
    const unit = String(this.get("/length_unit") ?? "none").replace("um", "µm");
    return unit === "none" ? label : `${label} (${unit})`;
  }

  /**
   * A fraction of the period, as a size to start from.
   * @param {number} fraction
   */
  part(fraction) {
    const usual = USUAL_PERIOD / (METRES[this.get("/length_unit")] ?? USUAL_PERIOD);
    return tidy((Number(this.get("/geometry/period")) || usual) * fraction, 6);
  }

  /**
   * Make a change that calls for other controls.
   * @param {() => void} change
   */
  restructure(change) {
    change();
    this.render();
    this.changed();
  }

  /**
   * @param {string} pointer where its faults are shown; "" for none
   * @param {string} label
   * @param {HTMLElement} control
   */
  field(pointer, label, control, wide = false) {
    control.dataset.key ??= pointer;
    return el(
      "div",
      { class: wide ? "field wide" : "field", "data-pointer": pointer || null },
      el("label", {}, el("span", {}, label), control),
    );
  }

  /**
   * @param {string} pointer
   * @param {string} value
   * @param {(typed: string) => unknown} parse
   * @param {Attributes} attributes
   */
  input(pointer, value, parse, attributes = {}) {
    const input = el("input", { value, autocomplete: "off", spellcheck: "false", ...attributes });
    input.addEventListener("input", () => {
      this.set(pointer, parse(input.value));
      this.changed();
    });
    return input;
  }

  /**
   * @param {string} pointer
   * @param {string} label
   */
  text(pointer, label) {
    const input = this.input(pointer, shown(this.get(pointer)), (typed) => typed || undefined);
    return this.field(pointer, label, input, true);
  }

  /**
   * @param {string} pointer
   * @param {string} label
   * @param {string} absent what holds when the field is empty
   */
  number(pointer, label, absent = "") {
    const hint = "Type a number, such as 1500, 0.05 or 1e-6, with no unit.";
    return this.field(
      pointer,
      label,
      this.input(pointer, shown(this.get(pointer)), parseNumber, {
        placeholder: absent,
        "data-hint": hint,
      }),
    );
  }

  /**
   * @param {string} pointer
   * @param {string} label
   */
  numbers(pointer, label) {
    const hint = "Type numbers with a point for decimals and a space between them.";
    const value = asList(this.get(pointer)).map(shown).join(", ");
    return this.field(
      pointer,
      label,
      this.input(pointer, value, parseList, { "data-hint": hint }),
      true,
    );
  }

  /**
   * Two numbers in an array.
   * @param {string} pointer
   * @param {string[]} labels
   */
  pair(pointer, labels) {
    if (!Array.isArray(this.get(pointer))) this.set(pointer, [null, null]);
    return labels.map((label, index) => this.number(child(pointer, index), label));
  }

  /**
   * @param {string} pointer
   * @param {string} label
   */
  complex(pointer, label) {
    const value = this.get(pointer);
    if (typeof value !== "object") this.set(pointer, { re: value ?? null, im: 0 });
    if (this.get("/sweep/pointer") === pointer) this.set("/sweep/pointer", `${pointer}/re`);
    return [
      this.number(`${pointer}/re`, `Re ${label}`),
      this.number(`${pointer}/im`, `Im ${label}`),
    ];
  }

  /**
   * Points, as a line of text each.
   * @param {string} pointer
   * @param {string} label
   */
  points(pointer, label) {
    const lines = asList(this.get(pointer)).map((point) => asList(point).join(" "));
    const area = el("textarea", { rows: 4, spellcheck: "false" }, lines.join("\n"));
    area.addEventListener("input", () => {
      const typed = area.value.split("\n").filter((line) => line.trim());
      this.set(pointer, typed.map(parseList));
      this.changed();
    });
    return this.field(pointer, label, area, true);
  }

  /**
   * One of some words. The option "" leaves the member out.
   * @param {string} pointer
   * @param {string} label
   * @param {string[][]} options
   * @param {string} absent the word that holds when the member is left out
   */
  choice(pointer, label, options, absent = "", wide = false) {
    const value = shown(this.get(pointer) ?? absent);
    const all = options.some(([word]) => word === value) ? options : [...options, [value]];
    const change = (/** @type {string} */ word) =>
      this.restructure(() => this.set(pointer, word || undefined));
    return this.field(pointer, label, select(all, value, change), wide);
  }

  /**
   * A choice between the forms that a part of the spec can take.
   * @param {string} key
   * @param {string} label
   * @param {string[][]} options
   * @param {string} current
   * @param {(word: string) => void} convert
   */
  variant(key, label, options, current, convert) {
    const all = options.some(([word]) => word === current) ? options : [...options, [current]];
    const change = (/** @type {string} */ word) => this.restructure(() => convert(word));
    return this.field(
      key.startsWith("/") ? key : "",
      label,
      select(all, current, change, { "data-key": key }),
    );
  }

  /**
   * @param {string} pointer
   * @param {string} label
   */
  flag(pointer, label) {
    const box = el("input", { type: "checkbox", checked: this.get(pointer) === true });
    box.dataset.key = pointer;
    box.addEventListener("change", () => {
      this.set(pointer, box.checked || undefined);
      this.changed();
    });
    return el(
      "div",
      { class: "field check wide", "data-pointer": pointer },
      el("label", {}, box, label),
    );
  }

  /**
   * @param {string} label
   * @param {string} key
   * @param {() => void} change
   * @param {Attributes} attributes
   */
  action(label, key, change, attributes = {}) {
    return button(label, () => this.restructure(change), {
      class: "small",
      "data-key": `${label} ${key}`,
      ...attributes,
    });
  }

  /**
   * @param {string} pointer
   * @param {string} title
   * @param {(Child | Child[])[]} children
   */
  group(pointer, title, ...children) {
    return el(
      "fieldset",
      { "data-pointer": pointer || null },
      el("legend", {}, title),
      el("div", { class: "fields" }, ...children),
    );
  }

  /**
   * A group that can be removed.
   * @param {string} pointer
   * @param {string} title
   * @param {() => void} remove
   * @param {(Child | Child[])[]} children
   */
  item(pointer, title, remove, ...children) {
    const group = this.group(pointer, title, ...children);
    group.className = "item";
    group.firstChild?.after(
      this.action("Remove", pointer, remove, {
        class: "small remove",
        "aria-label": `Remove ${title.toLowerCase()}`,
      }),
    );
    return group;
  }

  /**
   * A group for each element of an array.
   * @param {string} pointer
   * @param {string | ((pointer: string) => string)} noun
   * @param {(pointer: string) => (Child | Child[])[]} fields
   */
  list(pointer, noun, fields) {
    const items = asList(this.get(pointer));
    this.set(pointer, items.length ? items : undefined);
    return items.map((_, index) =>
      this.item(
        child(pointer, index),
        `${typeof noun === "string" ? noun : noun(child(pointer, index))} ${index + 1}`,
        () => items.splice(index, 1),
        ...fields(child(pointer, index)),
      ),
    );
  }

  /**
   * @param {string} pointer
   * @param {string} noun
   * @param {() => unknown} make
   */
  append(pointer, noun, make) {
    return this.action(`Add ${noun}`, pointer, () =>
      this.set(pointer, [...asList(this.get(pointer)), make()]),
    );
  }

  /**
   * A group that is folded away until it is wanted.
   * @param {string} pointer
   * @param {string} title
   * @param {(Child | Child[])[]} children
   */
  folded(pointer, title, ...children) {
    const details = el(
      "details",
      { "data-pointer": pointer, open: this.unfolded.has(pointer) },
      el("summary", {}, title),
      el("div", { class: "fields" }, ...children),
    );
    details.addEventListener("toggle", () =>
      this.unfolded[details.open ? "add" : "delete"](pointer),
    );
    return details;
  }

  /**
   * The field or group nearest to a place in the spec.
   * @param {string} pointer
   */
  nearest(pointer) {
    for (let at = pointer; at; at = parent(at)) {
      const found = this.element.querySelector(`[data-pointer="${CSS.escape(at)}"]`);
      if (found) return found;
    }
    return null;
  }

  /** @param {string} pointer */
  focus(pointer) {
    const control = this.nearest(pointer)?.querySelector("input, select, textarea");
    control?.closest("details")?.setAttribute("open", "");
    if (control instanceof HTMLElement) control.focus();
  }

  /**
   * The server's faults speak of members. Where the form knows the cause, it speaks of its fields.
   * @param {Fault[]} faults
   * @returns {Fault[]}
   */
  reworded(faults) {
    return faults.map(({ pointer, detail }) => {
      const control = this.nearest(pointer)?.closest(".field")?.querySelector("input[data-hint]");
      const value = this.get(pointer);
      const empty = control && value === undefined && control.getAttribute("placeholder") === "";
      const typed = typeof value === "string" && control?.getAttribute("data-hint");
      const own = this.hints.get(pointer) ?? (empty ? "Give a number." : typed);
      return { pointer, detail: own || detail };
    });
  }

  /**
   * Put each fault's text at its field, in place of the last ones.
   * @param {Fault[]} faults
   */
  showFaults(faults) {
    this.element.querySelectorAll(".fault").forEach((old) => old.remove());
    this.element.querySelectorAll("[aria-invalid]").forEach((control) => {
      control.removeAttribute("aria-invalid");
      control.removeAttribute("aria-describedby");
    });
    faults.forEach(({ pointer, detail }, index) => {
      const place = this.nearest(pointer);
      if (!place) return;
      const control = place.matches(".field")
        ? place.querySelector("input, select, textarea")
        : null;
      const message = el("p", { class: "fault", id: `fault-${index}` }, detail);
      if (control) place.append(message);
      else place.querySelector(".fields")?.prepend(message);
      control?.setAttribute("aria-invalid", "true");
      control?.setAttribute("aria-describedby", message.id);
      place.closest("details")?.setAttribute("open", "");
    });
  }
}
