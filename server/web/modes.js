// The resonances or waves of a job, as they arrive: diagram, field, table, and one point's search.

import { card, el, fill, inline, keepingFocus, select, tabs } from "./dom.js";
import { FieldView } from "./field.js";
import { findings } from "./findings.js";
import { counted } from "./format.js";
import { inWords, varies } from "./inputs.js";
import { ModeDiagram } from "./mode-diagram.js";
import { OverlayControls } from "./overlays.js";
import { drawPlane } from "./plane.js";
import { Plot } from "./plot.js";
import { structureCard } from "./structure.js";
import { Table } from "./table.js";

const PLANE = "Complex plane";

/** @type {import("./table.js").Column<Mode>} */
const NUMBER_COLUMN = {
  label: "no.",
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
};

export class ModesView {
  /**
   * @param {Subject} subject
   * @param {Pick<Result, "spec" | "fits">} checked the resolved spec, and the fits of its tables
   * @param {AbortSignal} signal
   */
  constructor(subject, { spec, fits }, signal) {
    this.subject = subject;
    this.spec = spec;
    /** @type {Mode | null} */
    this.selected = null;
    this.p = -1; // the point whose search is shown
    const steering = {
      tabindex: 0,
      keydown: (/** @type {KeyboardEvent} */ event) => this.steer(event),
      role: "group",
      "aria-label": "Modes; the arrow keys move between them",
    };
    /** @type {ModeDiagram} */
    this.diagram = new ModeDiagram(spec, subject, this, steering);
    this.disks = el("input", { type: "checkbox", id: "disks", change: () => this.plane.redraw() });
    /** @type {Plot} */
    this.plane = new Plot(
      (width) => this.drawPlane(width),
      () => `${subject.name()}-plane`,
      { id: "plane", ...steering },
    );
    this.field = new FieldView(subject, this.set.units, signal);
    /** @type {Table<Mode>} */
    this.table = new Table("Modes", {
      choose: (mode) => this.choose(mode),
      isChosen: ({ p, m }) => p === this.selected?.p && m === this.selected.m,
    });
    this.pointTools = [0, 1].map(() => el("span", { class: "actions" }));
    this.findings = el("div", { id: "findings" });
    this.count = el("span", {});
    this.element = this.layout(structureCard({ spec, fits }, subject, signal), signal);
  }

  get set() {
    return this.diagram.set;
  }

  /**
   * @param {HTMLElement} structure
   * @param {AbortSignal} signal
   */
  layout(structure, signal) {
    const { diagram, plane } = this;
    const overlays = new OverlayControls(this.subject.id, () => diagram.plot.redraw(), signal);
    const first = el("div", {}, diagram.plot.box, overlays.element);
    const planeTools = el(
      "span",
      { class: "actions" },
      this.pointTools[0],
      el("label", { class: "inline" }, this.disks, "Indicator disks"),
    );
    const title = this.set.kind.noun === "wave" ? "Waves" : diagram.along ? "Bands" : "Resonances";
    const turnTo = (/** @type {string} */ label) => {
      [first, diagram.tools].forEach((part) => (part.hidden = label === PLANE));
      [plane.box, planeTools].forEach((part) => (part.hidden = label !== PLANE));
      (label === PLANE ? plane : diagram.plot).redraw();
    };
    turnTo(title);
    const views = tabs([title, PLANE], title, turnTo);
    const table = card(this.count, [], this.table.element);
    table.id = "modes";
    return el(
      "div",
      {},
      el(
        "div",
        { class: "pair" },
        card(views, [diagram.tools, planeTools], first, plane.box),
        this.field.element,
      ),
      table,
      el("div", { class: "pair" }, card("Search", [this.pointTools[1]], this.findings), structure),
    );
  }

