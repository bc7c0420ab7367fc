"""Resonances and waves: as bands, or in the complex plane."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

from . import grid
from .entries import Entries, Mode, Point, Resonance
from .errors import Json
from .labels import (MEANINGS, Meaning, in_legend, input_label, literal, next_color, show_legend,
                     with_unit)
from .optional import require

# Members of a resonance and of a wave, with their labels. {} is the unit of length.
RESONANCE_QUANTITIES = {
    "wavelength": ("wavelength", "{}"), "k": ("Re k", "1/{}"), "d_over_lambda": ("d / λ", ""),
    "energy_ev": ("energy (eV)", ""), "frequency_thz": ("frequency (THz)", ""), "q": ("Q", ""),
    "linewidth": ("linewidth", "{}"), "group_index": ("group index", "")}
WAVE_QUANTITIES = {"effective_index": ("effective index", ""),
                   "decay_length": ("decay length", "{}"), "kappa": ("Re κ", "1/{}"),
                   "group_index": ("group index", "")}
LOGARITHMIC = ("q", "decay_length")
SHIFT = "nm_per_riu_"  # followed by a material's name
METRES = {"nm": 1e-9, "um": 1e-6, "mm": 1e-3, "m": 1.0}
SPEED_OF_LIGHT = 299792458.0
HBAR_C_IN_EV_METRES = 1.973269804593e-7
LIGHT_STYLES = {"above": ("0.45", "dashed"), "below": ("#3b7dd8", "dotted")}
STEPS_OF_A_DIAGRAM = 200  # a light line is straight in k, and so curved in the wavelength
MOST_NAMED_ROWS = 10


def mode_quantities(result: Entries) -> dict[str, str]:
    known = WAVE_QUANTITIES if result.task == "propagation" else RESONANCE_QUANTITIES
    sensed = sorted({name for mode in result.resonances for name in mode.nm_per_riu})
    return {**{name: with_unit(label, result.spec, form) if form else label
               for name, (label, form) in known.items()},
            **{SHIFT + name: f"nm/RIU, {literal(name)}" for name in sensed}}


def _value(mode: Mode, quantity: str) -> float:
    if quantity.startswith(SHIFT) and isinstance(mode, Resonance):
        value = mode.nm_per_riu.get(quantity[len(SHIFT):])
    else:
        value = getattr(mode, quantity)
    if value is None:
        return math.nan
    return float(abs(value) if quantity in LOGARITHMIC else value.real)


def _modes_of(point: Point) -> list[Mode]:
    return [*point.resonances, *point.waves]


def period_at(spec: Json, parameter: float | None) -> float:
    is_swept = (spec.get("sweep") or {}).get("pointer") == "/geometry/period"
    return float(is_swept and parameter or spec["geometry"]["period"])


def _position(spec: Json, point: Point, name: str) -> float:
    value = float(getattr(point, name))
    return value * period_at(spec, point.parameter) / math.pi if name.startswith("kappa") else value


def _scatter_by_loss(ax: Any, result: Entries, dots: Sequence[tuple[float, float, Mode]]) -> None:
    """By Q, or by decay length. A mode whose decay is too small to resolve is drawn hollow."""
    name = "decay_length" if result.task == "propagation" else "q"
    known = [(x, y, _value(mode, name)) for x, y, mode in dots if _value(mode, name) > 0]
    lossless = [(x, y) for x, y, mode in dots if not _value(mode, name) > 0]
    if known:
        xs, ys, values = zip(*known)
        # Values that are all but equal would each get a colour of their own.
        spread = max(1.0, 1.5 / (max(values) / min(values)) ** 0.5)
        norm = require("matplotlib.colors").LogNorm(min(values) / spread, max(values) * spread)
        drawn = ax.scatter(xs, ys, c=values, s=16, zorder=3, norm=norm)
        bar = ax.figure.colorbar(drawn, ax=ax, label=mode_quantities(result)[name])
        if norm.vmax < 300 * norm.vmin:
            plain = require("matplotlib.ticker").FormatStrFormatter("%g")
            bar.ax.yaxis.set_major_locator(require("matplotlib.ticker").LogLocator(subs=(1, 2, 5)))
            bar.ax.yaxis.set_major_formatter(plain)
            bar.ax.yaxis.set_minor_formatter(require("matplotlib.ticker").NullFormatter())
    if lossless:
        ax.scatter(*zip(*lossless), s=16, zorder=3, facecolors="white", edgecolors="black")


def _from_k(quantity: str, spec: Json) -> Callable[[float, float], float] | None:
    """The quantity as a function of Re k and the period, if it is one."""
    metres = METRES.get(spec["length_unit"], math.nan)
    functions: dict[str, Callable[[float, float], float]] = {
        "k": lambda k, _: k,
        "wavelength": lambda k, _: 2 * math.pi / k if k > 0 else math.nan,
        "d_over_lambda": lambda k, period: k * period / (2 * math.pi),
        "energy_ev": lambda k, _: k / metres * HBAR_C_IN_EV_METRES,
        "frequency_thz": lambda k, _: k / metres * SPEED_OF_LIGHT / (2 * math.pi) / 1e12}
    return functions.get(quantity)


def _crossings(point: Point) -> dict[tuple[str, int, int], float]:
    """A point that version 0.1.0 solved has only the thresholds inside its region."""
    lines = point.light_lines or [{**t, "k": t["k"]["re"]} for t in point.thresholds]
    return {(line["side"], line["order"], line.get("direction", 0)): line["k"] for line in lines}


def _draw_light_lines(ax: Any, spec: Json, rows: list[list[Point]], along: str,
                      quantity: str) -> None:
    convert = _from_k(quantity, spec)
    if convert is None:
        return
    paths: dict[str, list[list[tuple[float, float]]]] = {side: [] for side in LIGHT_STYLES}
    for row in rows:
        steps = math.ceil(STEPS_OF_A_DIAGRAM / len(row))
        places = [(_position(spec, p, along), period_at(spec, p.parameter)) for p in row]
        crossings = [_crossings(point) for point in row]
        for key in sorted({key for found in crossings for key in found}):
            ends = [(*place, found.get(key, math.nan)) for place, found in zip(places, crossings)]
            between = [[a + (b - a) * i / steps if i else a for a, b in zip(start, end)]
                       for start, end in zip(ends, ends[1:]) for i in range(steps)] + [[*ends[-1]]]
            path = [(x, convert(k, period)) for x, period, k in between]
            if path not in paths[key[0]]:
                paths[key[0]].append(path)
    low, high = sorted(ax.get_ylim())
    shown = {side: [path for path in found if any(low <= y <= high for _, y in path)]
             for side, found in paths.items()}
    for side, (color, dashes) in LIGHT_STYLES.items():
        label = f"light line {side}" if paths["below"] else "light line"
        if shown[side]:
            ax.add_collection(require("matplotlib.collections").LineCollection(
                shown[side], colors=color, linestyles=dashes, linewidths=1, zorder=1, gid="light",
                label=None if label in ax.get_legend_handles_labels()[1] else label), autolim=False)


def draw_bands(result: Entries, ax: Any, quantity: str | None, label: str | None,
               along: str | None, light_lines: bool, style: Json) -> None:
    """Against the first input that varies. Each value of the others makes a row of points."""
    spec, sizes = result.spec, grid.sizes(result.spec)
    varying = [name for name, size in sizes.items() if size > 1]
    across = along or (varying or [*sizes])[0]
    others = [name for name in varying if name != across]
    quantity = quantity or ("effective_index" if result.task == "propagation"
                            else "k" if spec["length_unit"] == "none" else "wavelength")
    grouped: dict[tuple[int, ...], list[Point]] = {}
    for point in sorted(result.points, key=lambda point: _position(spec, point, across)):
        place = grid.place(point.index, sizes)
        grouped.setdefault(tuple(place[name] for name in others), []).append(point)
    rows = [grouped[key] for key in sorted(grouped)]

    # Colour tells results apart if they have a label, and otherwise shows the loss.
    named = label is not None or "color" in style
    for row in rows:
        look: Json = {"color": "0.6", "linewidth": 1, **style}
        name = label
        if named:
            look = {"color": style.get("color") or next_color(ax), "marker": "o", "markersize": 3.5,
                    "linewidth": 1, **style}
            name = label and in_legend(label + "".join(
                f", {input_label(other, spec)} {_position(spec, row[0], other):g}"
                for other in others))
        xs = [_position(spec, point, across) for point in row]
        # NaN breaks a band's line at the points where it has no mode.
        found = [{mode.band: _value(mode, quantity) for mode in _modes_of(point)
                  if mode.band is not None} for point in row]
        for band in sorted({band for point in found for band in point}):
            ax.plot(xs, [point.get(band, math.nan) for point in found], **look,
                    label=name if len(rows) <= MOST_NAMED_ROWS else None)
            name = None
        loose = [(x, _value(mode, quantity)) for x, point in zip(xs, row)
                 for mode in _modes_of(point) if mode.band is None]
        if named and loose:
            ax.plot(*zip(*loose), **{**look, "linestyle": "none"}, label=name)
    if not named:
        _scatter_by_loss(ax, result, [(_position(spec, point, across), _value(mode, quantity), mode)
                                      for point in result.points for mode in _modes_of(point)])
    ax.update_datalim([(_position(spec, point, across), 1) for point in result.points],
                      updatey=False)  # also those with no mode
    ax.autoscale_view()
    gaps = [_position(spec, point, across) for point in result.points if not point.complete]
    if gaps:
        ax.plot(gaps, [0.02] * len(gaps), "rx", transform=ax.get_xaxis_transform(),
                label="incomplete search")
    if quantity in LOGARITHMIC and any(_value(mode, quantity) > 0 for mode in result.modes):
        ax.set_yscale("log")
    if light_lines and result.resonances and len(rows) <= MOST_NAMED_ROWS:
        _draw_light_lines(ax, spec, rows, across, quantity)
    ax.set_xlabel(input_label(across, spec))
    ax.set_ylabel(mode_quantities(result)[quantity])
    show_legend(ax)
    MEANINGS[ax] = Meaning(across, quantity, spec)


def _corner_cuts(result: Entries, ax: Any) -> None:
    """Each runs from its threshold straight down, to the edge of the axes."""
    ends = [threshold["k"] for point in result.points for threshold in point.corner_thresholds]
    if ends:
        xs, ys = [k["re"] for k in ends], [k["im"] for k in ends]
        ax.plot(xs, ys, "s", color="green", markersize=4, label="corner threshold")
        bottom, top = ax.get_ylim()
        ax.vlines(xs, bottom, ys, colors="green", linestyles="dotted")
        ax.set_ylim(bottom, top)


def draw_plane(result: Entries, ax: Any, label: str | None, style: Json) -> None:
    """Of k, or of κ for waves."""
    name, symbol = ("kappa", "κ") if result.task == "propagation" else ("k", "k")
    dots = [(getattr(mode, name).real, getattr(mode, name).imag, mode) for mode in result.modes]
    if label is None and not style:
        _scatter_by_loss(ax, result, dots)
    else:
        ax.plot([dot[0] for dot in dots], [dot[1] for dot in dots],
                **{"linestyle": "none", "marker": "o", "markersize": 4, **style},
                label=label and in_legend(label))
    circle = require("matplotlib.patches").Circle
    for point in result.points:
        for suspect in point.suspects:
            ax.plot(suspect[name]["re"], suspect[name]["im"], "x", color="darkorange")
        for gap in point.unsearched:
            center = gap["center"]["re"], gap["center"]["im"]
            ax.add_artist(circle(center, gap["radius"], color="red", alpha=0.15))
    ax.axhline(0, color="0.6", linewidth=1)
    _corner_cuts(result, ax)
    ax.locator_params(axis="x", nbins=5)  # they have many digits
    ax.set_xlabel(with_unit(f"Re {symbol}", result.spec, "1/{}"))
    ax.set_ylabel(with_unit(f"Im {symbol}", result.spec, "1/{}"))
    show_legend(ax)
    MEANINGS[ax] = Meaning(f"Re {name}", f"Im {name}", result.spec)
