// The Markdown that the manual is written in, as elements.

import { el } from "./dom.js";

/** @typedef {(target: string) => string | null} Resolver a link's address here, if it has one */

const INLINE = RegExp(
  [
    /\\([!-/:-@[-`{-~])/, // an escaped mark
    /`([^`]+)`/, // code
    /(!?)\[((?:[^[\]]|\[[^\]]*\])*)\]\(([^)\s]+)\)/, // an image or a link
    /<(https?:[^>]+)>/,
    /\*\*(.+?)\*\*/,
    /(?<![\w*])\*(?=\S)(.+?)\*(?![\w*])/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);
const ITEM = /^(-|\d+\.) +/;

/**
 * @param {string} text
 * @param {Resolver} resolve
 * @returns {Child[]}
 */
function inline(text, resolve) {
  /** @type {Child[]} */
  const parts = [];
  let done = 0;
  for (const match of text.matchAll(INLINE)) {
    const [whole, escaped, code, image, label, target, address, strong, stressed] = match;
    parts.push(text.slice(done, match.index));
    done = Number(match.index) + whole.length;
    const href = address ?? (target && resolve(target));
    if (escaped) parts.push(escaped);
    else if (code) parts.push(el("code", {}, code));
    else if (image) parts.push(el("img", { src: href, alt: label }));
    else if (href) parts.push(el("a", { href }, address ?? inline(label, resolve)));
    else if (target) parts.push(...inline(label, resolve));
    else parts.push(el(strong ? "strong" : "em", {}, inline(strong ?? stressed, resolve)));
  }
  return [...parts, text.slice(done)];
}

/**
 * @param {string[]} lines the second is the rule under the heads
 * @param {Resolver} resolve
 */
function table([heads, , ...rows], resolve) {
  /** @type {(line: string, tag: "th" | "td") => HTMLElement} */
  const row = (line, tag) => {
    const cells = line
      .trim()
      .split(/(?<!\\)\|/)
      .slice(1, -1);
    return el(
      "tr",
      {},
      cells.map((cell) => el(tag, {}, inline(cell.replace(/\\\|/g, "|").trim(), resolve))),
    );
  };
  const body = el(
    "tbody",
    {},
    rows.map((line) => row(line, "td")),
  );
  return el("div", { class: "wide" }, el("table", {}, el("thead", {}, row(heads, "th")), body));
}

/**
 * A heading's name in links, as GitHub makes it.
 * @param {string} heading
 */
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, "")
    .replace(/ /g, "-");

/**
 * @param {string} text
 * @param {Resolver} resolve
 * @returns {HTMLElement[]}
 */
export function markdown(text, resolve) {
  const lines = text.split("\n");
  /** Remove the first line, and those after it for as long as they belong to it. */
  const take = (/** @type {(line: string) => unknown} */ belongs) => {
    const end = lines.findIndex((line, i) => i > 0 && !belongs(line));
    return lines.splice(0, end < 0 ? lines.length : end);
  };
  const blocks = [];
  while (lines.length) {
    const [first] = lines;
    const [, level, heading] = /^(#{1,4}) +(.*)/.exec(first) ?? [];
    if (!first.trim()) lines.shift();
    else if (level) {
      const element = el(/** @type {"h1"} */ (`h${level.length}`), {}, inline(heading, resolve));
      element.dataset.anchor = anchorOf(String(element.textContent));
      blocks.push(element);
      lines.shift();
    } else if (first.startsWith("```")) {
      blocks.push(
        el(
          "pre",
          {},
          take((line) => !line.startsWith("```"))
            .slice(1)
            .join("\n"),
        ),
      );
      lines.shift();
    } else if (first.startsWith("    ")) {
      const code = take((line) => !line || line.startsWith("    ")).map((line) => line.slice(4));
      blocks.push(el("pre", {}, code.join("\n").trimEnd()));
    } else if (first.startsWith("|")) {
      blocks.push(
        table(
          take((line) => line.startsWith("|")),
          resolve,
        ),
      );
    } else if (ITEM.test(first)) {
      const list = el(first[0] === "-" ? "ul" : "ol", { start: parseInt(first) || null });
      while (ITEM.test(lines[0] ?? "")) {
        const indent = ITEM.exec(lines[0])?.[0].length;
        const item = take((line) => !line || line.startsWith("  ")).map((line) =>
          line.slice(indent),
        );
        list.append(el("li", {}, markdown(item.join("\n"), resolve)));
      }
      blocks.push(list);
    } else {
      const paragraph = take((line) => line.trim() && !/^(```|- |1\. )/.test(line));
      blocks.push(el("p", {}, inline(paragraph.join(" "), resolve)));
    }
  }
  return blocks;
}
