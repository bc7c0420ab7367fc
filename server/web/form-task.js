// The form as a whole, with its fields for the job, the sweep, the probes and the solver.

import { el } from "./dom.js";
import {
  kappaSection,
  polarizationField,
  propagationSection,
  regionSection,
  spectrumSection,
} from "./form-light.js";
import { materialsSection } from "./form-materials.js";
import { seriesFields } from "./form-series.js";
import { geometrySection } from "./form-structure.js";
import { tidy } from "./format.js";
import { describe, isObject, numbersIn } from "./pointer.js";
import { TASKS, changeTask, scaleLengths, taskOf } from "./task-change.js";
import { LENGTH_UNITS, METRES } from "./units.js";

/** @typedef {import("./form.js").Form} Form */

/**
 * @param {Form} form
 * @param {boolean} hasModes
 */
function sweepSection(form, hasModes) {
  const swept = String(form.get("/sweep/pointer") ?? "");
  const pointers = ["/geometry", "/materials"]
    .flatMap((at) => numbersIn(form.get(at), at))
    .filter((pointer) => !/\/(rows|vertices|points)\//.test(pointer));
  const around = (/** @type {number} */ value) =>
    /** @type {Range2} */ ([tidy(0.8 * value, 3), tidy(1.2 * value, 3) || 1]);
  const choice = form.variant(
    "/sweep/pointer",
    "Repeat the job over",
    [["", "nothing"], ...pointers.map((pointer) => [pointer, describe(pointer)])],
    swept,
    (pointer) => {
      const [from, to] = around(Number(form.get(pointer)));
      form.set("/sweep", pointer ? { pointer, from, to, points: 5 } : undefined);
    },
  );
  choice.classList.add("wide");
  return form.group(
    "/sweep",
    hasModes ? "Sweep and sensitivities" : "Sweep",
    choice,
    swept && seriesFields(form, "/sweep", "Values", around),
    hasModes && form.flag("/sensitivities", "Give group indices and sensitivities"),
  );
}

/** @param {Form} form */
const probesSection = (form) =>
  form.group(
    "/probes",
    "Probes of E and H",
    form.list("/probes", "Probe", (at) => form.pair(at, [form.length("x"), form.length("y")])),
    el(
      "div",
      { class: "actions" },
      form.append("/probes", "probe", () => [(Number(form.get("/geometry/period")) || 0) / 2, 0]),
    ),
  );

/** @param {Form} form */
const solverSection = (form) =>
  form.folded(
    "/solver",
    "Solver settings",
    form.number("/solver/tolerance", "Tolerance", "1e-6"),
    form.number("/solver/max_seconds", "CPU time limit (s)", "none"),
    form.choice("/solver/operator", "Operator", [["reduced"], ["full"]], "reduced"),
    [
      ["order", "Order"],
      ["mesh_size", form.length("Mesh size")],
      ["corner_layers", "Corner layers"],
      ["refinements", "Refinements"],
      ["padding", form.length("Padding")],
      ["dtn_orders", "DtN orders"],
      ["contour_nodes", "Contour nodes"],
      ["seed", "Seed"],
    ].map(([name, label]) => form.number(`/solver/${name}`, label, "automatic")),
  );

/**
 * The factor by which the last change of unit multiplied the lengths, until the next redrawing.
 * @type {WeakMap<Spec, number>}
 */
const converted = new WeakMap();

/**
 * The structure stays the same, unless the user says that only its unit was wrong.
 * @param {Form} form
 */
function unitFields(form) {
  const unit = String(form.get("/length_unit") ?? "");
  const options = [...LENGTH_UNITS, ["none", "none (scaled)"]];
  const choice = form.variant("/length_unit", "Length unit", options, unit, (next) => {
    const factor = Number(METRES[unit.toLowerCase().replace(/[µμ]/, "u")]) / Number(METRES[next]);
    form.set("/length_unit", next);
    if (!factor || factor === 1) return;
    scaleLengths(form, factor);
    converted.set(form.spec, factor);
  });
  const factor = converted.get(form.spec);
  converted.delete(form.spec);
  const undo = () => scaleLengths(form, 1 / Number(factor));
  return [
    choice,
    factor !== undefined &&
      el(
        "div",
        { class: "actions" },
        el("span", { class: "quiet" }, "The lengths were converted to this unit."),
        form.action("Keep the old numbers", "", undo),
      ),
  ];
}

/** @param {Form} form */
export function layout(form) {
  const task = taskOf(form);
  const tasks = Object.keys(TASKS).map((name) => [name]);
  const [unit, conversion] = unitFields(form);
  if (!isObject(form.get("/geometry"))) form.set("/geometry", {});
  return [
    form.group(
      "",
      "Job",
      form.text("/name", "Name"),
      form.variant("/task", "Task", tasks, task, (next) => changeTask(form, next)),
      unit,
      polarizationField(form, task),
      conversion,
    ),
    geometrySection(form),
    materialsSection(form),
    ...(task === "spectrum"
      ? [spectrumSection(form)]
      : task === "propagation"
        ? [propagationSection(form)]
        : [kappaSection(form), regionSection(form)]),
    sweepSection(form, task !== "spectrum"),
    probesSection(form),
    solverSection(form),
  ];
}
