// The lines of spectra with chosen wavelengths: their table, and their marks on curves and maps.

import { svg } from "./dom.js";
import { quality } from "./format.js";
import { Table } from "./table.js";

/** @typedef {import("./chart.js").Frame} Frame */
/** @typedef {{of: Lines, resonance: Resonance}} Line */

/** @param {{k: Complex}} pole */
const wavelengthOf = ({ k }) => (2 * Math.PI) / k.re;

/**
 * At half height, in the unit of the wavelength.
 * @param {Resonance} resonance
 */
export const widthOf = ({ k, wavelength }) => (2 * wavelength * Math.abs(k.im)) / k.re;

/** @param {number} x */
const lineMark = (x, y = 1) => svg("path", { class: "line-mark", d: `M${x - 4} ${y}h8l-4 7z` });

/**
 * Mark the lines on curves, and the thresholds too if there is one spectrum. Returns the legend's
 * entries.
 * @param {Frame} frame
 * @param {Lines[]} lines
 * @returns {([SVGElement, string] | false)[]}
 */
export function markLines(frame, lines) {
  const resonances = lines.flatMap((one) => one.resonances);
  const [low, high] = frame.xAxis.range;
  const thresholds = (lines.length === 1 ? lines[0].thresholds : []).filter(
    (threshold) => wavelengthOf(threshold) >= low && wavelengthOf(threshold) <= high,
  );
  frame.plot.append(
    ...thresholds.map((threshold) =>
      svg("path", { class: "light", d: `M${frame.x(wavelengthOf(threshold))} 0V${frame.height}` }),
    ),
    ...resonances.map(({ wavelength }) => lineMark(frame.x(wavelength))),
  );
  return [
    resonances.length > 0 && [lineMark(7, 4), "line"],
    thresholds.length > 0 && [svg("path", { class: "light", d: "M0 7h14" }), "Rayleigh threshold"],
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
 * @param {import("./quantities.js").Units} units
 * @param {{choose: (line: Line) => void, isChosen: (line: Line) => boolean}} selection
 */
export function linesTable(rows, units, selection) {
  /** @type {Table<Line>} */
  const table = new Table("Lines", selection);
  table.update(
    [
      { label: "angle (°)", value: ({ of }) => of.angle },
      ...(units.swept
        ? [{ label: units.parameterLabel, value: (/** @type {Line} */ { of }) => of.parameter }]
        : []),
      { label: "band", value: ({ resonance }) => resonance.band },
      { label: units.length("wavelength"), value: (line) => line.resonance.wavelength, digits: 8 },
      { label: units.length("width"), value: ({ resonance }) => widthOf(resonance), digits: 4 },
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
