// What the page knows of the server as a whole: who the user is, and why jobs may be waiting.

import { json } from "./api.js";
import { byId, el, fill } from "./dom.js";

/** As of the last call of `learnUser`. */
export const user = { name: "", admin: false, used: 0, quota: 0 };

/** @param {AbortSignal} signal */
export async function learnUser(signal) {
  const info = await json("v1/info", { signal });
  Object.assign(user, { name: "", admin: false }, info.user, {
    used: info.used_bytes ?? 0,
    quota: info.limits.disk_bytes_per_user ?? 0,
  });
}

/** @param {Job} job */
export const mayChange = (job) => user.admin || job.owner === user.name;

/**
 * Bring the banner at the top of the page up to date. True if the queue is paused.
 * @param {AbortSignal} signal
 */
export async function showHealth(signal) {
  /** @type {Health} */
  const { paused, outages } = await json("healthz", { signal });
  const lines = outages.map(({ detail }) => `${detail} Jobs wait until that is mended.`);
  if (paused) lines.push("An admin has paused the queue. No job starts until it is resumed.");
  const banner = byId("health");
  if (banner.textContent !== lines.join("")) {
    fill(
      banner,
      lines.map((line) => el("div", {}, line)),
    );
  }
  banner.hidden = !lines.length;
  return paused;
}
