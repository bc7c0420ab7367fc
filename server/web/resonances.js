// The resonances of a job, as they arrive: diagram, field, table, and the search at one point.

import { Figure } from "./chart.js";
import { card, el, fill, inline, keepingFocus, select } from "./dom.js";
import { FieldView } from "./field.js";
import { AXES, complex, counted, number, quality } from "./format.js";
import { drawBands, drawPlane } from "./mode-plots.js";
import { Units } from "./quantities.js";
import { Table, errorColumn } from "./table.js";

/** @typedef {import("./table.js").Column<Mode>} ModeColumn */

/**
 * @param {Units} units
 * @param {Mode[]} modes
 * @param {boolean} byKappa
 * @returns {(ModeColumn | false)[]}
 */
function modeColumns(units, modes, byKappa) {
  /** @type {(label: string, value: ModeColumn["value"], digits: number) => ModeColumn} */
  const computed = (label, value, digits) => ({ label, value, digits });
  return [
    {
      label: "mode",
      words: true,
      value: ({ p, m }) => p + m / (m + 1),
      show: ({ p, m }) =>
        el(
          "button",
          {
            type: "button",
            class: "link",
            "data-key": `mode ${p} ${m}`,
            "aria-label": `Show mode ${m} of point ${p}`,
          },
          `${p}/${m}`,
        ),
    },
    Boolean(units.swept) && { label: units.parameterLabel, value: ({ point }) => point.parameter },
    byKappa && {
      label: units.byAngle ? "angle (°)" : "κd/π",
      value: ({ point }) => units.position(point),
    },
    (byKappa || Boolean(units.swept)) && {
      label: "band",
      value: ({ resonance }) => resonance.band,
    },
    computed(units.length("wavelength"), ({ resonance }) => resonance.wavelength, 6),
    {
      label: "Q",
      value: ({ resonance }) => resonance.q ?? resonance.q_lower_bound,
      show: ({ resonance }) => quality(resonance),
    },
    ...units
      .sensed(modes)
      .map((name) => units.sensitivity(name))
      .map(({ label, of }) => computed(label, of, 5)),
    modes.some(({ resonance }) => resonance.group_index) &&
      computed("group index", ({ resonance }) => resonance.group_index, 4),
    computed(units.inverse("Re k"), ({ resonance }) => resonance.k.re, 8),
    computed("Im k", ({ resonance }) => resonance.k.im, 6),
    errorColumn(({ resonance: { error, converged } }) => ({
      error: error && Math.hypot(error.re, error.im),
      converged,
    })),
    Boolean(units.unit) && computed("eV", ({ resonance }) => resonance.energy_ev, 6),
    { label: "kind", words: true, value: ({ resonance }) => resonance.kind },
    { label: "character", words: true, value: ({ resonance }) => resonance.character },
    ...AXES.filter((axis) => modes.some(({ resonance }) => resonance.parity?.[axis])).map(
      (axis) => ({
        label: `${axis} parity`,
        words: true,
        value: (/** @type {Mode} */ { resonance }) => resonance.parity?.[axis] ?? null,
      }),
    ),
  ];
}

/**
 * What the search at a point found besides modes.
 * @param {Point} point
 */
function findings(point) {
  const { complete, suspects, unsearched, indicators, thresholds, corner_thresholds = [] } = point;
  /** @type {Table<Point["indicators"][0]>} */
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
  /** @type {(kind: string, lines: string[]) => Child} */
  const list = (kind, lines) =>
    lines.length > 0 &&
    el(
      "ul",
      { class: `banner ${kind}` },
      lines.map((line) => el("li", {}, line)),
    );
  return [
    complete && el("p", { class: "banner good" }, "The whole region was searched."),
    list(
      "bad",
      unsearched.map(
        ({ center, radius, detail }) =>
          `Not searched within ${number(radius, 2)} of ${complex(center, 5)}: ${detail}`,
      ),
    ),
    list(
      "warn",
      suspects.map(({ k, detail }) => `Suspect at ${complex(k, 5)}: ${detail}`),
    ),
    list(
      "plain",
      thresholds.map(
        ({ k, order, side }) =>
          `Threshold of order ${number(order)} ${side}, at k = ${k.im ? complex(k) : number(k.re)}`,
      ),
    ),
    list(
      "plain",
      corner_thresholds.map(
        ({ k, materials }) =>
          `Threshold of a corner (${materials.join(", ")}), at k = ${k.im ? complex(k) : number(k.re)}`,
      ),
    ),
    indicators.length > 0 && el("h3", {}, counted(indicators.length, "indicator")),
    indicators.length > 0 && table.element,
  ];
}

