// One output of a spectrum in colour, over two of its inputs.

import { colorAt, holds, rangeOf } from "./chart.js";
import { INFERNO } from "./colors.js";
import { el } from "./dom.js";

/** @typedef {Quantity<SpectrumRow>} Series */

const NO_NUMBER = "#c8c8c8"; // where the equations are singular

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
 * @param {number} width
 * @param {import("./plot.js").Plot} plot
 * @param {SpectrumRow[]} rows
 * @param {Series[]} series the inputs across and up, and the output
 */
export function drawMap(width, plot, rows, [across, up, shown]) {
  const columns = ownCells(rows, across, up);
  const lines = cells(rows.map(up.value));
  const x = plot.axis(across, [...cells(rows.map(across.value)).values()].flat());
  const y = plot.axis(up, [...lines.values()].flat());
  const inView = rows.filter((row) => holds(x, across.value(row)) && holds(y, up.value(row)));
  const range = rangeOf([0, ...inView.map(shown.value)]);
  const colors = { label: "", name: shown.label, map: INFERNO, range };
  const frame = plot.frame(width, x, y, { colors, linear: true });
  const canvas = el("canvas", { width: Math.round(frame.width), height: Math.round(frame.height) });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const near = (/** @type {number} */ pixel) => Math.round(Math.min(Math.max(pixel, -1), 1e4));
  for (const [index, row] of rows.entries()) {
    const [left, right] = columns[index].map((end) => near(frame.x(end)));
    const [bottom, top] = (lines.get(up.value(row)) ?? []).map((end) => near(frame.y(end)));
    pen.fillStyle = row.reflectance === null ? NO_NUMBER : colorAt(colors, shown.value(row) || 0);
    pen.fillRect(left, top, right - left, bottom - top);
  }
  frame.image(canvas);
  frame.record(
    "map",
    inView.map((row) => [across, up, shown].map(({ value }) => value(row))),
  );
  return frame;
}
