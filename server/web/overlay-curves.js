// Other jobs and measurements, on the axes of the plot in view. What cannot be drawn says why.

import { holds, stroke } from "./chart.js";
import { CURVE_COLORS, OVERLAY_COLORS } from "./colors.js";
import { el, svg } from "./dom.js";
import { tidy } from "./format.js";
import { inputsOf, varies } from "./inputs.js";
import { valuesOn } from "./measurement.js";
import { ModeSet } from "./mode-set.js";
import { ALL_COLUMNS, overlays } from "./overlays.js";
import { curveOf, outputsOf } from "./spectrum-series.js";
import { Units } from "./units.js";

/**
 * @typedef {object} Target the plot in view
 * @property {Units} units
 * @property {import("./inputs.js").Input[]} inputs
 * @property {Place[]} places those that it shows
 * @property {Quantity<any>} x
 * @property {Quantity<any>[]} ys
 * @property {string} job
 */
/** @typedef {"dots" | "dashes" | "squares" | "uprights"} Style */
/** @typedef {{label?: string, points: number[][], style: Style, color?: string}} Curve */
/** @typedef {{curves: Curve[], remarks: (string | undefined | false)[]}} Drawing */

const MOST_CURVES = 10; // of another job's spectra
const MOST_DOTS = 400; // more measured points in view are drawn as a line
const DASHES = ["6 3", "2 3", "9 3 2 3"];
const MARKS = { dots: "h0", squares: "m-4.5-4.5h9v9h-9z" };

/** @type {(remark: string) => Drawing} */
const nothing = (remark) => ({ curves: [], remarks: [`not drawn, since ${remark}`] });

/**
 * @param {import("./measurement.js").Measurement} measurement
 * @param {Target} target
 * @returns {Drawing}
 */
function measured({ columns, x, y, notes }, target) {
  const across = valuesOn(columns[x], target.x, target.units);
  const xs = across.values;
  if (!xs) return { curves: [], remarks: [across.remark] };
  const ups = columns
    .filter((_, i) => (y === ALL_COLUMNS ? i !== x : i === y))
    .map((column) => ({ title: column.title, ...valuesOn(column, target.ys[0], target.units) }));
  return {
    curves: ups.flatMap(({ title, values }, i) => {
      const points = values?.map((value, row) => [xs[row], value]);
      const color = ups.length > 1 ? OVERLAY_COLORS[i % OVERLAY_COLORS.length] : undefined;
      return points
        ? [{ label: columns.length > 2 ? title : "", points, style: "dots", color }]
        : [];
    }),
    remarks: [...notes, across.remark, ...ups.map(({ remark }) => remark)],
  };
}

/**
 * Another job's version of a quantity, in the length unit of the plot in view.
 * @template T
 * @param {Quantity<T>[]} offered
 * @param {Quantity<any>} wanted
 * @param {Units} from
 * @param {Units} to
 * @returns {Quantity<T> | undefined}
 */
function counterpart(offered, wanted, from, to) {
  const found = offered.find(({ key }) => key === wanted.key);
  const ratio = from.metres === to.metres ? 1 : Number(from.metres) / Number(to.metres);
  const factor = ratio ** (wanted.power ?? 0);
  return found && factor ? { ...found, value: (of) => factor * found.value(of) } : undefined;
}

/** @param {Place} place */
const isNormal = ({ angle, kappa, kappa_z }) => (angle ?? kappa) === 0 && !kappa_z;

/**
 * The half-space in which a job's angles are measured, if it has any.
 * @param {Spec} spec
 */
function sideOf({ geometry, spectrum, angle }) {
  if (!spectrum && angle === undefined) return undefined;
  return geometry.above !== geometry.below && spectrum?.from === "below" ? "below" : "above";
}

/**
 * A test of whether a place of another job has the angle, and so on, of one that is in view.
 * @param {Units} units of the other job
 * @param {Target} target
 */
