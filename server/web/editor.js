// The view in which a spec is written: as a form or as JSON, beside its cell, materials and cost.

import { ApiError, json, submit, validate } from "./api.js";
import { drawCell } from "./cell.js";
import {
  InputError,
  banner,
  button,
  card,
  el,
  fileButton,
  fill,
  inline,
  manualLink,
  saveBlob,
  select,
  tabs,
} from "./dom.js";
import { layout } from "./form-task.js";
import { Form } from "./form.js";
import { bytes, counted, duration, jsonText, percent } from "./format.js";
import { MaterialView } from "./material-view.js";
import { child, describe, isObject, set } from "./pointer.js";
import { Sliders } from "./sliders.js";

const DRAFT_KEY = "fano-draft";
const TYPING_PAUSE_MS = 250;
const EMPTY_SPEC = '{"length_unit": "nm", "geometry": {}}';
const PANES = ["Unit cell", "n and k", "Sliders"];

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
 * The spec in a file, which may be a result. Any other file is refused, and leaves the draft alone.
 * @param {string} text
 * @param {string} name
 */
function specIn(text, name) {
  const parsed = parseObject(text);
  if (parsed?.stats && isObject(parsed.spec)) return jsonText(parsed.spec);
  if (/^\s*\{/.test(text) && /"(geometry|length_unit)"/.test(text)) return text;
  throw new InputError(
    `${name} is not a spec in JSON, so the form is unchanged. A table of n and k goes under ` +
      "Materials, as a measured table. A measured spectrum goes under a plot, at Compare with.",
  );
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
    const name = () => String(parseObject(this.text)?.name || "spec");
    this.materials = new MaterialView({ id: "", name }, signal);
    this.sliders = new Sliders({ id: "", name }, (...move) => this.setNumber(...move), signal);
    this.panes = el(
      "div",
      { class: "panes" },
      this.cell,
      this.materials.element,
      this.sliders.element,
    );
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

  /**
   * @param {string} pointer
   * @param {number} value
   */
  setNumber(pointer, value) {
    if (this.source.hidden) return this.form.restructure(() => this.form.set(pointer, value));
    const spec = parseObject(this.source.value);
    if (!spec) return;
    set(spec, pointer, value);
    this.source.value = jsonText(spec);
    this.changed();
  }

  /** @param {string} pane one of PANES */
  showPane(pane) {
    this.panes.classList.toggle("shared", pane !== PANES[0]);
    this.materials.reveal(pane === PANES[1]);
    this.sliders.reveal(pane === PANES[2]);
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
    this.sliders.update(text, spec);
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
    return banner(
      kind,
      faults.map(({ pointer, detail }) => (pointer ? [place(pointer), `: ${detail}`] : detail)),
    );
  }

  /** @param {Validation} validation */
  accept({ spec, estimate, warnings, fits }) {
    this.materials.show(spec, fits);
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
    const given = error.problem.errors ?? [{ pointer: "", detail: error.message }];
    const faults = this.source.hidden ? this.form.reworded(given) : given;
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
 * @param {boolean} sliding whether to start with the sliders
 */
export async function showEditor(view, signal, sliding) {
  /** @type {[{title: string, spec: Spec}[], {materials: Preset[]}]} */
  const [examples, { materials }] = await Promise.all([
    json("web/examples.json", { signal }),
    json("v1/materials", { signal }),
  ]);
  const editor = new Editor(signal);
  editor.form.builtIn = materials;
  const pane = PANES[sliding ? 2 : 0];
  const start = (/** @type {string} */ text) => {
    picker.value = "";
    return editor.load(text);
  };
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
        button("Empty form", () => start(EMPTY_SPEC)),
        fileButton("Open…", (text, name) => start(specIn(text, name))),
        button("Save", () => editor.save()),
      ),
    ),
    el(
      "div",
      { class: "editor", keydown },
      card(
        "Spec",
        [manualLink("spec", "Help"), el("div", { class: "tabs" }, editor.tabs)],
        editor.form.element,
        editor.source,
      ),
      el(
        "div",
        { class: "side" },
        card(
          tabs(PANES, pane, (label) => editor.showPane(label)),
          [],
          editor.panes,
        ),
        el("div", { class: "launch" }, editor.verdict, run),
      ),
    ),
  ]);
  await editor.load(draft ?? jsonText(examples[0].spec));
  editor.showPane(pane);
}
