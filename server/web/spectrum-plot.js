// A spectrum's curves and phases, or its map, with their controls. For a job or a preview.

import { colorAt, holds, legend, rangeOf, stroke } from "./chart.js";
import { CURVE_COLORS, VIRIDIS } from "./colors.js";
import { el, fill, inline, keepingFocus, select, svg } from "./dom.js";
import { number } from "./format.js";
import { Slices, inWords, inputsOf } from "./inputs.js";
import { overlaid } from "./overlay-curves.js";
import { Plot } from "./plot.js";
import { markBands, markLines, widthOf } from "./spectrum-lines.js";
import { drawMap } from "./spectrum-map.js";
import { curveOf, groupsOf, outputsOf, phasesOf } from "./spectrum-series.js";
import { Units } from "./units.js";

/** @typedef {import("./spectrum-series.js").Series} Series */
/** @typedef {import("./spectrum-lines.js").Line} Line */
/** @typedef {import("./chart.js").Frame} Frame */

const MOST_CURVES = 10; // more than these are first shown as a map
const MOST_DOTS = 30; // a curve of more points in view has no dots
const ZOOM = 6; // the widths of a line that are shown to either side of it

export class SpectrumPlot {
  /**
   * @param {Spec} spec resolved
   * @param {Subject} subject
   * @param {() => void} [chose] told of a change of the chosen row or line; without it, only the
   *   main curves are drawn
   */
  constructor(spec, subject, chose) {
    this.units = new Units(spec);
    this.subject = subject;
    this.chose = chose;
    /** @type {SpectrumRow[]} */
    this.rows = [];
    /** @type {Lines[]} none unless Fano chose the wavelengths */
    this.lines = [];
    /** @type {Quantity<SpectrumRow>[]} */
    this.outputs = [];
    /** @type {SpectrumRow | null} */
    this.chosen = null;
    /** @type {Line | null} the one that is shown close up, with its spectrum alone */
    this.line = null;
    this.choices = { output: "", kind: "" };
    // One input runs along the axis, and the next gives a curve for each of its values.
    this.slices = new Slices(2, () => {
      this.line = null;
      this.render();
    });
    this.tools = el("span", { class: "actions" });
    this.readout = el("p", { class: "facts readout" });
    /** @type {Plot} */
    this.plot = new Plot((width) => this.draw(width), subject.name, { id: "spectrum" });
    this.plot.element.after(this.readout);
    this.plot.onReset = () => {
      this.line = null;
      this.chose?.();
    };
  }

  /** @param {Result} result */
  show({ spec, spectrum = [], lines = [] }) {
    [this.units, this.rows, this.lines] = [new Units(spec), spectrum, lines];
    this.line = this.chosen = null;
    this.outputs = outputsOf(spectrum);
    this.slices.update(inputsOf(this.units), spectrum);
    this.render();
  }

  get along() {
    return this.slices.varying[0] ?? this.slices.inputs[0];
  }

  /** @returns {import("./inputs.js").Input | undefined} */
  get family() {
    return this.slices.varying[1];
  }

  /** What can be plotted, by name: one output, or for a single spectrum also a group of them. */
  get plots() {
    const plots = this.family ? new Map() : groupsOf(this.outputs);
    this.outputs.forEach((output) => plots.set(output.key, [output]));
    return plots;
  }

  /** The name of the one that is. */
  get shown() {
    const { plots, choices, family, rows } = this;
    const usual = family && rows.some((row) => row.transmittance) ? 1 : 0;
    return plots.has(choices.output) ? choices.output : [...plots.keys()][usual];
  }

  /** @returns {Quantity<SpectrumRow>[]} */
  get series() {
    return this.plots.get(this.shown);
  }

  get asMap() {
    const { family, choices, rows } = this;
    if (!family) return false;
    return choices.kind
      ? choices.kind === "map"
      : new Set(rows.map(family.value)).size > MOST_CURVES;
  }

