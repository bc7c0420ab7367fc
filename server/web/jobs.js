// The list of jobs, kept fresh while it is in view.

import { json, pause } from "./api.js";
import { button, el, fill, inline, keepingFocus, notify, select } from "./dom.js";
import { duration, time } from "./format.js";
import { badge, isActive, jobActions, seconds, title } from "./job-actions.js";

const PAGE_ROWS = 50;
const STATES = [["", "all"], ["queued"], ["running"], ["succeeded"], ["failed"], ["cancelled"]];

/**
 * @param {Job} job
 * @param {() => unknown} refresh
 */
function jobRow(job, refresh) {
  const took = seconds(job);
  const facts = [
    job.owner,
    time(job.created),
    took !== null && duration(took),
    job.state === "running" && `${Math.floor(100 * job.progress.fraction)} %`,
  ];
  return el(
    "li",
    {},
    el("a", { href: `#/jobs/${job.id}`, "data-key": job.id }, title(job)),
    badge(job),
    el("span", { class: "quiet" }, facts.filter(Boolean).join(" · ")),
    el(
      "span",
      { class: "actions" },
      jobActions(job, { cancelled: refresh, deleted: refresh }, "small"),
    ),
  );
}

/**
 * @param {HTMLElement} view
 * @param {AbortSignal} signal
 */
export async function showJobs(view, signal) {
  const list = el("div", { class: "card", tabindex: -1 });
  let state = "";
  /** @type {string[]} those that led to the page in view */
  let cursors = [];
  let shown = "";

  /** True if a job on the page is still going. */
  async function refresh() {
    const query = () =>
      String(
        new URLSearchParams({
          limit: String(PAGE_ROWS),
          ...(state && { state }),
          ...(cursors.length && { cursor: cursors[cursors.length - 1] }),
        }),
      );
    const asked = query();
    /** @type {{jobs: Job[], next: string | null}} */
    const { jobs, next } = await json(`v1/jobs?${asked}`, { signal });
    const content = JSON.stringify([jobs, next, cursors]);
    if (asked === query() && content !== shown) {
      shown = content;
      /** @type {(label: string, to: string[]) => HTMLElement} */
      const turn = (label, to) =>
        button(
          label,
          () => {
            cursors = to;
            return refresh();
          },
          { class: "small", "data-key": label },
        );
      keepingFocus(list, () =>
        fill(list, [
          jobs.length
            ? el(
                "ul",
                { id: "jobs" },
                jobs.map((job) => jobRow(job, refresh)),
              )
            : el(
                "p",
                { class: "empty" },
                el("span", {}, "No jobs here. ", el("a", { href: "#/" }, "Start one.")),
              ),
          el(
            "div",
            { class: "actions pager" },
            cursors.length > 0 && turn("Newer", cursors.slice(0, -1)),
            next && turn("Older", [...cursors, next]),
          ),
        ]),
      );
    }
    return jobs.some(isActive);
  }

  const filter = select(
    STATES,
    state,
    (chosen) => {
      [state, cursors] = [chosen, []];
      refresh().catch(notify);
    },
    { id: "state" },
  );
  document.title = "Jobs · Fano";
  fill(view, [el("div", { class: "title" }, el("h1", {}, "Jobs"), inline("State", filter)), list]);
  let busy = await refresh();
  for (await pause(1); !signal.aborted; await pause(busy ? 1 : 5)) {
    if (!document.hidden) busy = await refresh().catch(() => false);
  }
}
