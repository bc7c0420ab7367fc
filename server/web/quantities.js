// What a job's resonances can be plotted against, with the units of its resolved spec.

import { number } from "./format.js";
import { describe, get } from "./pointer.js";

const LIGHT_SPEED = 299792458; // m/s
const HBAR_C = 1.973269804e-7; // eV m
/** @type {Record<string, number | undefined>} */
const METRES = { nm: 1e-9, um: 1e-6, mm: 1e-3, m: 1 };

/**
 * @typedef {object} Quantity
 * @property {string} label
 * @property {(mode: Mode) => number} of NaN if the mode has none
 * @property {(k: number, point: Point) => number} [ofK] if it follows from Re k alone
 * @property {boolean} [log]
 */

/** @type {Quantity} */
const GROUP_VELOCITY = {
  label: "group velocity / c",
  of: ({ resonance }) => resonance.dk_dkappa?.re ?? NaN,
};

export class Units {
  /** @param {Spec} spec */
  constructor(spec) {
    this.spec = spec;
    this.metres = METRES[spec.length_unit];
    this.unit = this.metres ? spec.length_unit.replace("um", "µm") : "";
    /** @type {string} */
    this.swept = spec.sweep?.pointer ?? "";
  }

  /** @param {string} label */
  length(label) {
    return this.unit ? `${label} (${this.unit})` : label;
  }

  /** @param {string} label */
  inverse(label) {
    return this.unit ? `${label} (1/${this.unit})` : label;
  }

  get parameterLabel() {
    const isLength = this.swept.startsWith("/geometry") && !this.swept.endsWith("/angle");
    return isLength ? this.length(describe(this.swept)) : describe(this.swept);
  }

  /**
   * A number of the spec's, at a point of its sweep.
   * @param {string} pointer
   * @param {Point} point
   */
  at(pointer, point) {
    return pointer === this.swept ? point.parameter : get(this.spec, pointer);
  }

  /** @param {Point} point */
  period(point) {
    return Number(this.at("/geometry/period", point));
  }

  /**
   * κ d / π.
   * @param {Point} point
   */
  reducedKappa(point) {
    return (Number(point.kappa) * this.period(point)) / Math.PI;
  }

  /** Whether the points have an angle in place of κ. */
  get byAngle() {
    return this.spec.angle !== undefined;
  }

  /**
   * A point's angle, or else its κ d / π.
   * @param {Point} point
   */
  position(point) {
    return point.angle ?? this.reducedKappa(point);
  }

  /**
   * The same in words.
   * @param {Point} point
   */
  place(point) {
    const value = number(this.position(point), 4);
    return this.byAngle ? `angle ${value}°` : `κ = ${value} π/d`;
  }

  /**
   * The materials by whose index the modes have derivatives.
   * @param {Mode[]} modes
   */
  sensed(modes) {
    return [...new Set(modes.flatMap(({ resonance }) => Object.keys(resonance.dk_dn ?? {})))];
  }

  /**
   * The shift of a mode with a material's index: in nm, or of Re k in a scaled problem.
   * @param {string} name
   * @returns {Quantity}
   */
  sensitivity(name) {
    return this.metres
      ? { label: `nm/RIU, ${name}`, of: ({ resonance }) => resonance.nm_per_riu?.[name] ?? NaN }
      : { label: `Re dk/dn, ${name}`, of: ({ resonance }) => resonance.dk_dn?.[name]?.re ?? NaN };
  }

  /**
   * The usual one first.
   * @param {Mode[]} modes
   * @returns {Quantity[]}
   */
  quantities(modes) {
    /** @type {(label: string, ofK: (k: number, point: Point) => number) => Quantity} */
    const frequency = (label, ofK) => ({
      label,
      ofK,
      of: ({ resonance, point }) => ofK(resonance.k.re, point),
    });
    const { metres } = this;
    const wavelength = frequency(this.length("wavelength"), (k) => (2 * Math.PI) / k);
    const reK = frequency(this.inverse("Re k"), (k) => k);
    return [
      ...(metres
        ? [
            wavelength,
            frequency("energy (eV)", (k) => (k * HBAR_C) / metres),
            frequency("frequency (THz)", (k) => (k * LIGHT_SPEED) / (2e12 * Math.PI * metres)),
            reK,
          ]
        : [reK, wavelength]),
      frequency("d/λ", (k, point) => (k * this.period(point)) / (2 * Math.PI)),
      { label: "Q", log: true, of: ({ resonance }) => resonance.q ?? NaN },
      { label: this.inverse("Im k"), of: ({ resonance }) => resonance.k.im },
      ...(modes.some(({ resonance }) => resonance.group_index) ? [GROUP_VELOCITY] : []),
      ...this.sensed(modes).map((name) => this.sensitivity(name)),
    ];
  }
}
