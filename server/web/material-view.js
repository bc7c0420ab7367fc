// The n and k that a job uses for each of its materials, with their source or their table's rows.

import { json } from "./api.js";
import { holds, legend, stroke } from "./chart.js";
import { CURVE_COLORS } from "./colors.js";
import { banner, el, fill, inline, keepingFocus, manualLink, select, svg } from "./dom.js";
import { counted, number, percent } from "./format.js";
import { Plot } from "./plot.js";
import { child, get } from "./pointer.js";
import { Units } from "./units.js";

const SAMPLES = 300;
const WITHOUT_INDEX = ["tensor", "graphene", "sheet"]; // models that have no single n
const RANGES = [
  ["job", "this job's"],
  ["whole", "all it covers"],
];

/**
 * The materials with an n and k that a part of a spec uses, also through a tensor or a sheet.
 * @param {Spec} spec
 * @param {unknown} part
 * @returns {string[]}
 */
const namesIn = (spec, part) =>
  Object.entries(Object(part)).flatMap(([key, value]) => {
    if (typeof value === "object") return namesIn(spec, value);
    if (typeof value !== "string" || !/^(material|above|below|[xyz]{2})$/.test(key)) return [];
    const own = get(spec, child("/materials", value));
    if (WITHOUT_INDEX.includes(own?.model)) return namesIn(spec, own);
    return own || !["vacuum", "pec"].includes(value) ? [value] : [];
  });

export class MaterialView {
  /**
   * @param {Subject} subject
   * @param {AbortSignal} signal
   */
  constructor(subject, signal) {
    this.signal = signal;
    /** @type {Spec} */
    this.spec = {};
    /** @type {Record<string, Fit>} */
    this.fits = {};
    this.choices = { name: "", range: "job" };
    this.asked = ""; // what the content is of, or is going to be
    /** @type {MaterialValues | string} or why there are none */
    this.content = "The materials appear here once the spec is complete.";
    this.tools = el("div", { class: "actions" });
    /** @type {Plot} */
    this.plot = new Plot(
      (width) => this.draw(width),
      () => `${subject.name()}-${this.choices.name}`,
      { id: "material" },
    );
    this.element = el("div", { hidden: true }, this.tools, this.plot.box);
  }

  /**
   * @param {Spec} spec resolved
   * @param {Record<string, Fit>} fits
   */
  show(spec, fits) {
    const fresh = Object.keys(fits).find((name) => !(name in this.fits));
    [this.spec, this.fits] = [spec, fits];
    this.choices.name = fresh ?? this.choices.name;
    this.refresh();
  }

  /** @param {boolean} shown nothing is asked of the server while it is not */
  reveal(shown) {
    this.element.hidden = !shown;
    this.refresh();
  }

  async refresh() {
    const { spec, choices } = this;
    if (this.element.hidden || !spec.geometry) return;
    const { above, below, ...inner } = spec.geometry;
    const names = [...new Set(namesIn(spec, { inner, above, below }))];
    if (!names.includes(choices.name)) choices.name = names[0] ?? "";
    /** @type {(label: string, key: "name" | "range", options: string[][]) => Child} */
    const chooser = (label, key, options) => {
      const change = (/** @type {string} */ word) => {
        choices[key] = word;
        this.plot.limits.clear();
        this.refresh();
      };
      return inline(
        label,
        select(options, choices[key], change, { "data-key": `material ${key}` }),
      );
    };
    const own = get(spec, child("/materials", choices.name));
    const bounded = !own || own.model === "table";
    keepingFocus(this.tools, () =>
      fill(this.tools, [
        names.length > 0 &&
          chooser(
            "Material",
            "name",
            names.map((name) => [name]),
          ),
        names.length > 0 && bounded && chooser("Range", "range", RANGES),
        manualLink("materials", "Help"),
      ]),
    );

    const range = new Units(spec).wavenumbers().map((k) => (2 * Math.PI) / k);
    const asked = JSON.stringify([choices, own, range, spec.length_unit]);
    if (asked === this.asked) return;
    this.asked = asked;
    this.plot.element.setAttribute("aria-busy", "true");
    const content = names.length
      ? await this.fetch(own ?? choices.name, range, bounded && choices.range === "whole").catch(
          (error) => `No values: ${error.message}`,
        )
      : "This structure has no material with an n and k to show.";
    if (asked !== this.asked) return;
    this.content = content;
    this.plot.element.removeAttribute("aria-busy");
    this.plot.redraw();
  }

