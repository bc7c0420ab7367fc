// The form's fields for the materials.

import { el, fileButton } from "./dom.js";
import { counted } from "./format.js";
import { asList, child, isObject } from "./pointer.js";
import { FREQUENCY_UNITS, LENGTH_UNITS } from "./units.js";

/** @typedef {import("./form.js").Form} Form */

const COMPONENTS = ["xx", "yy", "zz", "xy", "yx"];
const SHEET_MODELS = ["graphene", "sheet"];

/** @param {Form} form */
const ownNames = (form) =>
  isObject(form.get("/materials")) ? Object.keys(form.spec.materials) : [];

/**
 * @param {Form} form
 * @param {string} name
 */
const modelOf = (form, name) =>
  String(form.get(`${child("/materials", name)}/model`) ?? "").toLowerCase();

/**
 * The materials that can fill a space: the spec's own first, then the built-in ones.
 * @param {Form} form
 * @param {string[]} [except] models that do not count
 */
export function materialOptions(form, except = []) {
  const own = ownNames(form);
  return [
    ...own.filter((name) => ![...SHEET_MODELS, ...except].includes(modelOf(form, name))),
    ...form.builtIn.map(({ name }) => name).filter((name) => !own.includes(name)),
  ].map((name) => [name, name === "pec" ? "perfect conductor" : name]);
}

/**
 * Those that have a single, finite ε.
 * @param {Form} form
 */
const plainOptions = (form) => materialOptions(form, ["tensor"]).filter(([name]) => name !== "pec");

/** @param {Form} form */
export const sheetOptions = (form) =>
  ownNames(form)
    .filter((name) => SHEET_MODELS.includes(modelOf(form, name)))
    .map((name) => [name]);

/** @type {Record<string, () => Spec>} */
const NEW_MATERIAL = {
  constant: () => ({ n: 1.5 }),
  drude: () => ({ unit: "eV", plasma: 9, damping: 0.07 }),
  lorentz_drude: () => ({ unit: "eV", plasma: 9, damping: 0.07 }),
  poles: () => ({ unit: "eV", eps_inf: 1 }),
  table: () => ({}),
  tensor: () => ({ xx: 2.25, yy: 2.25, zz: 2.89 }),
  graphene: () => ({ fermi_energy_ev: 0.4, relaxation_time_fs: 100 }),
  sheet: () => ({ conductivity: { re: 1e-4, im: 1e-3 } }),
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
  if (!lines && form.get(`${at}/file`) === undefined) {
    for (const place of [at, `${at}/text`, `${at}/rows`])
      form.hints.set(place, "Choose a file of n and k, such as a page of refractiveindex.info.");
  }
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
 * @param {Form} form
 * @param {string} at
 */
const tensorFields = (form, at) => [
  ...COMPONENTS.map((name, i) => {
    const [place, optional] = [`${at}/${name}`, i > 2];
    const value = form.get(place);
    const options = [...(optional ? [["", "0"]] : []), ["/", "a number"], ...plainOptions(form)];
    const now = typeof value === "string" ? value : value === undefined && optional ? "" : "/";
    const convert = (/** @type {string} */ word) =>
      form.set(place, word === "/" ? { re: optional ? 0 : 2.25, im: 0 } : word || undefined);
    const choice = form.variant(place, `ε${name}`, options, now, convert);
    return now === "/"
      ? el("div", { class: "fields" }, choice, form.complex(place, `ε${name}`))
      : choice;
  }),
  form.number(`${at}/angle`, "Turned about z (°)", "0"),
];

/**
 * @param {Form} form
 * @param {string} at
 */
function sheetFields(form, at) {
  const isFilm = (form.get(`${at}/material`) ?? form.get(`${at}/thickness`)) !== undefined;
  const film = { material: "Au", thickness: form.part(0.001) };
  return [
    form.variant(
      `given ${at}`,
      "Given by",
      [["conductivity"], ["film", "a thin film"]],
      isFilm ? "film" : "conductivity",
      (by) => form.set(at, { model: "sheet", ...(by === "film" ? film : NEW_MATERIAL.sheet()) }),
    ),
    isFilm
      ? [
          form.choice(`${at}/material`, "Material", plainOptions(form)),
          form.number(`${at}/thickness`, form.length("Thickness")),
        ]
      : form.complex(`${at}/conductivity`, "σ (S)"),
  ];
}

/** @type {Record<string, ((form: Form, at: string) => (Child | Child[])[]) | undefined>} */
const FIELDS = {
  constant: constantFields,
  table: tableFields,
  tensor: tensorFields,
  sheet: sheetFields,
  graphene: (form, at) => [
    form.number(`${at}/fermi_energy_ev`, "Fermi energy (eV)"),
    form.number(`${at}/relaxation_time_fs`, "Relaxation (fs)"),
  ],
};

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
  for (const member of ["geometry", "materials"]) {
    form.spec[member] = JSON.parse(JSON.stringify(form.spec[member] ?? {}), (key, value) =>
      ["material", "above", "below", ...COMPONENTS].includes(key) && value === old ? name : value,
    );
  }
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
  const model = modelOf(form, name);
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
    ["tensor", "anisotropic"],
    ["graphene"],
    ["sheet", "conducting sheet"],
  ];
  const fields = FIELDS[model]?.(form, at) ?? dispersiveFields(form, at, model);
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

/**
 * Returns its name, which is `wanted` unless that is taken.
 * @param {Form} form
 * @param {string} model
 * @param {string} wanted
 */
export function addMaterial(form, model, wanted) {
  const names = ownNames(form);
  let name = wanted;
  for (let count = 2; names.includes(name); count++) name = `${wanted}${count}`;
  form.set(`/materials/${name}`, { model, ...NEW_MATERIAL[model]() });
  return name;
}

/** @param {Form} form */
export function materialsSection(form) {
  const names = ownNames(form);
  const add = () => addMaterial(form, "constant", "material");
  return form.group(
    "/materials",
    "Materials",
    names.map((name, index) => materialItem(form, name, index)),
    el(
      "div",
      { class: "actions" },
      form.action("Add material", "", add),
      el("span", { class: "quiet" }, "Common metals, dielectrics and semiconductors are built in."),
    ),
  );
}
