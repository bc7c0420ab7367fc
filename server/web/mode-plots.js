// Modes as bands along an input, or those of a single point by position and sharpness.

import { holds, legend, stroke } from "./chart.js";
import { svg } from "./dom.js";
import { CROSS, addDots, disk, sharpnessScale, suspectEntry } from "./mode-marks.js";
import { overlaid } from "./overlay-curves.js";

/** @typedef {import("./chart.js").Frame} Frame */
/**
 * @typedef {object} Diagram
 * @property {import("./plot.js").Plot} plot
 * @property {import("./mode-set.js").ModeSet} set
 * @property {Point[]} points those that are shown
 * @property {Mode[]} modes theirs
 * @property {Quantity<Mode>} quantity
 * @property {ModeSelection} selection
 * @property {string} job the id, which is not overlaid on itself
 */

/**
 * Where a point's light lines are, by a name that each keeps from point to point. A result that
 * does not list them still has the thresholds in its region, which lie on them.
 * @param {Diagram["set"]} set
 * @param {Point} point
 */
const lightLines = ({ kind }, { light_lines: listed, thresholds }) =>
  new Map(
    listed?.map(({ side, order, direction, k }) => [`${side} ${order} ${direction}`, k]) ??
      thresholds.map((one) => [`${one.side} ${one.order}`, kind.eigenvalue(one).re]),
  );

/**
 * True if any is in view.
 * @param {Frame} frame
 * @param {Diagram["set"]} set
 * @param {Point[]} points in order along the axis
 * @param {(re: number, point: Point) => number[]} place
 */
function addLightLines(frame, set, points, place) {
  const crossings = points.map((point) => lightLines(set, point));
  const [low, high] = frame.yAxis.range;
  const lines = [...new Set(crossings.flatMap((one) => [...one.keys()]))]
    .map((name) => points.map((point, i) => place(crossings[i].get(name) ?? NaN, point)))
    .filter((line) => line.some(([, y]) => y >= low) && line.some(([, y]) => y <= high));
  for (const line of lines) {
    frame.line(line, { class: "light" });
    frame.record("light line", line);
  }
  return lines.length > 0;
}

/**
 * A band's line is broken at the points where it has no mode.
 * @param {Frame} frame
 * @param {Point[]} points in order along the axis
 * @param {Mode[]} modes
 * @param {(mode: Mode) => number[]} position
 */
function joinBands(frame, points, modes, position) {
  const places = new Map(points.map((point, place) => [point, place]));
  /** @type {Map<number | null, number[][]>} */
  const bands = new Map(modes.map(({ found }) => [found.band, []]));
  bands.delete(null);
  for (const mode of modes)
    bands.get(mode.found.band)?.push([...position(mode), Number(places.get(mode.point))]);
  for (const line of bands.values()) {
    line.sort((a, b) => a[2] - b[2]);
    frame.line(
      line.flatMap((at, i) => (i && at[2] > line[i - 1][2] + 1 ? [[NaN, NaN], at] : [at])),
      { class: "band" },
    );
  }
}

/**
 * @param {number} width
 * @param {Diagram} diagram
 * @param {import("./inputs.js").Input} along
 */
