// The lines of spectra with chosen wavelengths: their table, and their marks on curves and maps.

import { holds, stroke } from "./chart.js";
import { svg } from "./dom.js";
import { number, quality } from "./format.js";
import { inputsOf, varies } from "./inputs.js";
import { Table } from "./table.js";

/** @typedef {import("./chart.js").Frame} Frame */
/** @typedef {{of: Lines, resonance: Resonance}} Line */

/**
 * @param {Lines[]} lines
 * @returns {Line[]}
 */
export const listOf = (lines) =>
  lines.flatMap((of) => of.resonances.map((resonance) => ({ of, resonance })));

/** @param {{k: Complex}} pole */
const wavelengthOf = ({ k }) => (2 * Math.PI) / k.re;

/**
 * At half height, in the unit of the wavelength.
 * @param {Resonance} resonance
 */
export const widthOf = ({ k, wavelength }) => (2 * wavelength * Math.abs(k.im)) / k.re;

/** @param {number} x */
const lineMark = (x, y = 1) => svg("path", { class: "line-mark", d: `M${x - 5} ${y}h10l-5 9z` });

/**
 * Mark the lines on curves, and the thresholds too if there is one spectrum. Returns the legend's
 * entries.
 * @param {Frame} frame
 * @param {Lines[]} lines
 * @param {import("./units.js").Units} units
 * @param {(line: Line) => void} choose at a click on its mark
 * @returns {import("./chart.js").LegendEntry[]}
 */
export function markLines(frame, lines, units, choose) {
  const inView = (/** @type {{k: Complex}} */ pole) => holds(frame.xAxis, wavelengthOf(pole));
  const thresholds = (lines.length === 1 ? lines[0].thresholds : []).filter(inView);
  thresholds.forEach((threshold) => frame.upright(wavelengthOf(threshold), { class: "light" }));
  const marked = listOf(lines).filter(({ resonance }) => inView(resonance));
  const names = marked.map((line) => {
    const { resonance } = line;
    const [at, width] = [number(resonance.wavelength), number(widthOf(resonance), 3)];
    const name = `line at ${units.withUnit(at)}, ${units.withUnit(width)} wide, Q ${quality(resonance)}`;
    const mark = frame.plot.appendChild(lineMark(frame.x(resonance.wavelength)));
    mark.append(svg("title", {}, name));
    mark.addEventListener("click", (event) => (event.stopPropagation(), choose(line)));
    return name;
  });
  return [
    marked.length > 0 && [lineMark(7, 3), marked.length === 1 ? names[0] : "line"],
    thresholds.length > 0 && [stroke({ class: "light" }), "Rayleigh threshold"],
  ];
}

/**
 * Draw the bands and thresholds over a map.
 * @param {Frame} frame
 * @param {Lines[]} lines
 * @param {(lines: Lines) => number} heightOf
 */
export function markBands(frame, lines, heightOf) {
  const sorted = [...lines].sort((a, b) => heightOf(a) - heightOf(b));
  /** @type {(style: string, places: (one: Lines) => [unknown, number][]) => void} */
  const join = (style, places) => {
    const found = sorted.map((one) => new Map(places(one)));
    for (const key of new Set(found.flatMap((one) => [...one.keys()]))) {
      const points = sorted.map((one, i) => [found[i].get(key) ?? NaN, heightOf(one)]);
      frame.line(points, { class: style });
    }
  };
  join("light over-map", (one) => one.thresholds.map((t) => [t.side + t.order, wavelengthOf(t)]));
  join("band over-map", (one) => one.resonances.map((mode) => [mode.band, mode.wavelength]));
  for (const one of sorted) {
    const cy = frame.y(heightOf(one));
    for (const { wavelength } of one.resonances)
      frame.plot.append(svg("circle", { class: "band-dot", cx: frame.x(wavelength), cy, r: 1.8 }));
  }
}

/**
 * @param {Line[]} rows
 * @param {import("./units.js").Units} units
 * @param {{choose: (line: Line) => void, isChosen: (line: Line) => boolean}} selection
 */
export function linesTable(rows, units, selection) {
  const others = inputsOf(units).slice(1).filter(varies);
  /** @type {Table<Line>} */
  const table = new Table("Lines", selection);
  table.update(
    [
      ...others.map(({ label, value }) => ({
        label,
        value: (/** @type {Line} */ { of }) => value(of),
      })),
      others.length > 0 && { label: "band", value: ({ resonance }) => resonance.band },
      { label: units.length("wavelength"), value: (line) => line.resonance.wavelength, digits: 8 },
      { label: units.length("linewidth"), value: ({ resonance }) => widthOf(resonance), digits: 4 },
      {
        label: "Q",
        value: ({ resonance }) => resonance.q ?? resonance.q_lower_bound,
        show: ({ resonance }) => quality(resonance),
      },
    ],
    rows,
  );
  return table;
}
