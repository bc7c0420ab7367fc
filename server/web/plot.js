// A figure that can be zoomed, given limits, and saved as it is on the screen.

import { Figure, Frame, rangeOf, valueAt } from "./chart.js";
import { button, el, inline, saveBlob, svg } from "./dom.js";
import { number, parseNumber } from "./format.js";
import { figureCsv, figurePng, figureSvg } from "./plot-files.js";

/** @typedef {import("./chart.js").Axis} Axis */

const LEAST_DRAG = 10; // pixels; less is a click, or leaves that axis alone
const NARROWEST = 1e-12; // of an axis, relative to its values, so that its ticks still differ

/** @param {Axis} axis */
const isUsable = ({ range: [low, high], log }) =>
  high - low > NARROWEST * Math.max(Math.abs(low), Math.abs(high)) &&
  Number.isFinite(high - low) &&
  (!log || low > 0);

export class Plot extends Figure {
  /**
   * @param {(width: number) => Child[]} draw makes its axes and frames through this plot
   * @param {() => string} name of its files
   * @param {Attributes} attributes
   */
  constructor(draw, name, attributes = {}) {
    super(draw, attributes);
    /** @type {Map<string, (number | undefined)[]>} by an axis's label, to last while it is shown */
    this.limits = new Map();
    /** @type {Map<string, boolean>} likewise, whether it is logarithmic */
    this.logs = new Map();
    /** @type {number | undefined} of its frames, in place of their own */
    this.height = undefined;
    /** @type {Frame[]} */
    this.frames = [];
    this.ends = ["x from", "x to", "y from", "y to"].map((label) =>
      el("input", { "aria-label": label, inputmode: "decimal", change: () => this.readLimits() }),
    );
    this.log = el("input", { type: "checkbox", change: () => this.switchLog() });
    this.settings = el(
      "div",
      { class: "actions limits", hidden: true },
      el("span", { class: "inline" }, "x", this.ends[0], "to", this.ends[1]),
      el("span", { class: "inline" }, "y", this.ends[2], "to", this.ends[3]),
      inline("log y", this.log),
    );
    const small = { class: "small" };
    const axes = button("Axes", () => this.unfold(axes), { ...small, "aria-expanded": "false" });
    /** @type {(label: string, ending: string, make: () => Blob | Promise<Blob>) => Child} */
    const save = (label, ending, make) =>
      button(label, async () => saveBlob(await make(), `${name()}${ending}`), {
        class: "small download",
        title: "Download what is on the screen",
      });
    this.whole = button("Whole range", () => this.reset(), small);
    this.hint = el("span", { class: "quiet" }, "Drag to zoom");
    /** Called when the limits are taken away. */
    this.onReset = () => {};
    this.bar = el(
      "div",
      { class: "actions plot-bar", hidden: true },
      el("span", { class: "actions" }, axes, this.hint, this.whole),
      el(
        "span",
        { class: "actions" },
        save("SVG", ".svg", () => figureSvg(this.element)),
        save("PNG", ".png", () => figurePng(this.element)),
        save("Data", "-plot.csv", () => figureCsv(this.frames)),
      ),
    );
    /** The figure with its controls. */
    this.box = el("div", { class: "plot" }, this.element, this.bar, this.settings);
  }

  /**
   * An axis that holds the values, unless the user has set its limits.
   * @param {{label: string, log?: boolean}} quantity
   * @param {number[]} values
   * @returns {Axis}
   */
  axis({ label, log: usual = false }, values, pad = 0) {
    const log = this.logs.get(label) ?? usual;
    const whole = { label, log, range: rangeOf(values, pad, log) };
    const [low = whole.range[0], high = whole.range[1]] = this.limits.get(label) ?? [];
    /** @type {Axis} */
    const limited = { label, log, range: [low, high] };
    return isUsable(limited) ? limited : whole;
  }

  /**
   * The first of a figure's frames is the one that the fields of the limits belong to.
   * @param {number} width
   * @param {Axis} x
   * @param {Axis} y
   * @param {import("./chart.js").FrameOptions & {linear?: boolean}} options `linear` for a picture
   */
  frame(width, x, y, options = {}) {
    const frame = new Frame(width, x, y, { ...options, height: this.height ?? options.height });
    if (!this.frames.length) this.log.disabled = Boolean(options.linear);
    this.frames.push(frame);
    frame.element.addEventListener("pointerdown", (event) => this.drag(frame, event));
    return frame;
  }

