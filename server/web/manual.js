// The manual, which the server holds, so that it needs neither a token nor a way out to the web.

import { ApiError, request } from "./api.js";
import { el, fill, manualLink } from "./dom.js";
import { markdown } from "./markdown.js";

const FRONT = "README";

/**
 * Files of the source have no address on a server.
 * @param {string} page
 * @returns {import("./markdown.js").Resolver}
 */
const resolverFor = (page) => (target) => {
  if (/^https?:/.test(target)) return target;
  const [path, heading] = target.split("#");
  const name = path.slice(path.lastIndexOf("/") + 1);
  if (name === "openapi.yaml") return "v1/openapi.json";
  if (/^(docs\/)?images\//.test(path)) return `web/${name}`;
  if (!/^((docs\/|\.\.\/)?[\w-]+\.md)?$/.test(path)) return null;
  return `#/manual/${name.slice(0, -3) || page}${heading ? `/${heading}` : ""}`;
};

/**
 * @param {HTMLElement} view
 * @param {AbortSignal} signal
 * @param {string} [page]
 * @param {string} [heading]
 */
export async function showManual(view, signal, page, heading = "") {
  page ||= FRONT;
  if (!/^[\w-]+$/.test(page)) throw new ApiError({ detail: "The manual has no such page." });
  const [text, front] = await Promise.all(
    [page, FRONT].map(async (name) => (await request(`web/${name}.md`, { signal })).text()),
  );
  const pages = [...front.matchAll(/^\| \[([^\]]+)\]\(docs\/([\w-]+)\.md\)/gm)];
  const links = [["", "Overview", FRONT], ...pages].map(([, title, name]) => {
    const link = manualLink(name, title);
    if (name === page) link.setAttribute("aria-current", "page");
    return el("li", {}, link);
  });
  const article = el("article", { class: "card" }, markdown(text, resolverFor(page)));
  document.title = `${article.querySelector("h1")?.textContent} · Fano`;
  fill(view, [
    el("div", { class: "manual" }, article, el("ul", { "aria-label": "Contents" }, links)),
  ]);
  await Promise.allSettled([...article.querySelectorAll("img")].map((image) => image.decode()));
  [...article.querySelectorAll("[data-anchor]")]
    .find((one) => encodeURI(String(one.getAttribute("data-anchor"))) === heading)
    ?.scrollIntoView();
}
