// What is plotted, tabulated and said of a resonance.

import { AXES, complex, linewidth, number, quality } from "./format.js";
import { probeLines } from "./probes.js";
import { errorColumn } from "./table.js";

/** @typedef {import("./units.js").Units} Units */
/** @typedef {import("./table.js").Column<Mode>} Column */

/** @type {Record<string, string | undefined>} */
const FREQUENCY_NAMES = { eV: "energy", THz: "frequency", "1/cm": "wavenumber" };

/**
 * The ways to say where a resonance is. The first is the one that the user gave the region in.
 * @param {Units} units
 * @returns {Quantity<Mode>[]}
 */
function positions(units) {
  /** @type {(key: string, label: string, power: number, ofK: Locator) => Quantity<Mode>} */
  const position = (key, label, power, ofK) => ({
    key,
    label,
    power,
    ofK,
    locate: ofK,
    value: ({ found, point }) => ofK(found.k.re, point),
  });
  const all = [
    position("wavelength", units.length("wavelength"), 1, (k) => (2 * Math.PI) / k),
    ...Object.entries(units.metres ? FREQUENCY_NAMES : {}).map(([unit, name]) =>
      position(unit, `${name} (${unit})`, 0, (k) => k / units.wavenumber(unit)),
    ),
    position("d/lambda", "d/λ", 0, (k, place) => (k * units.period(place)) / (2 * Math.PI)),
    position("k", units.inverse("Re k"), -1, (k) => k),
  ];
  const { wavelength, unit = "k" } = units.spec.region ?? { wavelength: true };
  const given = wavelength || (units.metres && unit === "k") ? "wavelength" : unit;
  return all.sort((a, b) => Number(b.key === given) - Number(a.key === given));
}

/**
 * What tables and captions lead with: the user's unit of frequency, or else the wavelength.
 * @param {Quantity<Mode>[]} all the positions
 */
const leadingOf = (all) => all.filter(({ key }) => FREQUENCY_NAMES[key] || key === "wavelength")[0];

/** @type {Quantity<Mode>} */
const Q = { key: "Q", label: "Q", log: true, value: ({ found }) => found.q ?? NaN };

/**
 * @param {Quantity<Mode>} position
 * @returns {Quantity<Mode> & Column}
 */
