// Axes, and a figure that is redrawn at the width of its box.

import { blend } from "./colors.js";
import { el, fill, svg } from "./dom.js";
import { number } from "./format.js";

/** @typedef {{label: string, range: Range2, log?: boolean, name?: string}} Axis
 *    `name` stands for an empty label in files */
/** @typedef {Axis & {map: number[][]}} ColorScale */
/** @typedef {{colors?: ColorScale, toScale?: boolean, height?: number}} FrameOptions */
/** @typedef {[SVGElement, string] | false} LegendEntry a mark in a 14-pixel square, and a name */

const MARGIN = { right: 18, top: 12, bottom: 44 };
const LABEL = 26; // beside the vertical axis, for its name
const DIGIT = 7.3; // the width of one in a tick's text
const COLOR_BAR = 54;
const FAR = 1e4; // pixels outside the plot at which lines are cut, since browsers lose longer ones

/**
 * How far along an axis a value lies, from 0 to 1.
 * @param {Axis} axis
 * @param {number} value
 */
export const along = ({ range: [low, high], log }, value) =>
  log ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);

/**
 * The inverse of `along`.
 * @param {Axis} axis
 * @param {number} t
 */
export const valueAt = ({ range: [low, high], log }, t) =>
  log ? low * (high / low) ** t : low + t * (high - low);

/**
 * @param {Axis} axis
 * @param {number} value
 */
export const holds = ({ range: [low, high] }, value) => value >= low && value <= high;

/**
 * @param {ColorScale} scale
 * @param {number} value
 */
export const colorAt = (scale, value) => `rgb(${blend(scale.map, along(scale, value))})`;

/**
 * A range of some width that holds the values, with `pad` of it to spare at either end.
 * @param {number[]} values
 * @returns {Range2}
 */
export function rangeOf(values, pad = 0, log = false) {
  if (log) {
    const [low, high] = rangeOf(values.map(Math.log), pad); // of the positive ones
    return [Math.exp(low), Math.exp(high)];
  }
  const finite = values.filter(Number.isFinite);
  if (!finite.length) return [0, 1];
  const [low, high] = [
    finite.reduce((a, b) => Math.min(a, b)),
    finite.reduce((a, b) => Math.max(a, b)),
  ];
  const spare =
    high - low > 1e-12 * Math.abs(high) ? pad * (high - low) : 0.05 * Math.abs(high) || 1;
  return [low - spare, high + spare];
}

/**
 * About `count` round values on an axis.
 * @param {Axis} axis
 * @param {number} count
 * @returns {number[]}
 */
function ticks(axis, count) {
  const [low, high] = axis.range;
  if (axis.log && high > 8 * low) {
    const first = Math.floor(Math.log10(low));
    const decades = Math.ceil(Math.log10(high)) - first;
    const stride = Math.ceil(decades / (count + 1));
    return Array.from({ length: decades + 1 }, (_, i) => 10 ** (first + i * stride))
      .flatMap((power) => (high < 200 * low ? [power, 2 * power, 5 * power] : [power]))
      .filter((value) => value >= low && value <= high);
  }
  const rough = (high - low) / Math.max(count, 2);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => 1.5 * factor * power >= rough) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  if (length < 2 && count < 4) return ticks(axis, count + 1); // one tick gives no scale
  return Array.from({ length }, (_, i) => (first + i) * step);
}

/** @param {number} height */
const ticksUp = (height) => Math.max(height / 60, 3);

/**
 * Ticks with their texts, all in one notation.
 * @param {Axis} axis
 * @param {number} count
 */
function labelledTicks(axis, count) {
  const values = ticks(axis, count);
  const mixed = !axis.log && values.some((value) => number(value, 14).includes("e"));
  return values.map((value) => ({ value, text: number(value, 14, mixed) }));
}

/**
 * The part of a segment, in pixels, that is not far from the plot; null if there is none.
 * @param {number[]} from
 * @param {number[]} to
 */