  render() {
    const { family } = this;
    /** @type {(label: string, name: "output" | "kind", all: string[][], now: string) => Child} */
    const chooser = (label, name, options, now) => {
      const change = (/** @type {string} */ word) => {
        this.choices[name] = word;
        this.plot.redraw();
      };
      return inline(label, select(options, now, change, { "data-key": name }));
    };
    const outputs = [...this.plots.keys()].map((name) => [name]);
    keepingFocus(this.tools, () =>
      fill(this.tools, [
        chooser("Plot", "output", outputs, this.shown),
        family && chooser("As", "kind", [["curves"], ["map"]], this.asMap ? "map" : "curves"),
        ...this.slices.controls(!this.lines.length),
      ]),
    );
    this.plot.redraw();
  }

  /** @param {SpectrumRow} row */
  choose(row) {
    this.chosen = row;
    this.slices.follow(row);
    this.render();
    this.chose?.();
  }

  /**
   * Show one line close up, and choose the row at its centre.
   * @param {Line} line
   */
  zoom(line) {
    const { wavelength } = line.resonance;
    this.line = line;
    const rows = this.visibleRows();
    const [low, high] = rangeOf(rows.map((row) => row.wavelength));
    const reach = Math.max(ZOOM * widthOf(line.resonance), 1e-11 * wavelength);
    this.plot.limits.clear();
    this.plot.limit(
      this.along.label,
      Math.max(wavelength - reach, low),
      Math.min(wavelength + reach, high),
    );
    const off = (/** @type {SpectrumRow} */ row) => Math.abs(row.wavelength - wavelength);
    this.choose(rows.reduce((a, b) => (off(b) < off(a) ? b : a)));
  }

  visibleLines() {
    const inSlice = this.slices.filter();
    return this.line ? [this.line.of] : this.lines.filter(({ first }) => inSlice(this.rows[first]));
  }

  /** Those of the slice, or of the line's spectrum, in order along the axis. */
  visibleRows() {
    const { along, line, rows } = this;
    if (line) return rows.slice(line.of.first, line.of.first + line.of.count);
    return rows.filter(this.slices.filter()).sort((a, b) => along.value(a) - along.value(b));
  }

  /**
   * @param {SpectrumRow[]} places
   * @param {Quantity<any>[]} ys
   */
  overlays(places, ys) {
    const { units, slices, along, subject } = this;
    return overlaid({ units, inputs: slices.inputs, places, x: along, ys, job: subject.id });
  }

  /** @param {number} width */
  draw(width) {
    if (!this.rows.length) return [];
    const { along, family, series, plot } = this;
    const rows = this.visibleRows();
    plot.element.classList.toggle("map", this.asMap && !this.line);
    if (!family || !this.asMap || this.line) return this.drawCurves(width, rows);
    const map = drawMap(width, plot, rows, [along, family, series[0]]);
    markBands(map, this.visibleLines(), ({ first }) => family.value(this.rows[first]));
    const others = this.overlays(rows, [family]);
    const named = others.draw(map);
    this.addCursor(map, rows, series, family);
    const caption = el("p", { class: "facts" }, `Colour: ${series[0].label}`);
    return [map.element, caption, legend(named), others.remarks(map)];
  }

  /**
   * @param {number} width
   * @param {SpectrumRow[]} rows
   */
  drawCurves(width, rows) {
    const { along, family, series, plot } = this;
    const others = this.overlays(rows, series);
    const x = plot.axis(along, [...rows.map(along.value), ...others.xs], 0.005);
    const inView = rows.filter((row) => holds(x, along.value(row)));
    const y = plot.axis(
      { label: series.length > 1 ? "fraction of the incident power" : series[0].label },
      [
        0,
        ...series.flatMap(({ value }) => (inView[1] ? inView : rows).map(value)),
        ...others.ys(x),
      ],
      0.04,
    );
    const colors = family && {
      label: "",
      name: family.label,
      map: VIRIDIS,
      range: rangeOf(this.rows.map(family.value)),
    };
    const frame = plot.frame(width, x, y, { colors });

    /** @type {Map<number, SpectrumRow[]>} */
    const curves = new Map(rows.map((row) => [family?.value(row) ?? 0, []]));
    rows.forEach((row) => curves.get(family?.value(row) ?? 0)?.push(row));
    curves.forEach((curve, member) =>
      series.forEach((one, index) =>
        this.drawCurve(frame, curve, one, colors ? colorAt(colors, member) : CURVE_COLORS[index]),
      ),
    );
    const named = others.draw(frame);
    this.addCursor(frame, rows, series, series[0]);
    const marks = markLines(frame, this.visibleLines(), this.units, (line) => this.zoom(line));
    return [
      frame.element,
      family &&
        el(
          "p",
          { class: "facts" },
          this.line ? inWords(family, rows[0]) : `Colour: ${family.label}`,
        ),
      legend([...(family ? [] : namesOf(series)), ...marks, ...named]),
      others.remarks(frame),
      this.chose && series.length > 1 && this.drawPhases(width, x, rows),
    ];
  }

