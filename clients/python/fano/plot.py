"""A result drawn with matplotlib: this chooses the kind of plot."""

from __future__ import annotations

from typing import Any

from . import grid
from .entries import Entries
from .labels import MEANINGS, axes, literal, unit_of
from .draw_bands import draw_bands, draw_plane, mode_quantities
from .draw_marks import mark_modes
from .draw_spectrum import draw_spectrum, readings


def plot(result: Entries, ax: Any, quantity: str | None, *, label: str | None = None,
         along: str | None = None, light_lines: bool = True, **style: Any) -> Any:
    is_spectrum = result.task == "spectrum"
    known = [*readings(result)] if is_spectrum else [*mode_quantities(result)]
    if quantity is not None and quantity not in known:
        raise ValueError(f"cannot plot {quantity!r}: give one of {', '.join(known)}")
    if along is not None and along not in (inputs := grid.sizes(result.spec)):
        raise ValueError(f"cannot plot along {along!r}: give one of {', '.join(inputs)}")
    ax = axes(ax)
    before = MEANINGS.get(ax) if ax.has_data() else None
    if (before and before.spec.get("task") == "spectrum" and result.task == "resonances"
            and not quantity and not along):
        return mark_modes(result, ax, label, **style)
    if before and unit_of(before.spec) != unit_of(result.spec):
        raise ValueError(f"these axes have lengths in {before.spec['length_unit']}, and this "
                         f"result in {result.spec['length_unit']}")
    if is_spectrum:
        draw_spectrum(result, ax, quantity, label, along, style)
    elif len(result.points) > 1 or quantity or along:
        draw_bands(result, ax, quantity, label, along, light_lines, style)
    else:
        draw_plane(result, ax, label, style)
    if label is None:
        ax.set_title(literal(result.spec.get("name") or ""))
    return ax
