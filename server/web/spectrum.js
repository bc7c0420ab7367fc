// A spectrum: its curves and phases, the field of the chosen row, and the table of all its numbers.

import { Figure, Frame, INFERNO, VIRIDIS, colorAt, legend, rangeOf } from "./chart.js";
import { card, el, fill, inline, select, svg } from "./dom.js";
import { FieldView } from "./field.js";
import { counted, number } from "./format.js";
import { Units } from "./quantities.js";
import { linesTable, markBands, markLines, widthOf } from "./spectrum-lines.js";
import { outputsOf, phasesOf } from "./spectrum-series.js";
import { Table, errorColumn } from "./table.js";

/** @typedef {import("./spectrum-series.js").Series} Series */
/** @typedef {import("./spectrum-lines.js").Line} Line */

const TOTAL_COLORS = ["#1d4f91", "#d1495b", "#66a182"];
const NO_NUMBER = "#c8c8c8"; // in a map, where the equations are singular
const MOST_CURVES = 10; // more than these are first shown as a map
const ZOOM = 6; // the widths of a line that are shown to either side of it

/**
 * Around each value, the stretch that is nearer to it than to any other.
 * @param {number[]} values two or more different ones
 * @returns {Map<number, Range2>}
 */
function cells(values) {
  const sorted = [...new Set(values)].sort((a, b) => a - b);
  return new Map(
    sorted.map((value, i) => {
      const before = sorted[i - 1] ?? 2 * value - sorted[i + 1];
      const after = sorted[i + 1] ?? 2 * value - sorted[i - 1];
      return [value, [(before + value) / 2, (value + after) / 2]];
    }),
  );
}

/**
 * Each row's stretch along the axis. With chosen wavelengths, every value of `up` has its own.
 * @param {SpectrumRow[]} rows
 * @param {Series} across
 * @param {Series} up
 */
function ownCells(rows, across, up) {
  /** @type {Map<number, number[]>} */
  const curves = new Map(rows.map((row) => [up.value(row), []]));
  rows.forEach((row) => curves.get(up.value(row))?.push(across.value(row)));
  const shared = cells(rows.map(across.value));
  const stretches = new Map(
    [...curves].map(([height, values]) => [height, values.length > 1 ? cells(values) : shared]),
  );
  return rows.map((row) => stretches.get(up.value(row))?.get(across.value(row)) ?? [NaN, NaN]);
}

/**
 * An efficiency in colour, over two inputs.
 * @param {number} width
 * @param {SpectrumRow[]} rows
 * @param {Series[]} series the inputs across and up, and the efficiency
 */
function drawMap(width, rows, [across, up, shown]) {
  const columns = ownCells(rows, across, up);
  const lines = cells(rows.map(up.value));
  const colors = { label: "", map: INFERNO, range: rangeOf([0, ...rows.map(shown.value)]) };
  const frame = new Frame(
    width,
    { label: across.label, range: rangeOf([...cells(rows.map(across.value)).values()].flat()) },
    { label: up.label, range: rangeOf([...lines.values()].flat()) },
    { colors },
  );
  const canvas = el("canvas", { width: Math.round(frame.width), height: Math.round(frame.height) });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  for (const [index, row] of rows.entries()) {
    const [left, right] = columns[index].map((x) => Math.round(frame.x(x)));
    const [bottom, top] = (lines.get(up.value(row)) ?? []).map((y) => Math.round(frame.y(y)));
    pen.fillStyle = row.reflectance === null ? NO_NUMBER : colorAt(colors, shown.value(row) || 0);
    pen.fillRect(left, top, right - left, bottom - top);
  }
  frame.image(canvas);
  return frame;
}

