// The form as a whole, with its fields for what to compute.

import { el } from "./dom.js";
import {
  FREQUENCY_UNITS,
  LENGTH_UNITS,
  geometrySection,
  length,
  materialsSection,
} from "./form-structure.js";
import { asList, describe, isObject, numbersIn } from "./pointer.js";

/** @typedef {import("./form.js").Form} Form */

/** @param {number} value */
const rounded = (value) => Number(value.toPrecision(3));

/**
 * A list of values, or a range of them.
 * @param {Form} form
 * @param {string} at
 * @param {string} label
 * @param {(first: number) => Range2} span a range to start from, when there is one value
 * @param {boolean} choosable whether a range may leave its points to Fano
 */
function seriesFields(form, at, label, span, choosable = false) {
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

/** @param {Form} form */
function kappaSection(form) {
  const byAngle = (form.get("/angle") ?? null) !== null;
  const held = form.variant(
    "held",
    "At a fixed",
    [["kappa", "κ"], ["angle"]],
    byAngle ? "angle" : "kappa",
    (next) => {
      form.set("/kappa", undefined);
      form.set("/angle", next === "angle" ? { values: [10] } : undefined);
    },
  );
  if (byAngle) {
    const angles = seriesFields(form, "/angle", "Angles (°)", () => [0, 40]);
    return form.group("/angle", "Angle of incidence", held, angles);
  }
  if (form.get("/kappa") === undefined) form.set("/kappa", { unit: "pi/d", values: [0] });
  /** @type {Record<string, number>} */
  const edge = { "pi/d": 1, "2pi/d": 0.5 };
  const fields = seriesFields(form, "/kappa", "κ", () => [
    0,
    edge[form.get("/kappa/unit")] ?? Math.PI / (Number(form.get("/geometry/period")) || 1),
  ]);
  const units = [["pi/d", "π/d"], ["2pi/d", "2π/d"], ["1/length"]];
  return form.group(
    "/kappa",
    "Bloch wavenumber",
    held,
    form.choice("/kappa/unit", "Unit", units, "1/length"),
    fields,
  );
}

/**
 * Wavelengths to start from.
 * @param {Form} form
 * @returns {Range2}
 */
function wavelengthsInView(form) {
  const period = Number(form.get("/geometry/period")) || 1;
  const { from, to } = form.get("/spectrum/wavelengths") ?? {};
  const [first, last] = asList(form.get("/region/wavelength") ?? [from, to]);
  return first && last ? [first, last] : [rounded(1.25 * period), rounded(2.5 * period)];
}

/** @type {Record<string, (form: Form) => Spec>} */
const NEW_REGION = {
  wavelength: (form) => ({ wavelength: wavelengthsInView(form), min_q: 5 }),
  rectangle: () => ({ unit: "d/lambda", re: [0.4, 0.8], im: [-0.05, 0] }),
  disk: () => ({ unit: "d/lambda", center: { re: 0.6, im: 0 }, radius: 0.1 }),
};

/** @param {Form} form */
function regionSection(form) {
  const kind = form.get("/region/wavelength")
    ? "wavelength"
    : form.get("/region/center") === undefined
      ? "rectangle"
      : "disk";
  return form.group(
    "/region",
    "Where to search",
    form.variant(
      "region",
      "Region",
      [["wavelength", "λ range"], ["rectangle"], ["disk"]],
      kind,
      (next) => form.set("/region", NEW_REGION[next](form)),
    ),
    kind !== "wavelength" && form.choice("/region/unit", "Unit", FREQUENCY_UNITS, "k"),
    kind === "wavelength" && [
      ...form.pair("/region/wavelength", [length(form, "From"), length(form, "To")]),
      form.number("/region/min_q", "Least Q"),
    ],
    kind === "rectangle" && [
      ...form.pair("/region/re", ["Re from", "Re to"]),
      ...form.pair("/region/im", ["Im from", "Im to"]),
    ],
    kind === "disk" && [
      ...form.complex("/region/center", "centre"),
      form.number("/region/radius", "Radius"),
    ],
  );
}

/** @param {Form} form */
const spectrumSection = (form) =>
  form.group(
    "/spectrum",
    "Incident wave",
    el(
      "div",
      { class: "fields", "data-pointer": "/spectrum/wavelengths" },
      el(
        "div",
        { class: "fields" },
        seriesFields(
          form,
          "/spectrum/wavelengths",
          length(form, "Wavelengths"),
          (first) => [first, 1.5 * first],
          true,
        ),
      ),
    ),
    el(
      "div",
      { class: "fields", "data-pointer": "/spectrum/angle" },
      el(
        "div",
        { class: "fields" },
        seriesFields(form, "/spectrum/angle", "Angles (°)", () => [0, 40]),
      ),
    ),
    form.choice("/spectrum/from", "Light from", [["above"], ["below"]], "above"),
  );

/**
 * @param {Form} form
 * @param {boolean} hasModes
 */
function sweepSection(form, hasModes) {
  const swept = String(form.get("/sweep/pointer") ?? "");
  const pointers = ["/geometry", "/materials"]
    .flatMap((at) => numbersIn(form.get(at), at))
    .filter((pointer) => !/\/(rows|vertices)\//.test(pointer));
  const around = (/** @type {number} */ value) =>
    /** @type {Range2} */ ([rounded(0.8 * value), rounded(1.2 * value) || 1]);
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
    hasModes && form.flag("/sensitivities", "Give dk/dκ and dk/dn"),
  );
}

/** @param {Form} form */
const probesSection = (form) =>
  form.group(
    "/probes",
    "Probes of E and H",
    form.list("/probes", "Probe", (at) => form.pair(at, [length(form, "x"), length(form, "y")])),
    form.append("/probes", "probe", () => [(Number(form.get("/geometry/period")) || 0) / 2, 0]),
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
      ["mesh_size", length(form, "Mesh size")],
      ["corner_layers", "Corner layers"],
      ["refinements", "Refinements"],
      ["padding", length(form, "Padding")],
      ["dtn_orders", "DtN orders"],
      ["contour_nodes", "Contour nodes"],
      ["seed", "Seed"],
    ].map(([name, label]) => form.number(`/solver/${name}`, label, "automatic")),
  );

