// A spectrum: its plot, the field of the chosen row, its structure, and the tables of its numbers.

import { card, el } from "./dom.js";
import { FieldView } from "./field.js";
import { counted, number } from "./format.js";
import { inWords } from "./inputs.js";
import { OverlayControls } from "./overlays.js";
import { probeLines } from "./probes.js";
import { linesTable, listOf } from "./spectrum-lines.js";
import { SpectrumPlot } from "./spectrum-plot.js";
import { structureCard } from "./structure.js";
import { Table, errorColumn } from "./table.js";

export class SpectrumView {
  /**
   * @param {Subject} subject
   * @param {Result} result
   * @param {AbortSignal} signal
   */
  constructor(subject, result, signal) {
    /** @type {SpectrumPlot} */
    const plot = new SpectrumPlot(result.spec, subject, () => this.followChoice());
    this.plot = plot;
    plot.show(result);
    const { units, rows, lines, outputs, slices } = plot;
    this.field = new FieldView(subject, units, signal);
    this.field.content = "Click the spectrum, or a row, to see the field there.";
    /** @type {SpectrumRow | null} the one whose field is shown */
    this.row = null;

    /** @type {Table<SpectrumRow>} */
    this.table = new Table("Efficiencies", {
      choose: (row) => plot.choose(row),
      isChosen: (row) => row === plot.chosen,
    });
    this.table.update(
      [
        ...slices.inputs.map((input, i) => (i || !lines.length ? input : { ...input, digits: 11 })),
        ...outputs.map((output) => ({ ...output, digits: 6 })),
        errorColumn((row) => row),
      ],
      rows,
    );
    const listed = listOf(lines);
    this.lines = linesTable(listed, units, {
      choose: (line) => plot.zoom(line),
      isChosen: ({ resonance }) => resonance === plot.line?.resonance,
    });
    const overlays = new OverlayControls(subject.id, () => plot.plot.redraw(), signal);
    this.element = el(
      "div",
      {},
      el(
        "div",
        { class: "pair" },
        card("Spectrum", [plot.tools], plot.plot.box, overlays.element),
        el(
          "div",
          { class: "stack" },
          listed.length > 0 &&
            card(
              counted(listed.length, "line"),
              [el("span", { class: "quiet" }, "Click one to see it close up, with its field.")],
              el("div", { id: "lines" }, this.lines.element),
            ),
          this.field.element,
          structureCard(result, subject, signal),
        ),
      ),
      card(counted(rows.length, "row"), [], this.table.element),
    );
  }

  followChoice() {
    const { chosen: row, rows, slices, outputs } = this.plot;
    this.lines.reveal();
    if (!row || row === this.row) return;
    this.row = row;
    const facts = [
      ...slices.inputs.map((input) => inWords(input, row, 9)),
      ...outputs.slice(0, 3).map(({ label, value }) => `${label} ${number(value(row), 4)}`),
    ];
    this.field.show(`points/${rows.indexOf(row)}/field`, facts, probeLines(row.probes));
    this.table.reveal();
  }
}
