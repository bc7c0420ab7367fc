"""Resonances marked on the axes of a spectrum."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from .entries import Entries, Point, Resonance
from .errors import Json, warn
from .labels import MEANINGS, Meaning, in_legend, next_color, show_legend, sweeps_a_length
from .optional import require
from .draw_bands import METRES, period_at

LABEL_ROOM = 0.13  # of the axes' width
MOST_SHADED = 12  # more would hide the curves


def _scale(of: Json, to: Json) -> float:
    """What takes a length of one spec to the other's unit."""
    units = of["length_unit"], to["length_unit"]
    if units[0] == units[1]:
        return 1.0
    if "none" in units:
        raise ValueError(f"these axes have lengths in {units[1]}, and this result in {units[0]}")
    return METRES[units[0]] / METRES[units[1]]


def _side(spec: Json) -> str:
    """The half-space in which its angles are measured."""
    geometry = spec["geometry"]
    is_alike = geometry.get("above") == geometry.get("below")
    return "above" if is_alike else str((spec.get("spectrum") or {}).get("from", "above"))


def _angle(spec: Json, point: Point, mode: Resonance, side: str) -> float:
    """At which light from that side has the mode's κ; NaN if there is none."""
    if point.angle is not None and side == _side(spec):
        return point.angle
    kappa, across = (mode.kappa or 0).real, (mode.kappa_z or 0).real
    zone = 2 * math.pi / period_at(spec, point.parameter)

    def index_at(line: Json) -> float:
        """A light line gives the index of its half-space, at its own k."""
        grown = 1 if point.angle is None else line["k"] / mode.k.real
        return float(math.hypot(grown * kappa + zone * line["order"], grown * across) / line["k"])

    geometry = spec["geometry"]
    side = side if geometry.get("above") != geometry.get("below") else "above"
    known = sorted((line["k"], index_at(line)) for line in point.light_lines
                   if line["side"] == side and line["k"] > 0)
    if not known:
        return math.nan if kappa or across else 0.0
    index = float(require("numpy").interp(mode.k.real, *zip(*known)))
    sine = math.copysign(math.hypot(kappa, across), point.angle or kappa) / (index * mode.k.real)
    return math.degrees(math.asin(sine)) if abs(sine) < 1 else math.nan


def _place(spec: Json, point: Point, mode: Resonance, of: Json) -> Json:
    """Where a mode lies among the inputs of the spectrum `of`."""
    kappa, across = point.kappa or 0, point.kappa_z or 0
    tilt = math.degrees(math.atan2(across * math.copysign(1, kappa), abs(kappa)))
    pointer, theirs = ((each.get("sweep") or {}).get("pointer") for each in (spec, of))
    parameter = point.parameter if pointer == theirs else None
    if parameter is not None and sweeps_a_length(spec):
        parameter *= _scale(spec, of)
    return {"wavelength": 2 * math.pi / mode.k.real * _scale(spec, of), "parameter": parameter,
            "angle": _angle(spec, point, mode, _side(of)),
            "azimuth": tilt if point.azimuth is None else point.azimuth}


def _in_view(result: Entries, meaning: Meaning) -> list[tuple[Resonance, Json]]:
    """The modes at the spectrum's own values of each input that is not on an axis, if any are."""
    found = [(mode, _place(result.spec, point, mode, meaning.spec))
             for point in result.points or result.lines for mode in point.resonances]
    for name in ("parameter", "angle", "azimuth"):
        shown = {round(getattr(row, name) or 0, 9) for row in meaning.rows}
        if not shown or name in (meaning.across, meaning.up):
            continue
        here = [(mode, place) for mode, place in found
                if place[name] is None or round(place[name], 9) in shown
                or (name == "azimuth" and place["angle"] == 0)]
        if found and not here:
            warn(f"none of these resonances has the spectrum's {name}, so all are marked, though "
                 "its lines lie elsewhere")
        found = here or found
    return found


def _on_map(places: Sequence[Json], ax: Any, meaning: Meaning, look: Json) -> None:
    dots = [(place[meaning.across], place[meaning.up]) for place in places]
    if any(None in dot for dot in dots):
        raise ValueError("these axes show a parameter which these resonances do not sweep")
    ax.plot([x for x, _ in dots], [y for _, y in dots], scalex=False, scaley=False, **{
        "linestyle": "none", "marker": "o", "markersize": 4, "color": "white",
        "markeredgecolor": "black", "markeredgewidth": 0.6, **look})


def mark_centres(ax: Any, modes: Sequence[Resonance], scale: float, look: Json) -> None:
    """A mark over each centre. Where they are few, also each one's width and Q."""
    found = sorted((2 * math.pi / mode.k.real * scale, mode.q or 0) for mode in modes)
    low, high = sorted(ax.get_xlim())
    if ax.has_data():
        found = [(x, q) for x, q in found if low <= x <= high]
    if not found:
        return
    over, taken = ax.get_xaxis_transform(), low
    marks, = ax.plot([x for x, _ in found], [0.985] * len(found), transform=over,
                     **{"linestyle": "none", "marker": "v", "markersize": 5, **look})
    room, following = LABEL_ROOM * (high - low), [*(x for x, _ in found[1:]), high]
    for (x, q), after in zip(found, following) if len(found) <= MOST_SHADED else []:
        if q:
            left, right = x - x / q / 2, x + x / q / 2
            ax.add_artist(require("matplotlib.patches").Rectangle(
                (left, 0), right - left, 1, transform=over, color=marks.get_color(), alpha=0.1,
                linewidth=0.6, zorder=0))
        leftward = after - x < room
        fits = not leftward or x - taken > room
        taken = x if leftward else x + room
        if q and fits:
            ax.annotate(f"Q {q:.0f}" if 100 <= q < 1e5 else f"Q {q:.3g}", (x, 0.98),
                        xycoords=over, xytext=(-5 if leftward else 5, 1), va="top",
                        textcoords="offset points", ha="right" if leftward else "left",
                        size="small", color=marks.get_color())


def mark_modes(result: Entries, ax: Any, label: str | None = None, **style: Any) -> Any:
    if result.task == "propagation" or (result.task == "spectrum" and not result.lines):
        raise ValueError("this result has no resonances to mark: solve for them, or let Fano "
                         "choose the spectrum's wavelengths")
    meaning = MEANINGS.get(ax) or Meaning("wavelength", "", result.spec)
    look = {**style, "label": in_legend("resonance" if label is None else label)}
    if meaning.spec.get("task") == "spectrum" and meaning.up in ("angle", "azimuth", "parameter",
                                                                 "wavelength"):
        _on_map([place for _, place in _in_view(result, meaning)], ax, meaning, look)
    elif meaning.across == "wavelength":
        mark_centres(ax, [mode for mode, _ in _in_view(result, meaning)],
                     _scale(result.spec, meaning.spec),
                     {"color": style.get("color") or next_color(ax), **look})
    else:
        raise ValueError("resonances can be marked on a map, or against the wavelength; these axes "
                         f"show the {meaning.across}")
    show_legend(ax)
    return ax