export class SpectrumView {
  /**
   * @param {Spec} spec resolved
   * @param {SpectrumRow[]} rows
   * @param {Lines[]} lines none unless Fano chose the wavelengths
   * @param {Job} job
   * @param {AbortSignal} signal
   */
  constructor(spec, rows, lines, job, signal) {
    const units = new Units(spec);
    /** @type {Series[]} */
    const inputs = [
      { label: units.length("wavelength"), value: (row) => row.wavelength },
      { label: "angle (°)", value: (row) => row.angle },
    ];
    if (units.swept)
      inputs.push({ label: units.parameterLabel, value: (row) => Number(row.parameter) });
    const valuesOf = (/** @type {Series} */ input) => [...new Set(rows.map(input.value))];
    const varying = inputs.filter((input) => valuesOf(input).length > 1);

    // The first input that varies runs along the axis, the second gives a curve for each of its
    // values, and of a third one value is shown at a time.
    const [along, family, slice] = /** @type {(Series | undefined)[]} */ (varying);
    this.along = along ?? inputs[0];
    this.family = family;
    this.slice = slice;
    this.rows = rows;
    this.sliceValue = this.slice?.value(rows[0]);
    this.series = outputsOf(rows);
    this.shown = this.family ? String(Number(rows.some((row) => row.transmittance))) : "";
    this.asMap = Boolean(family && valuesOf(family).length > MOST_CURVES);
    this.figure = new Figure((width) => this.draw(width), { id: "spectrum" });
    this.readout = el("p", { class: "facts" });

    this.phases = new Figure((width) => this.drawPhases(width), { id: "phases" });
    this.inputs = inputs;
    /** @type {SpectrumRow | null} */
    this.chosen = null;
    this.field = new FieldView(job, units, signal);
    this.field.content = "Click the spectrum, or a row, to see the field there.";

    /** @type {Table<SpectrumRow>} */
    const table = new Table("Efficiencies", {
      choose: (row) => this.choose(row),
      isChosen: (row) => row === this.chosen,
    });
    this.table = table;
    const computed = this.series.map((series) => ({ ...series, digits: 6 }));
    const given = inputs.map((input, i) => (i || !lines.length ? input : { ...input, digits: 11 }));
    table.update([...given, ...computed, errorColumn((row) => row)], rows);
    this.lines = lines;
    /** @type {Line | null} */
    this.zoomed = null;
    const listed = lines.flatMap((of) => of.resonances.map((resonance) => ({ of, resonance })));
    this.linesTable = linesTable(listed, units, {
      choose: (line) => this.zoom(line),
      isChosen: (line) => line === this.zoomed,
    });
    this.back = el(
      "button",
      { type: "button", hidden: true, click: () => this.zoom(null) },
      "Whole range",
    );
    const options = this.series.map(({ label }, index) => [String(index), label]);
    const tools = [
      this.back,
      this.slice &&
        inline(
          this.slice.label,
          select(
            valuesOf(this.slice).map((value) => [String(value), number(value)]),
            String(this.sliceValue),
            (value) => {
              this.sliceValue = Number(value);
              this.zoom(null);
            },
          ),
        ),
      inline(
        "Plot",
        select(this.family ? options : [["", "totals"], ...options], this.shown, (index) => {
          this.shown = index;
          this.redraw();
        }),
      ),
      family &&
        inline(
          "As",
          select([["curves"], ["map"]], this.asMap ? "map" : "curves", (kind) => {
            this.asMap = kind === "map";
            this.redraw();
          }),
        ),
    ];
    this.element = el(
      "div",
      {},
      el(
        "div",
        { class: "pair" },
        card("Spectrum", tools, this.figure.element, this.phases.element, this.readout),
        this.field.element,
      ),
      listed.length > 0 &&
        card(
          counted(listed.length, "line"),
          [el("span", { class: "facts" }, "Click one to see it close up.")],
          el("div", { id: "lines" }, this.linesTable.element),
        ),
      card(counted(rows.length, "row"), [], table.element),
    );
  }

  redraw() {
    this.figure.redraw();
    this.phases.redraw();
  }

  /** @param {SpectrumRow} row */
  choose(row) {
    this.chosen = row;
    const facts = [
      ...this.inputs.map(({ label, value }) => `${label} ${number(value(row), 9)}`),
      ...this.series.slice(0, 3).map(({ label, value }) => `${label} ${number(value(row), 4)}`),
    ];
    this.field.showWave(this.rows.indexOf(row), row, facts);
    this.table.reveal();
    this.redraw();
  }

  /**
   * Show one line close up, and the field at its centre; or again the whole range.
   * @param {Line | null} line
   */
  zoom(line) {
    this.zoomed = line;
    this.back.hidden = !line;
    this.linesTable.reveal();
    if (!line) return this.redraw();
    const off = (/** @type {SpectrumRow} */ row) =>
      Math.abs(row.wavelength - line.resonance.wavelength);
    this.choose(this.visibleRows().reduce((a, b) => (off(b) < off(a) ? b : a)));
  }

  visibleLines() {
    if (this.zoomed) return [this.zoomed.of];
    const { rows, slice, sliceValue } = this;
    return this.lines.filter(({ first }) => slice?.value(rows[first]) === sliceValue);
  }

  /** Those of the slice or around the line, in order along the axis. */
  visibleRows() {
    if (this.zoomed) {
      const { of, resonance } = this.zoomed;
      const rows = this.rows.slice(of.first, of.first + of.count);
      const near = (/** @type {SpectrumRow | undefined} */ row) =>
        row && Math.abs(row.wavelength - resonance.wavelength) <= ZOOM * widthOf(resonance);
      const around = rows.filter((_, i) => [-1, 0, 1].some((step) => near(rows[i + step])));
      return around.length ? around : rows;
    }
    return this.rows
      .filter((row) => this.slice?.value(row) === this.sliceValue)
      .sort((a, b) => this.along.value(a) - this.along.value(b));
  }

  /**
   * Of r and t in order 0, under a single spectrum. A family has them among its plots.
   * @param {number} width
   */
  drawPhases(width) {
    const rows = this.visibleRows();
    const series = phasesOf(rows, "0");
    if (this.family || !series.length) return [];
    const frame = new Frame(
      width,
      { label: this.along.label, range: rangeOf(rows.map(this.along.value), 0.005) },
      { label: "phase of r, t (°)", range: [-180, 180] },
      { height: 150 },
    );
    series.forEach((one, index) => this.drawCurve(frame, rows, one, TOTAL_COLORS[index]));
    this.addCursor(frame, rows, series, series[0]);
    return [frame.element];
  }

