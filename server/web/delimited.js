// A table of numbers as instruments and spreadsheets save it: with any separator and decimal mark,
// and with lines of text before and after.

import { InputError } from "./dom.js";

/** @typedef {{line: number, text: string, cells: string[]}} Row */
/** @typedef {{title: string, suffix: string, values: number[]}} NumberColumn */

const SEPARATORS = ["\t", ";", ",", "|", " "];
const SAMPLE = 2000; // lines from which the separator is judged
const COMMENT = /^\s*"?(#(?!N\/A|DIV|VALUE|NUM)|%|\/\/|!)/;
const MISSING = /^(|-+|—|[+-]?(nan|inf(inity)?)|n\/?a|null|none|#(n\/a|div\/0!|value!|num!))$/i;
const PLAIN = /^-?\d+([.,]\d+)?$/; // most cells, which need no closer look
const CELL = /^([+-]?[\d.,'’\s]*\d[.,]?(?:[ed][+-]?\d+)?)\s*(%|°|deg|[nuµμm]m|m?eV|[GT]Hz|dB)?$/i;

/**
 * @param {string} line
 * @param {string} separator a space stands for any run of blanks
 */
function split(line, separator) {
  const quotedOrNot = `( *"(?:[^"]|"")*" *|[^${separator}]*)[${separator}]?`;
  const cells =
    separator === " "
      ? (line.match(/"[^"]*"|[^ \t]+(?: +(?:\([^)]*\)|\[[^\]]*\]|%(?= |$)))?/g) ?? [])
      : line.includes('"')
        ? [...line.matchAll(RegExp(quotedOrNot, "g"))].map(([, cell]) => cell)
        : line.split(separator);
  const plain = cells.map((cell) =>
    cell
      .trim()
      .replace(/^"(.*)"$/, "$1")
      .replace(/""/g, '"')
      .trim(),
  );
  while (plain.length && !plain[plain.length - 1]) plain.pop();
  return plain;
}

/**
 * The number in a cell, or NaN. The other mark, blanks and apostrophes may group its thousands.
 * @param {string | undefined} cell
 * @param {string} mark
 */
function numberIn(cell, mark) {
  if (cell && PLAIN.test(cell) && !cell.includes(mark === "." ? "," : "."))
    return Number(cell.replace(",", "."));
  const text = CELL.exec(cell ?? "")?.[1].trim() ?? "";
  const [whole, rest = "", ...more] = text.split(mark);
  const grouped = /^[+-]?[1-9]\d{0,2}([.,'’\s]\d{3})+$/.test(whole);
  const digits = grouped ? whole.replace(/[.,'’\s]/g, "") : whole;
  if (!text || more.length || /\s/.test(digits + rest)) return NaN;
  return Number((text.includes(mark) ? `${digits}.${rest}` : digits).replace(/d/i, "e"));
}

/** @param {string | undefined} cell */
const isNumber = (cell) =>
  PLAIN.test(cell ?? "") || [".", ","].some((mark) => Number.isFinite(numberIn(cell, mark)));

/**
 * The separator that leaves most lines with two numbers, and then fewest words in them.
 * @param {string[]} lines
 */
function separatorOf(lines) {
  const scores = SEPARATORS.map((separator) =>
    lines.slice(0, SAMPLE).reduce((score, line) => {
      const cells = split(line, separator).filter((cell) => !MISSING.test(cell));
      const numbers = cells.filter(isNumber).length;
      return score + (numbers < 2 ? 0 : numbers < cells.length ? 0.6 : 1);
    }, 0),
  );
  return SEPARATORS[scores.indexOf(Math.max(...scores))];
}

/**
 * The only decimal mark with which all these cells are numbers; "" if they do not tell.
 * @param {string[]} cells
 */
function markOf(cells) {
  const numbers = cells.filter(isNumber);
  const marks = [".", ","].filter((mark) => numbers.every((cell) => !isNaN(numberIn(cell, mark))));
  return marks.length === 1 ? marks[0] : "";
}

/**
 * From the first line of numbers to the last, and the column in which those lines start.
 * @param {Row[]} rows
 */
function findNumbers(rows) {
  const starts = rows.map(({ text, cells }) =>
    COMMENT.test(text) || cells.filter(isNumber).length < 2 ? -1 : cells.findIndex(isNumber),
  );
  /** @type {number[]} */
  const counts = [];
  starts.forEach((start) => start >= 0 && (counts[start] = (counts[start] ?? 0) + 1));
  const start = counts.indexOf(counts.reduce((a, b) => Math.max(a, b), 0));
  if (start < 0) {
    const single = rows.filter(({ cells }) => cells.some(isNumber)).length > rows.length / 2;
    throw new InputError(
      single
        ? "it has only one column of numbers, and needs two, such as wavelength and reflectance"
        : "no line of it has two numbers, such as a wavelength and a reflectance",
    );
  }
  // A damaged line at either end must not pass for a heading or a footer.
  /** @type {(at: number, step: number) => number} */
  const extend = (at, step) => {
    for (let row = rows[at + step]; row?.line === rows[at].line + step; row = rows[at + step]) {
      const lead = row.cells[start] ?? "";
      const numeric = /\d/.test(lead) || MISSING.test(lead);
      if (!numeric || !row.cells.some(isNumber) || COMMENT.test(row.text)) break;
      at += step;
    }
    return at;
  };
  return {
    start,
    first: extend(starts.indexOf(start), -1),
    last: extend(starts.lastIndexOf(start), 1),
  };
}

/**
 * By column, from the one or two lines above the numbers: names, and perhaps units under them.
 * @param {Row[]} above
 * @param {string} separator
 * @param {number} width
 */
function titlesOf(above, separator, width) {
  /** @type {string[][]} */
  const found = [];
  for (const { text } of above.slice(-2).reverse()) {
    const line = text.replace(/^\s*(#+|%+(?= )|\/\/|!)/, "");
    const ways = [split(line, separator), line.trim().split(/\s{2,}|\t|, /)];
    const cells = ways.find(({ length }) => length === width);
    if (!cells) break;
    found.unshift(cells);
  }
  return Array.from({ length: width }, (_, i) =>
    found
      .map((cells) => cells[i])
      .join(" ")
      .trim(),
  );
}

/**
 * Decimal commas between commas cannot be told apart from more columns of whole numbers.
 * @param {Row[]} rows
 * @param {Row | undefined} header
 */
function checkCommas(rows, header) {
  const whole = rows.every(({ text }) => /^[\d\s,+-]*$/.test(text));
  const wide = rows.find(({ cells }) => cells.length > (header?.cells.length ?? 2));
  if (whole && wide) {
    throw new InputError(
      `line ${wide.line} may use commas both for decimals and between columns. ` +
        "Save it with semicolons or decimal points, or give each column a heading",
    );
  }
}

/**
 * Its columns of numbers, with NaN where one is missing, and the line of text above them.
 * @param {string} text
 * @returns {{columns: NumberColumn[], heading: string, notes: string[]}}
 */
export function readColumns(text) {
  const lines = text
    .replace(/^\ufeff/, "")
    .replace(/−/g, "-")
    .replace(/[！-～]/g, (wide) => wide.normalize("NFKC"))
    .split(/\r\n?|\n/);
  if (!text.trim()) throw new InputError("it is empty");
  const separator = separatorOf(lines);
  const all = lines
    .map((line, index) => ({ line: index + 1, text: line, cells: split(line, separator) }))
    .filter(({ cells }) => cells.length);
  const { start, first, last } = findNumbers(all);
  const rows = all.slice(first, last + 1).filter((row) => !COMMENT.test(row.text));
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  if (rows.length <= 3 && width >= 10)
    throw new InputError("its numbers run along its rows. Transpose it, to a column for each");
  if (separator === ",") checkCommas(rows, all[first - 1]);

  const titles = titlesOf(all.slice(0, first), separator, width);
  const columns = titles
    .map((title, i) => ({ title, cells: rows.map(({ cells }) => cells[i] ?? "") }))
    .filter(({ cells }, i) => {
      const words = cells.filter((cell) => !isNumber(cell) && !MISSING.test(cell)).length;
      return i >= start && cells.filter(isNumber).length >= Math.max(words, 1);
    });
  const usual = markOf(columns.flatMap(({ cells }) => cells));
  /** @type {string[]} */
  const notes = [];
  const read = columns.map(({ title, cells }) => {
    let mark = markOf(cells) || usual;
    const marked = cells.find((cell) => isNumber(cell) && /[.,]/.test(cell));
    if (!mark) {
      mark = marked?.includes(",") ? "," : ".";
      if (mark === ",") notes.push(`${marked} is read as ${numberIn(marked, mark)}`);
    }
    const values = cells.map((cell, i) => {
      const value = numberIn(cell, mark);
      if (Number.isFinite(value) || MISSING.test(cell)) return value;
      throw new InputError(`line ${rows[i].line} has “${cell.slice(0, 40)}” in place of a number`);
    });
    return { title, suffix: CELL.exec(cells.find(isNumber) ?? "")?.[2] ?? "", values };
  });
  if (read.length < 2) throw new InputError("it has only one column of numbers, and needs two");
  return {
    columns: read,
    heading: titles.some(Boolean) ? "" : (all[first - 1]?.text ?? ""),
    notes,
  };
}
