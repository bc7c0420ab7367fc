// The other jobs and measurements that the user compares with, and their controls. They belong to
// the tab, so that they stay in view from one job to the next and under the sliders.

import { jobPath, json } from "./api.js";
import {
  InputError,
  button,
  el,
  fileButton,
  fill,
  inline,
  keepingFocus,
  notify,
  select,
} from "./dom.js";
import { time } from "./format.js";
import { UNITS, readMeasurement } from "./measurement.js";

/** @typedef {import("./measurement.js").Measurement} Measurement */
/** @typedef {{name: string, id?: string, result?: Result, measurement?: Measurement}} Overlay */

/** @type {Overlay[]} */
export const overlays = [];

export const ALL_COLUMNS = -1;
const OFFERED_JOBS = 100;

export class OverlayControls {
  /**
   * @param {string} id of the job in view
   * @param {() => void} changed
   * @param {AbortSignal} signal
   */
  constructor(id, changed, signal) {
    this.id = id;
    this.changed = changed;
    this.signal = signal;
    this.list = el("ul", { tabindex: -1 });
    this.picker = el("div", { class: "actions" });
    const small = { class: "small" };
    this.element = el(
      "div",
      { class: "overlays" },
      el(
        "div",
        { class: "actions" },
        el("span", { class: "quiet" }, "Compare with"),
        button("Another job…", () => this.offerJobs(), small),
        fileButton("A measurement…", (text, name) => this.addFile(text, name), small),
      ),
      this.picker,
      this.list,
    );
    this.render();
  }

  /** @param {() => unknown} change */
  apply(change) {
    change();
    this.render();
    this.changed();
  }

  /**
   * @param {string} text
   * @param {string} name
   */
  addFile(text, name) {
    try {
      const measurement = readMeasurement(text);
      this.apply(() => overlays.push({ name, measurement }));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`${name} cannot be read as a measurement: ${error.message}.`);
    }
  }

  /** The newest that have succeeded, the user's own and shared ones; a search finds older ones. */
  async offerJobs() {
    const search = el("input", { type: "search", placeholder: "Search", "aria-label": "Name" });
    const menu = el("span", { class: "inline" });
    const offer = async () => {
      const q = search.value.trim();
      const query = `v1/jobs?state=succeeded&limit=${OFFERED_JOBS}&q=${encodeURIComponent(q)}`;
      /** @type {{jobs: Job[]}[]} */
      const pages = await Promise.all(
        [query, `${query}&shared=true`].map((path) => json(path, { signal: this.signal })),
      );
      if (q !== search.value.trim()) return;
      const jobs = new Map(pages.flatMap((page) => page.jobs).map((job) => [job.id, job]));
      [this.id, ...overlays.map(({ id }) => id)].forEach((id) => jobs.delete(String(id)));
      const options = [...jobs.values()].map(({ id, name, created }) => [
        id,
        `${name || "Unnamed job"} · ${time(created)}`,
      ]);
      const add = (/** @type {string} */ id) => this.addJob(id, jobs.get(id)?.name).catch(notify);
      const first = ["", options.length ? "choose…" : "no other finished job"];
      fill(menu, [select([first, ...options], "", add, { "aria-label": "The job to overlay" })]);
    };
    search.addEventListener("input", () => offer().catch(notify));
    await offer();
    fill(this.picker, [search, menu]);
  }

  /**
   * @param {string} id
   * @param {string | null} [name]
   */
  async addJob(id, name) {
    fill(this.picker, []);
    const result = await json(`${jobPath(id)}/result`, { signal: this.signal });
    this.apply(() => overlays.push({ id, name: name || "Unnamed job", result }));
  }

  /**
   * The choice of a measurement's column for an axis, and of that column's unit.
   * @param {Measurement} measurement
   * @param {"x" | "y"} axis
   * @param {number} index of the overlay
   */
  columnControls(measurement, axis, index) {
    const { columns } = measurement;
    const options = columns.map(({ title }, i) => [String(i), title]);
    if (axis === "y" && columns.length > 2) options.push([String(ALL_COLUMNS), "all others"]);
    const column = columns[measurement[axis]];
    const choose = (/** @type {string} */ i) => this.apply(() => (measurement[axis] = Number(i)));
    const control = inline(
      axis,
      select(options, String(measurement[axis]), choose, { "data-key": `${axis} ${index}` }),
    );
    const unit =
      column &&
      select(
        [["", "no unit"], ...UNITS.map(([key, label]) => [key, label])],
        column.unit,
        (key) => this.apply(() => (column.unit = key)),
        { "data-key": `${axis} unit ${index}`, "aria-label": `The unit of ${axis}` },
      );
    return el("span", { class: "inline" }, control, unit);
  }

  render() {
    const items = overlays.map(
      ({ id, name, measurement }, index) =>
        id !== this.id &&
        el(
          "li",
          { class: "actions" },
          el("bdi", {}, name),
          measurement && [
            this.columnControls(measurement, "x", index),
            this.columnControls(measurement, "y", index),
          ],
          button("Remove", () => this.apply(() => overlays.splice(index, 1)), {
            class: "small",
            "aria-label": `Remove ${name}`,
          }),
        ),
    );
    keepingFocus(this.list, () => fill(this.list, items));
  }
}
