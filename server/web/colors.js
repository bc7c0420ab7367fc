// Colour maps, and the colours of curves.

export const VIRIDIS = [
  [68, 1, 84],
  [65, 68, 135],
  [42, 120, 142],
  [34, 168, 132],
  [122, 209, 81],
  [240, 220, 30],
];
export const INFERNO = [
  [0, 0, 4],
  [66, 10, 104],
  [147, 38, 103],
  [221, 81, 58],
  [252, 165, 10],
  [252, 255, 164],
];
export const BLUE_RED = [
  [33, 80, 160],
  [110, 170, 210],
  [250, 250, 250],
  [235, 140, 110],
  [170, 20, 40],
];

export const CURVE_COLORS = ["#1d4f91", "#d1495b", "#66a182", "#e0a030"];
export const OVERLAY_COLORS = ["#222222", "#e07b00", "#8e44ad", "#0097a7", "#8d6e3f"];

/**
 * Red, green and blue at `t`, from 0 to 1, along a colour map.
 * @param {number[][]} map
 * @param {number} t
 */
export function blend(map, t) {
  const at = Math.min(Math.max(t, 0), 1) * (map.length - 1);
  const i = Math.min(Math.floor(at), map.length - 2);
  return map[i].map((low, c) => Math.round(low + (at - i) * (map[i + 1][c] - low)));
}
