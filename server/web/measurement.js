// A measured file: what its columns are, and their values on the axes of a plot.

import { readColumns } from "./delimited.js";
import { InputError } from "./dom.js";
import { METRES, WAVENUMBERS } from "./units.js";

/** @typedef {{title: string, unit: string, values: number[]}} Column a unit of "" is not known */
/** @typedef {{columns: Column[], x: number, y: number, notes: string[]}} Measurement */
/** @typedef {import("./units.js").Units} Units */

const MOST_CHARACTERS = 2e7;
const MOST_FRACTION = 1.5; // a measured fraction may overshoot 1 by its calibration

/** @type {Record<string, number | undefined>} */
const LENGTHS = { ...METRES, Å: 1e-10 };
/** @type {Record<string, number | undefined>} */
const FREQUENCIES = {
  ...WAVENUMBERS,
  meV: 1e-3 * Number(WAVENUMBERS.eV),
  GHz: 1e-3 * Number(WAVENUMBERS.THz),
};
/** @type {Record<string, ((value: number, peak: number) => number) | undefined>} */
const FRACTIONS = {
  fraction: (value) => value,
  percent: (value) => value / 100,
  dB: (value) => 10 ** (value / 10),
  absorbance: (value) => 10 ** -value,
  counts: (value, peak) => value / peak,
};

/** @type {[string, string, RegExp][]} each unit, its name on the page, and how headings write it */
export const UNITS = [
  ["percent", "%", /%|per ?cent|\bpct\b/i],
  ["dB", "dB", /\bdB\b/i],
  ["absorbance", "absorbance, as T", /absorbance|^abs\.?$|\bOD\b/i],
  ["counts", "counts, scaled to 1", /\b(counts|cts|arb)\b|\ba\.u\./i],
  ["fraction", "fraction", /fraction/i],
  ["nm", "nm", /\bnm\b|nanomet/i],
  ["um", "µm", /(\bu|[µμ])m\b|micron|micromet/i],
  ["mm", "mm", /\bmm\b/i],
  ["Å", "Å", /[ÅÅ]|angstr/i],
  ["meV", "meV", /\bmeV\b/],
  ["eV", "eV", /\beV\b/i],
  ["THz", "THz", /\bTHz\b/i],
  ["GHz", "GHz", /\bGHz\b/i],
  ["1/cm", "1/cm", /cm\s*\^?[-⁻][1¹]|1\/cm|wave ?number/i],
  ["m", "m", /[([/ ]m[)\]]?$/],
  ["rad", "radians", /\brad\b/i],
  ["deg", "degrees", /°|\bdeg|angle|theta|θ/i],
];

const POWER = /^[RTA][sp0]?\b|refl|trans|absor|intens/i;
const SPECTRAL = /wave ?length|wellenl|longueur|lambda|λ|\bwl\b|energy|freq/i;

/** @param {string} unit */
const isSpectral = (unit) => Boolean(LENGTHS[unit] ?? FREQUENCIES[unit]);

/** @param {string} unit */
const nameOf = (unit) => UNITS.find(([key]) => key === unit)?.[1];

/**
 * The first of these units that a heading names.
 * @param {string} heading
 * @param {(unit: string) => unknown} allowed
 */
const unitIn = (heading, allowed) =>
  UNITS.find(([unit, , pattern]) => allowed(unit) && pattern.test(heading.replace(/_/g, " ")))?.[0];

/** @param {number[]} values */
const isCount = (values) => values[0] <= 1 && values.every((value, i) => value === values[0] + i);

/**
 * @param {string} text
 * @returns {Measurement}
 */
