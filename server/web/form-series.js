// The form's fields for a series of values.

import { el } from "./dom.js";
import { asList, isObject } from "./pointer.js";

/** @typedef {import("./form.js").Form} Form */

/**
 * A list of values, or a range of them.
 * @param {Form} form
 * @param {string} at
 * @param {string} label
 * @param {(first: number) => Range2} span a range to start from, when there is one value
 * @param {boolean} choosable whether a range may leave its points to Fano
 */
export function seriesFields(form, at, label, span, choosable = false) {
  if (!isObject(form.get(at))) form.set(at, { values: asList(form.get(at) ?? 0) });
  const { values, from, to, points, ...others } = form.get(at);
  const isRange = (from ?? to ?? points ?? null) !== null;
  const isChosen = choosable && isRange && (points ?? null) === null;
  const convert = (/** @type {string} */ kind) => {
    const now = form.get(at);
    const list = asList(now.values);
    const listed = list.length > 1 ? [list[0], list[list.length - 1]] : span(Number(list[0]) || 0);
    const ends = isRange ? [now.from, now.to] : listed;
    const count = kind === "range" && { points: choosable ? 201 : 21 };
    form.set(
      at,
      kind === "list"
        ? { ...others, values: [now.from ?? 0] }
        : { ...others, from: ends[0], to: ends[1], ...count },
    );
  };
  return [
    form.variant(
      `series ${at}`,
      label,
      [
        ["list", "listed"],
        ["range", "a range"],
        ...(choosable ? [["chosen", "chosen by Fano"]] : []),
      ],
      isChosen ? "chosen" : isRange ? "range" : "list",
      convert,
    ),
    ...(isRange && !values
      ? [
          form.number(`${at}/from`, "From"),
          form.number(`${at}/to`, "To"),
          !isChosen && form.number(`${at}/points`, "Points"),
        ]
      : [form.numbers(`${at}/values`, "Values")]),
  ];
}

/**
 * The same on a row of its own.
 * @type {(...given: Parameters<typeof seriesFields>) => Child}
 */
export const seriesRow = (form, at, ...rest) =>
  el(
    "div",
    { class: "fields", "data-pointer": at },
    el("div", { class: "fields" }, seriesFields(form, at, ...rest)),
  );
