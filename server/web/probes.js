// The field at a probe, as a number and in words.

import { number } from "./format.js";

/** @param {Probe} probe */
export const strength = ({ E }) =>
  Math.hypot(...E.flatMap((part) => (part ? [part.re, part.im] : [NaN])));

/** @param {Probe} probe */
export const probeLabel = ({ point }) => `|E| at (${point.map((one) => number(one)).join(", ")})`;

/** @param {Probe[]} [probes] */
export const probeLines = (probes = []) =>
  probes.map((probe) => {
    const value = strength(probe);
    return `${probeLabel(probe)}: ${Number.isNaN(value) ? "infinite" : number(value, 5)}`;
  });
