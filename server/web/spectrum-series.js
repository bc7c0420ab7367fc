// What can be plotted or tabulated of a spectrum's rows.

import { probeLabel, strength } from "./field.js";
import { number } from "./format.js";

/** @typedef {{label: string, value: (row: SpectrumRow) => number, wraps?: boolean}} Series */

const VISIBLE = 1e-3; // of the incident power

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
 * In degrees. An amplitude within its error of 0 has none.
 * @param {SpectrumRow[]} rows
 * @param {string} [only] one order, in place of all
 * @returns {Series[]}
 */
export const phasesOf = (rows, only) =>
  /** @type {const} */ (["r", "t"]).flatMap((side) =>
    ordersOf(rows, side)
      .filter((order) => !only || order === only)
      .map((order) => ({
        label: `phase of ${side}(${number(Number(order))}) (°)`,
        wraps: true,
        value(/** @type {SpectrumRow} */ row) {
          const { re, im } = row[side]?.[order] ?? { re: 0, im: 0 };
          return Math.hypot(re, im) > (row.error ?? 0) ? (Math.atan2(im, re) * 180) / Math.PI : NaN;
        },
      })),
  );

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
 * @returns {Series[]}
 */
export function outputsOf(rows) {
  /** @type {(side: "reflected" | "transmitted") => Series[]} */
  const orders = (side) =>
    ordersOf(rows, side).map((order) => ({
      label: `${side[0].toUpperCase()}(${number(Number(order))})`,
      value: (row) => row[side][order] ?? NaN,
    }));
  /** @type {Series[]} */
  const absorbed = keysOf(rows, "absorbed")
    .filter((name) => rows.some((row) => row.absorbed?.[name]))
    .map((name) => ({ label: `absorbed in ${name}`, value: (row) => row.absorbed?.[name] ?? NaN }));
  /** @type {Series[]} */
  const probes = (rows.find((row) => row.probes?.length)?.probes ?? []).map((probe, i) => ({
    label: probeLabel(probe),
    value: (row) => (row.probes?.[i] ? strength(row.probes[i]) : NaN),
  }));
  return [
    ...totalsOf(rows),
    ...orders("reflected"),
    ...orders("transmitted"),
    ...absorbed,
    ...phasesOf(rows),
    ...probes,
  ];
}