export class ResonancesView {
  /**
   * @param {Job} job
   * @param {Spec} spec resolved
   * @param {AbortSignal} signal
   */
  constructor(job, spec, signal) {
    this.job = job;
    this.units = new Units(spec);
    /** @type {Point[]} with holes until the job has ended */
    this.points = [];
    /** @type {Mode[]} */
    this.modes = [];
    /** @type {Mode | null} */
    this.selected = null;
    this.p = -1; // the point whose search is shown
    this.quantity = 0;
    this.disks = false;

    const kappa = spec.angle ?? spec.kappa;
    this.byKappa = (kappa?.points ?? (kappa?.values ?? kappa)?.length ?? 1) > 1;
    this.hasDiagram = this.byKappa || Boolean(this.units.swept);
    const steering = {
      tabindex: 0,
      keydown: (/** @type {KeyboardEvent} */ event) => this.steer(event),
      role: "group",
      "aria-label": "Modes; the arrow keys move between them",
    };
    this.bands = new Figure((width) => this.drawBands(width), { id: "bands", ...steering });
    this.plane = new Figure((width) => this.drawPlane(width), { id: "plane", ...steering });
    this.field = new FieldView(job, this.units, signal);
    /** @type {Table<Mode>} */
    this.table = new Table("Modes", {
      choose: (mode) => this.choose(mode),
      isChosen: ({ p, m }) => p === this.selected?.p && m === this.selected.m,
    });
    this.bandTools = el("span", { class: "actions" });
    this.pointTools = el("span", { class: "actions" });
    this.findings = el("div", { id: "findings" });
    this.count = el("span", {});
    this.element = this.layout();
  }

  layout() {
    const disks = el("input", {
      type: "checkbox",
      id: "disks",
      change: () => {
        this.disks = !this.disks;
        this.plane.redraw();
      },
    });
    const plane = card(
      "Complex plane",
      [el("label", { class: "inline" }, disks, "Indicator disks")],
      this.plane.element,
    );
    const search = card("Search", [this.pointTools], this.findings);
    const table = card(this.count, [], this.table.element);
    table.id = "modes";
    if (!this.hasDiagram)
      return el("div", {}, el("div", { class: "pair" }, plane, this.field.element), table, search);
    return el(
      "div",
      {},
      el(
        "div",
        { class: "pair" },
        card("Bands", [this.bandTools], this.bands.element),
        this.field.element,
      ),
      table,
      el("div", { class: "pair" }, plane, search),
    );
  }

  /**
   * @param {Point[]} points
   * @param {number[]} [wanted] the point and mode to choose
   */
  update(points, wanted) {
    this.points = points;
    this.modes = points.flatMap((point, p) =>
      point.resonances.map((resonance, m) => ({ p, m, point, resonance })),
    );
    if (!points[this.p]) this.p = points.findIndex(Boolean);
    this.count.textContent = counted(this.modes.length, "mode");
    this.table.update(modeColumns(this.units, this.modes, this.byKappa), this.modes);
    const [p, m] = this.selected ? [this.selected.p, this.selected.m] : (wanted ?? []);
    const mode = this.modes.find((one) => one.p === p && one.m === m) ?? (wanted && this.modes[0]);
    if (wanted && !mode) this.field.say("No mode was found.");
    if (mode && wanted) this.choose(mode);
    else this.render();
  }

  /** @param {Mode} mode */
  choose(mode) {
    this.selected = mode;
    this.p = mode.p;
    history.replaceState(null, "", `#/jobs/${this.job.id}/${mode.p}/${mode.m}`);
    this.field.show(mode);
    this.table.reveal();
    this.render();
  }

