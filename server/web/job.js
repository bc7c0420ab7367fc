// One job: its progress while it runs, then its result.

import { ApiError, events, jobPath, json, pause, request, sentSpec, validate } from "./api.js";
import { banner, button, download, el, fill, keepingFocus, manualLink, notify } from "./dom.js";
import { bytes, counted, duration, time } from "./format.js";
import {
  badge,
  edit,
  isActive,
  jobActions,
  jobSettings,
  seconds,
  standing,
  title,
} from "./job-actions.js";
import { ModesView } from "./modes.js";
import { faultText } from "./pointer.js";
import { learnUser, showHealth } from "./server.js";
import { SpectrumView } from "./spectrum.js";

const REDRAW_MS = 200;
const HEALTH_SECONDS = 3;

/**
 * Changes whenever the head of the page must be drawn again.
 * @param {Job} job
 */
const headline = ({ state, name, shared, priority, progress }) =>
  JSON.stringify([state, name, shared, priority, progress.finished > 0]);

class JobView {
  /**
   * @param {Job} job
   * @param {AbortSignal} signal
   */
  constructor(job, signal) {
    this.job = job;
    this.signal = signal;
    this.path = jobPath(job.id);
    /** @type {Subject} */
    this.subject = { id: job.id, name: () => this.job.name || job.id };
    this.head = el("div", { class: "title", tabindex: -1 });
    this.progress = el("div", { id: "progress" });
    this.notes = el("div", { id: "notes" });
    this.body = el("div", {});
    /** @type {ModesView | null} */
    this.modes = null;
    /** @type {Point[]} */
    this.points = [];
    /** @type {Set<number>} finished on the server, and not yet fetched */
    this.pending = new Set();
    this.fetching = Promise.resolve();
    this.renderHead();
  }

  renderHead() {
    const { job, path } = this;
    const [name, took] = [job.name || job.id, seconds(job)];
    const facts = [
      job.owner,
      time(job.created),
      took !== null && `took ${duration(took)}`,
      !isActive(job) && bytes(job.bytes),
      job.shared && "shared",
    ];
    const link = `${location.href.split("#")[0]}#/jobs/${job.id}`;
    const copy = button("Copy link", async () => {
      if (!navigator.clipboard) return prompt("The link to this job:", link);
      await navigator.clipboard.writeText(location.href);
      copy.textContent = "Copied";
    });
    document.title = `${title(job)} · Fano`;
    keepingFocus(this.head, () =>
      fill(this.head, [
        el(
          "div",
          {},
          el("h1", {}, el("bdi", {}, title(job)), " ", badge(job)),
          el("p", { class: "quiet" }, facts.filter(Boolean).join(" · ")),
        ),
        el(
          "div",
          { class: "actions" },
          job.state === "succeeded" && [
            download("CSV", `${path}/result.csv`, `${name}.csv`),
            download("JSON", `${path}/result`, `${name}-result.json`),
          ],
          job.state !== "succeeded" &&
            job.progress.finished > 0 && [
              download("Partial CSV", `${path}/result.csv?partial=true`, `${name}-partial.csv`),
              download("Partial JSON", `${path}/result?partial=true`, `${name}-partial.json`),
            ],
          copy,
          jobSettings(job, (changed) => this.adopt(changed)),
          button("Sliders", () => edit(job, "#/sliders"), {
            title: "Move any number of this job, and see the result follow",
          }),
          jobActions(job, { cancelled: () => null, deleted: () => location.assign("#/jobs") }),
        ),
      ]),
    );
  }

  /**
   * Take what the user has set. The state comes from the events alone, which are in order.
   * @param {Job} job
   */
  adopt({ name, shared, priority }) {
    this.update({ ...this.job, name, shared, priority });
  }

  async watchHealth() {
    for (await pause(HEALTH_SECONDS); isActive(this.job); await pause(HEALTH_SECONDS)) {
      if (this.signal.aborted) return;
      if (!document.hidden) await showHealth(this.signal).catch(() => null);
    }
  }

  /** @param {Job} job */
  update(job) {
    const changed = headline(job) !== headline(this.job);
    if (job.state !== this.job.state) showHealth(this.signal).catch(() => null);
    this.job = job;
    if (changed) this.renderHead();
    const { fraction, phase } = job.progress;
    const queued = job.state === "queued";
    fill(
      this.progress,
      isActive(job)
        ? [
            el("progress", { max: 1, value: queued ? null : fraction, "aria-label": "Progress" }),
            el(
              "span",
              {},
              queued
                ? `Queued, ${standing(job)}`
                : `${Math.floor(100 * fraction)} % ${phase ?? ""}`,
            ),
          ]
        : [],
    );
  }

