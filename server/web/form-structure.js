// The form's fields for the geometry and the materials.

import { el, fileButton } from "./dom.js";
import { parseList } from "./form.js";
import { counted } from "./format.js";
import { asList, child, isObject } from "./pointer.js";

/** @typedef {import("./form.js").Form} Form */

const BUILT_IN = [["vacuum"], ["pec", "perfect conductor"], ["Au"], ["Ag"], ["Al"], ["Cu"]];
export const FREQUENCY_UNITS = [["k"], ["d/lambda", "d/λ"], ["eV"], ["THz"], ["rad/s"], ["1/cm"]];
export const LENGTH_UNITS = [["nm"], ["um", "µm"], ["mm"], ["m"]];

/**
 * A label with the spec's length unit.
 * @param {Form} form
 * @param {string} label
 */
export function length(form, label) {
  const unit = String(form.get("/length_unit") ?? "none").replace("um", "µm");
  return unit === "none" ? label : `${label} (${unit})`;
}

/**
 * A fraction of the period, as a size to start from.
 * @param {Form} form
 * @param {number} fraction
 */
const part = (form, fraction) =>
  Number(((Number(form.get("/geometry/period")) || 1) * fraction).toPrecision(6));

/** @param {Form} form */
const ownNames = (form) =>
  isObject(form.get("/materials")) ? Object.keys(form.spec.materials) : [];

/** @param {Form} form */
function materialOptions(form) {
  const own = ownNames(form);
  return [...own.map((name) => [name]), ...BUILT_IN.filter(([name]) => !own.includes(name))];
}

/**
 * @param {Form} form
 * @param {string} at
 */
function slitFields(form, at) {
  const width = form.get(`${at}/width`) ?? form.get(`${at}/top_width`);
  const sloped = (form.get(`${at}/top_width`) ?? form.get(`${at}/bottom_width`)) !== undefined;
  return [
    form.variant(
      `walls ${at}`,
      "Walls",
      [["straight"], ["sloped"]],
      sloped ? "sloped" : "straight",
      (walls) => {
        form.set(`${at}/width`, walls === "straight" ? width : undefined);
        form.set(`${at}/top_width`, walls === "sloped" ? (width ?? part(form, 0.1)) : undefined);
        form.set(`${at}/bottom_width`, form.get(`${at}/top_width`));
      },
    ),
    sloped && form.number(`${at}/top_width`, length(form, "Top width")),
    sloped && form.number(`${at}/bottom_width`, length(form, "Bottom width")),
    !sloped && form.number(`${at}/width`, length(form, "Width")),
    form.number(`${at}/center`, length(form, "Centre"), "middle"),
    form.choice(`${at}/material`, "Filled with", [["", "as above"], ...materialOptions(form)]),
    form.number(`${at}/corner_radius`, length(form, "Corner radius"), "sharp"),
  ];
}

/**
 * @param {Form} form
 * @param {string} at
 */
const layerFields = (form, at) => [
  form.choice(`${at}/material`, "Material", materialOptions(form)),
  form.number(`${at}/thickness`, length(form, "Thickness")),
  form.list(`${at}/slits`, "Slit", (slit) => slitFields(form, slit)),
  el(
    "div",
    { class: "actions" },
    form.append(`${at}/slits`, "slit", () => ({
      width: part(form, 0.1),
      ...(form.get(`${at}/slits`) && { center: part(form, 0.2) }),
    })),
  ),
];

/**
 * @param {Form} form
 * @param {string} type
 * @param {Spec} old gives the material and the centre
 */
function newShape(form, type, old) {
  const size = part(form, 0.2);
  const center = Array.isArray(old.center) ? old.center : [part(form, 0.5), size];
  /** @type {Spec} */
  const members = {
    rectangle: { center, size: [2 * size, size] },
    circle: { center, radius: size },
    ellipse: { center, semi_axes: [size, size / 2] },
    polygon: {
      vertices: [
        [part(form, 0.3), 0],
        [part(form, 0.7), 0],
        [part(form, 0.5), 2 * size],
      ],
    },
  };
  return { type, material: old.material, ...members[type] };
}

/**
 * @param {Form} form
 * @param {string} at
 */
