"""What the plots share: their axes, and the words on them."""

from __future__ import annotations

import re
import weakref
from collections.abc import Sequence
from typing import Any, NamedTuple

from .entries import Efficiencies
from .errors import Json
from .optional import require


class Meaning(NamedTuple):
    """What a pair of axes shows, for whatever is drawn on them later."""

    across: str
    up: str
    spec: Json
    rows: Sequence[Efficiencies] = ()  # of a spectrum


MEANINGS: weakref.WeakKeyDictionary[Any, Meaning] = weakref.WeakKeyDictionary()


def axes(ax: Any) -> Any:
    return ax or require("matplotlib.pyplot").subplots(constrained_layout=True)[1]


def literal(text: str) -> str:
    """Keep matplotlib from reading dollar signs as mathematics."""
    return text.replace("$", r"\$")


def in_legend(text: str) -> str:
    """Matplotlib leaves out a label that starts with an underscore."""
    return " " * text.startswith("_") + text


def unit_of(spec: Json) -> str:
    """Empty for a scaled problem."""
    return str(spec.get("length_unit") or "").lower().replace("um", "µm").replace("none", "")


def with_unit(label: str, spec: Json, form: str = "{}") -> str:
    return f"{label} ({form.format(unit_of(spec))})" if unit_of(spec) else label


def sweeps_a_length(spec: Json) -> bool:
    pointer: str = spec["sweep"]["pointer"]
    return (pointer.startswith(("/geometry", "/probes")) or pointer.endswith("/thickness")
            ) and not pointer.endswith(("/angle", "/repeat"))


def _swept(spec: Json) -> str:
    """The swept number in words, such as "layer 1 slit 1 width (nm)"."""
    pointer: str = spec["sweep"]["pointer"]
    words = re.sub(r"/(layer|slit|shape|sheet|oscillator|pole)s/(\d+)",
                   lambda found: f"/{found[1]} {int(found[2]) + 1}", pointer).split("/")
    label = literal(" ".join(words[2:] or words[1:]).replace("~1", "/").replace("~0", "~"))
    return with_unit(label, spec) if sweeps_a_length(spec) else label


def input_label(name: str, spec: Json) -> str:
    if name == "wavelength":
        return with_unit(name, spec)
    if name == "parameter":
        return _swept(spec)
    return {"kappa": "κ d / π", "kappa_z": "κz d / π"}.get(name, f"{name} (degrees)")


def next_color(ax: Any) -> Any:
    """From the axes' own cycle, which the user's lines go on with."""
    line, = ax.plot([], [])
    line.remove()
    return line.get_color()


def show_legend(ax: Any) -> None:
    if ax.get_legend_handles_labels()[1]:
        ax.legend(fontsize="small")
