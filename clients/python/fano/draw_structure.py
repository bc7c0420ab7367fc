"""A structure drawn to scale, from its spec alone."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterable
from typing import Any

from .errors import Json, spec_error
from .labels import axes, in_legend, literal, with_unit
from .optional import require
from .outlines import Piece, items, pieces
from .spec import Spec, load_spec

KNOWN_COLORS = {
    "vacuum|air": "#ffffff", "pec": "#565d68", "au(-.*)?|gold": "#e3b23c", "water": "#dcefff",
    "ag(-.*)?|silver": "#bcc2ca", "al|metal": "#9ba7b6", "cu|copper": "#c87f4a",
    "glass|silica|sio2|bk7": "#b5dcd4"}
OTHER_COLORS = ["#6f9fd0", "#c9a7d8", "#8fc276", "#f0a892", "#d8cf86", "#5fb6ba", "#b98a9a",
                "#8f8fd8", "#b5a07a", "#e58fc0"]
SHEET_COLORS = ["#222222", "#b3261e", "#1c4f93"]  # a thin line has to be dark
MARGIN = 0.25  # of the period or the structure's height, in each half-space
MOST_STRETCH = 5  # a picture that is this much taller than wide is not drawn to scale
THIN = 0.004  # of the picture: a thinner piece gets a hairline


def _palette(names: Iterable[str]) -> dict[str, str]:
    colors: dict[str, str] = {}
    others = itertools.cycle(OTHER_COLORS)
    for name in dict.fromkeys(names):
        known = [color for pattern, color in KNOWN_COLORS.items()
                 if re.fullmatch(pattern, name.lower()) and color not in colors.values()]
        colors[name] = known[0] if known else next(others)
    return colors


def _copies(piece: Piece, period: float, width: float) -> list[list[complex]]:
    """In every period where it shows. Those of an endless piece are one polygon, with no seam."""
    xs = [point.real for point in piece.points]
    shifts = range(math.ceil(-max(xs) / period), math.floor((width - min(xs)) / period) + 1)
    copies = [[point + m * period for point in piece.points] for m in shifts]
    if not piece.endless:
        return copies
    half = len(piece.points) // 2
    return [[*(point for copy in copies for point in copy[:half]),
             *(point for copy in reversed(copies) for point in copy[half:])]]


def _sheet(sheet: Json, period: float) -> Piece:
    middle = complex(sheet.get("center", period / 2), sheet["y"])
    half = sheet.get("width", period) / 2
    return Piece(sheet["material"], [middle - half, middle + half])


def plot_structure(spec: Spec, ax: Any = None, *, periods: int = 2) -> Any:
    """Draw the materials, sheets and probes of a spec, or of a bare geometry; return the axes."""
    if not 1 <= periods <= 100:
        raise ValueError(f"periods must be from 1 to 100, not {periods}")
    whole = load_spec(spec)
    try:
        geometry = {"above": "vacuum", "below": "vacuum", **items(whole.get("geometry", whole))[0]}
        period = float(geometry["period"])
        if not period > 0:
            raise ValueError("its period is not positive")
        solids = [piece for piece in pieces(geometry) if piece.points]
        sheets = [_sheet(sheet, period) for sheet in items(geometry.get("sheets"))]
        probes = [complex(*point) for point in whole.get("probes") or []]
        downward = sorted(solids + sheets, key=lambda piece: -max(p.imag for p in piece.points))
        colors = _palette([geometry["above"], *(piece.material for piece in downward),
                           geometry["below"]])
        of_sheets = dict.fromkeys(piece.material for piece in sheets)
        colors.update(zip(of_sheets, itertools.cycle(SHEET_COLORS)))
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise spec_error("/geometry", f"cannot be drawn: {cause}") from None

    heights = [0, *(point.imag for piece in solids + sheets for point in piece.points),
               *(point.imag for point in probes)]
    margin = MARGIN * max(period, max(heights) - min(heights))
    low, high, width = min(heights) - margin, max(heights) + margin, periods * period
    halves = [Piece(geometry[side], [1j * y, period + 1j * y, period + 0j, 0j], True)
              for side, y in (("above", high), ("below", low))]
    ax = axes(ax)
    collections = require("matplotlib.collections")

    def drawn(found: list[Piece]) -> tuple[list[Any], list[Piece]]:
        copies = [(copy, piece) for piece in found for copy in _copies(piece, period, width)]
        return ([[(point.real, point.imag) for point in copy] for copy, _ in copies],
                [piece for _, piece in copies])

    def is_thin(piece: Piece) -> bool:
        xs, ys = [p.real for p in piece.points], [p.imag for p in piece.points]
        return min((max(xs) - min(xs)) / width, (max(ys) - min(ys)) / (high - low)) < THIN

    # Smoothed edges would let a layer shine through along the rim of its slit.
    outlines, owners = drawn(halves + solids)
    ax.add_collection(collections.PolyCollection(
        outlines, color=[colors[piece.material] for piece in owners], antialiased=False,
        linewidths=[0.7 * is_thin(piece) for piece in owners]))
    outlines, owners = drawn(sheets)
    if sheets:
        ax.add_collection(collections.LineCollection(
            outlines, colors=[colors[piece.material] for piece in owners], linewidths=2.5))
    line, patch = require("matplotlib.lines").Line2D, require("matplotlib.patches").Patch
    keys = [line([], [], color=color, linewidth=2.5) if name in of_sheets
            else patch(facecolor=color, edgecolor="0.4", linewidth=0.5)
            for name, color in colors.items()]
    if probes:
        keys += ax.plot([p.real if 0 <= p.real <= width else p.real % period for p in probes],
                        [p.imag for p in probes], "+", color="crimson")
    ax.legend(keys, [*(in_legend(literal(name)) for name in colors), *["probe"] * bool(probes)],
              loc="upper left", bbox_to_anchor=(1.01, 1), borderaxespad=0, fontsize="small")
    ax.set(xlim=(0, width), ylim=(low, high), xlabel=with_unit("x", whole),
           ylabel=with_unit("y", whole), title=literal(str(whole.get("name") or "")),
           aspect="equal" if high - low < MOST_STRETCH * width else "auto")
    return ax