function matcher(units, target) {
  const theirs = inputsOf(units);
  /** @type {Quantity<Place>} Only at κ = 0 do all the modes of a fixed κ belong to one angle. */
  const normal = { key: "angle", label: "", value: (place) => (isNormal(place) ? 0 : NaN) };
  const tests = target.inputs
    .filter(({ key }) => ![target.x, ...target.ys].some((axis) => axis.key === key))
    .flatMap((ours) => {
      const same = counterpart([...theirs, normal], ours, units, target.units);
      const shown = new Set(target.places.map((place) => tidy(ours.value(place), 9)));
      return same ? [(/** @type {Place} */ place) => shown.has(tidy(same.value(place), 9))] : [];
    });
  // Where only one of the two is conical, the other has an azimuth of 0.
  const [conical, other] = [target.inputs, theirs].map((inputs) =>
    inputs.some(({ key }) => key === "azimuth"),
  );
  const inPlane = (/** @type {Place} */ place) => !place.azimuth || isNormal(place);
  if (other && !conical) tests.push(inPlane);
  if (conical && !other && !target.places.some(inPlane)) tests.push(isNormal);
  return (/** @type {Place} */ place) => tests.every((test) => test(place));
}

/**
 * @param {Result} result
 * @param {Target} target
 * @returns {Drawing | undefined} undefined if its rows have nothing for the vertical axis
 */
function spectra({ spec, spectrum: all = [] }, target) {
  const units = new Units(spec);
  const inputs = inputsOf(units);
  const outputs = outputsOf(all);
  const ys = target.ys.map((y) => counterpart(outputs, y, units, target.units));
  if (!all.length || !ys.some(Boolean)) return undefined;
  const x = counterpart(inputs, target.x, units, target.units);
  if (!x) return nothing(`it has no ${target.x.label}`);
  const matching = all.filter(matcher(units, target));
  const others = inputs.filter(({ key }) => key !== x.key);
  /** @type {Map<string, SpectrumRow[]>} */
  const groups = new Map();
  for (const row of matching.length ? matching : all) {
    const key = String(others.map(({ value }) => value(row)));
    if (!groups.get(key)?.push(row)) groups.set(key, [row]);
  }
  const shown = [...groups.values()].slice(0, MOST_CURVES);
  shown.forEach((rows) => rows.sort((a, b) => x.value(a) - x.value(b)));
  const style = shown[0].length > 1 ? "dashes" : "squares";
  return {
    curves: ys.flatMap((y, i) => {
      const points = y && shown.flatMap((rows) => [...curveOf(rows, x, y), [NaN, NaN]]);
      const own = ys.length > 1 && { label: y?.label, color: CURVE_COLORS[i] };
      return points ? [{ points, style, ...own }] : [];
    }),
    remarks: [
      groups.size > MOST_CURVES && `the first ${MOST_CURVES} of its ${groups.size} curves`,
      groups.size > 1 &&
        `a curve for each ${others
          .filter(varies)
          .map(({ label }) => label)
          .join(" and ")}`,
    ],
  };
}

/**
 * Another job's modes. On a spectrum, which has no axis for them, they are upright lines.
 * @param {Result} result
 * @param {Target} target
 * @returns {Drawing}
 */
function modes({ spec, points, lines }, target) {
  const { units, inputs, quantities, modes: found } = new ModeSet(spec, points ?? lines ?? []);
  const [side, ours] = [spec, target.units.spec].map(sideOf);
  const all = side && ours && side !== ours ? found.filter(({ point }) => isNormal(point)) : found;
  const ofPoints = inputs.map((input) => ({
    ...input,
    value: (/** @type {Mode} */ { point }) => input.value(point),
  }));
  const [x, y] = [target.x, target.ys[0]].map((wanted) =>
    counterpart([...quantities, ...ofPoints], wanted, units, target.units),
  );
  if (!found.length) return nothing("it has no modes");
  if (!all.length) return nothing(`its angles are measured ${side}, and these ${ours}`);
  if (!x) return nothing(`it has no ${target.x.label}`);
  if (!y && !(x.ofK && x.locate)) return nothing(`it has no ${target.ys[0].label}`);
  const matches = matcher(units, target);
  const matching = all.filter(({ point }) => matches(point));
  if (!y && !matching.length) return nothing("none of its modes is at an angle in view");
  const places = (matching.length ? matching : all).map((mode) => [
    x.value(mode),
    y ? y.value(mode) : NaN,
  ]);
  return {
    curves: [{ points: places, style: y ? "squares" : "uprights" }],
    remarks: [!matching.length && "none of its modes has the inputs in view, so all are drawn"],
  };
}

