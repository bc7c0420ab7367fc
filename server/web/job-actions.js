// What both the list and a job's own view show of a job, and do with it.

import { jobPath, request, sentSpec, submit } from "./api.js";
import { button, el, readText } from "./dom.js";
import { setDraft } from "./editor.js";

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
 * @param {Job} job
 * @param {{cancelled: () => unknown, deleted: () => unknown}} after
 * @param {string} size the buttons' class
 */
export function jobActions(job, after, size = "") {
  const path = jobPath(job.id);
  /** @type {(label: string, run: () => Promise<unknown>) => HTMLElement} */
  const action = (label, run) =>
    button(label, run, { class: size, "data-key": `${label} ${job.id}` });
  return [
    isActive(job)
      ? action("Cancel", async () => {
          await request(`${path}/cancel`, { method: "POST" });
          await after.cancelled();
        })
      : action("Rerun", async () => {
          location.hash = `#/jobs/${(await submit(await sentSpec(job.id))).id}`;
        }),
    action("Edit", async () => {
      setDraft(await readText(await sentSpec(job.id)));
      location.hash = "#/";
    }),
    action("Delete", async () => {
      if (!confirm(`Delete “${title(job)}” and its files?`)) return;
      await request(path, { method: "DELETE" });
      await after.deleted();
    }),
  ];
}
