// The resonances or waves of a result, in one list.

import { inputsOf } from "./inputs.js";
import { RESONANCES } from "./resonances.js";
import { Units } from "./units.js";
import { WAVES } from "./waves.js";

export class ModeSet {
  /**
   * @param {Spec} spec resolved
   * @param {Point[]} points with holes until the job has ended
   */
  constructor(spec, points) {
    this.units = new Units(spec);
    this.kind = spec.task === "propagation" ? WAVES : RESONANCES;
    this.inputs = inputsOf(this.units);
    this.points = points;
    /** @type {Mode[]} */
    this.modes = points.flatMap((point, p) =>
      this.kind.of(point).map((found, m) => ({ p, m, point, found })),
    );
    this.quantities = this.kind.quantities(this.units, this.modes);
    this.sharpness = this.kind.sharpness(this.units);
  }

  /** @param {Mode} mode */
  summary(mode) {
    return this.kind.summary(this.units, mode).filter(Boolean).join(", ");
  }
}
