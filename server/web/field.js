// The field of the chosen mode or wave, over the outline of the structure.

import { jobPath, json } from "./api.js";
import { BLUE_RED, INFERNO, blend } from "./colors.js";
import { card, download, el, fill, inline, select } from "./dom.js";
import { number } from "./format.js";
import { Plot } from "./plot.js";

/** @typedef {import("./units.js").Units} Units */

const CONDUCTOR = [140, 146, 155];

const PERIODS = ["1", "2", "3", "5", "10"];

/**
 * @typedef {object} Part what can be shown of a field
 * @property {string} label
 * @property {(grid: FieldGrid) => Samples[]} of its components
 * @property {"re" | "im"} [signed] that part of the one component, in place of their length
 */

/** @type {Record<string, Part>} */
const PARTS = {
  abs: { label: "|u|", of: (grid) => [grid] },
  re: { label: "Re u", of: (grid) => [grid], signed: "re" },
  im: { label: "Im u", of: (grid) => [grid], signed: "im" },
  E: { label: "|E|", of: (grid) => grid.E },
  H: { label: "|H|", of: (grid) => grid.H },
};
for (const field of /** @type {const} */ (["E", "H"])) {
  [..."xyz"].forEach((axis, i) => {
    PARTS[field + axis] = { label: `|${field}${axis}|`, of: (grid) => [grid[field][i]] };
  });
}

/**
 * By sample.
 * @param {FieldGrid} grid
 * @param {Samples[]} components
 */
const lengths = (grid, components) =>
  grid.re.map((row, j) =>
    row.map((_, i) =>
      Math.sqrt(
        components.reduce(
          (sum, { re, im }) => sum + (re[j][i] ?? 0) ** 2 + (im[j][i] ?? 0) ** 2,
          0,
        ),
      ),
    ),
  );

/**
 * The end of the colour scale. A mode's u has its own, and E may be infinite at a corner.
 * @param {FieldGrid} grid
 * @param {Part} part
 */
function topOf(grid, part) {
  if (part === PARTS.E) return grid.peak.value;
  if (part.label.includes("u") && !grid.from) return 1;
  const most = Math.max(...lengths(grid, part.of(grid)).map((row) => Math.max(...row))) || 1;
  return part.label.includes("E") ? Math.min(most, grid.peak.value) : most;
}

/**
 * @param {FieldGrid} grid
 * @param {Part} part
 */
const valuesOf = (grid, part) => (part.signed ? grid[part.signed] : lengths(grid, part.of(grid)));

/**
 * One pixel a sample.
 * @param {FieldGrid} grid
 * @param {Part} part
 * @param {number} top
 */
