// What a job varies, and the choice of what runs along a plot's axis and what is held fixed.

import { inline, select } from "./dom.js";
import { number, tidy } from "./format.js";
import { describe } from "./pointer.js";
import { endsOf, lengthPower } from "./units.js";

/** @typedef {import("./units.js").Units} Units */
/** @typedef {Quantity<Place> & {ends: number[]}} Input `ends` are values that it will take */

/**
 * κ or κz, in π/d. Given in 1/length for several periods, it stays so, to be the same for all.
 * @param {Units} units
 * @param {"kappa" | "kappa_z"} key
 * @param {string} symbol
 * @returns {Input}
 */
function blochInput(units, key, symbol) {
  const series = units.spec[key] ?? 0;
  /** @type {Record<string, number | undefined>} */
  const factors = { "pi/d": 1, "2pi/d": 2 };
  if (!factors[series.unit] && units.swept === "/geometry/period") {
    const [label, ends] = [units.inverse(symbol), endsOf(series)];
    return { key: `${key} itself`, label, ends, power: -1, value: (place) => Number(place[key]) };
  }
  return {
    key,
    label: `${symbol} d / π`,
    ends: endsOf(series).map((end) => end * (factors[series.unit] ?? units.period() / Math.PI)),
    value: (place) => tidy((Number(place[key]) * units.period(place)) / Math.PI, 12),
  };
}

/**
 * In the order in which they vary, the fastest first.
 * @param {Units} units
 * @returns {Input[]}
 */
export function inputsOf(units) {
  const { spec, swept } = units;
  /** @type {(key: "angle" | "azimuth", series: unknown) => Input} */
  const angle = (key, series) => ({
    key,
    label: `${key} (°)`,
    kind: "angle",
    ends: endsOf(series ?? 0),
    value: (place) => place[key] ?? 0,
  });
  /** @type {Input[]} */
  const inputs = [];
  const light = spec.spectrum ?? spec.propagation;
  if (light) {
    inputs.push({
      key: "wavelength",
      label: units.length("wavelength"),
      power: 1,
      ofK: (k) => (2 * Math.PI) / k,
      ends: endsOf(light.wavelengths),
      value: (place) => Number(place.wavelength),
    });
  } else if (spec.angle === undefined) inputs.push(blochInput(units, "kappa", "κ"));
  if (spec.spectrum || spec.angle !== undefined) inputs.push(angle("angle", (light ?? spec).angle));
  if (spec.kappa_z !== undefined) inputs.push(blochInput(units, "kappa_z", "κz"));
  const { azimuth } = light ?? spec;
  if (azimuth !== undefined) inputs.push(angle("azimuth", azimuth));
  if (swept) {
    const power = lengthPower(spec, swept);
    inputs.push({
      key: swept,
      label: units.label(describe(swept), power),
      power,
      ends: endsOf(spec.sweep),
      value: (place) => Number(place.parameter),
    });
  }
  return inputs;
}

/** @param {Input} input */
export const varies = ({ ends }) => ends.some((end) => end !== ends[0]);

/**
 * An input's value in words, such as "κ = 0.5 π/d" or "angle 10°".
 * @param {Input} input
 * @param {Place} place
 */
export function inWords({ label, value }, place, digits = 5) {
  const text = number(value(place), digits);
  if (label.endsWith(" d / π")) return `${label.split(" ")[0]} = ${text} π/d`;
  const [, name = label, unit = ""] = /^(.*) \((.*)\)$/.exec(label) ?? [];
  return `${name} ${text}${unit === "°" ? "" : " "}${unit}`.trim();
}

/** Of the inputs that vary, the first few are plotted, and one value of each other is shown. */
export class Slices {
  /**
   * @param {number} plotted how many
   * @param {() => void} changed
   */
  constructor(plotted, changed) {
    this.plotted = plotted;
    this.changed = changed;
    this.first = ""; // the key of the input that the user has put along the axis
    /** @type {Map<string, number>} */
    this.fixed = new Map();
    /** @type {Input[]} */
    this.inputs = [];
    /** @type {Place[]} */
    this.places = [];
  }

  /**
   * @param {Input[]} inputs
   * @param {Place[]} places
   */
  update(inputs, places) {
    [this.inputs, this.places] = [inputs, places];
    for (const { key, value } of places.length ? inputs : []) {
      if (!places.some((place) => value(place) === this.fixed.get(key)))
        this.fixed.set(key, value(places[0]));
    }
  }

  /** The one along the axis comes first. */
  get varying() {
    const rank = (/** @type {Input} */ { key }) => Number(key !== this.first);
    return this.inputs.filter(varies).sort((a, b) => rank(a) - rank(b));
  }

  /** A test of whether a place is in the slice. */
  filter() {
    const held = this.varying.slice(this.plotted);
    return (/** @type {Place} */ place) =>
      held.every(({ key, value }) => value(place) === this.fixed.get(key));
  }

  /** @param {Place} place which the slice is to hold */
  follow(place) {
    this.inputs.forEach(({ key, value }) => this.fixed.set(key, value(place)));
  }

  /** @param {boolean} free whether any input may be put along the axis */
  controls(free = true) {
    const { varying } = this;
    /** @type {(change: (word: string) => void) => (word: string) => void} */
    const then = (change) => (word) => (change(word), this.changed());
    const against = select(
      this.inputs.filter(varies).map(({ key, label }) => [key, label]),
      varying[0]?.key,
      then((key) => (this.first = key)),
      { "data-key": "against" },
    );
    return [
      free && varying.length > 1 && inline("Against", against),
      ...varying.slice(this.plotted).map(({ key, label, value }) =>
        inline(
          label,
          select(
            [...new Set(this.places.map(value))].map((one) => [String(one), number(one)]),
            String(this.fixed.get(key)),
            then((word) => this.fixed.set(key, Number(word))),
            { "data-key": `at ${key}` },
          ),
        ),
      ),
    ];
  }
}