  /**
   * Left and right follow the band; up and down go through the modes of the point.
   * @param {KeyboardEvent} event
   */
  steer(event) {
    /** @type {Record<string, number[] | undefined>} */
    const steps = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
    const [across, up] = steps[event.key] ?? [];
    if (across === undefined || !this.modes.length) return;
    event.preventDefault();
    const from = this.selected ?? this.modes[0];
    const { of } = this.units.quantities(this.modes)[this.quantity];
    const alongBand = across && event.currentTarget === this.bands.element;
    const near = this.modes.filter(({ p }) => p === from.p + (alongBand ? across : 0));
    const distance = (/** @type {Mode} */ { resonance }) =>
      Math.abs(resonance.k.re - from.resonance.k.re) +
      (resonance.band === from.resonance.band ? 0 : from.resonance.k.re);
    if (alongBand) near.sort((a, b) => distance(a) - distance(b));
    else if (event.currentTarget === this.bands.element) near.sort((a, b) => of(a) - of(b));
    const next = near[alongBand ? 0 : near.findIndex(({ m }) => m === from.m) + across + up];
    if (next || !this.selected) this.choose(this.selected ? next : from);
  }

  /** The points of the diagram: with both κ and a sweep, those at the shown point's value. */
  row() {
    const value = this.points[this.p]?.parameter;
    return (/** @type {Point} */ point) => !this.byKappa || point.parameter === value;
  }

  get selection() {
    return { selected: this.selected, choose: (/** @type {Mode} */ mode) => this.choose(mode) };
  }

  /** @param {number} width */
  drawBands(width) {
    if (this.p < 0)
      return [el("p", { class: "empty" }, "Points appear here as they are finished.")];
    const { units, byKappa } = this;
    const inRow = this.row();
    // While points are missing, the axis is already as long as it will be.
    const series = byKappa ? (units.spec.angle ?? units.spec.kappa) : units.spec.sweep;
    const ends = series.values ?? (Array.isArray(series) ? series : [series.from, series.to]);
    /** @type {Record<string, number | undefined>} */
    const factors = { "pi/d": 1, "2pi/d": 2 };
    const factor =
      byKappa && !units.byAngle
        ? (factors[series.unit] ?? units.period(this.points[this.p]) / Math.PI)
        : 1;
    return drawBands(
      width,
      {
        units,
        byKappa,
        points: this.points.filter(inRow),
        modes: this.modes.filter(({ point }) => inRow(point)),
        quantity: units.quantities(this.modes)[this.quantity],
        span: ends.map((/** @type {number} */ end) => end * factor),
      },
      this.selection,
    );
  }

  /** @param {number} width */
  drawPlane(width) {
    if (this.p < 0) return [el("p", { class: "empty" }, "No point is finished yet.")];
    return drawPlane(
      width,
      {
        units: this.units,
        point: this.points[this.p],
        disks: this.disks,
        modes: this.modes.filter(({ p }) => p === this.p),
      },
      this.selection,
    );
  }

  /** @param {number} p */
  showPoint(p) {
    this.p = p;
    this.render();
  }

  renderTools() {
    const { units, points } = this;
    const quantities = units
      .quantities(this.modes)
      .map(({ label }, index) => [String(index), label]);
    /** @type {Map<number | null, number>} */
    const firsts = new Map();
    points.forEach(({ parameter }, p) => firsts.has(parameter) || firsts.set(parameter, p));
    const rows = [...firsts].map(([value, p]) => [String(p), number(value)]);
    fill(this.bandTools, [
      this.byKappa &&
        units.swept &&
        inline(
          units.parameterLabel,
          select(
            rows,
            String(firsts.get(points[this.p].parameter)),
            (p) => this.showPoint(Number(p)),
            { "data-key": "row" },
          ),
        ),
      inline(
        "Plot",
        select(
          quantities,
          String(this.quantity),
          (index) => {
            this.quantity = Number(index);
            this.bands.redraw();
          },
          { "data-key": "quantity" },
        ),
      ),
    ]);

    const names = points.flatMap((point, p) => [
      [
        String(p),
        [
          units.swept && number(point.parameter),
          this.byKappa && units.place(point),
          !point.complete && "incomplete",
          point.suspects.length && counted(point.suspects.length, "suspect"),
        ]
          .filter(Boolean)
          .join(", "),
      ],
    ]);
    fill(this.pointTools, [
      this.hasDiagram &&
        inline(
          "Point",
          select(names, String(this.p), (p) => this.showPoint(Number(p)), { "data-key": "point" }),
        ),
    ]);
  }

  render() {
    this.bands.redraw();
    this.plane.redraw();
    if (this.p < 0) return;
    keepingFocus(this.element, () => this.renderTools());
    fill(this.findings, findings(this.points[this.p]));
  }
}
