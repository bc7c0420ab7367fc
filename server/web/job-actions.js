// What both the list and a job's own view show of a job, and do with it.

import { change, jobPath, request, retry, sentSpec, submit } from "./api.js";
import { button, el, inline, notify, readText } from "./dom.js";
import { setDraft } from "./editor.js";
import { mayChange } from "./server.js";

/** @param {Job} job */
export const isActive = (job) => job.state === "queued" || job.state === "running";

/** @param {Job} job */
export const title = (job) => job.name || "Unnamed job";

/** @param {Job} job */
export const badge = (job) => el("span", { class: `badge ${job.state}` }, job.state);

/** @param {Job} job */
export const seconds = ({ started, finished }) =>
  started && finished ? (Date.parse(finished) - Date.parse(started)) / 1000 : null;

/**
 * Where a queued job stands, and what holds it up if anything does.
 * @param {Job} job
 */
export const standing = ({ position, progress: { phase } }) =>
  `number ${position} in line${phase === "queued" ? "" : `: ${phase}`}`;

/**
 * @param {Job} job
 * @param {(job: Job) => unknown} changed
 */
export function renameButton(job, changed, size = "") {
  const rename = async () => {
    const name = prompt("The job's name:", job.name ?? "");
    if (name !== null) await changed(await change(job.id, { name }));
  };
  return button("Rename", rename, { class: size, "data-key": `Rename ${job.id}` });
}

/**
 * Make a job's spec the draft, and go to the editor.
 * @param {Job} job
 */
export async function edit(job, address = "#/") {
  setDraft(await readText(await sentSpec(job.id)));
  location.hash = address;
}

/**
 * The controls of a job's name, sharing and priority, for those who may change them.
 * @param {Job} job
 * @param {(job: Job) => unknown} changed
 */
export function jobSettings(job, changed) {
  if (!mayChange(job)) return [];
  const share = async () => changed(await change(job.id, { shared: !job.shared }));
  /** @type {HTMLInputElement} */
  const priority = el("input", {
    id: "priority",
    type: "number",
    value: job.priority,
    "data-key": "priority",
    title: "Among your own queued jobs, the highest starts first",
    change: () =>
      change(job.id, { priority: priority.valueAsNumber })
        .then((updated) => (notify(null), changed(updated)))
        .catch(notify),
  });
  return [
    job.state === "queued" && inline("Priority", priority),
    renameButton(job, changed),
    button(job.shared ? "Stop sharing" : "Share", share, {
      "data-key": "Share",
      title: "Every user of this server may read a shared job",
    }),
  ];
}

/**
 * @param {Job} job
 * @param {{cancelled: () => unknown, deleted: () => unknown}} after
 * @param {string} size the buttons' class
 */
export function jobActions(job, after, size = "") {
  const path = jobPath(job.id);
  /** @type {(label: string, run: () => Promise<unknown>) => HTMLElement} */
  const action = (label, run) =>
    button(label, run, { class: size, "data-key": `${label} ${job.id}` });
  const own = mayChange(job);
  return [
    own &&
      (job.state === "failed" || job.state === "cancelled") &&
      action("Retry", async () => {
        location.hash = `#/jobs/${(await retry(job.id)).id}`;
      }),
    own && isActive(job)
      ? action("Cancel", async () => {
          await request(`${path}/cancel`, { method: "POST" });
          await after.cancelled();
        })
      : action("Rerun", async () => {
          location.hash = `#/jobs/${(await submit(await sentSpec(job.id))).id}`;
        }),
    action("Edit", () => edit(job)),
    own &&
      action("Delete", async () => {
        if (!confirm(`Delete “${title(job)}” and its files?`)) return;
        await request(path, { method: "DELETE" });
        await after.deleted();
      }),
  ];
}
