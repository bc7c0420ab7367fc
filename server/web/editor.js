// The view in which a spec is written: as a form or as JSON, beside its cell and its cost.

import { ApiError, json, submit, validate } from "./api.js";
import { drawCell } from "./cell.js";
import { button, card, el, fileButton, fill, inline, saveBlob, select } from "./dom.js";
import { layout } from "./form-task.js";
import { Form } from "./form.js";
import { bytes, counted, duration, jsonText, percent } from "./format.js";
import { child, describe, isObject } from "./pointer.js";

const DRAFT_KEY = "fano-draft";
const TYPING_PAUSE_MS = 250;

/** @param {string} text */
function parseObject(text) {
  try {
    const value = JSON.parse(text);
    return isObject(value) ? /** @type {Spec} */ (value) : null;
  } catch {
    return null;
  }
}

/**
 * The tab's draft, which outlives a visit to another view and a reload.
 * @type {string | null}
 */
let draft = sessionStorage.getItem(DRAFT_KEY);

/** @param {string} text */
export function setDraft(text) {
  draft = text;
  try {
    sessionStorage.setItem(DRAFT_KEY, text);
  } catch {
    sessionStorage.removeItem(DRAFT_KEY); // too large to keep: an older one would mislead
  }
}

class Editor {
  /** @param {AbortSignal} signal ends with the view */
  constructor(signal) {
    this.form = new Form(layout, () => this.changed());
    this.source = el("textarea", {
      id: "source",
      "aria-label": "The spec as JSON",
      spellcheck: "false",
      hidden: true,
      input: () => this.changed(),
    });
    this.tabs = [button("Form", () => this.showForm()), button("JSON", () => this.showSource())];
    this.cell = el("div", { id: "cell" });
    this.verdict = el("div", { id: "verdict", role: "status" });
    this.timer = 0;
    this.checking = new AbortController();
    signal.addEventListener("abort", () => this.stopChecking());
  }

  get text() {
    return this.source.hidden ? jsonText(this.form.spec) : this.source.value;
  }

  /** @param {boolean} asSource */
  show(asSource) {
    this.source.hidden = !asSource;
    this.form.element.hidden = asSource;
    this.tabs.forEach((tab, index) =>
      tab.setAttribute("aria-pressed", String(index === Number(asSource))),
    );
    this.changed();
  }

  showSource() {
    this.source.value = this.text;
    this.show(true);
  }

  async showForm() {
    if (!this.source.hidden) await this.load(this.source.value, false);
  }

  /**
   * Text that the form would lose something of (broken JSON, a repeated member) stays text.
   * @param {string} text
   */
  async load(text, asSource = !this.source.hidden) {
    const spec = parseObject(text);
    const members = (/** @type {string} */ source) =>
      source.replace(/"(\\.|[^"\\])*"|[^:]/g, "").length;
    const fits = spec !== null && members(text) === members(JSON.stringify(spec));
    this.source.value = text;
    if (fits) {
      this.form.spec = spec;
      this.form.render();
    }
    this.show(asSource || !fits);
  }

  stopChecking() {
    clearTimeout(this.timer);
    this.checking.abort();
  }

  changed() {
    const text = this.text;
    setDraft(text);
    const spec = parseObject(text);
    if (spec) fill(this.cell, drawCell(spec));
    this.stopChecking();
    this.verdict.dataset.state = "checking";
    this.timer = setTimeout(() => this.check(text), TYPING_PAUSE_MS);
  }

  /** @param {string} text */
  async check(text) {
    const { signal } = (this.checking = new AbortController());
    try {
      this.accept(await validate(text, signal));
    } catch (error) {
      if (!signal.aborted) this.refuse(error);
    }
  }

  /**
   * @param {Fault[]} faults
   * @param {string} kind
   */
  faultList(faults, kind) {
    const place = (/** @type {string} */ pointer) =>
      this.source.hidden
        ? button(describe(pointer), () => this.form.focus(pointer), { class: "link" })
        : el("code", {}, pointer);
    return (
      faults.length > 0 &&
      el(
        "ul",
        { class: `banner ${kind}` },
        faults.map(({ pointer, detail }) =>
          el("li", {}, pointer && [place(pointer), ": "], detail),
        ),
      )
    );
  }

  /** @param {Validation} validation */
  accept({ estimate, warnings, fits }) {
    this.form.showFaults([]);
    this.verdict.dataset.state = "valid";
    const { points, unknowns, seconds, memory_bytes: memory } = estimate;
    const cost = [
      points && counted(points, "point"),
      `about ${counted(Number(unknowns.toPrecision(2)), "unknown")}`,
      bytes(memory),
      seconds && duration(seconds),
    ];
    fill(this.verdict, [
      el(
        "p",
        { class: "banner good" },
        el("strong", {}, "Ready. "),
        `Estimate: ${cost.filter(Boolean).join(", ")}.`,
      ),
      this.faultList(warnings, "warn"),
      this.faultList(
        Object.entries(fits).map(([name, { poles, max_error: worst }]) => ({
          pointer: child("/materials", name),
          detail: `a fit of ${counted(poles, "pole")}, within ${percent(worst)} of the table's ε`,
        })),
        "plain",
      ),
    ]);
  }

  /** @param {unknown} error */
  refuse(error) {
    if (!(error instanceof ApiError)) throw error;
    const faults = error.problem.errors ?? [{ pointer: "", detail: error.message }];
    this.form.showFaults(faults);
    this.verdict.dataset.state = "invalid";
    fill(this.verdict, [this.faultList(faults, "bad")]);
    return faults;
  }

  async submit() {
    this.stopChecking();
    try {
      location.hash = `#/jobs/${(await submit(this.text)).id}`;
    } catch (error) {
      const [first] = this.refuse(error);
      if (first && this.source.hidden) this.form.focus(first.pointer);
    }
  }

  save() {
    saveBlob(new Blob([`${this.text}\n`]), `${parseObject(this.text)?.name || "spec"}.json`);
  }
}

/**
 * @param {HTMLElement} view
 * @param {AbortSignal} signal
 */
export async function showEditor(view, signal) {
  /** @type {{title: string, spec: Spec}[]} */
  const examples = await json("web/examples.json", { signal });
  const editor = new Editor(signal);
  const options = [["", "choose…"], ...examples.map(({ title }, index) => [String(index), title])];
  const picker = select(
    options,
    draft === null ? "0" : "",
    (index) => index && editor.load(jsonText(examples[Number(index)].spec)),
    { id: "example" },
  );
  const run = button("Solve", () => editor.submit(), {
    class: "primary",
    id: "submit",
    title: "Ctrl+Enter",
  });
  const keydown = (/** @type {KeyboardEvent} */ event) =>
    event.key === "Enter" && (event.ctrlKey || event.metaKey) && run.click();

  document.title = "New job · Fano";
  fill(view, [
    el(
      "div",
      { class: "title" },
      el("h1", {}, "New job"),
      el(
        "div",
        { class: "actions" },
        inline("Example", picker),
        fileButton("Open…", (text) => editor.load(text)),
        button("Save", () => editor.save()),
      ),
    ),
    el(
      "div",
      { class: "editor", keydown },
      card("Spec", [el("div", { class: "tabs" }, editor.tabs)], editor.form.element, editor.source),
      el(
        "div",
        { class: "side" },
        card("Unit cell", [], editor.cell),
        el("div", { class: "launch" }, editor.verdict, run),
      ),
    ),
  ]);
  await editor.load(draft ?? jsonText(examples[0].spec));
}
