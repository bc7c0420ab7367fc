// Lengths and frequencies in the units of a spec.

import { tidy } from "./format.js";
import { asList, get, isObject, numbersIn, parent, set } from "./pointer.js";

const LIGHT_SPEED = 299792458; // m/s
const HBAR_C = 1.973269804e-7; // eV m

export const FREQUENCY_UNITS = [["k"], ["d/lambda", "d/λ"], ["eV"], ["THz"], ["rad/s"], ["1/cm"]];
export const LENGTH_UNITS = [["nm"], ["um", "µm"], ["mm"], ["m"]];

/** @type {Record<string, number | undefined>} */
export const METRES = { nm: 1e-9, um: 1e-6, mm: 1e-3, m: 1 };

/**
 * The k, in 1/m, of one of each.
 * @type {Record<string, number | undefined>}
 */
export const WAVENUMBERS = {
  eV: 1 / HBAR_C,
  THz: (2e12 * Math.PI) / LIGHT_SPEED,
  "rad/s": 1 / LIGHT_SPEED,
  "1/cm": 200 * Math.PI,
};

const LENGTHS = [
  /^\/geometry\/(?!.*\/(angle|repeat)$)/,
  /^\/(probes|region\/wavelength)\//,
  /^\/(spectrum|propagation)\/wavelengths(?!\/points)/,
  /^\/solver\/(mesh_size|padding)$/,
  /^\/materials\/[^/]*\/thickness$/,
];

/** These are inverse lengths, unless an object around them names another `unit`. */
const INVERSE_LENGTHS = [
  /^(\/propagation)?\/kappa(_z)?(?!\/points)(\/|$)/,
  /^\/region\/(re|im|center|radius)\b/,
  /^\/materials\/[^/]*\/(plasma|damping|poles\/.*|oscillators\/.*(frequency|damping))$/,
];

/**
 * The power of the length unit that a number of a spec has: 1, −1 or 0.
 * @param {Spec} spec
 * @param {string} pointer
 * @returns {number}
 */
export function lengthPower(spec, pointer) {
  if (/^\/sweep\/(from|to|values)\b/.test(pointer)) {
    const swept = String(spec.sweep.pointer);
    return swept.startsWith("/sweep") ? 0 : lengthPower(spec, swept);
  }
  if (LENGTHS.some((pattern) => pattern.test(pointer))) return 1;
  if (!INVERSE_LENGTHS.some((pattern) => pattern.test(pointer))) return 0;
  for (let at = pointer; at; at = parent(at)) {
    const unit = get(spec, `${at}/unit`);
    // A κ in units of k is an effective index, and a frequency in them is an inverse length.
    const inverse = /^(\/propagation)?\/kappa/.test(at) ? /^1\/length$/i : /^k$/i;
    if (typeof unit === "string") return inverse.test(unit) ? -1 : 0;
  }
  return -1;
}

/**
 * Make the numbers of a spec, or of some of its members, mean the same in another length unit.
 * @param {Spec} spec
 * @param {number} factor by which lengths grow
 */
export function rescale(spec, factor) {
  for (const pointer of numbersIn(spec, "")) {
    const power = lengthPower(spec, pointer);
    if (power) set(spec, pointer, tidy(get(spec, pointer) * factor ** power, 15));
  }
}

/**
 * The listed values of a series, or the ends of its range.
 * @param {any} series
 * @returns {number[]}
 */
export function endsOf(series) {
  if (!isObject(series)) return asList(series);
  if (series.from === undefined) return asList(series.values);
  return series.points === 1 ? [series.from] : [series.from, series.to];
}

export class Units {
  /** @param {Spec} spec resolved, except for the names of units */
  constructor(spec) {
    this.spec = spec;
    this.metres = METRES[spec.length_unit];
    /** @type {string} */
    this.unit = this.metres ? spec.length_unit.replace("um", "µm") : "";
    /** @type {string} */
    this.swept = spec.sweep?.pointer ?? "";
  }

  /**
   * A label with the unit of a length to that power.
   * @param {string} label
   * @param {number} power
   */
  label(label, power) {
    return this.unit && power ? `${label} (${power < 0 ? "1/" : ""}${this.unit})` : label;
  }

  /** @param {string} label */
  length(label) {
    return this.label(label, 1);
  }

  /** @param {string} label */
  inverse(label) {
    return this.label(label, -1);
  }

  /** @param {string} value of a length */
  withUnit(value) {
    return `${value} ${this.unit}`.trim();
  }

  /** @param {{parameter: number | null}} [place] in the sweep */
  period(place) {
    return Number(
      place && this.swept === "/geometry/period" ? place.parameter : this.spec.geometry.period,
    );
  }

  /**
   * The k, in the inverse length unit, of one of a frequency unit.
   * @param {string} unit
   */
  wavenumber(unit) {
    if (unit === "d/lambda") return (2 * Math.PI) / this.period();
    return WAVENUMBERS[unit] ? Number(WAVENUMBERS[unit]) * Number(this.metres) : 1;
  }

  /**
   * The ends of the job's range of real k.
   * @returns {number[]}
   */
  wavenumbers() {
    const { region, spectrum, propagation } = this.spec;
    const wavelengths = region?.wavelength ?? (spectrum ?? propagation)?.wavelengths;
    if (wavelengths) return endsOf(wavelengths).map((wavelength) => (2 * Math.PI) / wavelength);
    if (!region) return [];
    const middle = region.center?.re ?? region.center;
    /** @type {number[]} */
    const ends = asList(region.re ?? [middle - region.radius, middle + region.radius]);
    return ends.map((end) => end * this.wavenumber(region.unit)).filter((k) => k > 0);
  }
}