function paint(grid, part, top) {
  const [width, height] = [grid.x.length, grid.y.length];
  const image = new ImageData(width, height);
  valuesOf(grid, part).forEach((row, j) =>
    row.forEach((sample, i) => {
      const value = (sample ?? 0) / top;
      const color =
        grid.material[j][i] < 0
          ? CONDUCTOR
          : part.signed
            ? blend(BLUE_RED, (value + 1) / 2)
            : blend(INFERNO, value);
      image.data.set([...color, 255], 4 * ((height - 1 - j) * width + i));
    }),
  );
  const canvas = el("canvas", { width, height });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

/**
 * @param {number} width
 * @param {Plot} plot
 * @param {FieldGrid} grid
 * @param {Part} part
 * @param {Units} units
 */
function drawField(width, plot, grid, part, units) {
  /** @type {(samples: number[]) => Range2} */
  const cells = (samples) => {
    const half = (samples[1] - samples[0]) / 2;
    return [samples[0] - half, samples[samples.length - 1] + half];
  };
  const top = topOf(grid, part);
  const frame = plot.frame(
    width,
    plot.axis({ label: units.length("x") }, cells(grid.x)),
    plot.axis({ label: units.length("y") }, cells(grid.y)),
    {
      linear: true,
      toScale: true,
      colors: {
        label: part.label.replace("u", grid.field),
        map: part.signed ? BLUE_RED : INFERNO,
        range: [part.signed ? -top : 0, top],
      },
    },
  );
  frame.image(paint(grid, part, top), cells(grid.x), cells(grid.y));
  frame.record(
    "field",
    valuesOf(grid, part).flatMap((row, j) =>
      row.map((value, i) => [grid.x[i], grid.y[j], grid.material[j][i] < 0 ? NaN : Number(value)]),
    ),
  );
  for (const [kind, segments] of Object.entries({ face: grid.outline, sheet: grid.sheets ?? [] })) {
    frame.line(
      segments.flatMap(([x0, y0, x1, y1]) => [
        [x0, y0],
        [x1, y1],
        [NaN, NaN],
      ]),
      { class: `outline ${kind}${part.signed ? "" : " on-dark"}` },
    );
  }
  return frame.element;
}

/**
 * @param {FieldGrid} grid
 * @param {Units} units
 */
function peakText({ peak, from }, { unit }) {
  const length = (/** @type {string} */ text) => (unit ? `${text} ${unit}` : text);
  const place = length(`(${peak.point.map((value) => number(value, 4)).join(", ")})`);
  const away = peak.clearance
    ? `, ${length(number(peak.clearance, 3))} or more from sharp corners`
    : "";
  return `Largest ${from ? "|E|/|E₀|" : "|E|"}: ${number(peak.value, 3)} at ${place}${away}`;
}

export class FieldView {
  /**
   * @param {Subject} subject
   * @param {Units} units
   * @param {AbortSignal} signal
   */
  constructor(subject, units, signal) {
    this.subject = subject;
    this.units = units;
    this.choices = { part: "abs", periods: "1", y: "tails" };
    /** @type {FieldGrid | string} the samples, or why there are none */
    this.content = "Choose a mode to see its field.";
    /** @type {string | null} the route of the chosen field, from the job's and with no ending */
    this.chosen = null;
    this.loading = false;
    this.signal = signal;
    /** @type {Plot} */
    this.figure = new Plot(
      (width) =>
        typeof this.content === "string"
          ? [el("p", { class: "empty" }, this.content)]
          : [
              drawField(width, this.figure, this.content, PARTS[this.choices.part], units),
              el("p", { class: "facts", id: "field-peak" }, peakText(this.content, units)),
            ],
      () => this.name,
      { id: "field" },
    );
    this.facts = el("p", { class: "facts", id: "mode-facts", "aria-live": "polite" });
    this.derivatives = el("ul", { class: "banner plain", id: "derivatives" });
    this.files = el("span", {});
    this.figure.bar.lastElementChild?.append(this.files);
    this.element = card(
      "Field",
      [
        this.chooser(
          "Show",
          "part",
          Object.entries(PARTS).map(([key, { label }]) => [key, label]),
        ),
        this.chooser(
          "Periods",
          "periods",
          PERIODS.map((count) => [count]),
        ),
        this.chooser("Height", "y", [
          ["tails", "with tails"],
          ["cell", "close"],
        ]),
      ],
      this.facts,
      this.figure.box,
      this.derivatives,
    );
  }

  /**
   * @param {string} label
   * @param {"part" | "periods" | "y"} name
   * @param {string[][]} options
   */
  chooser(label, name, options) {
    const change = (/** @type {string} */ value) => {
      this.choices[name] = value;
      if (name === "part") this.figure.redraw();
      else this.request();
    };
    return inline(label, select(options, this.choices[name], change, { id: `field-${name}` }));
  }

  /** @param {string} kind */
  path(kind) {
    const { periods, y } = this.choices;
    const repeated = periods === "1" ? "" : `&periods=${periods}`;
    return `${jobPath(this.subject.id)}/${this.chosen}.${kind}?y=${y}${repeated}`;
  }

  /** @param {string} text in place of a field */
  say(text) {
    this.content = text;
    this.figure.redraw();
  }

  /**
   * @param {string} route
   * @param {Child[]} facts
   * @param {string[]} lines
   */
  show(route, facts, lines) {
    fill(
      this.facts,
      facts.map((fact) => fact && el("span", {}, fact)),
    );
    fill(
      this.derivatives,
      lines.map((line) => el("li", {}, line)),
    );
    this.chosen = route;
    this.request();
  }

  /** Of the chosen field's files. */
  get name() {
    return `${this.subject.name()}-${this.chosen?.replace(/s\//g, "").replace("/", "-")}`;
  }

  request() {
    if (!this.chosen) return;
    fill(this.files, [download("VTU", this.path("vtu"), `${this.name}.vtu`, "small")]);
    if (!this.loading) this.load();
  }

  /** One request at a time: the fields that were passed over meanwhile are never computed. */
  async load() {
    this.loading = true;
    this.figure.element.setAttribute("aria-busy", "true");
    for (let path = ""; path !== this.path("json") && !this.signal.aborted;) {
      path = this.path("json");
      this.content = await json(path, { signal: this.signal }).catch(
        (error) => `No field: ${error.message}`,
      );
    }
    this.figure.redraw();
    this.figure.element.removeAttribute("aria-busy");
    this.loading = false;
  }
}
