// Chooses the view from the address, and looks after the token.
//
//   #/                 a new job
//   #/sliders          the same, with its sliders
//   #/jobs             the list
//   #/jobs/ID[/P/M]    a job, with mode M of point P chosen
//   #/manual/PAGE[/H]  a page of the manual, at its heading H

import { access, token } from "./api.js";
import { byId, el, fill, notify } from "./dom.js";
import { showEditor } from "./editor.js";
import { showJob } from "./job.js";
import { showJobs } from "./jobs.js";
import { showManual } from "./manual.js";
import { showHealth } from "./server.js";

const view = byId("view");
const dialog = /** @type {HTMLDialogElement} */ (byId("token-dialog"));
const tokenInput = /** @type {HTMLInputElement} */ (byId("token"));
let current = new AbortController();
let needsToken = false;

function askForToken(reason = "") {
  byId("token-reason").hidden = !reason;
  byId("token-reason").textContent = reason;
  if (dialog.open) return;
  tokenInput.value = "";
  dialog.returnValue = "";
  dialog.showModal();
}

function route() {
  current.abort();
  const { signal } = (current = new AbortController());
  const [, section, id, ...wanted] = location.hash.split("/");
  const page = ["jobs", "manual"].includes(section) ? section : "editor";
  for (const name of ["editor", "jobs", "manual"])
    byId(`nav-${name}`).setAttribute("aria-current", name === page ? "page" : "false");
  notify(null);
  fill(view, []);
  showHealth(signal).catch(() => null);
  if (needsToken && !token.get() && page !== "manual") {
    fill(view, [
      el("p", { class: "empty" }, "This server needs a token: press Token to enter yours."),
    ]);
    askForToken();
    return;
  }
  const shown =
    page === "manual"
      ? showManual(view, signal, id, wanted[0])
      : page === "editor"
        ? showEditor(view, signal, section === "sliders")
        : id
          ? showJob(view, signal, id, wanted.map(Number))
          : showJobs(view, signal);
  shown.catch((error) => signal.aborted || notify(error));
}

byId("token-open").addEventListener("click", () => askForToken());
access.addEventListener("unauthorized", () =>
  askForToken(token.get() ? "The server does not accept that token." : "The server needs a token."),
);
dialog.addEventListener("close", () => {
  if (dialog.returnValue === "save") token.set(tokenInput.value.trim());
  if (dialog.returnValue === "forget") token.forget();
  if (dialog.returnValue) route();
});

// No token goes with this request, so that a stale one cannot keep the page from starting.
fetch("v1/info")
  .then((reply) => reply.json())
  .catch(() => ({}))
  .then((info) => {
    byId("version").textContent = `Fano ${info.version ?? ""}`;
    needsToken = info.authentication === "token";
    addEventListener("hashchange", () => {
      route();
      view.focus({ preventScroll: true });
      scrollTo(0, 0);
    });
    route();
  });
