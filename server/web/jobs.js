// The list of jobs, kept fresh while it is in view.

import { json, pause, request } from "./api.js";
import { button, el, fill, inline, keepingFocus, notify, select } from "./dom.js";
import { bytes, duration, time } from "./format.js";
import {
  badge,
  isActive,
  jobActions,
  renameButton,
  seconds,
  standing,
  title,
} from "./job-actions.js";
import { describe } from "./pointer.js";
import { learnUser, mayChange, showHealth, user } from "./server.js";

const PAGE_ROWS = 50;
const SOURCES = [
  ["", "yours"],
  ["true", "shared"],
];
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
    job.state === "queued" ? standing(job) : bytes(job.bytes),
    job.shared && "shared",
  ];
  return el(
    "li",
    {},
    el(
      "span",
      {},
      el("a", { href: `#/jobs/${job.id}`, "data-key": job.id }, title(job)),
      el("small", { class: "quiet" }, job.summary.replace(/(?<= of )\/[^:;,]*/, describe)),
    ),
    badge(job),
    el("span", { class: "quiet" }, facts.filter(Boolean).join(" · ")),
    el(
      "span",
      { class: "actions" },
      mayChange(job) && renameButton(job, refresh, "small"),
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
  const usage = el("p", { class: "quiet", id: "usage" });
  let paused = false;
  const switchQueue = button("Pause the queue", async () => {
    await request(`v1/queue/${paused ? "resume" : "pause"}`, { method: "POST" });
    await refresh();
  });
  /** @type {Record<string, string>} */
  const filters = { q: "", shared: "", state: "" };
  /** @type {string[]} those that led to the page in view */
  let cursors = [];
  let shown = "";

  /** True if a job on the page is still going. */
  async function refresh() {
    const query = () =>
      String(
        new URLSearchParams({
          limit: String(PAGE_ROWS),
          ...Object.fromEntries(Object.entries(filters).filter(([, value]) => value)),
          ...(cursors.length && { cursor: cursors[cursors.length - 1] }),
        }),
      );
    const asked = query();
    /** @type {[{jobs: Job[], next: string | null}, boolean, void]} */
    const [{ jobs, next }, isPaused] = await Promise.all([
      json(`v1/jobs?${asked}`, { signal }),
      showHealth(signal),
      learnUser(signal),
    ]);
    paused = isPaused;
    switchQueue.hidden = !user.admin;
    switchQueue.textContent = paused ? "Resume the queue" : "Pause the queue";
    const quota = user.quota ? ` of the ${bytes(user.quota)} that you may use` : "";
    usage.textContent = `Your jobs take ${bytes(user.used)}${quota}.`;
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

  /** @type {(name: string) => (value: string) => void} */
  const filter = (name) => (value) => {
    [filters[name], cursors] = [value, []];
    refresh().then(() => notify(null), notify);
  };
  const search = el("input", { id: "name-search", type: "search", maxlength: 256 });
  search.addEventListener("input", () => filter("q")(search.value.trim()));
  switchQueue.hidden = true;
  document.title = "Jobs · Fano";
  fill(view, [
    el(
      "div",
      { class: "title" },
      el("div", {}, el("h1", {}, "Jobs"), usage),
      el(
        "div",
        { class: "actions" },
        inline("Name", search),
        inline("Jobs", select(SOURCES, "", filter("shared"), { id: "whose" })),
        inline("State", select(STATES, "", filter("state"), { id: "state" })),
        switchQueue,
      ),
    ),
    list,
  ]);
  let busy = await refresh();
  for (await pause(1); !signal.aborted; await pause(busy ? 1 : 5)) {
    if (!document.hidden) busy = await refresh().catch(() => false);
  }
}
