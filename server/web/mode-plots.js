// Resonances as a band diagram, and one point's search in the complex plane.

import { Frame, VIRIDIS, colorAt, legend, rangeOf } from "./chart.js";
import { svg } from "./dom.js";
import { complex, number, quality } from "./format.js";
import { child } from "./pointer.js";

/** @typedef {import("./quantities.js").Units} Units */
/** @typedef {import("./quantities.js").Quantity} Quantity */
/** @typedef {{selected: Mode | null, choose: (mode: Mode) => void}} Selection */

const REACH = 30; // pixels from a dot within which a click takes it
const MOST_LIGHT_LINES = 20; // on either side of the first

/**
 * @param {Mode[]} modes
 * @returns {import("./chart.js").ColorScale | undefined}
 */
function qScale(modes) {
  const values = modes.map(({ resonance }) => resonance.q ?? 0).filter((q) => q > 0);
  return values.length > 1
    ? { label: "Q", map: VIRIDIS, log: true, range: rangeOf(values, 0, true) }
    : undefined;
}

/**
 * Draw a dot for each mode, hollow if it has no Q. A click chooses the nearest.
 * @param {Frame} frame
 * @param {Mode[]} modes
 * @param {(mode: Mode) => number[]} position
 * @param {Selection} selection
 */