/**
 * @param {import("./chart.js").Frame} frame
 * @param {Curve} curve
 * @param {number} index of its overlay
 * @returns {{mark: SVGElement, drawn: number[][]}}
 */
function drawCurve(frame, { points, style, color }, index) {
  const paint = { stroke: color ?? OVERLAY_COLORS[index % OVERLAY_COLORS.length] };
  const dashed = { ...paint, class: "overlay", "stroke-dasharray": DASHES[index % DASHES.length] };
  if (style === "uprights") {
    points.forEach(([x]) => frame.upright(x, dashed));
    return { mark: stroke(dashed), drawn: points.map(([x]) => [x, frame.yAxis.range[0]]) };
  }
  const crowded = points.filter((point) => frame.shows(point)).length > MOST_DOTS;
  if (style === "dashes" || (style === "dots" && crowded)) {
    const attributes = style === "dashes" ? dashed : { ...paint, class: "overlay" };
    frame.line(points, attributes);
    return { mark: stroke(attributes), drawn: points };
  }
  const attributes = { ...paint, class: `overlay ${style}` };
  frame.marks(points, MARKS[style], attributes);
  return { mark: svg("path", { ...attributes, d: `M7 7${MARKS[style]}` }), drawn: points };
}

/** @param {Target} target */
export function overlaid(target) {
  const drawings = overlays.flatMap(({ id, name, result, measurement }, index) => {
    const drawing = measurement
      ? measured(measurement, target)
      : result && id !== target.job && (spectra(result, target) ?? modes(result, target));
    return drawing ? [{ ...drawing, name, index }] : [];
  });
  const curves = drawings.flatMap((drawing) => drawing.curves);
  return {
    /** What the horizontal axis is to hold. A measurement often goes far beyond a job's range. */
    xs: curves
      .filter(({ style }) => style === "dashes" || style === "squares")
      .flatMap(({ points }) => points.map(([x]) => x)),

    /** What the vertical axis is to hold, beside that horizontal one. */
    ys: (/** @type {import("./chart.js").Axis} */ axis) =>
      curves.flatMap(({ points }) => points.filter(([x]) => holds(axis, x)).map(([, y]) => y)),

    /**
     * @param {import("./chart.js").Frame} frame
     * @returns {import("./chart.js").LegendEntry[]}
     */
    draw: (frame) =>
      drawings.flatMap(({ name, index, curves: own }) =>
        own.map((curve) => {
          const { mark, drawn } = drawCurve(frame, curve, index);
          const label = curve.label ? `${name}: ${curve.label}` : name;
          frame.record(label, drawn);
          return /** @type {[SVGElement, string]} */ ([mark, label]);
        }),
      ),

    remarks(/** @type {import("./chart.js").Frame} */ frame) {
      const lines = drawings.flatMap(({ name, curves: own, remarks }) => {
        const seen = own.some(({ points }) => points.some(([x]) => holds(frame.xAxis, x)));
        const all = [...remarks, own.length > 0 && !seen && "none of its points is in this range"];
        return all.some(Boolean) ? [`${name}: ${all.filter(Boolean).join("; ")}.`] : [];
      });
      return (
        lines.length > 0 &&
        el(
          "ul",
          { class: "remarks" },
          lines.map((line) => el("li", {}, line)),
        )
      );
    },
  };
}
