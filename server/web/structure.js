// The card that shows what a job was solved for: its cell, and its materials.

import { drawCell } from "./cell.js";
import { card, el, tabs } from "./dom.js";
import { MaterialView } from "./material-view.js";
import { describe } from "./pointer.js";

const PANES = ["Structure", "n and k"];

/**
 * @param {Pick<Result, "spec" | "fits">} result
 * @param {Subject} subject
 * @param {AbortSignal} signal
 */
export function structureCard({ spec, fits = {} }, subject, signal) {
  const swept = spec.sweep?.pointer;
  const cell = el(
    "div",
    { id: "cell" },
    drawCell(spec),
    swept && el("p", { class: "facts quiet" }, `As given, before the sweep of ${describe(swept)}.`),
  );
  const materials = new MaterialView(subject, signal);
  materials.show(spec, fits);
  const turnTo = (/** @type {string} */ pane) => {
    cell.hidden = pane !== PANES[0];
    materials.reveal(cell.hidden);
  };
  return card(tabs(PANES, PANES[0], turnTo), [], cell, materials.element);
}
