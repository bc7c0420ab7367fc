// The unit cell of a spec, to scale, between parts of its neighbours.

import { extent, pieces, usable } from "./cell-pieces.js";
import { el, svg } from "./dom.js";
import { number } from "./format.js";

/** @typedef {import("./cell-pieces.js").Piece} Piece */

const WIDTH = 520;
const MAX_HEIGHT = 330;
const RULER = 30;
const NEIGHBOUR = 0.3; // periods shown on either side
const KNOWN_COLORS = new Map([
  [/^(vacuum|air)$/, "#ffffff"],
  [/^pec$/, "#565d68"],
  [/^(au(-.*)?|gold)$/, "#e3b23c"],
  [/^(ag(-.*)?|silver)$/, "#bcc2ca"],
  [/^(al|metal)$/, "#9ba7b6"],
  [/^(cu|copper)$/, "#c87f4a"],
  [/^water$/, "#dcefff"],
  [/^(glass|silica|sio2)$/, "#b5dcd4"],
]);
const OTHER_COLORS = ["#8fb8de", "#c9a7d8", "#a5cf8f", "#f0a892", "#d8cf86", "#7fc6c9"];
const SHEET_COLORS = ["#222222", "#b3261e", "#1c4f93"]; // a thin line has to be dark

/**
 * @param {string[]} names
 * @param {string[]} sheets those of them that are sheets
 */
function palette(names, sheets) {
  let others = 0;
  return new Map(
    [...new Set(names)].map((name) => [
      name,
      SHEET_COLORS[[...new Set(sheets)].indexOf(name) % SHEET_COLORS.length] ??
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
function copies({ path, x, y, sheet }, period, scale, color) {
  const first = Math.ceil(-NEIGHBOUR - x[1] / period);
  const count = Math.min(Math.floor(1 + NEIGHBOUR - x[0] / period) - first + 1, 12);
  const thin = Math.min(x[1] - x[0], y[1] - y[0]) * scale < 1;
  return Array.from({ length: count }, (_, i) =>
    svg("path", {
      d: path,
      fill: color,
      transform: `translate(${(first + i) * period} 0)`,
      stroke: color,
      "stroke-width": sheet ? 3 : thin ? 1 : 0.4,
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
  const sheets = parts.flatMap(({ material, sheet }) => (sheet ? [material] : []));
  const colors = palette([above, ...parts.map(({ material }) => material), below], sheets);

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
