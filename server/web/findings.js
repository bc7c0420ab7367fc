// What the search at one point found besides modes.

import { banner, el } from "./dom.js";
import { complex, counted, number } from "./format.js";
import { Table } from "./table.js";

/** @param {Indicator[]} indicators */
function indicatorTable(indicators) {
  /** @type {Table<Indicator>} */
  const table = new Table("Indicators");
  table.update(
    [
      {
        label: "centre",
        value: ({ center }) => center.re,
        show: ({ center }) => complex(center, 5),
      },
      { label: "radius", value: ({ radius }) => radius, show: ({ radius }) => number(radius, 3) },
      { label: "indicator", value: ({ value }) => value, show: ({ value }) => number(value, 2) },
      { label: "kept", words: true, value: ({ kept }) => (kept ? "yes" : "no") },
    ],
    indicators,
  );
  return el(
    "details",
    {},
    el("summary", { class: "quiet" }, counted(indicators.length, "indicator")),
    table.element,
  );
}

/**
 * @param {import("./mode-set.js").ModeSet} set
 * @param {Point} point
 */
export function findings({ kind, quantities: [position] }, point) {
  const { complete, suspects, unsearched, thresholds, indicators = [] } = point;
  /** In the user's terms first, and then in the solver's. */
  const where = (/** @type {Complex} */ z) => {
    const exact = `${kind.symbol} = ${z.im ? complex(z, 5) : number(z.re)}`;
    const value = position.locate?.(z.re, point) ?? NaN;
    const [, name = position.label, unit = ""] = /^(.*) \((.*)\)$/.exec(position.label) ?? [];
    return position.key === "k" || !Number.isFinite(value)
      ? exact
      : `${`${name} ${number(value)} ${unit}`.trim()} (${exact})`;
  };
  return [
    complete && el("p", { class: "banner good" }, "The whole region was searched."),
    banner(
      "bad",
      unsearched.map(
        ({ center, radius, detail }) =>
          `Not searched around ${where(center)}, to ${number(radius, 2)} in ${kind.symbol}: ${detail}`,
      ),
    ),
    banner(
      "warn",
      suspects.map((one) => `Suspect at ${where(kind.eigenvalue(one))}: ${one.detail}`),
    ),
    banner("plain", [
      ...thresholds.map(
        (one) =>
          `Threshold of order ${number(one.order)} ${one.side}, at ${where(kind.eigenvalue(one))}`,
      ),
      ...(point.corner_thresholds ?? []).map(
        ({ k, materials }) => `Threshold of a corner (${materials.join(", ")}), at ${where(k)}`,
      ),
    ]),
    indicators.length > 0 && indicatorTable(indicators),
  ];
}
