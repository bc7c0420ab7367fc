// The draft's result, solved again as the draft changes, with no job.
//
// One request is under way at a time, and the drafts that were passed over meanwhile are never
// solved. So answers cannot overtake each other. One whose draft has been left is shown faint, as a
// step on the way; if it is slow to come it is given up, which also stops its work on the server.

import { ApiError, preview } from "./api.js";
import { banner, el, fill } from "./dom.js";
import { ModeDiagram } from "./mode-diagram.js";
import { OverlayControls } from "./overlays.js";
import { faultText } from "./pointer.js";
import { SpectrumPlot } from "./spectrum-plot.js";

const PATIENCE_MS = 700; // with the answer to a draft that has been left
const HEIGHT = 220; // of the plot, to be in view together with its sliders
const MOST_LISTED = 5; // modes that are also given in words

export class Preview {
  /**
   * @param {Subject} subject
   * @param {AbortSignal} signal
   */
  constructor(subject, signal) {
    this.subject = subject;
    this.wanted = ""; // the draft to show; "" for none
    this.answered = "";
    /** @type {AbortController | null} */
    this.running = null;
    this.timer = 0;
    this.started = 0;
    /** @type {SpectrumPlot | ModeDiagram | null} */
    this.view = null;
    this.task = "";
    this.box = el("div", {});
    this.notes = el("div", { role: "status" });
    this.overlays = new OverlayControls("", () => this.view?.plot.redraw(), signal);
    this.element = el(
      "div",
      { id: "preview", hidden: true },
      this.box,
      this.notes,
      this.overlays.element,
    );
    signal.addEventListener("abort", () => this.want(""));
  }

  /** @param {string} draft */
  want(draft) {
    if (draft === this.wanted) return;
    this.wanted = draft;
    this.element.hidden = !draft;
    const { running } = this;
    if (!running) return void this.solve();
    const left = draft ? this.started + PATIENCE_MS - performance.now() : 0;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => running.abort(), left);
  }

  async solve() {
    this.element.setAttribute("aria-busy", "true");
    while (this.wanted && this.wanted !== this.answered) {
      const draft = this.wanted;
      const { signal } = (this.running = new AbortController());
      this.started = performance.now();
      const answer = await preview(draft, signal).catch((error) => error);
      clearTimeout(this.timer);
      this.running = null;
      if (signal.aborted || (answer instanceof Error && draft !== this.wanted)) continue;
      this.answered = draft;
      if (answer instanceof Error) this.refuse(answer);
      else this.show(answer);
    }
    this.element.removeAttribute("aria-busy");
  }

  /**
   * The last plot goes, since it is not that of the draft.
   * @param {Error} error
   */
  refuse(error) {
    const faults = error instanceof ApiError ? error.problem.errors : undefined;
    this.box.hidden = true;
    fill(this.notes, [banner("bad", faults?.map(faultText) ?? [error.message])]);
  }

  /** @param {Result} result */
  show(result) {
    const { spec, warnings } = result;
    if (!this.view || spec.task !== this.task) {
      this.task = spec.task;
      this.view = result.spectrum
        ? new SpectrumPlot(spec, this.subject)
        : new ModeDiagram(spec, this.subject, { selected: null, choose() {} });
      this.view.plot.height = HEIGHT;
      fill(this.box, [this.view.tools, this.view.plot.box]);
    }
    const { view } = this;
    this.box.hidden = false;
    view.show(result);
    const modes = view instanceof ModeDiagram && !view.along && view.set;
    fill(this.notes, [
      modes &&
        modes.modes.length <= MOST_LISTED &&
        banner("plain", [
          ...modes.modes.map((mode) => modes.summary(mode)),
          !modes.modes.length && `No ${modes.kind.noun} was found.`,
        ]),
      banner("warn", warnings.map(faultText)),
    ]);
  }
}
