"""A field drawn over the outline of its structure."""

from __future__ import annotations

import math
from typing import Any

from .errors import Json
from .fields import Field
from .labels import axes, unit_of, with_unit
from .optional import require

QUANTITIES = ["E", "H", "u", "Ex", "Ey", "Ez", "Hx", "Hy", "Hz"]
PARTS = {"abs": "|{}|", "abs2": "|{}|²", "re": "Re {}", "im": "Im {}", "phase": "arg {} (degrees)"}
MOST_STRETCH = 5  # a picture that is this much taller than wide, or wider, is not drawn to scale


def _values(field: Field, quantity: str, part: str) -> Any:
    numpy = require("numpy")
    if quantity == "u":
        values = field.u
    elif not len(field.E):
        raise ValueError('this field is from version 0.1.0, and has no E and H: plot "u"')
    elif quantity in ("E", "H"):
        if not part.startswith("abs"):
            raise ValueError(f"{quantity} is a vector: for its {part}, name a component such as "
                             f"{quantity}x")
        values = numpy.linalg.norm(getattr(field, quantity), axis=0)
    else:
        values = getattr(field, quantity[0])["xyz".index(quantity[1])]
    if part == "phase":
        return numpy.angle(values, deg=True)
    if part.startswith("abs"):
        return abs(values) ** (2 if part == "abs2" else 1)
    return values.real if part == "re" else values.imag


def _title(raw: Json) -> str:
    unit = unit_of(raw) and " " + unit_of(raw)
    if "from" in raw:
        angles = [f"{name} {raw[name]:g}°" for name in ("angle", "azimuth") if name in raw]
        return ", ".join([f"Lit from {raw['from']} at {raw['wavelength']:.6g}{unit}", *angles])
    k = complex(raw["k"]["re"], raw["k"]["im"])
    if "kappa_im" in raw:
        index = raw["kappa"] / k.real
        return f"Wave at {2 * math.pi / k.real:.6g}{unit}, effective index {index:.6g}"
    return f"Mode at {2 * math.pi / k.real:.6g}{unit}" if unit else f"Mode at k = {k:.6g}"


def plot_field(field: Field, quantity: str = "E", ax: Any = None, *, part: str | None = None,
               **style: Any) -> Any:
    """Draw a field with matplotlib, and return the axes. A perfect conductor is grey.

    `quantity` is "E" or "H" for the vector's length, a component such as "Ex", or "u". `part` is
    "abs", "abs2", "re", "im" or "phase": by default "abs" of a vector, and otherwise "re". Any
    other keyword, such as `cmap` or `vmax`, goes to `imshow`.
    """
    part = part or ("abs" if quantity in ("E", "H") else "re")
    for given, known in ((quantity, QUANTITIES), (part, [*PARTS])):
        if given not in known:
            raise ValueError(f"cannot plot {given!r}: give one of {', '.join(known)}")
    raw, values = field.raw, _values(field, quantity, part)
    top = float(require("numpy").nanmax(abs(values))) or 1.0
    if quantity == "E" and field.peak:  # |E| may be infinite at a corner
        top = min(top, field.peak["value"] ** (2 if part == "abs2" else 1)) or top
    low, high, colors = ((-180.0, 180.0, "twilight") if part == "phase" else (0, top, "inferno")
                         if part.startswith("abs") else (-top, top, "RdBu_r"))
    ax = axes(ax)
    dx, dy = ((axis[-1] - axis[0]) / (len(axis) - 1) / 2 for axis in (field.x, field.y))
    stretch = (field.x[-1] - field.x[0]) / (field.y[-1] - field.y[0])
    limits: Json = {} if "norm" in style else {"vmin": low, "vmax": high}
    image = ax.imshow(values, **{
        "cmap": colors, **limits, "origin": "lower",
        "aspect": "equal" if 1 / MOST_STRETCH < stretch < MOST_STRETCH else "auto",
        "extent": (field.x[0] - dx, field.x[-1] + dx, field.y[0] - dy, field.y[-1] + dy), **style})
    ax.set_facecolor("0.6")
    faces, sheets = raw["outline"], raw.get("sheets", [])
    ax.add_collection(require("matplotlib.collections").LineCollection(
        [(segment[:2], segment[2:]) for segment in faces + sheets],
        linewidths=[0.8] * len(faces) + [2.5] * len(sheets),
        colors="white" if part.startswith("abs") else "black"), autolim=False)
    ax.set_xlim(field.x[0], field.x[-1])
    ax.set_ylim(field.y[0], field.y[-1])
    name = (raw.get("field") or "u") if quantity == "u" else quantity
    label = PARTS[part].format("Z₀ " * name.startswith("H") + name)
    if "from" in raw and part != "phase" and quantity != "u":
        label += " / |E₀|" + "²" * (part == "abs2")
    ax.figure.colorbar(image, ax=ax, label=label)
    ax.set(xlabel=with_unit("x", raw), ylabel=with_unit("y", raw))
    ax.set_title(_title(raw), fontsize="medium")
    return ax
