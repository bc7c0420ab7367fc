// The marks that all plots of modes share.

import { colorAt, rangeOf } from "./chart.js";
import { VIRIDIS } from "./colors.js";
import { svg } from "./dom.js";

/** @typedef {import("./mode-set.js").ModeSet} ModeSet */

const REACH = 30; // pixels from a dot within which a click takes it
export const CROSS = "m-4-4l8 8m0-8l-8 8";

/**
 * Colours for Q, or for the decay length.
 * @param {ModeSet} set
 * @param {Mode[]} modes
 * @returns {import("./chart.js").ColorScale | undefined}
 */
export function sharpnessScale({ sharpness: { label: name, short, value } }, modes) {
  const values = modes.map(value).filter((one) => one > 0);
  return values.length > 1
    ? { name, label: short ?? name, map: VIRIDIS, log: true, range: rangeOf(values, 0, true) }
    : undefined;
}

/**
 * Draw a dot for each mode, hollow if no decay is resolved. A click chooses the nearest.
 * @param {import("./chart.js").Frame} frame
 * @param {ModeSet} set
 * @param {Mode[]} modes
 * @param {(mode: Mode) => number[]} position
 * @param {ModeSelection} selection
 * @returns {import("./chart.js").LegendEntry}
 */
export function addDots(frame, set, modes, position, { selected, choose }) {
  const dots = modes
    .filter((mode) => frame.shows(position(mode)))
    .map((mode) => {
      const [x, y] = position(mode);
      return { mode, cx: frame.x(x), cy: frame.y(y), sharpness: set.sharpness.value(mode) };
    });
  const r = dots.length > 600 ? 2 : dots.length > 40 ? 3.2 : 5;

  for (const { mode, cx, cy, sharpness } of dots) {
    const fill =
      frame.colors && sharpness > 0 ? colorAt(frame.colors, sharpness) : `rgb(${VIRIDIS[2]})`;
    frame.plot.append(
      svg(
        "circle",
        { class: sharpness ? "mode" : "mode lossless", cx, cy, r, fill },
        svg("title", {}, set.summary(mode)),
      ),
    );
    const { band } = mode.found;
    const name = band === null ? set.kind.noun : `band ${band}`;
    frame.record(sharpness ? name : `${name}, no decay resolved`, [[...position(mode), sharpness]]);
  }
  const ring = dots.find(({ mode }) => mode.p === selected?.p && mode.m === selected.m);
  if (ring) frame.plot.append(svg("circle", { class: "ring", cx: ring.cx, cy: ring.cy, r: r + 4 }));

  frame.element.addEventListener("click", (event) => {
    const [x, y] = frame.locate(event);
    const distance = (/** @type {typeof dots[0]} */ dot) => Math.hypot(dot.cx - x, dot.cy - y);
    const near = dots
      .filter((dot) => distance(dot) < REACH)
      .sort((a, b) => distance(a) - distance(b));
    if (near.length) choose(near[0].mode);
  });
  return dots.some(({ sharpness }) => !sharpness) && [disk("lossless"), "no decay resolved"];
}

/** @param {string} kind */
export const disk = (kind) => svg("circle", { class: kind, cx: 7, cy: 7, r: 5 });

/** @returns {import("./chart.js").LegendEntry} */
export const suspectEntry = () => [svg("path", { class: "suspect", d: `M7 7${CROSS}` }), "suspect"];