function addDots(frame, modes, position, { selected, choose }) {
  const scale = qScale(modes);
  const r = modes.length > 600 ? 2 : modes.length > 40 ? 3.2 : 5;
  const dots = modes
    .map((mode) => {
      const [x, y] = position(mode);
      return { mode, cx: frame.x(x), cy: frame.y(y) };
    })
    .filter(({ cx, cy }) => Number.isFinite(cx + cy));

  for (const { mode, cx, cy } of dots) {
    const { q, k } = mode.resonance;
    frame.plot.append(
      svg(
        "circle",
        {
          class: q ? "mode" : "mode lossless",
          cx,
          cy,
          r,
          fill: scale && q ? colorAt(scale, q) : `rgb(${VIRIDIS[2]})`,
        },
        svg("title", {}, `k = ${complex(k)}, Q ${quality(mode.resonance)}`),
      ),
    );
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
}

/**
 * @param {number} x
 * @param {number} y
 * @param {string} kind
 */
const cross = (x, y, kind) => svg("path", { class: kind, d: `M${x - 4} ${y - 4}l8 8m0-8l-8 8` });

/** @param {string} kind */
const disk = (kind) => svg("circle", { class: kind, cx: 7, cy: 7, r: 5 });

/**
 * A half-space's refractive index, if it is a constant one; else NaN.
 * @param {Units} units
 * @param {string} side
 * @param {Point} point
 */
function halfSpaceIndex(units, side, point) {
  const name = units.spec.geometry[side] ?? "vacuum";
  const read = (/** @type {string} */ member) =>
    units.at(child("/materials", name) + member, point);
  if (!read("")) return name === "vacuum" ? 1 : NaN;
  const n = read("/n") ?? Math.sqrt(read("/eps/re") ?? read("/eps"));
  return n > (read("/k") ?? 0) ? Number(n) : NaN;
}

/**
 * The light lines of both half-spaces, folded: n k = |κ + 2πm/d|, where at a fixed angle κ depends
 * on k. True if there are any.
 * @param {Frame} frame
 * @param {Units} units
 * @param {Point[]} points
 * @param {(point: Point) => number} xOf
 * @param {(k: number, point: Point) => number} yOf
 */
function addLightLines(frame, units, points, xOf, yOf) {
  const [low, high] = frame.yAxis.range;
  const first = -Math.round(units.reducedKappa(points[0]) / 2);
  const threshold = (/** @type {Point} */ point, /** @type {number} */ m, index = 1) => {
    const shift = (2 * Math.PI * m) / units.period(point);
    if (point.angle === undefined) return Math.abs(Number(point.kappa) + shift) / index;
    const trace = halfSpaceIndex(units, "above", point) * Math.sin((point.angle * Math.PI) / 180);
    const k = Math.abs(shift) / (index - Math.sign(m) * trace);
    return k > 0 ? k : NaN;
  };
  let any = false;
  for (const side of ["above", "below"]) {
    const indices = points.map((point) => halfSpaceIndex(units, side, point));
    if (
      side === "below" &&
      points.every((point, i) => indices[i] === halfSpaceIndex(units, "above", point))
    )
      continue;
    for (let m = first - MOST_LIGHT_LINES; m <= first + MOST_LIGHT_LINES; m++) {
      const line = points.map((point, i) => [
        xOf(point),
        yOf(threshold(point, m, indices[i]), point),
      ]);
      if (!line.some(([, y]) => y >= low) || !line.some(([, y]) => y <= high)) continue;
      frame.line(line, { class: "light" });
      any = true;
    }
  }
  return any;
}

/**
 * @param {number} width
 * @param {{units: Units, points: Point[], modes: Mode[], byKappa: boolean, quantity: Quantity,
 *          span: number[]}} diagram `span` is more that the horizontal axis must hold
 * @param {Selection} selection
 */
export function drawBands(width, { units, points, modes, byKappa, quantity, span }, selection) {
  const xOf = (/** @type {Point} */ point) =>
    byKappa ? units.position(point) : Number(point.parameter);
  const sorted = [...points].sort((a, b) => xOf(a) - xOf(b));
  const frame = new Frame(
    width,
    {
      label: !byKappa ? units.parameterLabel : units.byAngle ? "angle (°)" : "κ d / π",
      range: rangeOf([...sorted.map(xOf), ...span], 0.025),
    },
    { ...quantity, range: rangeOf(modes.map(quantity.of), 0.05, quantity.log) },
    { colors: qScale(modes) },
  );
  const { ofK } = quantity;
  const lit = ofK && modes.length > 0 && addLightLines(frame, units, sorted, xOf, ofK);

  // A band's line is broken at the points where it has no mode.
  const places = new Map(sorted.map((point, place) => [point, place]));
  /** @type {Map<number, number[][]>} */
  const bands = new Map();
  for (const mode of modes) {
    const { band } = mode.resonance;
    if (band === null) continue;
    if (!bands.has(band)) bands.set(band, []);
    bands.get(band)?.push([xOf(mode.point), quantity.of(mode), Number(places.get(mode.point))]);
  }
  for (const line of bands.values()) {
    line.sort((a, b) => a[2] - b[2]);
    frame.line(
      line.flatMap((at, i) => (i && at[2] > line[i - 1][2] + 1 ? [[NaN, NaN], at] : [at])),
      { class: "band" },
    );
  }

  const gaps = sorted.filter((point) => !point.complete);
  for (const point of gaps) {
    frame.plot.append(
      svg("path", { class: "gap-mark", d: `M${frame.x(xOf(point)) - 4} 0h8l-4 8z` }),
    );
  }
  const suspects = ofK
    ? sorted.flatMap((point) =>
        point.suspects.map(({ k }) =>
          cross(frame.x(xOf(point)), frame.y(ofK(k.re, point)), "suspect"),
        ),
      )
    : [];
  suspects.forEach((mark) => frame.plot.append(mark));
  addDots(frame, modes, (mode) => [xOf(mode.point), quantity.of(mode)], selection);

  return [
    frame.element,
    legend([
      Boolean(lit) && [svg("path", { class: "light", d: "M0 7h14" }), "light line"],
      modes.some(({ resonance }) => !resonance.q) && [disk("lossless"), "no decay resolved"],
      suspects.length > 0 && [cross(7, 7, "suspect"), "suspect"],
      gaps.length > 0 && [
        svg("path", { class: "gap-mark", d: "M3 3h8l-4 8z" }),
        "incomplete search",
      ],
    ]),
  ];
}

/**
 * @param {number} width
 * @param {{units: Units, point: Point, modes: Mode[], disks: boolean}} search
 * @param {Selection} selection
 */
export function drawPlane(width, { units, point, modes, disks }, selection) {
  const cornerThresholds = point.corner_thresholds ?? [];
  const branchPoints = [...point.thresholds, ...cornerThresholds];
  const marks = [...point.resonances, ...point.suspects, ...branchPoints].map(({ k }) => k);
  const indicators = disks || !marks.length ? point.indicators : [];
  const corners = [...point.unsearched, ...indicators].flatMap(({ center, radius }) =>
    [-radius, radius].map((step) => ({ re: center.re + step, im: center.im + step })),
  );
  const all = [...marks, ...corners];
  const re = rangeOf(
    all.map((k) => k.re),
    0.08,
  );
  const frame = new Frame(
    width,
    { label: units.inverse("Re k"), range: re },
    {
      label: units.inverse("Im k"),
      range: rangeOf([0, -1e-3 * (re[1] - re[0]), ...all.map((k) => k.im)], 0.1),
    },
    { colors: qScale(modes) },
  );

  /** @type {(shape: Disk, kind: string, title: string) => void} */
  const addDisk = ({ center, radius }, kind, title) =>
    frame.plot.append(
      svg(
        "ellipse",
        {
          class: kind,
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
    re.map((x) => [x, 0]),
    { class: "band" },
  );
  for (const { k } of point.thresholds) {
    frame.plot.append(
      svg("path", { class: "threshold", d: `M${frame.x(k.re)} ${frame.y(k.im) - 5}l5 5-5 5-5-5z` }),
    );
  }
  for (const { k, materials } of cornerThresholds) {
    const at = `M${frame.x(k.re)} ${frame.y(k.im)}`;
    frame.plot.append(
      svg(
        "path",
        { class: "corner-threshold", d: `${at}m-3-3h6v6h-6z${at}V${frame.height}` },
        svg("title", {}, `corner of ${materials.join(", ")}`),
      ),
    );
  }
  point.suspects.forEach(({ k }) =>
    frame.plot.append(cross(frame.x(k.re), frame.y(k.im), "suspect")),
  );
  addDots(frame, modes, ({ resonance: { k } }) => [k.re, k.im], selection);

  return [
    frame.element,
    legend([
      indicators.some(({ kept }) => kept) && [disk("indicator kept"), "disk kept"],
      indicators.some(({ kept }) => !kept) && [disk("indicator"), "disk found empty"],
      modes.some(({ resonance }) => !resonance.q) && [disk("lossless"), "no decay resolved"],
      point.thresholds.length > 0 && [
        svg("path", { class: "threshold", d: "M7 2l5 5-5 5-5-5z" }),
        "threshold",
      ],
      cornerThresholds.length > 0 && [
        svg("path", { class: "corner-threshold", d: "M4 1h6v6h-6zM7 4V14" }),
        "corner threshold and its cut",
      ],
      point.suspects.length > 0 && [cross(7, 7, "suspect"), "suspect"],
      point.unsearched.length > 0 && [disk("gap"), "not searched"],
    ]),
  ];
}