  redraw() {
    this.frames = [];
    super.redraw();
    const [first] = this.frames;
    this.bar.hidden = !first;
    if (!first) return;
    const labels = this.frames.flatMap(({ xAxis, yAxis }) => [xAxis.label, yAxis.label]);
    this.hint.hidden = labels.some((label) => this.limits.has(label));
    this.whole.hidden = !this.hint.hidden;
    this.log.checked = Boolean(first.yAxis.log);
    this.ends.forEach((input, i) => {
      const { label, range } = i < 2 ? first.xAxis : first.yAxis;
      const limit = this.limits.get(label)?.[i % 2];
      input.placeholder = number(range[i % 2], 5);
      if (input === document.activeElement && limit === undefined) return;
      input.value = limit === undefined ? "" : number(limit, 14);
      this.markInvalid(input, limit !== undefined && limit !== range[i % 2]);
    });
  }

  /**
   * @param {HTMLInputElement} input
   * @param {boolean} invalid
   */
  markInvalid(input, invalid) {
    if (invalid) input.setAttribute("aria-invalid", "true");
    else input.removeAttribute("aria-invalid");
    input.title = invalid ? "Give two numbers, the smaller first; on a log axis, above 0." : "";
  }

  /** @param {HTMLElement} opener */
  unfold(opener) {
    this.settings.hidden = !this.settings.hidden;
    opener.setAttribute("aria-expanded", String(!this.settings.hidden));
  }

  readLimits() {
    const typed = this.ends.map((input) => parseNumber(input.value));
    typed.forEach((value, i) => this.markInvalid(this.ends[i], typeof value === "string"));
    if (!this.frames.length || typed.some((value) => typeof value === "string")) return;
    [this.frames[0].xAxis, this.frames[0].yAxis].forEach(({ label }, i) => {
      const pair = /** @type {(number | undefined)[]} */ (typed.slice(2 * i, 2 * i + 2));
      if (pair.every((value) => value === undefined)) this.limits.delete(label);
      else this.limits.set(label, pair);
    });
    if (!this.limits.size) this.onReset();
    this.redraw();
  }

  switchLog() {
    if (this.frames.length) this.logs.set(this.frames[0].yAxis.label, this.log.checked);
    this.redraw();
  }

  reset() {
    this.limits.clear();
    this.onReset();
    this.redraw();
  }

  /**
   * Follow the pointer with a box, and zoom to that when it is let go.
   * @param {Frame} frame
   * @param {PointerEvent} pressed
   */
  drag(frame, pressed) {
    if (pressed.button !== 0) return;
    const sizes = [frame.width, frame.height];
    const locate = (/** @type {PointerEvent} */ event) =>
      frame.locate(event).map((pixel, i) => Math.min(Math.max(pixel, 0), sizes[i]));
    const start = locate(pressed);
    const spans = (/** @type {PointerEvent} */ event) =>
      locate(event).map(
        (end, i) => Math.abs(end - start[i]) >= LEAST_DRAG && [start[i], end].sort((a, b) => a - b),
      );
    const box = frame.plot.appendChild(svg("path", { class: "zoom-box" }));
    const dragging = new AbortController();
    const { signal } = dragging;
    signal.addEventListener("abort", () => box.remove());
    const move = (/** @type {PointerEvent} */ event) => {
      const both = spans(event);
      const [[left, right], [top, bottom]] = both.map((span, i) => span || [0, sizes[i]]);
      box.setAttribute(
        "d",
        both.some(Boolean) ? `M${left} ${top}H${right}V${bottom}H${left}z` : "",
      );
    };
    const release = (/** @type {PointerEvent} */ event) => {
      dragging.abort();
      const [across, down] = spans(event);
      if (across) this.zoom(frame.xAxis, across[0] / sizes[0], across[1] / sizes[0]);
      if (down) this.zoom(frame.yAxis, 1 - down[1] / sizes[1], 1 - down[0] / sizes[1]);
      if (across || down) this.redraw();
    };
    addEventListener("pointermove", move, { signal });
    addEventListener("pointerup", release, { signal });
    addEventListener("pointercancel", () => dragging.abort(), { signal });
  }

  /**
   * @param {Axis} axis
   * @param {number[]} fractions along it, of the new ends
   */
  zoom(axis, ...fractions) {
    const [low, high] = fractions.map((t) => valueAt(axis, t));
    if (isUsable({ ...axis, range: [low, high] })) this.limit(axis.label, low, high);
  }

  /**
   * Set limits, with no more digits than tell them apart.
   * @param {string} label
   * @param {number} low
   * @param {number} high
   */
  limit(label, low, high) {
    const digits = (/** @type {number} */ end) =>
      Math.min(Math.max(Math.ceil(Math.log10(Math.abs(end) / (high - low))), 0) + 3, 14);
    this.limits.set(
      label,
      [low, high].map((end) => Number(end.toPrecision(digits(end)))),
    );
  }
}
