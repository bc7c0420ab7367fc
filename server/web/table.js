// A table that sorts by any column and shows a page at a time.

import { button, el, fill, keepingFocus } from "./dom.js";
import { number, padded } from "./format.js";

const PAGE_ROWS = 100;

/**
 * @template T
 * @typedef {object} Column
 * @property {string} label
 * @property {(row: T) => number | string | null | undefined} value what it sorts by
 * @property {(row: T) => Child} [show] by default, the value
 * @property {number} [digits] of a computed value, whose trailing zeros are shown
 * @property {boolean} [words] aligned left
 */

/** @param {number | string | null | undefined} value */
const isBlank = (value) => value === null || value === undefined || Number.isNaN(value);

/**
 * @param {number | string | null | undefined} value
 * @param {number} [digits]
 */
function cellText(value, digits) {
  if (typeof value === "string") return value;
  if (isBlank(value)) return "–";
  return digits ? padded(Number(value), digits) : number(value);
}

/** @param {Complex | number | null} error */
const sizeOf = (error) =>
  error === null || typeof error === "number" ? error : Math.hypot(error.re, error.im);

/**
 * The error estimate, which stands out where it is above the tolerance.
 * @template T
 * @param {(row: T) => {error: Complex | number | null, converged: boolean | null}} of
 * @returns {Column<T>}
 */
export const errorColumn = (of) => ({
  label: "error",
  value: (row) => sizeOf(of(row).error),
  show(row) {
    const { error, converged } = of(row);
    const text = sizeOf(error)?.toExponential(0).replace("-", "−") ?? "–";
    if (converged !== false) return text;
    return el("span", { class: "unconverged" }, `${text} (not converged)`);
  },
});

/** @template T */
export class Table {
  /**
   * @param {string} label
   * @param {{choose?: (row: T) => void, isChosen?: (row: T) => boolean}} options
   */
  constructor(label, options = {}) {
    this.options = options;
    /** @type {Column<T>[]} */
    this.columns = [];
    /** @type {T[]} */
    this.rows = [];
    this.sortedBy = "";
    this.direction = 1;
    this.page = 0;
    this.scroller = el("div", {
      class: "scroller",
      tabindex: 0,
      role: "region",
      "aria-label": label,
    });
    this.pager = el("div", { class: "actions pager" });
    this.element = el("div", { tabindex: -1 }, this.scroller, this.pager);
  }

  /**
   * @param {(Column<T> | false)[]} columns
   * @param {T[]} rows
   */
  update(columns, rows) {
    this.columns = columns.flatMap((column) => column || []);
    this.rows = [...rows];
    this.sort();
    this.render();
  }

  /** Blanks go last in either direction. */
  sort() {
    const value = this.columns.find(({ label }) => label === this.sortedBy)?.value;
    if (!value) return;
    this.rows.sort((first, second) => {
      const [a, b] = [value(first), value(second)];
      if (isBlank(a) || isBlank(b)) return Number(isBlank(a)) - Number(isBlank(b));
      return (
        this.direction *
        (typeof a === "string" ? a.localeCompare(String(b)) : Number(a) - Number(b))
      );
    });
  }

  /** Turn to the chosen row. */
  reveal() {
    const index = this.rows.findIndex((row) => this.options.isChosen?.(row));
    if (index >= 0) this.page = Math.floor(index / PAGE_ROWS);
    this.render();
    const row = this.scroller.querySelector("tr.chosen");
    if (!(row instanceof HTMLElement)) return;
    const { scrollTop, clientHeight } = this.scroller;
    const top = row.offsetTop - scrollTop;
    if (top < row.offsetHeight || top > clientHeight - row.offsetHeight) {
      this.scroller.scrollTop = row.offsetTop - clientHeight / 2;
    }
  }

  /** @param {Column<T>} column */
  heading({ label, words }) {
    const order = this.direction > 0 ? "ascending" : "descending";
    return el(
      "th",
      { scope: "col", class: words && "words", "aria-sort": label === this.sortedBy && order },
      button(
        label,
        () => {
          this.direction = label === this.sortedBy ? -this.direction : 1;
          this.sortedBy = label;
          this.page = 0;
          this.sort();
          this.render();
        },
        { "data-key": `sort ${label}` },
      ),
    );
  }

  /** @param {T} row */
  line(row) {
    const { choose, isChosen } = this.options;
    const cells = this.columns.map(({ value, show, words, digits }) =>
      el("td", { class: words && "words" }, show ? show(row) : cellText(value(row), digits)),
    );
    return el(
      "tr",
      {
        class: isChosen?.(row) ? "chosen" : choose && "choosable",
        click: choose && (() => choose(row)),
      },
      cells,
    );
  }

  render() {
    const pages = Math.max(Math.ceil(this.rows.length / PAGE_ROWS), 1);
    this.page = Math.min(this.page, pages - 1);
    const first = this.page * PAGE_ROWS;
    const shown = this.rows.slice(first, first + PAGE_ROWS);
    /** @type {(label: string, step: number) => HTMLElement} */
    const turn = (label, step) =>
      button(
        label,
        () => {
          this.page = (this.page + step + pages) % pages;
          this.render();
          this.scroller.scrollTop = 0;
        },
        { class: "small", "data-key": label },
      );
    keepingFocus(this.element, () => {
      const { scrollTop, scrollLeft } = this.scroller;
      fill(this.scroller, [
        el(
          "table",
          {},
          el(
            "thead",
            {},
            el(
              "tr",
              {},
              this.columns.map((column) => this.heading(column)),
            ),
          ),
          el(
            "tbody",
            {},
            shown.map((row) => this.line(row)),
          ),
        ),
      ]);
      this.scroller.scrollTo(scrollLeft, scrollTop);
      fill(
        this.pager,
        pages > 1
          ? [
              turn("Previous", -1),
              `${first + 1} to ${first + shown.length} of ${this.rows.length}`,
              turn("Next", 1),
            ]
          : [],
      );
    });
  }
}