function nearPart(from, to) {
  let [first, last] = [0, 1];
  for (const i of [0, 1]) {
    const [a, b] = [-FAR, FAR].map((edge) => (edge - from[i]) / (to[i] - from[i]));
    [first, last] = [Math.max(first, Math.min(a, b)), Math.min(last, Math.max(a, b))];
  }
  return first <= last
    ? [first, last].map((t) => from.map((start, i) => (start + t * (to[i] - start)).toFixed(1)))
    : null;
}

/** A pair of axes. What is added to `plot` is in pixels from its top left, and clipped to it. */
export class Frame {
  /**
   * @param {number} width of the whole figure
   * @param {Axis} x
   * @param {Axis} y
   * @param {FrameOptions} options
   */
  constructor(width, x, y, { colors, toScale, height } = {}) {
    const right = MARGIN.right + (colors ? COLOR_BAR : 0);
    this.xAxis = x;
    this.yAxis = y;
    this.colors = colors;
    /** @type {{label: string, points: number[][]}[]} the numbers of what is drawn */
    this.traces = [];
    this.height = height ?? Math.min(Math.max(0.72 * width, 250), 400);
    const lengths = labelledTicks(y, ticksUp(this.height)).map(({ text }) => text.length);
    this.left = LABEL + Math.round(DIGIT * Math.max(4, ...lengths));
    this.width = Math.max(width - this.left - right, 40);
    if (toScale) {
      const aspect = (y.range[1] - y.range[0]) / (x.range[1] - x.range[0]);
      this.height = Math.max(Math.min(this.height, this.width * aspect), 40);
      this.width = Math.max(Math.min(this.width, this.height / aspect), 40);
    }
    this.plot = svg("svg", { width: this.width, height: this.height });
    this.element = svg(
      "svg",
      {
        class: "chart",
        width: this.width + this.left + right,
        height: this.height + MARGIN.top + MARGIN.bottom,
        role: "img",
        "aria-label": `${y.label} against ${x.label}`,
      },
      svg(
        "g",
        { transform: `translate(${this.left} ${MARGIN.top})` },
        this.axes(),
        this.plot,
        svg("rect", { class: "border", width: this.width, height: this.height }),
        colors && this.colorBar(colors),
      ),
    );
  }

  /** @param {number} value */
  x(value) {
    return along(this.xAxis, value) * this.width;
  }

  /** @param {number} value */
  y(value) {
    return (1 - along(this.yAxis, value)) * this.height;
  }

  axes() {
    const { width, height } = this;
    const longest = Math.max(...labelledTicks(this.xAxis, 6).map(({ text }) => text.length));
    return [
      ...labelledTicks(this.xAxis, width / Math.max(90, 1.8 * DIGIT * longest)).flatMap(
        ({ value, text }) => [
          svg("path", { class: "grid", d: `M${this.x(value)} 0V${height + 4}` }),
          svg("text", { x: this.x(value), y: height + 18 }, text),
        ],
      ),
      ...labelledTicks(this.yAxis, ticksUp(height)).flatMap(({ value, text }) => [
        svg("path", { class: "grid", d: `M-4 ${this.y(value)}H${width}` }),
        svg("text", { class: "end", x: -6, y: this.y(value) + 4 }, text),
      ]),
      svg("text", { class: "label", x: width / 2, y: height + 38 }, this.xAxis.label),
      svg(
        "text",
        { class: "label", transform: `translate(${13 - this.left} ${height / 2}) rotate(-90)` },
        this.yAxis.label,
      ),
    ];
  }

  /** @param {ColorScale} scale */
  colorBar(scale) {
    const [steps, top] = [48, scale.label ? 22 : 0];
    const height = this.height - top;
    return svg(
      "g",
      { transform: `translate(${this.width + 12} ${top})` },
      svg("text", { class: "label start", y: -12 }, scale.label),
      Array.from({ length: steps }, (_, i) =>
        svg("rect", {
          y: (i * height) / steps,
          width: 10,
          height: height / steps + 0.5,
          fill: `rgb(${blend(scale.map, 1 - (i + 0.5) / steps)})`,
        }),
      ),
      ticks(scale, height / 60).map((value) =>
        svg(
          "text",
          { class: "start", x: 14, y: (1 - along(scale, value)) * height + 4 },
          number(value, 5),
        ),
      ),
    );
  }

