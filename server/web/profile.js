// The curve of a shape of the type `profile`.

import { asList } from "./pointer.js";

const SAMPLES = 240;
const SWEEPS = 50; // each at least halves the error, since the spline's matrix is dominant

/**
 * The periodic cubic spline through the points, from the first to its copy a period further on.
 * @param {number[][]} given with x ascending
 * @param {number} period
 */
function spline(given, period) {
  const points = given.filter(([x], i) => !i || x - given[0][0] < period * (1 - 1e-9));
  const n = points.length;
  const widths = points.map(([x], i) => (points[i + 1]?.[0] ?? points[0][0] + period) - x);
  if (!widths.every((width) => width > 0)) return [];
  const slopes = points.map(([, y], i) => (points[(i + 1) % n][1] - y) / widths[i]);
  const second = points.map(() => 0);
  for (let step = 0; step < SWEEPS * n; step++) {
    const [before, i, after] = [n - 1, 0, 1].map((shift) => (step + shift) % n);
    const pull = widths[before] * second[before] + widths[i] * second[after];
    second[i] = (6 * (slopes[i] - slopes[before]) - pull) / (2 * (widths[before] + widths[i]));
  }
  const curve = points.flatMap(([x, y], i) => {
    const [h, here, next] = [widths[i], second[i], second[(i + 1) % n]];
    const count = Math.ceil((SAMPLES * h) / period);
    const slope = slopes[i] - (h * (2 * here + next)) / 6;
    return Array.from({ length: count }, (_, j) => (j * h) / count).map((s) => [
      x + s,
      y + s * (slope + s * (here / 2 + (s * (next - here)) / (6 * h))),
    ]);
  });
  return [...curve, [points[0][0] + period, points[0][1]]];
}

/**
 * One period, as points; none while its numbers are not usable.
 * @param {Spec} shape
 * @param {number} period
 * @returns {number[][]}
 */
export function profileCurve({ points, y, amplitude, center }, period) {
  if (points) {
    const given = asList(points).map(asList);
    const usable = given.every((point) => point.length === 2 && point.every(Number.isFinite));
    return usable && given.length ? spline(given, period) : [];
  }
  if (![y, amplitude, center ?? 0].every(Number.isFinite)) return [];
  return Array.from({ length: SAMPLES + 1 }, (_, i) => [
    (center ?? 0) + (i * period) / SAMPLES,
    y + amplitude * Math.cos((2 * Math.PI * i) / SAMPLES),
  ]);
}
