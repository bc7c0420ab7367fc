// The field of the chosen mode, over the outline of the structure.

import { jobPath, json } from "./api.js";
import { BLUE_RED, Figure, Frame, INFERNO, blend } from "./chart.js";
import { card, download, el, fill, inline, select } from "./dom.js";
import { AXES, complex, number, quality } from "./format.js";

/** @typedef {import("./quantities.js").Units} Units */

const CONDUCTOR = [140, 146, 155];

/** @typedef {{label: string, signed: boolean, of: (re: number, im: number) => number}} Part */

/** @type {Record<string, Part>} */
const PARTS = {
  abs: { label: "|u|", signed: false, of: Math.hypot },
  re: { label: "Re u", signed: true, of: (re) => re },
  im: { label: "Im u", signed: true, of: (_, im) => im },
};

/**
 * One pixel a sample.
 * @param {FieldGrid} grid
 * @param {Part} part
 */
function paint(grid, part) {
  const [width, height] = [grid.x.length, grid.y.length];
  const image = new ImageData(width, height);
  grid.re.forEach((row, j) =>
    row.forEach((re, i) => {
      const value = part.of(re ?? 0, grid.im[j][i] ?? 0);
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
 * @param {FieldGrid} grid
 * @param {Part} part
 * @param {Units} units
 */
function drawField(width, grid, part, units) {
  /** @type {(samples: number[]) => Range2} */
  const cells = (samples) => {
    const half = (samples[1] - samples[0]) / 2;
    return [samples[0] - half, samples[samples.length - 1] + half];
  };
  const frame = new Frame(
    width,
    { label: units.length("x"), range: cells(grid.x) },
    { label: units.length("y"), range: cells(grid.y) },
    {
      toScale: true,
      colors: {
        label: part.label.replace("u", grid.field),
        map: part.signed ? BLUE_RED : INFERNO,
        range: [part.signed ? -1 : 0, 1],
      },
    },
  );
  frame.image(paint(grid, part));
  frame.line(
    grid.outline.flatMap(([x0, y0, x1, y1]) => [
      [x0, y0],
      [x1, y1],
      [NaN, NaN],
    ]),
    { class: part.signed ? "outline" : "outline on-dark" },
  );
  return frame.element;
}

/**
 * A mode's sensitivities, a line each.
 * @param {Resonance} resonance
 */
function derivatives({ dk_dkappa, group_index, dk_dn, nm_per_riu, no_sensitivities }) {
  if (no_sensitivities) return [`No sensitivities: ${no_sensitivities.replace(/_/g, " ")}`];
  if (!dk_dkappa) return [];
  const unbroken = (/** @type {string} */ text) => text.replace(/ /g, "\u00a0");
  const slope = group_index
    ? `dk/dκ = ${complex(dk_dkappa, 5)}, group index ${number(group_index, 4)}`
    : "The band is flat here: no group index";
  const shifts = Object.entries(dk_dn ?? {}).flatMap(([name, value]) => {
    const shift = nm_per_riu?.[name];
    const inNm = typeof shift === "number" ? `${number(shift, 4)} nm/RIU, ` : "";
    return value ? [`${name}: ${inNm}${unbroken(`dk/dn = ${complex(value, 5)}`)}`] : [];
  });
  return [...shifts, slope];
}

export class FieldView {
  /**
   * @param {Job} job
   * @param {Units} units
   * @param {AbortSignal} signal
   */
  constructor(job, units, signal) {
    this.job = job;
    this.units = units;
    this.part = "abs";
    /** @type {FieldGrid | string} the samples, or why there are none */
    this.content = "Choose a mode to see its field.";
    /** @type {Mode | null} */
    this.wanted = null;
    this.loading = false;
    this.signal = signal;
    this.figure = new Figure(
      (width) => [
        typeof this.content === "string"
          ? el("p", { class: "empty" }, this.content)
          : drawField(width, this.content, PARTS[this.part], units),
      ],
      { id: "field" },
    );
    this.facts = el("p", { class: "facts", id: "mode-facts", "aria-live": "polite" });
    this.derivatives = el("ul", { class: "banner plain", id: "derivatives" });
    this.files = el("span", { class: "actions" });
    const parts = select(
      Object.entries(PARTS).map(([key, { label }]) => [key, label]),
      this.part,
      (key) => {
        this.part = key;
        this.figure.redraw();
      },
      { id: "field-part" },
    );
    this.element = card(
      "Field",
      [inline("Show", parts), this.files],
      this.figure.element,
      this.facts,
      this.derivatives,
    );
  }

  /** @param {Mode} mode */
  path({ p, m }) {
    return `${jobPath(this.job.id)}/points/${p}/modes/${m}`;
  }

  /** @param {string} text in place of a field */
  say(text) {
    this.content = text;
    this.figure.redraw();
  }

  /** @param {Mode} mode */
  show(mode) {
    const { resonance, point, p, m } = mode;
    const name = `${this.job.name || this.job.id}-point${p}-mode${m}`;
    fill(
      this.files,
      ["vtu", "png"].map((kind) =>
        download(kind.toUpperCase(), `${this.path(mode)}.${kind}`, `${name}.${kind}`),
      ),
    );
    fill(
      this.facts,
      [
        `k = ${complex(resonance.k)}`,
        this.units.unit && `λ = ${number(resonance.wavelength)} ${this.units.unit}`,
        `Q ${resonance.q === null ? "" : "= "}${quality(resonance)}`,
        this.units.place(point),
        `${resonance.kind}, ${resonance.character}`,
        ...AXES.map((axis) => {
          const [parity, line] = [resonance.parity?.[axis], point.mirrors?.[axis]];
          return parity && `${parity} about ${axis} = ${number(line)} ${this.units.unit}`.trim();
        }),
      ].map((fact) => fact && el("span", {}, fact)),
    );
    fill(
      this.derivatives,
      derivatives(resonance).map((line) => el("li", {}, line)),
    );
    this.wanted = mode;
    if (!this.loading) this.load();
  }

  /** One request at a time: the modes that were passed over meanwhile are never computed. */
  async load() {
    this.loading = true;
    this.figure.element.setAttribute("aria-busy", "true");
    for (let mode = null; this.wanted && mode !== this.wanted && !this.signal.aborted;) {
      mode = this.wanted;
      this.content = await json(`${this.path(mode)}.json`, { signal: this.signal }).catch(
        (error) => `No field: ${error.message}`,
      );
    }
    this.figure.redraw();
    this.figure.element.removeAttribute("aria-busy");
    this.loading = false;
  }
}