  /**
   * Of r and t in order 0, under the totals.
   * @param {number} width
   * @param {import("./chart.js").Axis} x
   * @param {SpectrumRow[]} rows
   */
  drawPhases(width, x, rows) {
    const series = phasesOf(rows, "0");
    if (!series.length) return null;
    const y = this.plot.axis({ label: "phase (°)" }, [-180, 180]);
    const frame = this.plot.frame(width, x, y, { height: 110 });
    series.forEach((one, index) => this.drawCurve(frame, rows, one, CURVE_COLORS[index]));
    this.addCursor(frame, rows, series, series[0]);
    return el("div", { id: "phases" }, frame.element, legend(namesOf(series)));
  }

  /**
   * @param {Frame} frame
   * @param {SpectrumRow[]} rows
   * @param {Series} series
   * @param {string} color
   */
  drawCurve(frame, rows, series, color) {
    const points = curveOf(rows, this.along, series);
    const member = this.family?.value(rows[0]) ?? NaN;
    frame.line(points, { class: "curve", stroke: color });
    frame.record(
      series.label,
      points.map((point) => [...point, member]),
    );
    if (points.filter(([x]) => holds(frame.xAxis, x)).length <= MOST_DOTS)
      frame.marks(points, "h0", { class: "samples", stroke: color });
  }

  /**
   * Read out the row nearest to the pointer, and choose it at a click.
   * @param {Frame} frame
   * @param {SpectrumRow[]} rows
   * @param {Series[]} series
   * @param {Series} upward what the vertical axis shows
   */
  addCursor(frame, rows, series, upward) {
    const { along, family, chosen } = this;
    const cursor = frame.plot.appendChild(svg("path", { class: "light cursor" }));
    if (chosen && rows.includes(chosen)) {
      const at = [along.value(chosen), upward.value(chosen)];
      frame.upright(at[0], { class: "chosen-row" });
      if (family && frame.shows(at)) {
        const [cx, cy] = [frame.x(at[0]), frame.y(at[1])];
        frame.plot.append(svg("circle", { class: "chosen-row", cx, cy, r: 5 }));
      }
    }
    // Chosen wavelengths share no columns, and many lie within one pixel at a line.
    const weight = !this.lines.length ? 1e-3 : upward === family ? 1e3 : 0.1;
    const nearest = (/** @type {MouseEvent} */ event) => {
      const [x, y] = frame.locate(event);
      const distance = (/** @type {SpectrumRow} */ row) =>
        Math.abs(frame.x(along.value(row)) - x) +
        weight * (Math.abs(frame.y(upward.value(row)) - y) || 0);
      return rows.reduce((a, b) => (distance(b) < distance(a) ? b : a));
    };
    const [low, high] = frame.xAxis.range;
    const digits = Math.max(Math.ceil(Math.log10(Math.abs(high) / (high - low))), 1) + 4;
    if (this.chose) frame.element.addEventListener("click", (event) => this.choose(nearest(event)));
    frame.element.addEventListener("pointermove", (event) => {
      const row = nearest(event);
      cursor.setAttribute("d", `M${frame.x(along.value(row))} 0V${frame.height}`);
      const texts = [
        inWords(along, row, digits),
        family && inWords(family, row),
        ...series.map(
          ({ label, value }) =>
            `${label} ${row.reflectance === null ? "–" : number(value(row) || 0, 5)}`,
        ),
      ];
      fill(
        this.readout,
        texts.map((text) => text && el("span", {}, text)),
      );
    });
  }
}

/**
 * @param {Series[]} series
 * @returns {import("./chart.js").LegendEntry[]}
 */
const namesOf = (series) =>
  series.map(({ label }, i) => [stroke({ class: "curve", stroke: CURVE_COLORS[i] }), label]);
