// A spec's geometry as outlines. It may be half typed: what has no usable numbers is left out.

import { asList, isObject } from "./pointer.js";
import { profileCurve } from "./profile.js";

/** @typedef {{material: string, path: string, x: Range2, y: Range2, sheet?: boolean}} Piece */

const MOST_LAYERS = 2000; // more than a spec may have

/** @param {unknown[]} values */
export const usable = (...values) => values.every((value) => Number.isFinite(value));

/** @param {number[]} values */
export const extent = (values) =>
  /** @type {Range2} */ ([Math.min, Math.max].map((end) => values.reduce((a, b) => end(a, b))));

/**
 * Path commands for the corner at `at`, rounded.
 * @param {number[]} from
 * @param {number[]} at
 * @param {number[]} to
 * @param {unknown} radius
 */
function corner(from, at, to, radius) {
  const [a, b] = [from, to].map(([x, y]) => Math.atan2(y - at[1], x - at[0]));
  const opening = Math.acos(Math.cos(a - b));
  const r = Number(radius);
  const back = r / Math.tan(opening / 2);
  if (!(r > 0) || !usable(back)) return `L${at}`;
  const along = (/** @type {number} */ angle) => [
    at[0] + back * Math.cos(angle),
    at[1] + back * Math.sin(angle),
  ];
  return `L${along(a)}A${r} ${r} 0 0 ${Number(Math.sin(a - b) > 0)} ${along(b)}`;
}

/**
 * @param {string} material
 * @param {string[]} corners
 * @param {number[][]} points
 * @returns {Piece}
 */
const piece = (material, corners, points) => ({
  material,
  path: `M${corners.join("").slice(1)}Z`,
  x: extent(points.map(([x]) => x)),
  y: extent(points.map(([, y]) => y)),
});

/**
 * @param {string} material
 * @param {any[]} vertices
 * @param {unknown} radius
 */
function polygon(material, vertices, radius) {
  if (!vertices.every((vertex) => usable(vertex?.[0], vertex?.[1]))) return [];
  const points = vertices
    .map(([x, y]) => [x, y])
    .filter((point, i, all) => String(point) !== String(all[(i + 1) % all.length]));
  const n = points.length;
  const corners = points.map((at, i) =>
    corner(points[(i + n - 1) % n], at, points[(i + 1) % n], radius),
  );
  return n < 3 ? [] : [piece(material, corners, points)];
}

/**
 * @param {Spec} shape
 * @param {number} period
 */
function profilePieces(shape, period) {
  const curve = profileCurve(shape, period);
  const { thickness } = shape;
  const outline = usable(thickness)
    ? [...curve, ...curve.map(([x, y]) => [x, y - thickness]).reverse()]
    : [...curve.map(([x, y]) => [x, Math.max(y, 0)]), ...curve.map(([x]) => [x, 0]).reverse()];
  return polygon(String(shape.material), outline, 0);
}

/**
 * @param {Spec} sheet
 * @param {number} period
 * @returns {Piece[]}
 */
function sheetPieces({ material, y, center, width }, period) {
  const [middle, half] = [center ?? period / 2, (width ?? period) / 2];
  if (!usable(y, middle, half) || half <= 0) return [];
  const x = extent([middle - half, middle + half]);
  return [{ material: String(material), path: `M${x[0]} ${y}H${x[1]}`, x, y: [y, y], sheet: true }];
}

/**
 * The layers, with each group written out.
 * @param {unknown} layers
 * @returns {Spec[]}
 */
const unrolled = (layers) =>
  asList(layers)
    .filter(isObject)
    .flatMap((layer) => {
      if (!layer.layers) return [layer];
      const group = unrolled(layer.layers);
      const length = Math.min(Number(layer.repeat) || 0, MOST_LAYERS / group.length, MOST_LAYERS);
      return Array.from({ length }, () => group).flat();
    })
    .slice(0, MOST_LAYERS);

/**
 * @param {Spec} shape
 * @param {number} period
 * @returns {Piece[]}
 */
function shapePieces(shape, period) {
  const material = String(shape.material);
  const type = String(shape.type).toLowerCase();
  const [x, y] = asList(shape.center);
  if (type === "profile") return profilePieces(shape, period);
  if (type === "polygon") return polygon(material, asList(shape.vertices), shape.corner_radius);
  const [a, b] =
    type === "circle"
      ? [shape.radius, shape.radius]
      : asList(type === "ellipse" ? shape.semi_axes : shape.size);
  if (!usable(x, y, a, b) || a <= 0 || b <= 0) return [];
  if (type === "rectangle") {
    const signs = [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
    ];
    return polygon(
      material,
      signs.map(([i, j]) => [x + (i * a) / 2, y + (j * b) / 2]),
      shape.corner_radius,
    );
  }
  const turn = ((Number(shape.angle) || 0) * Math.PI) / 180;
  return polygon(
    material,
    Array.from({ length: 120 }, (_, i) => {
      const [u, v] = [a * Math.cos((i * Math.PI) / 60), b * Math.sin((i * Math.PI) / 60)];
      return [
        x + u * Math.cos(turn) - v * Math.sin(turn),
        y + u * Math.sin(turn) + v * Math.cos(turn),
      ];
    }),
    0,
  );
}