export function readMeasurement(text) {
  if (text.length > MOST_CHARACTERS) throw new InputError("it is larger than 20 MB");
  const { columns: read, heading, notes } = readColumns(text);
  const columns = read.map(({ title, suffix, values }, i) => {
    // In "R at 10°" or "T, 600 nm period" the unit is not the column's own.
    const isPower = POWER.test(title.replace(/_/g, " "));
    const unit =
      unitIn(suffix, Boolean) ??
      unitIn(title, (one) => !isPower || FRACTIONS[one]) ??
      unitIn(heading, (one) => Boolean(FRACTIONS[one]) === i > 0);
    return { title: title || `column ${i + 1}`, unit: unit ?? "", values };
  });
  const numbered = columns.length > 2 && !columns[0].unit && isCount(columns[0].values);
  const candidates = columns.slice(Number(numbered));
  const named = candidates.find(({ title, unit }) => isSpectral(unit) || SPECTRAL.test(title));
  const varying = named?.values.some((value) => value !== named.values[0]);
  const x = candidates[0].unit === "deg" && columns.length === 2 ? columns[0] : varying && named;
  const others = candidates.filter((column) => column !== (x || candidates[0]));
  const y = others.find(({ unit }) => !unit || FRACTIONS[unit]) ?? others[0];
  return { columns, x: columns.indexOf(x || candidates[0]), y: columns.indexOf(y), notes };
}

/**
 * How a value in a unit becomes one of a quantity; undefined if it cannot.
 * @param {string} unit
 * @param {Quantity<any>} quantity
 * @param {Units} units
 * @returns {((value: number, peak: number) => number) | undefined}
 */
function conversion(unit, { ofK, kind, power }, { metres }) {
  const [length, frequency] = [LENGTHS[unit], FREQUENCIES[unit]];
  if (!unit || (kind === "angle" && unit === "deg")) return (value) => value;
  if (kind === "angle" && unit === "rad") return (value) => (180 * value) / Math.PI;
  if (kind === "fraction") return FRACTIONS[unit];
  if (!metres) return undefined;
  if (length && power === 1) return (value) => (value * length) / metres;
  if (length && ofK) return (value) => ofK((2 * Math.PI * metres) / (value * length));
  return frequency && ofK ? (value) => ofK(value * frequency * metres) : undefined;
}

/**
 * For a column that names none: the unit that its numbers suggest, or "" for the axis's own.
 * @param {number[]} values finite
 * @param {Quantity<any>} quantity
 * @param {Units} units
 */
function likelyUnit(values, quantity, units) {
  if (quantity.kind === "fraction") {
    if (values.every((value) => value <= 0) && values.some((value) => value < -1)) return "dB";
    if (values.every((value) => value <= MOST_FRACTION)) return "";
    return values.every((value) => value <= 100 * MOST_FRACTION) ? "percent" : "counts";
  }
  const { ofK } = quantity;
  if (!ofK || !units.metres) return "";
  const ends = units.wavenumbers().map((k) => ofK(k));
  const [low, high] = [Math.min, Math.max].map((end) => ends.reduce((a, b) => end(a, b), ends[0]));
  const meets = (/** @type {string} */ unit) => {
    const convert = conversion(unit, quantity, units);
    const converted = values.map((value) => convert?.(value, 1) ?? NaN);
    return converted.some((value) => value >= low) && converted.some((value) => value <= high);
  };
  return ["", "nm", "um", "m", "eV"].find(meets) ?? "";
}

/**
 * A column's values on an axis, with a remark on what was assumed; or only why it has none there.
 * @param {Column} column
 * @param {Quantity<any>} quantity
 * @param {Units} units
 * @returns {{values?: number[], remark?: string}}
 */
export function valuesOn({ title, unit: given, values }, quantity, units) {
  const finite = values.filter(Number.isFinite);
  const unit = given || likelyUnit(finite, quantity, units);
  const convert = conversion(unit, quantity, units);
  if (!convert)
    return {
      remark: `not drawn, since “${title}” is in ${nameOf(unit)} and the axis is ${quantity.label}`,
    };
  const peak = finite.reduce((a, b) => Math.max(a, b), -Infinity);
  const assumed = !given && (nameOf(unit) ?? (quantity.ofK && units.metres && quantity.label));
  return {
    values: values.map((value) => convert(value, peak)),
    remark: assumed ? `“${title}” names no unit, and is taken as ${assumed}` : undefined,
  };
}