export function drawBands(width, { plot, set, points, modes, quantity, selection, job }, along) {
  const sorted = [...points].sort((a, b) => along.value(a) - along.value(b));
  const position = (/** @type {Mode} */ mode) => [along.value(mode.point), quantity.value(mode)];
  const others = overlaid({ ...set, job, places: points, x: along, ys: [quantity] });
  // While points are missing, the axis is already as long as it will be.
  const x = plot.axis(along, [...sorted.map(along.value), ...along.ends, ...others.xs], 0.025);
  const inView = modes.filter(({ point }) => holds(x, along.value(point)));
  const y = plot.axis(quantity, [...inView.map(quantity.value), ...others.ys(x)], 0.05);
  const frame = plot.frame(width, x, y, { colors: sharpnessScale(set, modes) });

  /** @type {(re: number, point: Point) => number[]} */
  const place = (re, point) => [along.value(point), quantity.locate?.(re, point) ?? NaN];
  const lit = modes.length > 0 && addLightLines(frame, set, sorted, place);
  joinBands(frame, sorted, modes, position);
  const gaps = sorted.filter((point) => !point.complete);
  const tops = gaps.map((point) => [along.value(point), y.range[1]]);
  frame.marks(tops, "m-4 0h8l-4 8z", { class: "gap-mark" });
  const suspects = sorted
    .flatMap((point) => point.suspects.map((one) => place(set.kind.eigenvalue(one).re, point)))
    .filter((at) => frame.shows(at));
  frame.marks(suspects, CROSS, { class: "suspect" });
  const named = others.draw(frame);
  const dots = addDots(frame, set, modes, position, selection);

  return [
    frame.element,
    legend([
      lit && [stroke({ class: "light" }), "light line"],
      dots,
      suspects.length > 0 && suspectEntry(),
      gaps.length > 0 && [
        svg("path", { class: "gap-mark", d: "M3 3h8l-4 8z" }),
        "incomplete search",
      ],
      ...named,
    ]),
    others.remarks(frame),
  ];
}

/**
 * A mode whose decay is not resolved stands at the least sharpness that it has, or above all.
 * @param {number} width
 * @param {Diagram} diagram of one point, whose quantity is a position
 */
export function drawLines(width, { plot, set, points, modes, quantity, selection, job }) {
  const { kind, sharpness, units } = set;
  const [point] = points;
  const locate = (/** @type {number} */ re) => quantity.locate?.(re, point) ?? NaN;
  const top = 10 * Math.max(1, ...modes.map((mode) => sharpness.value(mode) || 0));
  const height = (/** @type {Mode} */ mode) =>
    sharpness.value(mode) || kind.leastSharpness(mode.found) || top;
  const others = overlaid({ ...set, job, places: points, x: quantity, ys: [sharpness] });
  const ends = kind.span(units, point).map(locate);
  const x = plot.axis(quantity, [...modes.map(quantity.value), ...ends, ...others.xs], 0.04);
  const heights = modes.filter((mode) => holds(x, quantity.value(mode))).map(height);
  const around = [...heights, ...others.ys(x)].flatMap((one) => [one / 3, 2 * one]);
  const y = plot.axis(sharpness, around.length ? around : [1, 100]);
  const frame = plot.frame(width, x, y, { height: Math.min(0.7 * width, 340) });

  for (const { center, radius } of point.unsearched) {
    const [left, right] = [-radius, radius]
      .map((step) => frame.x(locate(Math.max(center.re + step, quantity.ofK ? 0 : -Infinity))))
      .map((pixel) => Math.min(Math.max(pixel, -2), frame.width + 2))
      .sort((a, b) => a - b);
    frame.plot.append(svg("path", { class: "gap", d: `M${left}-1H${right}v999H${left}z` }));
  }
  const thresholds = point.thresholds.map((one) => locate(kind.eigenvalue(one).re));
  thresholds.forEach((at) => frame.upright(at, { class: "light" }));
  for (const mode of modes) {
    const at = quantity.value(mode);
    const half = at / (2 * Math.abs(mode.found.q ?? NaN));
    frame.line(
      [y.range[0], height(mode)].map((level) => [at, level]),
      { class: "band" },
    );
    frame.line(
      [at - half, at + half].map((end) => [end, height(mode)]),
      { class: "linewidth" },
    );
  }
  const named = others.draw(frame);
  const dots = addDots(
    frame,
    set,
    modes,
    (mode) => [quantity.value(mode), height(mode)],
    selection,
  );

  return [
    frame.element,
    legend([
      modes.some(({ found }) => found.q) && [stroke({ class: "linewidth" }), "linewidth"],
      dots && [dots[0], `${dots[1]}: ${sharpness.key} is at least this`],
      thresholds.some((at) => holds(x, at)) && [stroke({ class: "light" }), "Rayleigh threshold"],
      point.unsearched.length > 0 && [disk("gap"), "not wholly searched"],
      ...named,
    ]),
    others.remarks(frame),
  ];
}