function verticesField(form, at) {
  const area = el(
    "textarea",
    { rows: 4, spellcheck: "false" },
    asList(form.get(at))
      .map((vertex) => asList(vertex).join(" "))
      .join("\n"),
  );
  area.addEventListener("input", () => {
    form.set(
      at,
      area.value
        .split("\n")
        .filter((line) => line.trim())
        .map(parseList),
    );
    form.changed();
  });
  return form.field(at, length(form, "Vertices, one x y a line"), area, true);
}

/**
 * @param {Form} form
 * @param {string} at
 */
function shapeFields(form, at) {
  const type = String(form.get(`${at}/type`) ?? "").toLowerCase();
  const pair = (/** @type {string} */ name, /** @type {string[]} */ labels) =>
    form.pair(
      `${at}/${name}`,
      labels.map((label) => length(form, label)),
    );
  return [
    form.variant(
      `${at}/type`,
      "Type",
      [["rectangle"], ["circle"], ["ellipse"], ["polygon"]],
      type,
      (next) => form.set(at, newShape(form, next, form.get(at) ?? {})),
    ),
    form.choice(`${at}/material`, "Material", materialOptions(form)),
    type === "polygon"
      ? verticesField(form, `${at}/vertices`)
      : pair("center", ["Centre x", "Centre y"]),
    type === "rectangle" && pair("size", ["Width", "Height"]),
    type === "circle" && form.number(`${at}/radius`, length(form, "Radius")),
    type === "ellipse" && pair("semi_axes", ["Semi-axis a", "Semi-axis b"]),
    type === "ellipse" && form.number(`${at}/angle`, "Angle (°)", "0"),
    ["rectangle", "polygon"].includes(type) &&
      form.number(`${at}/corner_radius`, length(form, "Corner radius"), "sharp"),
  ];
}

/** @param {Form} form */
export function geometrySection(form) {
  const options = materialOptions(form);
  const material = ownNames(form)[0] ?? "pec";
  return form.group(
    "/geometry",
    "Structure",
    form.number("/geometry/period", length(form, "Period")),
    form.choice("/geometry/above", "Above", options, "vacuum"),
    form.choice("/geometry/below", "Below", options, "vacuum"),
    form.list("/geometry/layers", "Layer", (at) => layerFields(form, at)),
    form.list("/geometry/shapes", "Shape", (at) => shapeFields(form, at)),
    el(
      "div",
      { class: "actions" },
      form.append("/geometry/layers", "layer", () => ({ material, thickness: part(form, 0.1) })),
      form.append("/geometry/shapes", "shape", () => newShape(form, "circle", { material })),
    ),
  );
}

/** @type {Record<string, () => Spec>} */
const NEW_MATERIAL = {
  constant: () => ({ n: 1.5 }),
  drude: () => ({ unit: "eV", plasma: 9, damping: 0.07 }),
  lorentz_drude: () => ({ unit: "eV", plasma: 9, damping: 0.07 }),
  poles: () => ({ unit: "eV", eps_inf: 1 }),
  table: () => ({}),
};

/**
 * @param {Form} form
 * @param {string} at
 */
function constantFields(form, at) {
  const byEps = form.get(`${at}/eps`) !== undefined;
  return [
    form.variant(
      `given ${at}`,
      "Given by",
      [
        ["n", "n + ik"],
        ["eps", "ε"],
      ],
      byEps ? "eps" : "n",
      (by) => form.set(at, { model: "constant", ...(by === "n" ? { n: 1.5 } : { eps: 2.25 }) }),
    ),
    byEps
      ? form.complex(`${at}/eps`, "ε")
      : [form.number(`${at}/n`, "n"), form.number(`${at}/k`, "k", "0")],
  ];
}

/**
 * @param {Form} form
 * @param {string} at
 * @param {string} model
 */
function dispersiveFields(form, at, model) {
  const common = [
    form.choice(`${at}/unit`, "Unit", FREQUENCY_UNITS, "k"),
    form.number(`${at}/eps_inf`, "ε∞", "1"),
  ];
  if (model === "poles") {
    return [
      common,
      form.list(`${at}/poles`, "Pole", (pole) => [
        form.complex(`${pole}/pole`, "pole"),
        form.complex(`${pole}/residue`, "residue"),
      ]),
      el(
        "div",
        { class: "actions" },
        form.append(`${at}/poles`, "pole", () => ({})),
      ),
    ];
  }
  common.push(form.number(`${at}/plasma`, "Plasma"), form.number(`${at}/damping`, "Damping", "0"));
  if (model === "drude") return [common];
  return [
    common,
    form.list(`${at}/oscillators`, "Oscillator", (term) => [
      form.number(`${term}/delta_eps`, "Δε"),
      form.number(`${term}/frequency`, "Frequency"),
      form.number(`${term}/damping`, "Damping"),
    ]),
    el(
      "div",
      { class: "actions" },
      form.append(`${at}/oscillators`, "oscillator", () => ({})),
    ),
  ];
}