  /**
   * A line through points in the axes' units, broken where one is not finite.
   * @param {number[][]} points
   * @param {Attributes} attributes
   */
  line(points, attributes) {
    let d = "";
    let pen = "";
    const pixels = points.map(([x, y]) => [this.x(x), this.y(y)]);
    for (let i = 1; i < pixels.length; i++) {
      const [from, to] = nearPart(pixels[i - 1], pixels[i])?.map(String) ?? ["", ""];
      if (to) d += from === pen ? `L${to}` : `M${from}L${to}`;
      pen = to;
    }
    return this.plot.appendChild(svg("path", { d, ...attributes }));
  }

  /**
   * A line from top to bottom.
   * @param {number} x
   * @param {Attributes} attributes
   */
  upright(x, attributes) {
    return this.line(
      this.yAxis.range.map((y) => [x, y]),
      attributes,
    );
  }

  /**
   * The same mark at each point that is in view, as one path.
   * @param {number[][]} points
   * @param {string} mark relative path commands, from its centre
   * @param {Attributes} attributes
   */
  marks(points, mark, attributes) {
    const d = points
      .filter((point) => this.shows(point))
      .map(([x, y]) => `M${this.x(x).toFixed(1)} ${this.y(y).toFixed(1)}${mark}`);
    return this.plot.appendChild(svg("path", { d: d.join(""), ...attributes }));
  }

  /** @param {number[]} point */
  shows([x, y]) {
    return holds(this.xAxis, x) && holds(this.yAxis, y);
  }

  /**
   * Keep the numbers of something drawn, for the download. A third is the value of the colour.
   * @param {string} label
   * @param {number[][]} points
   */
  record(label, points) {
    this.traces.push({ label, points: points.filter((point) => this.shows(point)) });
  }

  /**
   * Stretch a canvas over these ranges of the axes.
   * @param {HTMLCanvasElement} canvas
   */
  image(canvas, [left, right] = this.xAxis.range, [bottom, top] = this.yAxis.range) {
    const [x, y] = [this.x(left), this.y(top)];
    const size = { width: this.x(right) - x, height: this.y(bottom) - y };
    this.plot.append(
      svg("image", { href: canvas.toDataURL(), x, y, ...size, preserveAspectRatio: "none" }),
    );
  }

  /**
   * Where the pointer is, in the plot's pixels.
   * @param {MouseEvent} event
   */
  locate(event) {
    const box = this.element.getBoundingClientRect();
    return [event.clientX - box.left - this.left, event.clientY - box.top - MARGIN.top];
  }
}

/** A box whose content is drawn for its width, and again when that changes. */
export class Figure {
  /**
   * @param {(width: number) => Child[]} draw
   * @param {Attributes} attributes
   */
  constructor(draw, attributes = {}) {
    this.element = el("div", { class: "figure", ...attributes });
    this.draw = draw;
    this.width = 0;
    new ResizeObserver(() =>
      requestAnimationFrame(() => {
        if (this.element.clientWidth !== this.width) this.redraw();
      }),
    ).observe(this.element);
  }

  redraw() {
    this.width = this.element.clientWidth;
    if (this.width) fill(this.element, this.draw(this.width));
  }
}

/**
 * The mark of a line in a legend.
 * @param {Attributes} attributes
 */
export const stroke = (attributes) => svg("path", { d: "M0 7h14", ...attributes });

/** @param {LegendEntry[]} entries */
export const legend = (entries) =>
  el(
    "ul",
    { class: "legend" },
    entries.map(
      (entry) => entry && el("li", {}, svg("svg", { viewBox: "0 0 14 14" }, entry[0]), entry[1]),
    ),
  );