  /**
   * A phase's curve breaks where it wraps around.
   * @param {Frame} frame
   * @param {SpectrumRow[]} rows
   * @param {Series} series
   * @param {string} stroke
   */
  drawCurve(frame, rows, { value, wraps }, stroke) {
    const points = rows.map((row) => [this.along.value(row), value(row)]);
    const broken = points.flatMap((point, i) =>
      wraps && Math.abs(point[1] - points[i - 1]?.[1]) > 180 ? [[NaN, NaN], point] : [point],
    );
    frame.line(broken, { class: "curve", stroke });
    for (const [x, y] of points.length <= 30 ? points.filter(([, v]) => Number.isFinite(v)) : []) {
      frame.plot.append(svg("circle", { cx: frame.x(x), cy: frame.y(y), r: 3, fill: stroke }));
    }
  }

  /** @param {number} width */
  draw(width) {
    const { along, family } = this;
    const rows = this.visibleRows();
    const series = this.shown ? [this.series[Number(this.shown)]] : this.series.slice(0, 3);
    if (family && this.asMap && !this.zoomed) {
      const map = drawMap(width, rows, [along, family, series[0]]);
      markBands(map, this.visibleLines(), ({ first }) => family.value(this.rows[first]));
      this.addCursor(map, rows, series, family);
      return [map.element, el("p", { class: "facts" }, `Colour: ${series[0].label}`)];
    }
    const colors = family && {
      label: "",
      map: VIRIDIS,
      range: rangeOf(this.rows.map(family.value)),
    };
    const frame = new Frame(
      width,
      { label: along.label, range: rangeOf(rows.map(along.value), 0.005) },
      {
        label: this.shown ? series[0].label : "fraction of the incident power",
        range: rangeOf([0, ...series.flatMap(({ value }) => rows.map(value))], 0.04),
      },
      { colors },
    );

    /** @type {Map<number, SpectrumRow[]>} */
    const curves = new Map(rows.map((row) => [family?.value(row) ?? 0, []]));
    rows.forEach((row) => curves.get(family?.value(row) ?? 0)?.push(row));
    curves.forEach((curve, member) =>
      series.forEach((one, index) =>
        this.drawCurve(frame, curve, one, colors ? colorAt(colors, member) : TOTAL_COLORS[index]),
      ),
    );
    const marks = markLines(frame, this.visibleLines());
    this.addCursor(frame, rows, series, series[0]);
    /** @type {[SVGElement, string][]} */
    const names = (family ? [] : series).map(({ label }, index) => [
      svg("path", { class: "curve", d: "M0 7h14", stroke: TOTAL_COLORS[index] }),
      label,
    ]);
    return [
      frame.element,
      family && el("p", { class: "facts" }, `Colour: ${family.label}`),
      legend([...names, ...marks]),
    ];
  }

  /**
   * Read out the row nearest to the pointer, and choose it at a click.
   * @param {Frame} frame
   * @param {SpectrumRow[]} rows
   * @param {Series[]} series
   * @param {Series} upward what the vertical axis shows
   */
  addCursor(frame, rows, series, upward) {
    const cursor = frame.plot.appendChild(svg("path", { class: "light" }));
    if (this.chosen && rows.includes(this.chosen)) {
      const [cx, cy] = [frame.x(this.along.value(this.chosen)), frame.y(upward.value(this.chosen))];
      frame.plot.append(svg("path", { class: "chosen-row", d: `M${cx} 0V${frame.height}` }));
      if (this.family && Number.isFinite(cy))
        frame.plot.append(svg("circle", { class: "chosen-row", cx, cy, r: 5 }));
    }
    // Chosen wavelengths share no columns, and many lie within one pixel at a line.
    const weight = !this.lines.length ? 1e-3 : upward === this.family ? 1e3 : 0.1;
    const nearest = (/** @type {MouseEvent} */ event) => {
      const [x, y] = frame.locate(event);
      const distance = (/** @type {SpectrumRow} */ row) =>
        Math.abs(frame.x(this.along.value(row)) - x) +
        weight * (Math.abs(frame.y(upward.value(row)) - y) || 0);
      return rows.reduce((a, b) => (distance(b) < distance(a) ? b : a));
    };
    const digits = (/** @type {Series} */ one) => (this.zoomed && one === this.along ? 11 : 5);
    frame.element.addEventListener("click", (event) => this.choose(nearest(event)));
    frame.element.addEventListener("pointermove", (event) => {
      const row = nearest(event);
      cursor.setAttribute("d", `M${frame.x(this.along.value(row))} 0V${frame.height}`);
      const text = (/** @type {Series} */ one) =>
        row.reflectance === null && series.includes(one)
          ? "–"
          : number(one.value(row) || 0, digits(one));
      fill(
        this.readout,
        [this.along, this.family, ...series].map(
          (one) => one && el("span", {}, `${one.label} ${text(one)}`),
        ),
      );
    });
  }
}
