// Numbers, times and specs as text.

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const COULD_BE_THOUSANDS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

/**
 * The number that was typed, even with a decimal comma; else the text itself.
 * @param {string} typed
 */
export function parseNumber(typed) {
  const text = typed.trim().replace(/−/g, "-");
  if (!text) return undefined;
  const dotted = COULD_BE_THOUSANDS.test(text) ? text : text.replace(",", ".");
  return NUMBER.test(dotted) && Number.isFinite(Number(dotted)) ? Number(dotted) : typed;
}

/**
 * Without the rounding error of a change of unit.
 * @param {number} value
 */
export const tidy = (value, digits = 14) => Number(value.toPrecision(digits));

export const AXES = /** @type {const} */ (["x", "y"]);

/** @param {number} size */
const isExtreme = (size) => size < 1e-4 || size >= 1e6;

/** @param {string} text */
const typeset = (text) => text.replace("e+", "e").replace(/-/g, "−");

/**
 * At most `digits` significant digits, with a proper minus sign. Null is a dash.
 * @param {number | null | undefined} value
 */
export function number(value, digits = 6, scientific = false) {
  if (value === null || value === undefined) return "–";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return typeset(size && (scientific || isExtreme(size)) ? rounded.toExponential() : `${rounded}`);
}

/**
 * Exactly `digits` significant digits, so that a column of computed numbers lines up.
 * @param {number} value
 */
export function padded(value, digits = 6) {
  const size = Math.abs(Number(value.toPrecision(digits)));
  if (!size || (size >= 10 ** digits && !isExtreme(size))) return number(value, digits);
  return typeset(isExtreme(size) ? value.toExponential(digits - 1) : value.toPrecision(digits));
}

/**
 * An imaginary part that is only rounding error is shown as 0.
 * @param {Complex} z
 */
export function complex(z, digits = 7) {
  const im = Math.abs(z.im) > Number.EPSILON * Math.abs(z.re) ? z.im : 0;
  return `${number(z.re, digits)} ${im < 0 ? "−" : "+"} ${number(Math.abs(im), digits - 2)}i`;
}

/** @param {Resonance} resonance */
export const quality = ({ q, q_lower_bound: bound }) =>
  q !== null ? padded(q, 4) : bound !== null ? `> ${number(bound, 2)}` : "–";

/**
 * The full width at half height, at a wavelength or frequency.
 * @param {Resonance} resonance
 * @param {number} position
 */
export const linewidth = ({ q, q_lower_bound: bound }, position) =>
  q !== null ? padded(position / q, 4) : bound !== null ? `< ${number(position / bound, 2)}` : "–";

/** @param {number | null} fraction */
export const percent = (fraction) => `${number(fraction && 100 * fraction, 2)} %`;

/** @param {number} count */
export function bytes(count) {
  if (count < 1e6) return `${Math.ceil(count / 1e3)} kB`;
  return count >= 1e9 ? `${number(count / 1e9, 2)} GB` : `${number(count / 1e6, 2)} MB`;
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 100) return `${number(seconds, 2)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${number(seconds / 3600, 2)} h`;
}

/** @param {string} stamp */
export const time = (stamp) =>
  new Date(stamp).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/**
 * JSON with each short object or array on one line.
 * @param {any} value
 * @returns {string}
 */
export function jsonText(value, indent = "") {
  if (value === null || typeof value !== "object") return JSON.stringify(value);
  const isArray = Array.isArray(value);
  const inner = `${indent}  `;
  const parts = Object.entries(value).map(
    ([key, item]) => (isArray ? "" : `${JSON.stringify(key)}: `) + jsonText(item, inner),
  );
  const [open, close] = isArray ? "[]" : "{}";
  const line = parts.join(", ");
  if (inner.length + line.length <= 64 && !line.includes("\n")) return open + line + close;
  return `${open}\n${inner}${parts.join(`,\n${inner}`)}\n${indent}${close}`;
}
