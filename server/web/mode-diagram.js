// The first plot of resonances or waves, with its controls. A job and a preview both show it.

import { el, fill, inline, keepingFocus, select } from "./dom.js";
import { Slices } from "./inputs.js";
import { drawBands, drawLines } from "./mode-plots.js";
import { ModeSet } from "./mode-set.js";
import { Plot } from "./plot.js";

export class ModeDiagram {
  /**
   * @param {Spec} spec resolved
   * @param {Subject} subject
   * @param {ModeSelection} selection
   * @param {Attributes} attributes
   */
  constructor(spec, subject, selection, attributes = {}) {
    this.set = new ModeSet(spec, []);
    this.subject = subject;
    this.selection = selection;
    this.key = ""; // of the quantity that the user has chosen
    this.slices = new Slices(1, () => this.render());
    this.slices.update(this.set.inputs, []);
    this.tools = el("span", { class: "actions" });
    /** @type {Plot} */
    this.plot = new Plot((width) => this.draw(width), subject.name, { id: "bands", ...attributes });
  }

  /** @param {Pick<Result, "spec" | "points">} result */
  show({ spec, points = [] }) {
    this.set = new ModeSet(spec, points);
    this.slices.update(this.set.inputs, points.filter(Boolean));
    this.render();
  }

  /** @returns {import("./inputs.js").Input | undefined} */
  get along() {
    return this.slices.varying[0];
  }

  /** Those that can be plotted: with a single point, the positions. */
  get quantities() {
    return this.set.quantities.filter(({ locate }) => this.along || locate);
  }

  get quantity() {
    return this.quantities.find(({ key }) => key === this.key) ?? this.quantities[0];
  }

  /** @param {number} width */
  draw(width) {
    const { plot, set, quantity, selection, along } = this;
    const inSlice = this.slices.filter();
    const points = set.points.filter(inSlice);
    if (!points.length)
      return [el("p", { class: "empty" }, "Points appear here as they are finished.")];
    const shown = along ? points : points.slice(0, 1);
    const modes = set.modes.filter(({ point }) => (along ? inSlice(point) : point === shown[0]));
    const diagram = { plot, set, points: shown, modes, quantity, selection, job: this.subject.id };
    return along ? drawBands(width, diagram, along) : drawLines(width, diagram);
  }

  render() {
    const choose = (/** @type {string} */ key) => {
      this.key = key;
      this.plot.redraw();
    };
    const options = this.quantities.map(({ key, label }) => [key, label]);
    keepingFocus(this.tools, () =>
      fill(this.tools, [
        inline(
          this.along ? "Plot" : "Against",
          select(options, this.quantity.key, choose, { "data-key": "quantity" }),
        ),
        ...this.slices.controls(),
      ]),
    );
    this.plot.redraw();
  }
}
