// Building elements. Strings only ever become text nodes or attribute values, never markup.

import { ApiError, request } from "./api.js";

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes a function listens to the event of that name
 * @param {Child[]} children
 */
function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value !== null && value !== undefined) {
      element.setAttribute(name, String(value));
    }
  }
  fill(element, children);
  return element;
}

/**
 * Replace an element's children.
 * @param {Element} element
 * @param {Child[]} children
 */
export function fill(element, children) {
  element.replaceChildren();
  for (const child of children) if (child) element.append(child);
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
export const el = (tag, attributes = {}, ...children) =>
  build(document.createElement(tag), attributes, children.flat());

/**
 * @template {keyof SVGElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
export const svg = (tag, attributes = {}, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children.flat());

/** A fault of what the user gave the page, as opposed to one of the page. */
export class InputError extends Error {}

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * Show an error at the top of the page; null takes it away.
 * @param {unknown} error
 */
export function notify(error) {
  if (error instanceof DOMException && error.name === "AbortError") return;
  const notice = byId("notice");
  notice.hidden = !error;
  notice.textContent = error instanceof Error ? error.message : String(error ?? "");
  if (error && !(error instanceof ApiError || error instanceof InputError)) console.error(error);
}

/**
 * A button that ignores presses while its action runs, and reports the action's failure.
 * @param {string} label
 * @param {() => unknown} action
 * @param {Attributes} attributes
 */
export function button(label, action, attributes = {}) {
  const element = el("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", async () => {
    if (element.hasAttribute("aria-busy")) return;
    element.setAttribute("aria-busy", "true");
    try {
      await action();
    } catch (error) {
      notify(error);
    }
    element.removeAttribute("aria-busy");
  });
  return element;
}

/**
 * @param {string[][]} options each a value and, if it differs, a label
 * @param {string} value
 * @param {(value: string) => unknown} change
 * @param {Attributes} attributes
 */
export function select(options, value, change, attributes = {}) {
  const element = el(
    "select",
    attributes,
    options.map(([option, label]) => el("option", { value: option }, label ?? option)),
  );
  element.value = value;
  element.addEventListener("change", () => change(element.value));
  return element;
}

/**
 * @param {string} label
 * @param {HTMLElement} control
 */
export const inline = (label, control) => el("label", { class: "inline" }, label, control);

/**
 * Buttons of which one is pressed.
 * @param {string[]} labels
 * @param {string} current
 * @param {(label: string) => unknown} change
 */
export function tabs(labels, current, change) {
  const mark = (/** @type {string} */ label) =>
    buttons.forEach((one, i) => one.setAttribute("aria-pressed", String(labels[i] === label)));
  /** @type {HTMLElement[]} */
  const buttons = labels.map((label) => button(label, () => (mark(label), change(label))));
  mark(current);
  return el("div", { class: "tabs" }, buttons);
}

/**
 * A list of remarks; nothing if there are none.
 * @param {string} kind
 * @param {(Child | Child[] | 0)[]} lines
 */
export const banner = (kind, lines) =>
  lines.some(Boolean) &&
  el(
    "ul",
    { class: `banner ${kind}` },
    lines.map((line) => (line ? el("li", {}, line) : null)),
  );

/**
 * @param {string} place a page of the manual, and perhaps a slash and one of its headings
 * @param {string} text
 */
export const manualLink = (place, text) => el("a", { href: `#/manual/${place}` }, text);

/**
 * @param {string | Node} title
 * @param {Child[]} tools
 * @param {(Child | Child[])[]} children
 */
export const card = (title, tools, ...children) =>
  el(
    "section",
    { class: "card" },
    el("div", { class: "card-head" }, el("h2", {}, title), el("div", { class: "actions" }, tools)),
    ...children,
  );

/**
 * Run `change`, then give the focus back to whatever now has the focused element's data-key.
 * @param {HTMLElement} root
 * @param {() => void} change
 */
export function keepingFocus(root, change) {
  const key =
    root.contains(document.activeElement) && document.activeElement?.getAttribute("data-key");
  change();
  if (!key) return;
  const again = root.querySelector(`[data-key="${CSS.escape(key)}"]`);
  (again instanceof HTMLElement ? again : root).focus({ preventScroll: true });
}

/**
 * @param {Blob} blob
 * @param {string} name
 */
export function saveBlob(blob, name) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name.replace(/[^\p{L}\p{N}._-]+/gu, "-") }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/**
 * A button that saves a file of the server's. A plain link could not send the token.
 * @param {string} label
 * @param {string} path
 * @param {string} name
 */
export const download = (label, path, name, size = "") =>
  button(label, async () => saveBlob(await (await request(path)).blob(), name), {
    "data-key": label,
    title: `Download ${label}`,
    class: `download ${size}`,
  });

const WORKBOOKS = ["80,75,3,4", "208,207,17,224"]; // the first bytes of .xlsx and .ods, and of .xls

/**
 * The text of a file in UTF-8, UTF-16 with or without a mark, or Windows' Latin-1.
 * @param {Blob} file
 */
export async function readText(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (WORKBOOKS.includes(String(bytes.subarray(0, 4))))
    throw new InputError("That file is a workbook or an archive. Save the sheet as CSV first.");
  const zero = bytes.indexOf(0);
  if (zero >= 0) {
    const big = bytes[0] === 0xfe || (bytes[0] !== 0xff && zero % 2 === 0);
    return new TextDecoder(big ? "utf-16be" : "utf-16le").decode(bytes);
  }
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/**
 * A button that asks for a file and hands over its text and name.
 * @param {string} label
 * @param {(text: string, name: string) => unknown} take
 * @param {Attributes} attributes
 */
export function fileButton(label, take, attributes = {}) {
  const input = el("input", { type: "file", hidden: true });
  input.addEventListener("change", () => {
    const [file] = input.files ?? [];
    notify(null);
    if (file)
      readText(file)
        .then((text) => take(text, file.name))
        .catch(notify);
    input.value = "";
  });
  return el(
    "span",
    {},
    button(label, () => input.click(), attributes),
    input,
  );
}