  /**
   * @param {Spec | string} material
   * @param {number[]} range the job's wavelengths
   * @param {boolean} whole
   * @returns {Promise<MaterialValues>}
   */
  async fetch(material, range, whole) {
    const { length_unit } = this.spec;
    /** @type {(what: Spec | string, ends: number[]) => Promise<MaterialValues>} */
    const evaluate = (what, ends) => {
      const [from, to] = [Math.min, Math.max].map((end) => ends.reduce((a, b) => end(a, b)));
      const wavelengths = from < to ? { from, to, points: SAMPLES } : from;
      const body = JSON.stringify({ material: what, length_unit, wavelengths });
      return json("v1/materials/evaluate", { method: "POST", body, signal: this.signal });
    };
    const fit = get(this.fits, child("", this.choices.name));
    const given = await evaluate(material, range);
    if (whole && given.wavelength_range) return evaluate(material, given.wavelength_range);
    return fit ? { ...given, values: (await evaluate(fit.material, range)).values, fit } : given;
  }

  /** @param {number} width */
  draw(width) {
    const { content, plot } = this;
    if (typeof content === "string") return [el("p", { class: "empty" }, content)];
    const { values, source, warnings, fit, wavelength_range: covered } = content;
    const units = new Units(this.spec);
    const x = plot.axis(
      { label: units.length("wavelength") },
      values.map(({ wavelength }) => wavelength),
    );
    const rows = content.rows ?? [];
    const lossless = !values.some(({ k }) => k) && !rows.some(([, , k]) => k);
    const parts = /** @type {const} */ (["n", "k"]).slice(0, lossless ? 1 : 2);
    const frames = parts.map((part, i) => {
      const curve = values.map((value) => [value.wavelength, value[part] ?? NaN]);
      const measured = rows.map((row) => [row[0], row[i + 1]]);
      const inView = [...curve, ...measured].filter(([wavelength]) => holds(x, wavelength));
      const y = plot.axis(
        { label: part },
        inView.map(([, value]) => value),
        0.08,
      );
      const frame = plot.frame(width, x, y, { height: lossless ? 190 : 115 });
      frame.marks(measured, "h0", { class: "table-rows" });
      frame.line(curve, { class: "curve", stroke: CURVE_COLORS[i] });
      if (curve.length === 1)
        frame.marks(curve, "h0", { class: "samples", stroke: CURVE_COLORS[i] });
      frame.record(fit ? "fit" : "model", curve);
      frame.record("table", measured);
      return frame.element;
    });
    const facts = [
      lossless && "No loss here: k = 0.",
      fit &&
        `A fit of ${counted(fit.poles, "pole")}, within ${percent(fit.max_error)} of the table's ε.`,
      covered && `Known from ${number(covered[0], 4)} to ${units.withUnit(number(covered[1], 4))}.`,
      this.choices.range === "whole" &&
        covered &&
        "A job over a part of this may get a closer model.",
      source && `Source: ${source}`,
    ];
    return [
      ...frames,
      rows.length > 0 &&
        legend([
          [svg("path", { class: "table-rows", d: "M7 7h0" }), "the table's rows"],
          [stroke({ class: "curve", stroke: CURVE_COLORS[0] }), "the fit"],
        ]),
      el("p", { class: "quiet source" }, facts.filter(Boolean).join(" ")),
      banner(
        "warn",
        warnings.map(({ detail }) => detail),
      ),
    ];
  }
}
