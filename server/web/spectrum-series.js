// What can be plotted or tabulated of a spectrum's rows.

import { number } from "./format.js";
import { probeLabel, strength } from "./probes.js";

/** @typedef {Omit<Quantity<SpectrumRow>, "key">} Series */

const VISIBLE = 1e-3; // of the incident power
const ROUNDING = 1e-12; // of an amplitude

/**
 * The keys of a member, over all rows.
 * @param {SpectrumRow[]} rows
 * @param {"reflected" | "transmitted" | "r" | "t" | "absorbed"} member
 */
const keysOf = (rows, member) => [
  ...new Set(rows.flatMap((row) => Object.keys(row[member] ?? {}))),
];

/**
 * @param {SpectrumRow[]} rows
 * @param {"reflected" | "transmitted" | "r" | "t"} side
 */
const ordersOf = (rows, side) => keysOf(rows, side).sort((a, b) => Number(a) - Number(b));

/**
 * An order's amplitude: its own, with a `part` of "", or that along s or p.
 * @param {SpectrumRow} row
 * @param {"r" | "t"} side
 * @param {string} order
 * @param {string} part
 * @returns {Complex}
 */
function amplitudeOf(row, side, order, part) {
  const whole = Object(row[side]?.[order]);
  return { re: 0, im: 0, ...(part ? whole[part] : whole) };
}

/**
 * Those that the amplitudes have.
 * @param {SpectrumRow[]} rows
 */
const partsOf = (rows) =>
  rows.some((row) => Object.values(row.r ?? {}).some((one) => "s" in one)) ? ["s", "p"] : [""];

/**
 * In degrees. An amplitude within its error of 0 has none.
 * @param {SpectrumRow[]} rows
 * @param {string} [only] one order, in place of all
 * @returns {Series[]}
 */
export const phasesOf = (rows, only) =>
  /** @type {const} */ (["r", "t"])
    .flatMap((side) =>
      ordersOf(rows, side)
        .filter((order) => !only || order === only)
        .flatMap((order) => partsOf(rows).map((part) => ({ side, order, part }))),
    )
    .map(({ side, order, part }) => ({
      label: `phase of ${side}${part}(${number(Number(order))}) (°)`,
      wraps: true,
      value(/** @type {SpectrumRow} */ row) {
        const { re, im } = amplitudeOf(row, side, order, part);
        const seen = Math.hypot(re, im) > Math.max(row.error ?? 0, ROUNDING);
        return seen ? (Math.atan2(im, re) * 180) / Math.PI : NaN;
      },
    }))
    .filter(({ value }) => rows.some((row) => !Number.isNaN(value(row))));

/**
 * Each order's efficiency, and after it the shares of that which leave as s and as p.
 * @param {SpectrumRow[]} rows
 * @param {"reflected" | "transmitted"} side
 * @returns {Series[]}
 */
function efficienciesOf(rows, side) {
  const letter = side === "reflected" ? "r" : "t";
  /** @type {(row: SpectrumRow, order: string, part: string) => number} */
  const power = (row, order, part) => {
    const { re, im } = amplitudeOf(row, letter, order, part);
    return re ** 2 + im ** 2;
  };
  /** @type {typeof power} */
  const share = (row, order, part) =>
    part ? power(row, order, part) / (power(row, order, "s") + power(row, order, "p") || 1) : 1;
  const parts = [...new Set(["", ...partsOf(rows)])];
  return ordersOf(rows, side).flatMap((order) =>
    parts.map((part) => ({
      label: `${letter.toUpperCase()}${part}(${number(Number(order))})`,
      value: (/** @type {SpectrumRow} */ row) =>
        (row[side][order] ?? NaN) * share(row, order, part),
    })),
  );
}

/**
 * The first three add up to 1. Where T jumps, or misses power that a lossy far side takes, they are
 * the ones that are smooth.
 * @param {SpectrumRow[]} rows
 * @returns {Series[]}
 */
function totalsOf(rows) {
  /** @type {Series[]} */
  const [reflected, ...others] = /** @type {const} */ ([
    "reflectance",
    "transmittance",
    "absorptance",
  ]).map((label) => ({ label, value: (row) => row[label] ?? NaN }));
  const missed = (/** @type {SpectrumRow} */ row) =>
    (row.far_side_power ?? NaN) - (row.transmittance ?? NaN);
  if (!rows.some((row) => missed(row) > VISIBLE)) return [reflected, ...others];
  /** @type {Series[]} */
  const smooth = [
    { label: "into the far side", value: (row) => row.far_side_power ?? NaN },
    { label: "absorbed in the structure", value: (row) => (row.absorptance ?? NaN) - missed(row) },
  ];
  return rows.some((row) => row.transmittance)
    ? [reflected, ...smooth, ...others]
    : [reflected, ...others, ...smooth];
}

/**
 * The totals, each order that propagates anywhere, each material that absorbs, the phases and the
 * probes.
 * @param {SpectrumRow[]} rows
 * @returns {Quantity<SpectrumRow>[]}
 */
export function outputsOf(rows) {
  /** @type {Series[]} */
  const absorbed = keysOf(rows, "absorbed")
    .filter((name) => rows.some((row) => row.absorbed?.[name]))
    .map((name) => ({ label: `absorbed in ${name}`, value: (row) => row.absorbed?.[name] ?? NaN }));
  /** @type {Series[]} */
  const probes = (rows.find((row) => row.probes?.length)?.probes ?? []).map((probe, i) => ({
    label: probeLabel(probe),
    value: (row) => (row.probes?.[i] ? strength(row.probes[i]) : NaN),
  }));
  /** @type {Series[]} */
  const fractions = [
    ...totalsOf(rows),
    ...efficienciesOf(rows, "reflected"),
    ...efficienciesOf(rows, "transmitted"),
    ...absorbed,
  ].map((one) => ({ ...one, kind: "fraction" }));
  return [...fractions, ...phasesOf(rows), ...probes].map((one) => ({ ...one, key: one.label }));
}

/**
 * The outputs that are plotted together, by name: the three that add up to 1, and the two
 * polarisations of order 0 if the amplitudes have them.
 * @param {Quantity<SpectrumRow>[]} outputs
 */
export function groupsOf(outputs) {
  const polarized = outputs.filter(({ key }) => /^[RT][sp]\(0\)$/.test(key));
  const groups = new Map([["totals", outputs.slice(0, 3)]]);
  return polarized.length ? groups.set("order 0 as s and p", polarized) : groups;
}

/**
 * The points of a curve. That of a phase is broken where it wraps around.
 * @param {SpectrumRow[]} rows
 * @param {Series} along
 * @param {Series} series
 */
export const curveOf = (rows, along, { value, wraps }) =>
  rows.flatMap((row, i) => {
    const point = [along.value(row), value(row)];
    return wraps && i && Math.abs(point[1] - value(rows[i - 1])) > 180
      ? [[NaN, NaN], point]
      : [point];
  });