/**
 * The material on one face of a layer or half-space.
 * @param {Spec} layer
 * @param {string} width the member of a slit that gives its width on that face
 * @param {number} x
 * @param {Spec} geometry
 */
function materialAt(layer, width, x, { period, above }) {
  const slit = asList(layer.slits)
    .filter(isObject)
    .find((one) => {
      const off = x - (one.center ?? period / 2);
      return 2 * Math.abs(off - period * Math.round(off / period)) < (one[width] ?? one.width);
    });
  return String(slit ? (slit.material ?? above ?? "vacuum") : layer.material);
}

/**
 * The radius rounds the layer's corners, so that a slit flares, unless the layer's material closes
 * it as the floor of a groove. A bend between the walls of two layers is shown sharp.
 * @param {Spec} slit
 * @param {Range2} faces
 * @param {Spec[]} stack what lies under its layer, that layer, and what lies over it
 * @param {Spec} geometry
 */
function slitPieces(slit, [bottom, top], [under, layer, over], geometry) {
  const { period, above } = geometry;
  const x = slit.center ?? period / 2;
  const [upper, lower] = [slit.top_width ?? slit.width, slit.bottom_width ?? slit.width];
  if (!usable(x, upper, lower) || upper < 0 || lower < 0) return [];
  const points = [
    [x - upper / 2, top],
    [x - lower / 2, bottom],
    [x + lower / 2, bottom],
    [x + upper / 2, top],
  ];
  const corners = points.map((at, i) => {
    const [side, onTop] = [i < 2 ? -1 : 1, i % 3 === 0];
    const [beyond, face] = onTop ? [over, "bottom_width"] : [under, "top_width"];
    const goesOn = (/** @type {number} */ way) =>
      materialAt(beyond, face, at[0] + way * 5e-7 * period, geometry) === String(layer.material);
    const [wall, width] = [points[i ^ 1], onTop ? upper : lower];
    let [onward, radius] = [[at[0] + side * period, at[1]], Number(slit.corner_radius)];
    if (goesOn(side) && !goesOn(-side)) {
      radius = 0;
    } else if (goesOn(side) && width === 0) {
      if (i % 2 === 0) return ""; // the tip is rounded once, from the wall that leads to it
      onward = points[(i + 2) % 4];
    } else if (goesOn(side)) {
      const opening = Math.atan2(top - bottom, side * (at[0] - wall[0]));
      [onward, radius] = [points[3 - i], Math.min(radius, (width / 2) * Math.tan(opening / 2))];
    }
    return i % 2 ? corner(wall, at, onward, radius) : corner(onward, at, wall, radius);
  });
  return [piece(String(slit.material ?? above ?? "vacuum"), corners, points)];
}

/**
 * Everything between the half-spaces, in the order of painting.
 * @param {Spec} geometry
 */
export function pieces(geometry) {
  /** @type {Piece[]} */
  const found = [];
  let y = 0;
  const layers = unrolled(geometry.layers)
    .filter((layer) => usable(layer.thickness) && layer.thickness > 0)
    .reverse();
  const [below, above] = [geometry.below, geometry.above].map((name) => ({
    material: name ?? "vacuum",
  }));
  const stack = [below, ...layers, above];
  for (const [i, layer] of layers.entries()) {
    const [bottom, top, right] = [y, y + layer.thickness, 1.01 * geometry.period];
    found.push(
      ...polygon(
        String(layer.material),
        [
          [0, bottom],
          [right, bottom],
          [right, top],
          [0, top],
        ],
        0,
      ),
      ...asList(layer.slits)
        .filter(isObject)
        .flatMap((slit) => slitPieces(slit, [bottom, top], stack.slice(i, i + 3), geometry)),
    );
    y = top;
  }
  /** @type {(items: unknown, of: (item: Spec, period: number) => Piece[]) => Piece[]} */
  const each = (items, of) =>
    asList(items)
      .filter(isObject)
      .flatMap((item) => of(item, geometry.period));
  return [...found, ...each(geometry.shapes, shapePieces), ...each(geometry.sheets, sheetPieces)];
}