  /**
   * @param {Point[]} points
   * @param {number[]} [wanted] the point and mode to choose
   */
  update(points, wanted) {
    this.diagram.show({ spec: this.spec, points });
    const { kind, units, modes, inputs } = this.set;
    if (!points[this.p]) this.p = points.findIndex(Boolean);
    this.count.textContent = counted(modes.length, kind.noun);
    this.table.update(
      [
        NUMBER_COLUMN,
        ...inputs.filter(varies).map(({ label, value }) => ({
          label,
          value: (/** @type {Mode} */ { point }) => value(point),
        })),
        inputs.some(varies) && { label: "band", value: ({ found }) => found.band },
        ...kind.columns(units, modes),
      ],
      modes,
    );
    const [p, m] = this.selected ? [this.selected.p, this.selected.m] : (wanted ?? []);
    const mode = modes.find((one) => one.p === p && one.m === m) ?? (wanted && modes[0]);
    if (wanted && !mode) this.field.say(`No ${kind.noun} was found.`);
    if (mode && wanted) this.choose(mode);
    else this.render();
  }

  choose = (/** @type {Mode} */ mode) => {
    const { kind, units, inputs } = this.set;
    this.selected = mode;
    history.replaceState(null, "", `#/jobs/${this.subject.id}/${mode.p}/${mode.m}`);
    const facts = [
      ...kind.summary(units, mode),
      ...inputs.map((input) => inWords(input, mode.point)),
      ...kind.facts(units, mode),
    ];
    this.field.show(`points/${mode.p}/modes/${mode.m}`, facts, kind.details(mode));
    this.table.reveal();
    this.showPoint(mode.p);
  };

  /**
   * Left and right follow the band; up and down go through the modes of the point.
   * @param {KeyboardEvent} event
   */
  steer(event) {
    /** @type {Record<string, number[] | undefined>} */
    const steps = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
    const [across, up] = steps[event.key] ?? [];
    const { modes, kind, points } = this.set;
    if (across === undefined || !modes.length) return;
    event.preventDefault();
    const from = this.selected ?? modes[0];
    const { along, quantity, slices, plot } = this.diagram;
    const inDiagram = event.currentTarget === plot.element;
    let next;
    if (across && inDiagram && along) {
      const row = points.filter(slices.filter()).sort((a, b) => along.value(a) - along.value(b));
      const beside = row[row.indexOf(points[from.p]) + across];
      const re = (/** @type {Mode} */ { found }) => kind.eigenvalue(found).re;
      const strays = (/** @type {Mode} */ { found }) => Number(found.band !== from.found.band);
      [next] = modes
        .filter(({ point }) => point === beside)
        .sort((a, b) => Math.abs(re(a) - re(from)) - Math.abs(re(b) - re(from)))
        .sort((a, b) => strays(a) - strays(b));
    } else {
      const near = modes.filter(({ p }) => p === from.p);
      if (inDiagram) near.sort((a, b) => quantity.value(a) - quantity.value(b));
      next = near[near.findIndex(({ m }) => m === from.m) + across + up];
    }
    if (next || !this.selected) this.choose(this.selected ? next : from);
  }

  /** @param {number} width */
  drawPlane(width) {
    if (this.p < 0) return [el("p", { class: "empty" }, "No point is finished yet.")];
    const search = { set: this.set, p: this.p, disks: this.disks.checked };
    return drawPlane(width, this.plane, search, this);
  }

  /** @param {number} p */
  showPoint(p) {
    this.p = p;
    this.diagram.slices.follow(this.set.points[p]);
    this.diagram.render();
    this.render();
  }

  render() {
    this.plane.redraw();
    if (this.p < 0) return;
    const varying = this.set.inputs.filter(varies);
    const names = this.set.points.flatMap((point, p) => {
      const words = [
        ...varying.map((input) => inWords(input, point)),
        !point.complete && "incomplete",
        point.suspects.length && counted(point.suspects.length, "suspect"),
      ];
      return [[String(p), words.filter(Boolean).join(", ")]];
    });
    const choose = (/** @type {string} */ p) => this.showPoint(Number(p));
    for (const tools of varying.length ? this.pointTools : []) {
      const menu = select(names, String(this.p), choose, { "data-key": "point" });
      keepingFocus(tools, () => fill(tools, [inline("Point", menu)]));
    }
    fill(this.findings, findings(this.set, this.set.points[this.p]));
  }
}
