// The form's fields for the geometry.

import { el } from "./dom.js";
import { addMaterial, materialOptions, sheetOptions } from "./form-materials.js";

/** @typedef {import("./form.js").Form} Form */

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
        form.set(`${at}/top_width`, walls === "sloped" ? (width ?? form.part(0.1)) : undefined);
        form.set(`${at}/bottom_width`, form.get(`${at}/top_width`));
      },
    ),
    sloped && form.number(`${at}/top_width`, form.length("Top width")),
    sloped && form.number(`${at}/bottom_width`, form.length("Bottom width")),
    !sloped && form.number(`${at}/width`, form.length("Width")),
    form.number(`${at}/center`, form.length("Centre"), "middle"),
    form.choice(`${at}/material`, "Filled with", [["", "as above"], ...materialOptions(form)]),
    form.number(`${at}/corner_radius`, form.length("Corner radius"), "sharp"),
  ];
}

/**
 * @param {Form} form
 * @param {string} at
 */
const layerFields = (form, at) => [
  form.choice(`${at}/material`, "Material", materialOptions(form)),
  form.number(`${at}/thickness`, form.length("Thickness")),
  form.list(`${at}/slits`, "Slit", (slit) => slitFields(form, slit)),
  el(
    "div",
    { class: "actions" },
    form.append(`${at}/slits`, "slit", () => ({
      width: form.part(0.1),
      ...(form.get(`${at}/slits`) && { center: form.part(0.2) }),
    })),
  ),
];

/**
 * Of the spec's first material, or else of one that suits its unit.
 * @param {Form} form
 */
function newLayer(form) {
  const [first] = materialOptions(form)[0] ?? [];
  const usual = form.get("/length_unit") === "none" ? "pec" : "Au";
  return { material: first === "vacuum" ? usual : first, thickness: form.part(0.1) };
}

/**
 * Layers, and groups of them that are repeated.
 * @param {Form} form
 * @param {string} pointer
 * @returns {Child[]}
 */
function layerList(form, pointer) {
  const isGroup = (/** @type {string} */ at) =>
    ["repeat", "layers"].some((name) => form.get(`${at}/${name}`) !== undefined);
  const groupFields = (/** @type {string} */ at) => [
    form.number(`${at}/repeat`, "Times"),
    layerList(form, `${at}/layers`),
    el(
      "div",
      { class: "actions" },
      form.append(`${at}/layers`, "layer to the group", () => newLayer(form)),
    ),
  ];
  return form.list(
    pointer,
    (at) => (isGroup(at) ? "Group" : "Layer"),
    (at) => (isGroup(at) ? groupFields(at) : layerFields(form, at)),
  );
}

/**
 * @param {Form} form
 * @param {string} type
 * @param {Spec} old gives the material and the centre
 */
function newShape(form, type, old) {
  const size = form.part(0.2);
  const center = Array.isArray(old.center) ? old.center : [form.part(0.5), size];
  /** @type {Spec} */
  const members = {
    rectangle: { center, size: [2 * size, size] },
    circle: { center, radius: size },
    ellipse: { center, semi_axes: [size, size / 2] },
    profile: { y: form.part(0.1), amplitude: form.part(0.05) },
    polygon: {
      vertices: [
        [form.part(0.3), 0],
        [form.part(0.7), 0],
        [form.part(0.5), 2 * size],
      ],
    },
  };
  return { type, material: old.material, ...members[type] };
}

/**
 * @param {Form} form
 * @param {string} at
 */
function profileFields(form, at) {
  const isSpline = form.get(`${at}/points`) !== undefined;
  const convert = (/** @type {string} */ curve) => {
    const { type, material, thickness } = form.get(at);
    const { y, amplitude } = newShape(form, "profile", {});
    const points = [0.15, 0.12, 0.04, 0.07].map((height, i) => [
      form.part(i / 4),
      form.part(height),
    ]);
    form.set(at, { type, material, ...(curve === "spline" ? { points } : { y, amplitude }) });
    form.set(`${at}/thickness`, thickness);
  };
  return [
    form.variant(
      `curve ${at}`,
      "Curve",
      [["cosine"], ["spline"]],
      isSpline ? "spline" : "cosine",
      convert,
    ),
    ...(isSpline
      ? [form.points(`${at}/points`, form.length("Points, one x y a line"))]
      : [
          form.number(`${at}/y`, form.length("Mean height")),
          form.number(`${at}/amplitude`, form.length("Amplitude")),
          form.number(`${at}/center`, form.length("Crest at x"), "0"),
        ]),
    form.number(`${at}/thickness`, form.length("Thickness"), "down to 0"),
  ];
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
      labels.map((label) => form.length(label)),
    );
  return [
    form.variant(
      `${at}/type`,
      "Type",
      [["rectangle"], ["circle"], ["ellipse"], ["polygon"], ["profile"]],
      type,
      (next) => form.set(at, newShape(form, next, form.get(at) ?? {})),
    ),
    form.choice(`${at}/material`, "Material", materialOptions(form)),
    type === "polygon"
      ? form.points(`${at}/vertices`, form.length("Vertices, one x y a line"))
      : type === "profile"
        ? profileFields(form, at)
        : pair("center", ["Centre x", "Centre y"]),
    type === "rectangle" && pair("size", ["Width", "Height"]),
    type === "circle" && form.number(`${at}/radius`, form.length("Radius")),
    type === "ellipse" && pair("semi_axes", ["Semi-axis a", "Semi-axis b"]),
    type === "ellipse" && form.number(`${at}/angle`, "Angle (°)", "0"),
    ["rectangle", "polygon"].includes(type) &&
      form.number(`${at}/corner_radius`, form.length("Corner radius"), "sharp"),
  ];
}

/**
 * @param {Form} form
 * @param {string} at
 */
const sheetFields = (form, at) => [
  form.choice(`${at}/material`, "Material", sheetOptions(form)),
  form.number(`${at}/y`, form.length("Height y")),
  form.number(`${at}/width`, form.length("Width"), "period"),
  form.number(`${at}/center`, form.length("Centre"), "middle"),
];

/** @param {Form} form */
export function geometrySection(form) {
  const options = materialOptions(form);
  return form.group(
    "/geometry",
    "Structure",
    form.number("/geometry/period", form.length("Period")),
    form.choice("/geometry/above", "Above", options, "vacuum"),
    form.choice("/geometry/below", "Below", options, "vacuum"),
    layerList(form, "/geometry/layers"),
    form.list("/geometry/shapes", "Shape", (at) => shapeFields(form, at)),
    form.list("/geometry/sheets", "Sheet", (at) => sheetFields(form, at)),
    el(
      "div",
      { class: "actions" },
      form.append("/geometry/layers", "layer", () => newLayer(form)),
      form.append("/geometry/layers", "repeated layers", () => ({
        repeat: 3,
        layers: [newLayer(form), { ...newLayer(form), material: "vacuum" }],
      })),
      form.append("/geometry/shapes", "shape", () => newShape(form, "circle", newLayer(form))),
      form.append("/geometry/sheets", "sheet", () => ({
        material: sheetOptions(form)[0]?.[0] ?? addMaterial(form, "graphene", "graphene"),
        y: 0,
      })),
    ),
  );
}
