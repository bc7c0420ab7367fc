// A figure as a file: the picture that is on the screen, or the numbers in it.

import { el, svg } from "./dom.js";

const STYLES = [
  "fill",
  "fill-opacity",
  "stroke",
  "stroke-opacity",
  "stroke-width",
  "stroke-dasharray",
  "stroke-linejoin",
  "stroke-linecap",
  "opacity",
  "font-size",
  "text-anchor",
];
const PNG_SCALE = 3;

/**
 * A copy that needs no style sheet. Not every editor knows rgba(), so opacity is given apart.
 * @param {Element} drawing
 */
function styledCopy(drawing) {
  const copy = /** @type {Element} */ (drawing.cloneNode(true));
  const copies = copy.querySelectorAll("*");
  drawing.querySelectorAll("*").forEach((original, index) => {
    const style = getComputedStyle(original);
    for (const name of STYLES) copies[index].setAttribute(name, style.getPropertyValue(name));
    for (const name of ["fill", "stroke"]) {
      const [, color, alpha] = /^rgba\((.*), (.*)\)$/.exec(style.getPropertyValue(name)) ?? [];
      if (!color) continue;
      copies[index].setAttribute(name, `rgb(${color})`);
      copies[index].setAttribute(`${name}-opacity`, alpha);
    }
  });
  copy.querySelectorAll(".cursor").forEach((cursor) => cursor.remove());
  return copy;
}

/**
 * A text node's lines, as the browser has broken them.
 * @param {Node} node
 */
function linesOf(node) {
  /** @type {{box: DOMRect, text: string}[]} */
  const lines = [];
  const range = new Range();
  for (const { 0: word, index = 0 } of String(node.textContent).matchAll(/\S+/g)) {
    range.setStart(node, index);
    range.setEnd(node, index + word.length);
    const [box, last] = [range.getBoundingClientRect(), lines[lines.length - 1]];
    if (last?.box.top === box.top) last.text += ` ${word}`;
    else lines.push({ box, text: word });
  }
  return lines;
}

/**
 * Its charts, legends and captions, each where it stands.
 * @param {HTMLElement} figure
 */
export function figureSvg(figure) {
  const { left, top, width, height } = figure.getBoundingClientRect();
  /** @type {(node: Node) => Node[]} */
  const convert = (node) => {
    if (node instanceof SVGSVGElement) {
      const [copy, box] = [styledCopy(node), node.getBoundingClientRect()];
      const place = { x: box.left - left, y: box.top - top, width: box.width, height: box.height };
      Object.entries(place).forEach(([name, value]) => copy.setAttribute(name, String(value)));
      return [copy];
    }
    if (!(node instanceof Text) || !node.parentElement)
      return [...node.childNodes].flatMap(convert);
    const { color, fontSize } = getComputedStyle(node.parentElement);
    return linesOf(node).map(({ box, text }) => {
      const place = { x: box.left - left, y: box.top - top + 0.8 * box.height };
      return svg("text", { ...place, fill: color, "font-size": fontSize }, text);
    });
  };
  const picture = svg(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": "system-ui, sans-serif" },
    svg("rect", { width, height, fill: "white" }),
    convert(figure),
  );
  // XML has no way to write most control characters, and a name may hold one.
  const text = new XMLSerializer().serializeToString(picture).replace(/\p{Cc}/gu, " ");
  return new Blob([text], { type: "image/svg+xml" });
}

/**
 * @param {HTMLElement} figure
 * @returns {Promise<Blob>}
 */
export async function figurePng(figure) {
  const image = el("img", { src: URL.createObjectURL(figureSvg(figure)) });
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const [width, height] = [image.width, image.height].map((size) => PNG_SCALE * size);
  const canvas = el("canvas", { width, height });
  canvas.getContext("2d")?.drawImage(image, 0, 0, width, height);
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error("No picture was made.")))),
  );
}

/**
 * A spreadsheet must not take a name for a formula.
 * @param {string} text
 */
const quoted = (text) => `"${text.replace(/^(?=\s*[=+\-@])/, "'").replace(/"/g, '""')}"`;

/**
 * A row for each point in view, with a column for each axis.
 * @param {import("./chart.js").Frame[]} frames
 */
export function figureCsv(frames) {
  const labelsOf = (/** @type {typeof frames[0]} */ { xAxis, yAxis, colors }) =>
    [xAxis, yAxis, colors].flatMap((axis) => (axis ? [axis.name ?? axis.label] : []));
  const columns = [...new Set(frames.flatMap(labelsOf))];
  const rows = frames.flatMap((frame) => {
    const places = columns.map((column) => labelsOf(frame).indexOf(column));
    return frame.traces.flatMap(({ label, points }) =>
      points.map((point) => [
        quoted(label),
        ...places.map((i) => (Number.isFinite(point[i]) ? point[i] : "")),
      ]),
    );
  });
  const lines = [["series", ...columns].map(quoted), ...rows].map((row) => `${row}\r\n`);
  return new Blob(["\ufeff", lines.join("")], { type: "text/csv" });
}
