"""A spectrum: as curves, or as a map where they are many."""

from __future__ import annotations

import cmath
import math
from typing import Any, Callable

from . import grid
from .entries import Efficiencies, Entries, Jones
from .errors import Json
from .labels import MEANINGS, Meaning, in_legend, input_label, literal, show_legend
from .optional import require
from .draw_marks import mark_centres

SPECTRUM_QUANTITIES = ["reflectance", "transmittance", "absorptance"]
# In their place where T is not always 0, and misses over VISIBLE of the power in a lossy far side.
SMOOTH_QUANTITIES = ["reflectance", "far_side_power", "structure_loss"]
VISIBLE = 1e-3
MOST_CURVES = 10  # more than these are drawn as a map
MAP_COLUMNS = 800

Reading = Callable[[Efficiencies], float]


def readings(result: Entries) -> dict[str, Reading]:
    """What can be plotted of a spectrum, by name."""
    def total(name: str) -> Reading:
        return lambda row: float(getattr(row, name))

    def share(member: str, key: int | str) -> Reading:
        return lambda row: float(getattr(row, member).get(key, math.nan))

    def phase(side: str, order: int, part: str) -> Reading:
        def read(row: Efficiencies) -> float:
            amplitude = getattr(row, side).get(order, math.nan)
            return math.degrees(cmath.phase(getattr(amplitude, part, amplitude)))
        return read

    def strength(index: int) -> Reading:
        return lambda row: row.probes[index].strength if row.probes else math.nan

    def keys(member: str) -> list[Any]:
        return sorted({key for row in result.spectrum for key in getattr(row, member)})

    has_jones = any(isinstance(r, Jones) for row in result.spectrum for r in row.r.values())
    return {
        **{name: total(name) for name in [*SPECTRUM_QUANTITIES, "far_side_power"]},
        "structure_loss": lambda row: row.absorptance + row.transmittance - row.far_side_power,
        **{f"{member}_{key}": share(member, key)
           for member in ("reflected", "transmitted", "absorbed") for key in keys(member)},
        **{f"{side}_phase_{order}{part and '_'}{part}": phase(side, order, part) for side in "rt"
           for order in keys(side) for part in (Jones._fields if has_jones else [""])},
        **{f"probe_{index}_E_abs": strength(index)
           for index in range(len(result.spec.get("probes", [])))}}


def _bands_on_map(result: Entries, ax: Any, up: str) -> None:
    points = sorted(result.lines, key=lambda point: float(getattr(point, up)))
    found = [{mode.band: 2 * math.pi / mode.k.real for mode in point.resonances}
             for point in points]
    for band in {band for point in found for band in point} - {None}:
        ax.plot([point.get(band, math.nan) for point in found],
                [getattr(point, up) for point in points], ".-", color="white", linewidth=1,
                markersize=3)


def _map(result: Entries, ax: Any, across: str, up: str, quantity: str) -> None:
    reading = readings(result)[quantity]
    values = {(getattr(row, across), getattr(row, up)): reading(row) for row in result.spectrum}
    xs, ys = (sorted(set(axis)) for axis in zip(*values))
    if result.lines:  # each row has wavelengths of its own
        numpy = require("numpy")
        curves: dict[float, list[tuple[float, float]]] = {y: [] for y in ys}
        for (x, y), value in sorted(values.items()):
            curves[y].append((x, value))
        xs = numpy.linspace(xs[0], xs[-1], MAP_COLUMNS)
        cells = [numpy.interp(xs, *zip(*curves[y])) for y in ys]
        _bands_on_map(result, ax, up)
    else:
        cells = [[values.get((x, y), math.nan) for x in xs] for y in ys]
    mesh = ax.pcolormesh(xs, ys, cells, shading="nearest")
    ax.figure.colorbar(mesh, ax=ax, label=literal(quantity))
    ax.set_ylabel(input_label(up, result.spec))


def _default_quantities(result: Entries, only_one: bool) -> list[str]:
    transmits = any(row.transmittance > 0 for row in result.spectrum)
    misses = any(row.far_side_power - row.transmittance > VISIBLE for row in result.spectrum)
    quantities = SMOOTH_QUANTITIES if transmits and misses else SPECTRUM_QUANTITIES
    return [quantities[transmits]] if only_one else quantities


def draw_spectrum(result: Entries, ax: Any, quantity: str | None, label: str | None,
                  along: str | None, style: Json) -> None:
    """Against the first of wavelength, angle, azimuth and parameter that varies."""
    spec = result.spec
    if result.lines and along not in (None, "wavelength"):
        raise ValueError(f"each {along} has wavelengths of its own, so plot along the wavelength")
    varying = [name for name in grid.sizes(spec)
               if len({getattr(row, name) for row in result.spectrum}) > 1]
    across = along or (varying or ["wavelength"])[0]
    others = [name for name in varying if name != across]
    curves: dict[tuple[float, ...], list[Efficiencies]] = {}
    for row in result.spectrum:
        curves.setdefault(tuple(getattr(row, name) for name in others), []).append(row)
    quantities = [quantity] if quantity else _default_quantities(result, bool(others))
    ax.set_xlabel(input_label(across, spec))
    if len(others) == 1 and len(curves) > MOST_CURVES:
        _map(result, ax, across, others[0], quantities[0])
        if label is not None:
            ax.set_title(label)
        MEANINGS[ax] = Meaning(across, others[0], spec, result.spectrum)
        return
    read = readings(result)
    for values, rows in curves.items():
        rows.sort(key=lambda row: float(getattr(row, across)))
        for name in quantities:
            symbol = name[0].upper() if name in SPECTRUM_QUANTITIES else literal(name)
            words = [*filter(None, [label]), *([] if label and quantity else [symbol]),
                     *(f"{input_label(other, spec)} {value:g}"
                       for other, value in zip(others, values))]
            line, = ax.plot([getattr(row, across) for row in rows], [*map(read[name], rows)],
                            **{"marker": "o" if len(rows) == 1 else "", **style},
                            label=in_legend(", ".join(words)))
    modes = [mode for point in result.lines for mode in point.resonances]
    if modes:
        mark_centres(ax, modes, 1, {"color": "black", "label": "line"} if label is None
                     else {"color": line.get_color()})
    if len(curves) <= MOST_CURVES:
        show_legend(ax)
    ax.set_ylabel("phase (degrees)" if quantities[0].startswith(("r_phase", "t_phase"))
                  else "|E| / |E0|" if quantities[0].startswith("probe_")
                  else "fraction of the incident power")
    MEANINGS[ax] = Meaning(across, quantities[0], spec, result.spectrum)