  /** @param {Pick<Result, "spec" | "fits">} checked */
  showModes(checked) {
    if (!this.modes) {
      this.modes = new ModesView(this.subject, checked, this.signal);
      fill(this.body, [this.modes.element]);
    }
    return this.modes;
  }

  /** @param {number[]} indices */
  want(indices) {
    indices.filter((index) => !this.points[index]).forEach((index) => this.pending.add(index));
    this.fetching = this.fetching.then(() => this.fetchPending()).catch(notify);
  }

  /** Points come one request at a time, until the whole result is there to take their place. */
  async fetchPending() {
    let drawn = performance.now();
    for (const index of this.pending) {
      if (this.job.state === "succeeded" || !this.modes) return;
      this.points[index] = await json(`${this.path}/points/${index}`, { signal: this.signal });
      this.pending.delete(index);
      if (this.pending.size && performance.now() - drawn < REDRAW_MS) continue;
      this.modes.update(this.points);
      await pause(REDRAW_MS / 1000);
      drawn = performance.now();
    }
  }

  async wantFinished() {
    if (this.modes)
      this.want((await json(`${this.path}/points`, { signal: this.signal })).finished);
  }

  /** Until the job ends. A broken stream is opened again, to outlast a restart of the server. */
  async follow() {
    while (isActive(this.job)) {
      try {
        for await (const { type, data } of events(this.job.id, this.signal)) {
          notify(null);
          if (type === "point") this.want([data.index]);
          if (type === "job") this.update(data);
        }
        if (!isActive(this.job)) return;
      } catch (error) {
        const status = error instanceof ApiError ? (error.problem.status ?? 503) : 503;
        if (this.signal.aborted || (status < 500 && status !== 429)) throw error;
        notify(new ApiError({ detail: "Lost touch with the server; trying again." }));
      }
      await pause(1);
    }
  }

  /** @param {number[]} wanted the point and mode to choose */
  async showResult(wanted) {
    /** @type {Result} */
    const result = await json(`${this.path}/result`, { signal: this.signal });
    const { warnings, points = [] } = result;
    await this.fetching;
    const gaps = points.filter((point) => !point.complete).length;
    const suspects = points.reduce((sum, point) => sum + point.suspects.length, 0);
    fill(this.notes, [
      banner("warn", [
        ...warnings.filter(({ code }) => !gaps || code !== "incomplete_search").map(faultText),
        gaps &&
          `Part of the region was not searched at ${gaps} of ${counted(points.length, "point")}. See Search, below.`,
        suspects &&
          `${counted(suspects, "suspect")} did not survive a change of mesh. See Search, below.`,
        warnings.length + gaps + suspects > 0 &&
          manualLink("troubleshooting", "What to do about it"),
      ]),
    ]);
    if (result.spectrum)
      fill(this.body, [new SpectrumView(this.subject, result, this.signal).element]);
    else this.showModes(result).update(points, wanted);
  }

  async showFailure() {
    const { error } = this.job;
    fill(this.notes, [
      error
        ? banner("bad", [error.detail ?? error.title, ...(error.errors ?? []).map(faultText)])
        : banner("plain", ["The job was cancelled."]),
    ]);
    await this.wantFinished();
    await this.fetching;
    if (!this.points.length) fill(this.body, []);
  }

  log() {
    const text = el("pre", { tabindex: 0 });
    const details = el("details", { class: "card" }, el("summary", {}, "Log"), text);
    details.addEventListener(
      "toggle",
      () =>
        details.open &&
        request(`${this.path}/log`)
          .then(async (reply) => fill(text, [(await reply.text()) || "The log is empty."]))
          .catch(notify),
    );
    return details;
  }
}

/**
 * @param {HTMLElement} view
 * @param {AbortSignal} signal
 * @param {string} id
 * @param {number[]} wanted the point and mode to choose
 */
export async function showJob(view, signal, id, wanted) {
  const [job] = await Promise.all([json(jobPath(id), { signal }), learnUser(signal)]);
  const page = new JobView(job, signal);
  page.watchHealth();
  fill(view, [page.head, page.progress, page.notes, page.body, page.log()]);
  page.update(page.job);
  if (page.job.state !== "succeeded") {
    const checked = await validate(await sentSpec(id), signal).catch(() => null);
    if (checked && checked.spec.task !== "spectrum") page.showModes(checked);
    await page.follow();
  }
  await (page.job.state === "succeeded" ? page.showResult(wanted) : page.showFailure());
}