/**
 * @param {Form} form
 * @param {string} at
 */
function tableFields(form, at) {
  const text = String(form.get(`${at}/text`) ?? "").trim();
  const lines = text ? text.split(/\r\n?|\n/).length : asList(form.get(`${at}/rows`)).length;
  const take = (/** @type {string} */ contents) =>
    form.restructure(() => {
      form.set(`${at}/text`, contents);
      form.set(`${at}/rows`, undefined);
      form.set(`${at}/file`, undefined);
    });
  return [
    form.choice(`${at}/wavelength_unit`, "Wavelengths in", [["", "default"], ...LENGTH_UNITS]),
    el(
      "div",
      { class: "actions" },
      fileButton("Choose a file…", take, { class: "small", "data-key": `file ${at}` }),
      el(
        "span",
        { class: "quiet" },
        lines ? counted(lines, "line") : "wavelength, n, k: YAML or CSV",
      ),
    ),
  ];
}

/**
 * Give a material a new name, wherever it is used.
 * @param {Form} form
 * @param {string} old
 * @param {string} name
 */
function rename(form, old, name) {
  if (!name || ownNames(form).includes(name)) return;
  form.spec.materials = Object.fromEntries(
    Object.entries(form.spec.materials).map(([key, value]) => [key === old ? name : key, value]),
  );
  form.spec.geometry = JSON.parse(JSON.stringify(form.spec.geometry ?? {}), (key, value) =>
    ["material", "above", "below"].includes(key) && value === old ? name : value,
  );
  const swept = String(form.get("/sweep/pointer"));
  const prefix = `${child("/materials", old)}/`;
  if (swept.startsWith(prefix)) {
    form.set("/sweep/pointer", `${child("/materials", name)}/${swept.slice(prefix.length)}`);
  }
}

/**
 * @param {Form} form
 * @param {string} name
 * @param {number} index
 */
function materialItem(form, name, index) {
  const at = child("/materials", name);
  const model = String(form.get(`${at}/model`) ?? "").toLowerCase();
  const input = el("input", { value: name, "data-key": `name ${index}`, spellcheck: "false" });
  // Wait for the focus to arrive where it is going, so that it can be kept there.
  input.addEventListener("change", () =>
    setTimeout(() => form.restructure(() => rename(form, name, input.value.trim()))),
  );
  const models = [
    ["constant"],
    ["drude", "Drude"],
    ["lorentz_drude", "Lorentz-Drude"],
    ["poles"],
    ["table", "measured table"],
  ];
  const fields =
    model === "constant"
      ? constantFields(form, at)
      : model === "table"
        ? tableFields(form, at)
        : dispersiveFields(form, at, model);
  const item = form.item(
    at,
    name,
    () => form.set(at, undefined),
    form.field("", "Name", input),
    form.variant(`${at}/model`, "Model", models, model, (next) =>
      form.set(at, { model: next, ...NEW_MATERIAL[next]() }),
    ),
    ...fields,
  );
  for (const control of item.querySelectorAll("[data-key]")) {
    control.setAttribute(
      "data-key",
      String(control.getAttribute("data-key")).replace(at, `/materials/${index}`),
    );
  }
  return item;
}

/** @param {Form} form */
export function materialsSection(form) {
  const names = ownNames(form);
  const add = () => {
    let count = names.length + 1;
    while (names.includes(`material${count}`)) count++;
    form.set(`/materials/material${count}`, { model: "constant", ...NEW_MATERIAL.constant() });
  };
  return form.group(
    "/materials",
    "Materials",
    names.map((name, index) => materialItem(form, name, index)),
    el(
      "div",
      { class: "actions" },
      form.action("Add material", "", add),
      el("span", { class: "quiet" }, "Au, Ag, Al and Cu are built in."),
    ),
  );
}
