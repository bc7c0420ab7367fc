// One point's search, in the complex plane.

import { legend, rangeOf } from "./chart.js";
import { svg } from "./dom.js";
import { number } from "./format.js";
import { CROSS, addDots, disk, sharpnessScale, suspectEntry } from "./mode-marks.js";

const DIAMOND = "m0-5l5 5-5 5-5-5z";

/**
 * @param {number} width
 * @param {import("./plot.js").Plot} plot
 * @param {{set: import("./mode-set.js").ModeSet, p: number, disks: boolean}} search
 * @param {ModeSelection} selection
 */
export function drawPlane(width, plot, { set, p, disks }, selection) {
  const { units, kind } = set;
  const point = set.points[p];
  const modes = set.modes.filter((mode) => mode.p === p);
  const corners = point.corner_thresholds ?? [];
  const place = (/** @type {Located} */ one) => [kind.eigenvalue(one).re, kind.eigenvalue(one).im];
  const marks = [...kind.of(point), ...point.suspects, ...point.thresholds, ...corners].map(place);
  const indicators = disks || !marks.length ? (point.indicators ?? []) : [];
  const all = [
    ...marks,
    ...[...point.unsearched, ...indicators].flatMap(({ center, radius }) =>
      [-radius, radius].map((step) => [center.re + step, center.im + step]),
    ),
  ];
  const [re, im] = [0, 1].map((i) => all.map((at) => at[i]));
  const [low, high] = rangeOf(re);
  const frame = plot.frame(
    width,
    plot.axis({ label: units.inverse(`Re ${kind.symbol}`) }, re, 0.08),
    plot.axis({ label: units.inverse(`Im ${kind.symbol}`) }, [0, 1e-3 * (low - high), ...im], 0.1),
    { colors: sharpnessScale(set, modes), linear: true },
  );

  /** @type {(shape: Disk, style: string, title: string) => void} */
  const addDisk = ({ center, radius }, style, title) =>
    frame.plot.append(
      svg(
        "ellipse",
        {
          class: style,
          cx: frame.x(center.re),
          cy: frame.y(center.im),
          rx: Math.max(frame.x(radius) - frame.x(0), 3),
          ry: Math.max(frame.y(0) - frame.y(radius), 3),
        },
        svg("title", {}, title),
      ),
    );
  indicators.forEach((one) =>
    addDisk(one, one.kept ? "indicator kept" : "indicator", `indicator ${number(one.value, 2)}`),
  );
  point.unsearched.forEach((gap) => addDisk(gap, "gap", gap.detail));
  frame.line(
    frame.xAxis.range.map((x) => [x, 0]),
    { class: "band" },
  );
  frame.marks(point.thresholds.map(place), DIAMOND, { class: "threshold" });
  frame.record("threshold", point.thresholds.map(place));
  for (const corner of corners) {
    const at = `M${frame.x(corner.k.re)} ${frame.y(corner.k.im)}`;
    frame.plot.append(
      svg(
        "path",
        { class: "corner-threshold", d: `${at}m-3-3h6v6h-6z${at}V${frame.height}` },
        svg("title", {}, `corner of ${corner.materials.join(", ")}`),
      ),
    );
  }
  point.suspects.forEach((one) => frame.marks([place(one)], CROSS, { class: "suspect" }));
  frame.record("suspect", point.suspects.map(place));
  const dots = addDots(frame, set, modes, ({ found }) => place(found), selection);

  return [
    frame.element,
    legend([
      indicators.some(({ kept }) => kept) && [disk("indicator kept"), "disk kept"],
      indicators.some(({ kept }) => !kept) && [disk("indicator"), "disk found empty"],
      dots,
      point.thresholds.length > 0 && [
        svg("path", { class: "threshold", d: `M7 7${DIAMOND}` }),
        "threshold",
      ],
      corners.length > 0 && [
        svg("path", { class: "corner-threshold", d: "M4 1h6v6h-6zM7 4V14" }),
        "corner threshold and its cut",
      ],
      point.suspects.length > 0 && suspectEntry(),
      point.unsearched.length > 0 && [disk("gap"), "not searched"],
    ]),
  ];
}
