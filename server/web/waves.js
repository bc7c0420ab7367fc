// What is plotted, tabulated and said of a wave of the task `propagation`.

import { complex, number, percent } from "./format.js";
import { probeLines } from "./probes.js";
import { errorColumn } from "./table.js";

/** @typedef {import("./units.js").Units} Units */

/** @type {Locator} */
const indexOf = (kappa, place) => (kappa * Number(place?.wavelength)) / (2 * Math.PI);

/** @type {Quantity<Mode>} */
const INDEX = {
  key: "effective index",
  label: "effective index",
  locate: indexOf,
  value: ({ found }) => found.effective_index.re,
};

/** @type {ModeKind["sharpness"]} */
const decayLength = (units) => ({
  key: "decay length",
  label: units.length("decay length"),
  short: "decay",
  power: 1,
  log: true,
  value: ({ found }) => found.decay_length ?? NaN,
});

/** @param {Beam} beam */
const nameOf = ({ side, order }) => `order ${number(order)} ${side}`;

/**
 * The angle and the share of each beam that any of the waves has.
 * @param {Mode[]} modes
 * @returns {Quantity<Mode>[]}
 */
function beams(modes) {
  const names = new Set(modes.flatMap(({ found }) => found.radiated.map(nameOf)));
  return [...names].sort().flatMap((name) => {
    const of = (/** @type {Mode} */ { found }) =>
      found.radiated.find((beam) => nameOf(beam) === name);
    const [angle, share] = [`angle of ${name} (°)`, `share of ${name}`];
    return [
      { key: angle, label: angle, kind: "angle", value: (mode) => of(mode)?.angle ?? NaN },
      { key: share, label: share, kind: "fraction", value: (mode) => of(mode)?.share ?? NaN },
    ];
  });
}

/**
 * The group index, and the change of the effective index with each material's.
 * @param {Mode[]} modes
 * @returns {Quantity<Mode>[]}
 */
function sensitivities(modes) {
  const names = new Set(modes.flatMap(({ found }) => Object.keys(found.dkappa_dn ?? {})));
  /** @type {[string, (mode: Mode) => number][]} */
  const all = [...names].map((name) => [
    `dn_eff/dn, ${name}`,
    ({ found, point }) => indexOf(found.dkappa_dn?.[name]?.re ?? NaN, point),
  ]);
  if (modes.some(({ found }) => found.group_index))
    all.unshift(["group index", ({ found }) => found.group_index ?? NaN]);
  return all.map(([label, value]) => ({ key: label, label, value }));
}

/** @param {Wave} wave */
const towardOf = ({ direction }) => (direction > 0 ? "+x" : "−x");

/** @type {ModeKind} */
export const WAVES = {
  noun: "wave",
  symbol: "κ",
  of: (point) => point.waves,
  eigenvalue: ({ kappa }) => kappa,
  span(units, point) {
    const { unit, re } = units.spec.propagation.kappa;
    const edge = Math.PI / units.period(point);
    /** @type {Record<string, number | undefined>} */
    const factors = { k: 1 / indexOf(1, point), "pi/d": edge, "2pi/d": 2 * edge };
    return re.map((/** @type {number} */ end) => end * (factors[unit] ?? 1));
  },
  sharpness: decayLength,
  leastSharpness: () => null,

  quantities: (units, modes) => [
    INDEX,
    decayLength(units),
    ...beams(modes),
    ...sensitivities(modes),
    {
      key: "Re κ",
      label: units.inverse("Re κ"),
      power: -1,
      locate: (kappa) => kappa,
      value: ({ found }) => found.kappa.re,
    },
    { key: "Im κ", label: units.inverse("Im κ"), power: -1, value: ({ found }) => found.kappa.im },
  ],

  columns: (units, modes) => [
    { ...INDEX, digits: 7 },
    { ...decayLength(units), digits: 5 },
    { label: "toward", words: true, value: ({ found }) => towardOf(found) },
    ...[...beams(modes), ...sensitivities(modes)].map((quantity) => ({ ...quantity, digits: 4 })),
    { label: units.inverse("Re κ"), value: ({ found }) => found.kappa.re, digits: 8 },
    { label: "Im κ", value: ({ found }) => found.kappa.im, digits: 6 },
    errorColumn(({ found }) => found),
  ],

  summary: (units, { found }) => [
    `effective index ${number(found.effective_index.re)}`,
    found.decay_length === null
      ? "no decay resolved"
      : `decay length ${units.withUnit(number(found.decay_length, 4))}`,
  ],

  facts: (_, { found }) => [`toward ${towardOf(found)}`, `κ = ${complex(found.kappa)}`],

  details: ({ found }) => [
    ...found.radiated.map(
      (beam) => `Beam of ${nameOf(beam)}: at ${number(beam.angle, 4)}°, ${percent(beam.share)}`,
    ),
    ...probeLines(found.probes),
  ],
};
