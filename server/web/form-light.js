// The form's fields for the light: κ or the angle, the region, a spectrum's wave, and propagation.

import { el } from "./dom.js";
import { seriesFields, seriesRow } from "./form-series.js";
import { tidy } from "./format.js";
import { isObject } from "./pointer.js";
import { FREQUENCY_UNITS, Units } from "./units.js";

/** @typedef {import("./form.js").Form} Form */

const KAPPA_UNITS = [["pi/d", "π/d"], ["2pi/d", "2π/d"], ["1/length"]];

/**
 * κ or κz.
 * @param {Form} form
 * @param {string} at
 * @param {string} label
 */
function blochFields(form, at, label) {
  /** @type {Record<string, number>} */
  const edge = { "pi/d": 1, "2pi/d": 0.5 };
  const fields = seriesFields(form, at, label, () => [
    0,
    edge[form.get(`${at}/unit`)] ?? Math.PI / form.part(1),
  ]);
  return [form.choice(`${at}/unit`, "Unit", KAPPA_UNITS, "1/length"), ...fields];
}

/**
 * The choice of conical light, with its κz or its azimuths.
 * @param {Form} form
 * @param {string} at the member that makes it so
 */
function conicalRow(form, at) {
  const [isConical, isBloch] = [form.get(at) !== undefined, at === "/kappa_z"];
  const choice = form.variant(
    "conical",
    "Along the slits",
    [["uniform"], ["conical"]],
    isConical ? "conical" : "uniform",
    (next) => {
      const first = isBloch ? { unit: "pi/d", values: [0.2] } : { values: [30] };
      form.set(at, next === "conical" ? first : undefined);
      if (!at.startsWith("/spectrum")) form.set("/polarization", undefined);
    },
  );
  const fields = () =>
    isBloch ? blochFields(form, at, "κz") : seriesFields(form, at, "Azimuths (°)", () => [0, 90]);
  return el(
    "div",
    { class: "fields", "data-pointer": at },
    el("div", { class: "fields" }, choice, isConical && fields()),
  );
}

/** @param {Form} form */
export function kappaSection(form) {
  const byAngle = form.get("/angle") !== undefined;
  const held = form.variant(
    "held",
    "At a fixed",
    [["kappa", "κ"], ["angle"]],
    byAngle ? "angle" : "kappa",
    (next) => {
      for (const name of ["kappa", "kappa_z", "azimuth"]) form.set(`/${name}`, undefined);
      form.set("/angle", next === "angle" ? { values: [10] } : undefined);
    },
  );
  if (byAngle) {
    const angles = seriesFields(form, "/angle", "Angles (°)", () => [0, 40]);
    return form.group("/angle", "Angle of incidence", held, angles, conicalRow(form, "/azimuth"));
  }
  if (form.get("/kappa") === undefined) form.set("/kappa", { unit: "pi/d", values: [0] });
  const fields = blochFields(form, "/kappa", "κ");
  return form.group("/kappa", "Bloch wavenumber", held, fields, conicalRow(form, "/kappa_z"));
}

/**
 * The wavelengths of the job as it stands, or else some to start from.
 * @param {Form} form
 * @returns {Range2}
 */
export function wavelengthsInView(form) {
  const known = isObject(form.get("/geometry")) ? new Units(form.spec).wavenumbers() : [];
  const given = known
    .map((k) => tidy((2 * Math.PI) / k, 6))
    .filter((one) => one > 0 && one < Infinity);
  const [first, last] = [Math.min(...given), Math.max(...given)];
  if (!given.length) return [tidy(form.part(1.25), 3), tidy(form.part(2.5), 3)];
  return first < last ? [first, last] : [tidy(0.9 * first, 3), tidy(1.1 * first, 3)];
}

/** @type {Record<string, (form: Form) => Spec>} */
const NEW_REGION = {
  wavelength: (form) => ({ wavelength: wavelengthsInView(form), min_q: 5 }),
  rectangle: () => ({ unit: "d/lambda", re: [0.4, 0.8], im: [-0.05, 0] }),
  disk: () => ({ unit: "d/lambda", center: { re: 0.6, im: 0 }, radius: 0.1 }),
};

/** @param {Form} form */
export function regionSection(form) {
  if (form.get("/region") === undefined)
    form.set("/region", { wavelength: [null, null], min_q: 5 });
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
      ...form.pair("/region/wavelength", [form.length("From"), form.length("To")]),
      form.number("/region/min_q", "Least Q", "5"),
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

/**
 * @param {Form} form
 * @param {string} at
 * @param {boolean} choosable
 */
const wavelengthsRow = (form, at, choosable) =>
  seriesRow(form, at, form.length("Wavelengths"), (first) => [first, 1.5 * first], choosable);

/**
 * A spectrum's `s` and `p` take the place of the spec's own Hz or Ez.
 * @param {Form} form
 * @param {string} task
 */
export function polarizationField(form, task) {
  if (
    task === "resonances" &&
    (form.get("/kappa_z") ?? form.get("/azimuth")) !== undefined &&
    !form.get("/polarization")
  )
    return form.field("", "Polarisation", el("input", { value: "both", disabled: true }));
  const fields = [
    ["Hz", "Hz (TM)"],
    ["Ez", "Ez (TE)"],
  ];
  if (task !== "spectrum") return form.choice("/polarization", "Polarisation", fields, "Hz");
  const own = form.get("/spectrum/polarization");
  const now = isObject(own) ? "mixed" : String(own ?? form.get("/polarization") ?? "Hz");
  const options = [...fields, ["s"], ["p"], ["mixed", "s and p"]];
  return form.variant("/polarization", "Polarisation", options, now, (next) => {
    const plain = fields.some(([word]) => word === next);
    const circular = { s: { re: 1, im: 0 }, p: { re: 0, im: 1 } };
    form.set("/polarization", plain ? next : undefined);
    form.set("/spectrum/polarization", plain ? undefined : next === "mixed" ? circular : next);
  });
}

/** @param {Form} form */
export function spectrumSection(form) {
  const polarization = form.get("/spectrum/polarization");
  const weights = isObject(polarization) ? ["s", "p"] : [];
  for (const name of weights) polarization[name] ??= 0;
  return form.group(
    "/spectrum",
    "Incident wave",
    wavelengthsRow(form, "/spectrum/wavelengths", true),
    seriesRow(form, "/spectrum/angle", "Angles (°)", () => [0, 40]),
    conicalRow(form, "/spectrum/azimuth"),
    form.choice("/spectrum/from", "Light from", [["above"], ["below"]], "above"),
    weights.flatMap((name) => form.complex(`/spectrum/polarization/${name}`, name)),
  );
}

/** @param {Form} form */
export const propagationSection = (form) =>
  form.group(
    "/propagation",
    "Where to search",
    wavelengthsRow(form, "/propagation/wavelengths", false),
    form.choice(
      "/propagation/kappa/unit",
      "κ as",
      [["k", "effective index"], ...KAPPA_UNITS],
      "1/length",
    ),
    form.pair("/propagation/kappa/re", ["Re from", "Re to"]),
    form.pair("/propagation/kappa/im", ["Im from", "Im to"]),
  );
