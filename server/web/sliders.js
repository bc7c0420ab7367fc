// Sliders on the numbers of the draft, over its result.

import { button, el, fill, inline, keepingFocus, select } from "./dom.js";
import { number, parseNumber, tidy } from "./format.js";
import { describe, get, numbersIn } from "./pointer.js";
import { Preview } from "./preview.js";
import { Units, lengthPower } from "./units.js";

const WHOLE = /\/(repeat|points|order|refinements|corner_layers|dtn_orders|contour_nodes|seed)$/;
const STEPS = 200; // at least, along a slider

/**
 * A range to start from.
 * @param {Spec} spec
 * @param {string} pointer
 */
function rangeAround(spec, pointer) {
  const value = get(spec, pointer);
  if (WHOLE.test(pointer)) return [Math.min(value, 1), 2 * value + 2];
  if (/\/(angle|azimuth)\b/.test(pointer)) return [Math.min(value, 0), Math.max(value, 60)];
  if (value) return [0.8, 1.2].map((factor) => tidy(factor * value, 3)).sort((a, b) => a - b);
  return [0, (Number(spec.geometry?.period) || 1) ** lengthPower(spec, pointer)];
}

class Slider {
  /**
   * @param {Spec} spec
   * @param {string} pointer
   * @param {(value: number) => void} move
   * @param {() => void} remove
   */
  constructor(spec, pointer, move, remove) {
    this.pointer = pointer;
    this.range = rangeAround(spec, pointer);
    this.value = Number(get(spec, pointer));
    const name = describe(pointer);
    this.label = el("span", {});
    /** @type {HTMLInputElement} */
    this.input = el("input", {
      type: "range",
      "aria-label": name,
      "data-key": `slider ${pointer}`,
      input: () => move(tidy(this.input.valueAsNumber, 12)),
    });
    this.ends = ["from", "to"].map((word, i) =>
      el("input", { "aria-label": `${name}, ${word}`, change: () => this.readEnd(i) }),
    );
    const close = button("Remove", remove, {
      class: "small remove",
      "aria-label": `Remove ${name}`,
    });
    this.element = el(
      "div",
      { class: "slider" },
      el("span", {}, this.label, close),
      this.ends[0],
      this.input,
      this.ends[1],
    );
  }

  /** @param {number} i */
  readEnd(i) {
    const typed = parseNumber(this.ends[i].value);
    if (typeof typed === "number" && typed !== this.range[1 - i]) this.range[i] = typed;
    this.range.sort((a, b) => a - b);
    this.place();
  }

  /** Its steps are round numbers, counted from 0. */
  place() {
    const [low, high] = this.range;
    const step = WHOLE.test(this.pointer) ? 1 : 10 ** Math.floor(Math.log10((high - low) / STEPS));
    const min = tidy(Math.ceil(low / step - 1e-9) * step);
    Object.assign(this.input, { min, max: high, step: tidy(step), value: this.value });
    this.ends.forEach((end, i) => (end.value = number(this.range[i], 12)));
  }

  /** @param {Spec} spec */
  update(spec) {
    const { pointer, range } = this;
    const value = Number(get(spec, pointer));
    if (value !== this.value && (value < range[0] || value > range[1]))
      this.range = rangeAround(spec, pointer);
    this.value = value;
    const name = new Units(spec).label(describe(pointer), lengthPower(spec, pointer));
    fill(this.label, [`${name}: `, el("strong", {}, number(value, 12))]);
    this.place();
  }
}

export class Sliders {
  /**
   * @param {Subject} subject
   * @param {(pointer: string, value: number) => void} move
   * @param {AbortSignal} signal
   */
  constructor(subject, move, signal) {
    this.move = move;
    this.text = "";
    /** @type {Spec | null} */
    this.spec = null;
    /** @type {Map<string, Slider>} */
    this.sliders = new Map();
    this.preview = new Preview(subject, signal);
    this.list = el("div", {});
    this.picker = el("div", { class: "actions" });
    this.element = el("div", { hidden: true }, this.list, this.picker, this.preview.element);
  }

  /** @param {boolean} shown nothing is solved while they are not */
  reveal(shown) {
    this.element.hidden = !shown;
    this.update(this.text, this.spec);
  }

  /** @param {string} pointer */
  add(pointer) {
    if (!this.spec) return;
    const remove = () => {
      this.drop(pointer);
      this.update(this.text, this.spec);
    };
    const slider = new Slider(this.spec, pointer, (value) => this.move(pointer, value), remove);
    this.sliders.set(pointer, slider);
    this.list.append(slider.element);
    this.update(this.text, this.spec);
    slider.input.focus();
  }

  /** @param {string} pointer */
  drop(pointer) {
    this.sliders.get(pointer)?.element.remove();
    this.sliders.delete(pointer);
  }

  /**
   * @param {string} text the draft
   * @param {Spec | null} spec the same, if it can be read
   */
  update(text, spec) {
    [this.text, this.spec] = [text, spec];
    this.preview.want(this.element.hidden ? "" : text);
    if (this.element.hidden || !spec) return;
    const pointers = numbersIn(spec, "").filter(
      (pointer) => !pointer.includes("/rows/") && pointer !== spec.sweep?.pointer,
    );
    for (const [pointer, slider] of this.sliders) {
      // A field that is being typed in is empty for a moment.
      if (pointers.includes(pointer)) slider.update(spec);
      slider.element.hidden = !pointers.includes(pointer);
    }
    const options = pointers
      .filter((pointer) => !this.sliders.has(pointer))
      .map((pointer) => [pointer, describe(pointer)]);
    const menu = select(
      [["", "choose a number…"], ...options],
      "",
      (pointer) => this.add(pointer),
      {
        "data-key": "add slider",
      },
    );
    keepingFocus(this.picker, () => fill(this.picker, [inline("Add a slider", menu)]));
  }
}