const widthIn = ({ key, label, power, value }) => ({
  key: `width ${key}`,
  label: / \(/.test(label) ? label.replace(/.* \(/, "linewidth (") : `linewidth in ${label}`,
  power,
  log: true,
  value: (mode) => value(mode) / (mode.found.q ?? NaN),
  show: (mode) => linewidth(mode.found, value(mode)),
});

/**
 * The shift of the modes with each material's index: in nm, or of Re k in a scaled problem.
 * @param {Units} units
 * @param {Mode[]} modes
 * @returns {Quantity<Mode>[]}
 */
const sensitivities = (units, modes) =>
  [...new Set(modes.flatMap(({ found }) => Object.keys(found.dk_dn ?? {})))].map((name) => {
    const label = `${units.metres ? "nm/RIU" : "Re dk/dn"}, ${name}`;
    const value = (/** @type {Mode} */ { found }) =>
      (units.metres ? found.nm_per_riu?.[name] : found.dk_dn?.[name]?.re) ?? NaN;
    return { key: label, label, value };
  });

/**
 * Of conical modes, which have both polarisations.
 * @param {Mode[]} modes
 * @returns {Quantity<Mode>[]}
 */
const shares = (modes) =>
  /** @type {const} */ (["Hz", "Ez"])
    .filter(() => modes.some(({ found }) => found.polarization_share))
    .map((part) => ({
      key: `share of ${part}`,
      label: `share of ${part}`,
      kind: "fraction",
      value: ({ found }) => found.polarization_share?.[part] ?? NaN,
    }));

/**
 * A mode's sensitivities, a line each.
 * @param {Resonance} resonance
 */
function derivatives({ dk_dkappa, dk_dkappa_z, group_index, dk_dn, nm_per_riu, no_sensitivities }) {
  if (no_sensitivities) return [`No sensitivities: ${no_sensitivities.replace(/_/g, " ")}`];
  if (!dk_dkappa) return [];
  const unbroken = (/** @type {string} */ text) => text.replace(/ /g, "\u00a0");
  const slope = group_index
    ? `dk/dκ = ${complex(dk_dkappa, 5)}, group index ${number(group_index, 4)}`
    : "The band is flat here: no group index";
  const shifts = Object.entries(dk_dn ?? {}).flatMap(([name, value]) => {
    const shift = nm_per_riu?.[name];
    const inNm = typeof shift === "number" ? `${number(shift, 4)} nm/RIU, ` : "";
    return value ? [`${name}: ${inNm}${unbroken(`dk/dn = ${complex(value, 5)}`)}`] : [];
  });
  return [...shifts, slope, ...(dk_dkappa_z ? [`dk/dκz = ${complex(dk_dkappa_z, 5)}`] : [])];
}

/** @type {ModeKind} */
export const RESONANCES = {
  noun: "mode",
  symbol: "k",
  of: (point) => point.resonances,
  eigenvalue: ({ k }) => k,
  span: (units) => units.wavenumbers(),
  sharpness: () => Q,
  leastSharpness: ({ q_lower_bound }) => q_lower_bound,

  quantities(units, modes) {
    const all = positions(units);
    /** @type {Quantity<Mode>} */
    const velocity = {
      key: "velocity",
      label: "group velocity / c",
      value: ({ found }) => found.dk_dkappa?.re ?? NaN,
    };
    return [
      ...all,
      widthIn(all[0]),
      Q,
      ...shares(modes),
      { key: "Im k", label: units.inverse("Im k"), power: -1, value: ({ found }) => found.k.im },
      ...(modes.some(({ found }) => found.group_index) ? [velocity] : []),
      ...sensitivities(units, modes),
    ];
  },

  columns(units, modes) {
    const all = positions(units);
    const [wavelength, energy] = ["wavelength", "eV"].map((key) => all.find((q) => q.key === key));
    const leading = leadingOf(all);
    /** @type {(quantity: Quantity<Mode> | undefined, digits: number) => Column | false} */
    const computed = (quantity, digits) => quantity !== undefined && { ...quantity, digits };
    return [
      computed(leading, 6),
      { ...widthIn(leading), ...(!units.unit && { label: "linewidth" }) },
      {
        label: "Q",
        value: ({ found }) => found.q ?? found.q_lower_bound,
        show: ({ found }) => quality(found),
      },
      ...shares(modes).map((share) => ({
        ...share,
        show: (/** @type {Mode} */ mode) => share.value(mode).toFixed(3),
      })),
      ...sensitivities(units, modes).map((quantity) => computed(quantity, 5)),
      modes.some(({ found }) => found.group_index) && {
        label: "group index",
        value: ({ found }) => found.group_index,
        digits: 4,
      },
      { label: "kind", words: true, value: ({ found }) => found.kind },
      { label: "character", words: true, value: ({ found }) => found.character },
      ...AXES.filter((axis) => modes.some(({ found }) => found.parity?.[axis])).map((axis) => ({
        label: `${axis} parity`,
        words: true,
        value: (/** @type {Mode} */ { found }) => found.parity?.[axis] ?? null,
      })),
      computed(leading === wavelength ? energy : wavelength, 6),
      { label: units.inverse("Re k"), value: ({ found }) => found.k.re, digits: 8 },
      { label: "Im k", value: ({ found }) => found.k.im, digits: 6 },
      errorColumn(({ found }) => found),
    ];
  },

  summary(units, mode) {
    const { found } = mode;
    const { key, value } = leadingOf(positions(units));
    const at = value(mode);
    const inUnit = (/** @type {string} */ text) =>
      key === "wavelength" ? units.withUnit(text) : `${text} ${key}`;
    const width = linewidth(found, at);
    return [
      `${key === "wavelength" ? "λ = " : ""}${inUnit(number(at))}`,
      width !== "–" && `linewidth ${inUnit(width)}`,
      `Q ${found.q === null ? "" : "= "}${quality(found)}`,
    ];
  },

  facts: (units, { found, point }) => [
    `${found.kind}, ${found.character}`,
    ...Object.entries(found.polarization_share ?? {}).map(
      ([part, share]) => `${part} ${(100 * share).toFixed(1)} %`,
    ),
    ...AXES.map((axis) => {
      const [parity, line] = [found.parity?.[axis], point.mirrors?.[axis]];
      return parity && `${parity} about ${axis} = ${units.withUnit(number(line))}`;
    }),
    `k = ${complex(found.k)}`,
  ],

  details: ({ found }) => [...derivatives(found), ...probeLines(found.probes)],
};