/**
 * What a change of task took out of a spec, to put back if the task is changed again.
 * @type {WeakMap<Spec, Spec>}
 */
const setAside = new WeakMap();

/**
 * @param {Form} form
 * @param {string} task
 */
function changeTask(form, task) {
  const [from, to] = wavelengthsInView(form);
  const members =
    setAside.get(form.spec) ??
    (task === "spectrum"
      ? { spectrum: { angle: 0, wavelengths: { from, to } } }
      : { region: NEW_REGION.wavelength(form) });
  const { kappa, angle, region, sensitivities, spectrum } = form.spec;
  const old = { kappa, angle, region, sensitivities, spectrum };
  setAside.set(form.spec, old);
  for (const name of Object.keys(old)) form.set(`/${name}`, members[name]);
  form.set("/task", task);
}

/** @param {Form} form */
export function layout(form) {
  const task = String(form.get("/task") ?? "resonances").toLowerCase();
  const isSpectrum = task === "spectrum";
  return [
    form.group(
      "",
      "Job",
      form.text("/name", "Name"),
      form.variant("/task", "Task", [["resonances"], ["spectrum"]], task, (next) =>
        changeTask(form, next),
      ),
      form.choice("/length_unit", "Length unit", [...LENGTH_UNITS, ["none", "none (scaled)"]]),
      form.choice(
        "/polarization",
        "Polarisation",
        [
          ["Hz", "Hz (TM)"],
          ["Ez", "Ez (TE)"],
        ],
        "Hz",
      ),
    ),
    geometrySection(form),
    materialsSection(form),
    ...(isSpectrum ? [spectrumSection(form)] : [kappaSection(form), regionSection(form)]),
    sweepSection(form, !isSpectrum),
    probesSection(form),
    solverSection(form),
  ];
}
