"""A result for people to read: as text, and as HTML in a notebook."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from .entries import Efficiencies, Entries, Entry, Resonance, Wave

MOST_ROWS = 20  # of a table in a notebook
MOST_WARNINGS = 10


def _shown(value: float | None, form: str) -> str:
    return "-" if value is None else format(value, form)


def _if_given(name: str, value: complex | None) -> dict[str, str]:
    return {} if value is None else {name: f"{value:.6g}"}


def _mode_cells(mode: Resonance) -> dict[str, str]:
    bound = _shown(mode.q_lower_bound, ".3g")
    return {
        **({"kappa": f"{mode.kappa:.6g}"} if mode.angle is None
           else {"angle": f"{mode.angle:.6g}"}),
        **(_if_given("kappa_z", mode.kappa_z) if mode.angle is None
           else _if_given("azimuth", mode.azimuth)),
        "Re k": f"{mode.k.real:#.8g}", "Im k": f"{mode.k.imag:#.6g}",
        "error": _shown(None if mode.error is None else abs(mode.error), ".0e"),
        "wavelength": _shown(mode.wavelength, "#.6g"),
        "Q": f">{bound}" if mode.q is None else f"{mode.q:#.4g}",
        **{f"nm/RIU {name}": _shown(shift, ".1f") for name, shift in mode.nm_per_riu.items()},
        **{f"{name} share": f"{share:.3f}" for name, share in mode.polarization_share.items()
           if name == "Hz"},
        "kind": mode.kind, "character": mode.character,
        **{f"{axis} parity": parity for axis, parity in mode.parity.items() if parity}}


def _spectrum_cells(row: Efficiencies, digits: int) -> dict[str, str]:
    return {"wavelength": f"{row.wavelength:.{digits}g}", "angle": f"{row.angle:.4g}",
            **_if_given("azimuth", row.azimuth),
            "R": f"{row.reflectance:.6f}", "T": f"{row.transmittance:.6f}",
            "A": f"{row.absorptance:.6f}", "error": _shown(row.error, ".0e")}


def _wave_cells(wave: Wave) -> dict[str, str]:
    return {"wavelength": f"{wave.wavelength:.6g}", "Re kappa": f"{wave.kappa.real:#.8g}",
            "Im kappa": f"{wave.kappa.imag:#.6g}",
            "error": _shown(None if wave.error is None else abs(wave.error), ".0e"),
            "effective index": f"{wave.effective_index.real:#.7g}",
            "decay length": _shown(wave.decay_length, "#.5g"),
            "toward": "+x" if wave.direction > 0 else "-x"}


def _cells(result: Entries, entry: Entry) -> dict[str, str]:
    swept = {"parameter": _shown(entry.parameter, ".6g")} if result.spec.get("sweep") else {}
    if isinstance(entry, Efficiencies):
        return {**swept, **_spectrum_cells(entry, 12 if result.lines else 6)}
    return {**swept, **(_wave_cells(entry) if isinstance(entry, Wave) else _mode_cells(entry))}


def table(result: Entries) -> str:
    entries: Sequence[Entry] = result.spectrum or result.modes
    rows = [_cells(result, entry) for entry in entries]
    if not rows:
        return "No waves." if result.task == "propagation" else "No resonances."
    names = {name: None for row in rows for name in row}
    widths = {name: max(len(name), *(len(row.get(name, "")) for row in rows)) for name in names}
    lines = ["  ".join(row.get(name, "-").rjust(width) for name, width in widths.items())
             for row in [dict(zip(widths, widths)), *rows]]
    return "\n".join(line + "  (not converged)" * (converged is False) for line, converged
                     in zip(lines, [None, *(entry.converged for entry in entries)]))


def _html_table(result: Entries, entries: Sequence[Entry]) -> str:
    """The first and last rows of a long one. Resonances lead with what a spectrometer shows."""
    half, left_out = MOST_ROWS // 2, len(entries) - MOST_ROWS
    rows = []
    for entry in [*entries[:half], *entries[-half:]] if left_out > 0 else entries:
        cells = _cells(result, entry)
        if isinstance(entry, Resonance) and entry.wavelength:
            order = [*cells]
            cells = {**dict.fromkeys(order[:order.index("Re k")], ""), "wavelength": "",
                     "linewidth": _shown(entry.linewidth, "#.4g"), "Q": "", **cells}
        rows.append({**cells, **({"note": "not converged"} if entry.converged is False else {})})
    names = {name: None for row in rows for name in row}
    body = ["".join(f"<td>{escape(row.get(name, ''))}</td>" for name in names) for row in rows]
    if left_out > 0:
        body.insert(half, f'<td colspan="{len(names)}" style="text-align: center">'
                          f"… {left_out} more rows …</td>")
    head = "".join(f"<th>{escape(name)}</th>" for name in names)
    return (f"<table style='white-space: nowrap'><thead><tr>{head}</tr></thead><tbody>"
            f"{''.join(f'<tr>{row}</tr>' for row in body)}</tbody></table>") if rows else ""


def html(result: Entries) -> str:
    unit = result.spec["length_unit"].replace("um", "µm")
    about = result.summary + f"; lengths in {unit}" * (unit != "none")
    if result.partial:
        about += f"; {len(result.partial['finished'])} of {result.partial['total']} points finished"
    notes = [warning["detail"] for warning in result.warnings]
    if len(notes) > MOST_WARNINGS:
        notes[MOST_WARNINGS:] = [f"and {len(notes) - MOST_WARNINGS} more, in .warnings"]
    lines = [mode for point in result.lines for mode in point.resonances]
    return "".join([
        # These classes keep a notebook from reading dollar signs as mathematics.
        '<div class="tex2jax_ignore mathjax_ignore" style="overflow-x: auto">',
        f"<p><b>{escape(result.spec.get('name') or 'Fano')}</b>: {escape(about)}</p>",
        *(f"<p>Warning: {escape(note)}</p>" for note in notes),
        f"<p>Lines:</p>{_html_table(result, lines)}<p>Spectrum:</p>" * bool(lines),
        _html_table(result, result.spectrum or result.modes), "</div>"])
