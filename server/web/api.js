// Every call to the server. Paths are relative, so the page also works under a proxy's prefix.

const TOKEN_KEY = "fano-token";
const RETRIES = 5;

export class ApiError extends Error {
  /** @param {Problem} problem */
  constructor(problem) {
    super(problem.detail ?? problem.title ?? "The request failed.");
    this.problem = problem;
  }
}

/** Fires "unauthorized" when the server wants a token, or another one. */
export const access = new EventTarget();

export const token = {
  get: () => localStorage.getItem(TOKEN_KEY),
  set: (/** @type {string} */ value) => localStorage.setItem(TOKEN_KEY, value),
  forget: () => localStorage.removeItem(TOKEN_KEY),
};

/** @param {number} seconds */
export const pause = (seconds) => new Promise((resolve) => setTimeout(resolve, 1000 * seconds));

/** @param {string} id */
export const jobPath = (id) => `v1/jobs/${encodeURIComponent(id)}`;

/**
 * @typedef {{method?: string, body?: string | Blob, headers?: Record<string, string>,
 *            signal?: AbortSignal}} Options
 */

/**
 * The reply, if it is a success. A request that is told to slow down is repeated.
 * @param {string} path
 * @param {Options} options
 */
export async function request(path, options = {}) {
  const headers = { ...options.headers };
  if (token.get()) headers.Authorization = `Bearer ${token.get()}`;
  if (options.body !== undefined) headers["Content-Type"] = "application/json";

  for (let attempt = 1; ; attempt++) {
    const reply = await fetch(path, { ...options, headers }).catch((error) => {
      throw options.signal?.aborted
        ? error
        : new ApiError({ detail: "The server does not answer." });
    });
    if (reply.ok) return reply;
    const after = Number(reply.headers.get("Retry-After") ?? Infinity);
    if (reply.status === 429 && after <= 2 && attempt < RETRIES) {
      await pause(after);
      continue;
    }
    if (reply.status === 401) access.dispatchEvent(new Event("unauthorized"));
    const problem = await reply.json().catch(() => ({ detail: `HTTP status ${reply.status}` }));
    throw new ApiError({ ...problem, status: reply.status });
  }
}

/**
 * @param {string} path
 * @param {Options} [options]
 * @returns {Promise<any>}
 */
export const json = async (path, options) => (await request(path, options)).json();

/**
 * Post what may well be refused, without the browser logging that as an error.
 * @param {string} path
 * @param {string | Blob} body
 * @param {AbortSignal} signal
 */
async function softly(path, body, signal) {
  const reply = await json(`${path}?soft=true`, { method: "POST", body, signal });
  if (reply.problem) throw new ApiError(reply.problem);
  return reply;
}

/**
 * @param {string | Blob} spec
 * @param {AbortSignal} signal
 * @returns {Promise<Validation>}
 */
export const validate = (spec, signal) => softly("v1/validate", spec, signal);

/**
 * The result of a cheap spec, which makes no job.
 * @param {string} spec
 * @param {AbortSignal} signal
 * @returns {Promise<Result>}
 */
export const preview = (spec, signal) => softly("v1/preview", spec, signal);

/**
 * Make a job. If the reply is lost the request is repeated, and its key keeps it one job.
 * @param {string} path
 * @param {string | Blob} [body]
 * @returns {Promise<Job>}
 */
async function makeJob(path, body) {
  const headers = { "Idempotency-Key": crypto.getRandomValues(new Uint32Array(4)).join("-") };
  for (let attempt = 1; ; attempt++) {
    try {
      return await json(path, { method: "POST", body, headers });
    } catch (error) {
      if (!(error instanceof ApiError) || error.problem.status || attempt === RETRIES) throw error;
      await pause(0.5);
    }
  }
}

/** @param {string | Blob} spec */
export const submit = (spec) => makeJob("v1/jobs", spec);

/**
 * A new job that goes on from the finished points of this one.
 * @param {string} id
 */
export const retry = (id) => makeJob(`${jobPath(id)}/retry`);

/**
 * @param {string} id
 * @param {{name?: string, priority?: number, shared?: boolean}} members
 * @returns {Promise<Job>}
 */
export const change = (id, members) =>
  json(jobPath(id), { method: "PATCH", body: JSON.stringify(members) });

/**
 * The spec's own bytes, as they were sent.
 * @param {string} id
 */
export const sentSpec = async (id) => (await request(`${jobPath(id)}/spec`)).blob();

/**
 * A job's server-sent events, until the stream ends. EventSource could not send the token.
 * @param {string} id
 * @param {AbortSignal} signal
 * @returns {AsyncGenerator<{type: string, data: any}>}
 */
export async function* events(id, signal) {
  const body = (await request(`${jobPath(id)}/events`, { signal })).body;
  if (!body) return;
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const blocks = (rest + chunk.value).split("\n\n");
    rest = blocks.pop() ?? "";
    for (const block of blocks) {
      const type = /^event: ?(.*)$/m.exec(block);
      const data = /^data: ?([^\n]*)/m.exec(block);
      if (type && data) yield { type: type[1], data: JSON.parse(data[1]) };
    }
  }
}
