// The unit cell of a spec, to scale, between parts of its neighbours. The spec may be half typed:
// whatever has no usable numbers yet is left out.

import { el, svg } from "./dom.js";
import { number } from "./format.js";
import { asList, isObject } from "./pointer.js";

/** @typedef {{material: string, path: string, x: Range2, y: Range2}} Piece */

const WIDTH = 520;
const MAX_HEIGHT = 330;
const RULER = 30;
const NEIGHBOUR = 0.3; // periods shown on either side
const KNOWN_COLORS = new Map([
  [/^(vacuum|air)$/, "#ffffff"],
  [/^pec$/, "#565d68"],
  [/^(au|gold)$/, "#e3b23c"],
  [/^(ag|silver)$/, "#bcc2ca"],
  [/^(al|metal)$/, "#9ba7b6"],
  [/^(cu|copper)$/, "#c87f4a"],
  [/^water$/, "#dcefff"],
  [/^(glass|silica|sio2)$/, "#b5dcd4"],
]);
const OTHER_COLORS = ["#8fb8de", "#c9a7d8", "#a5cf8f", "#f0a892", "#d8cf86", "#7fc6c9"];

/** @param {unknown[]} values */
const usable = (...values) => values.every((value) => Number.isFinite(value));

/** @param {number[]} values */
const extent = (values) => /** @type {Range2} */ ([Math.min(...values), Math.max(...values)]);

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
 * @returns {Piece[]}
 */
function shapePieces(shape) {
  const material = String(shape.material);
  const type = String(shape.type).toLowerCase();
  const [x, y] = asList(shape.center);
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
function pieces(geometry) {
  /** @type {Piece[]} */
  const found = [];
  let y = 0;
  const layers = asList(geometry.layers)
    .filter(isObject)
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
  return [...found, ...asList(geometry.shapes).filter(isObject).flatMap(shapePieces)];
}

/** @param {string[]} names */
function palette(names) {
  let others = 0;
  return new Map(
    [...new Set(names)].map((name) => [
      name,
      [...KNOWN_COLORS].find(([pattern]) => pattern.test(name.toLowerCase()))?.[1] ??
        OTHER_COLORS[others++ % OTHER_COLORS.length],
    ]),
  );
}

/**
 * A piece in every period where it shows. One too thin to see gets a hairline.
 * @param {Piece} part
 * @param {number} period
 * @param {number} scale pixels to a length
 * @param {string | undefined} color
 */
function copies({ path, x, y }, period, scale, color) {
  const first = Math.ceil(-NEIGHBOUR - x[1] / period);
  const count = Math.min(Math.floor(1 + NEIGHBOUR - x[0] / period) - first + 1, 12);
  const thin = Math.min(x[1] - x[0], y[1] - y[0]) * scale < 1;
  return Array.from({ length: count }, (_, i) =>
    svg("path", {
      d: path,
      fill: color,
      transform: `translate(${(first + i) * period} 0)`,
      stroke: color,
      "stroke-width": thin ? 1 : 0.4,
      "vector-effect": "non-scaling-stroke",
    }),
  );
}

/**
 * @param {Spec} spec
 * @returns {Child[]}
 */
export function drawCell(spec) {
  const geometry = spec.geometry ?? {};
  const period = geometry.period;
  if (!usable(period) || period <= 0)
    return [el("p", { class: "empty" }, "Give a period to see the cell.")];
  const parts = pieces(geometry);
  const [above, below] = [geometry.above, geometry.below].map((name) => String(name ?? "vacuum"));
  const colors = palette([above, ...parts.map(({ material }) => material), below]);

  const [low, high] = extent([0, ...parts.flatMap(({ y }) => y)]);
  const margin = 0.2 * Math.max(period, high - low);
  const span = (1 + 2 * NEIGHBOUR) * period;
  const scale = Math.min(WIDTH / span, MAX_HEIGHT / (high - low + 2 * margin));
  const [width, height] = [span * scale, (high - low + 2 * margin) * scale];
  const [left, ground] = [NEIGHBOUR * period * scale, (high + margin) * scale];
  if (!usable(scale, height, ground))
    return [el("p", { class: "empty" }, "The cell is too large to draw.")];
  const [x0, x1] = [(WIDTH - period * scale) / 2, (WIDTH + period * scale) / 2];
  const unit = spec.length_unit && spec.length_unit !== "none" ? ` ${spec.length_unit}` : "";
  const caption = `period ${number(period)}${unit.replace("um", "µm")}`;

  return [
    svg(
      "svg",
      {
        class: "cell",
        viewBox: `0 0 ${WIDTH} ${height + RULER}`,
        role: "img",
        "aria-label": `The unit cell, ${caption}`,
      },
      svg(
        "svg",
        { x: x0 - left, width, height },
        svg("rect", { width, height, fill: colors.get(above) }),
        svg("rect", { y: ground, width, height, fill: colors.get(below) }),
        svg(
          "g",
          { transform: `translate(${left} ${ground}) scale(${scale} ${-scale})` },
          parts.flatMap((part) => copies(part, period, scale, colors.get(part.material))),
        ),
        [0, width - left].map((x) => svg("rect", { class: "neighbour", x, width: left, height })),
        svg("rect", { class: "border", width, height }),
      ),
      svg("path", { class: "edge", d: `M${x0} 0V${height}M${x1} 0V${height}` }),
      svg("path", { class: "ruler", d: `M${x0} ${height + 3}v8m0-4H${x1}m0-4v8` }),
      svg("text", { x: WIDTH / 2, y: height + 25 }, caption),
    ),
    el(
      "ul",
      { class: "legend" },
      [...colors].map(([name, fill]) =>
        el(
          "li",
          {},
          svg(
            "svg",
            { viewBox: "0 0 14 14" },
            svg("rect", { class: "swatch", width: 14, height: 14, fill }),
          ),
          name,
        ),
      ),
    ),
  ];
}
