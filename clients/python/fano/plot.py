"""A result drawn with matplotlib."""

from __future__ import annotations

import math
from typing import Any

from .result import Efficiencies, Resonance, Result
from .views import require


def plot(result: Result, ax: Any) -> Any:
    ax = ax or require("matplotlib.pyplot").subplots(constrained_layout=True)[1]
    if result.spectrum:
        _spectrum(result, ax)
    elif len(result.points) > 1:
        _bands(result, ax)
    else:
        _plane(result, ax)
    ax.set_title(_literal(result.spec.get("name") or ""))
    return ax


def _literal(text: str) -> str:
    """Keep matplotlib from reading dollar signs as mathematics."""
    return text.replace("$", r"\$")


def _with_unit(label: str, result: Result, form: str) -> str:
    unit = result.spec["length_unit"].replace("um", "µm")
    return label if unit == "none" else f"{label} ({form.format(unit)})"


def _swept(result: Result) -> str:
    return _literal(result.spec["sweep"]["pointer"])


def _scatter_by_q(ax: Any, x: list[float], y: list[float], modes: list[Resonance]) -> None:
    """A mode whose decay is too small to resolve has no Q, and is drawn hollow."""
    known = [(*at, mode.q) for *at, mode in zip(x, y, modes) if mode.q]
    lossless = [at for *at, mode in zip(x, y, modes) if not mode.q]
    if known:
        xs, ys, qs = zip(*known)
        dots = ax.scatter(xs, ys, c=qs, s=16, zorder=3, norm=require("matplotlib.colors").LogNorm())
        ax.figure.colorbar(dots, ax=ax, label="Q")
    if lossless:
        ax.scatter(*zip(*lossless), s=16, zorder=3, facecolors="white", edgecolors="black")


def _bands(result: Result, ax: Any) -> None:
    """Against κ, or against the swept parameter if there is only one κ."""
    by_kappa = len({point.parameter for point in result.points}) < len(result.points)
    period_is_swept = (result.spec.get("sweep") or {}).get("pointer") == "/geometry/period"
    period = result.spec["geometry"]["period"]
    scaled = result.spec["length_unit"] == "none"

    def x_of(kappa: float, parameter: Any) -> float:
        if parameter is not None and not by_kappa:
            return float(parameter)
        return kappa * float(parameter if period_is_swept else period) / math.pi

    modes = result.resonances
    x = [x_of(mode.kappa, mode.parameter) for mode in modes]
    y = [mode.k.real if scaled else mode.wavelength for mode in modes]
    lines: dict[Any, list[tuple[float, float]]] = {}
    for mode, at in zip(modes, zip(x, y)):
        if mode.band is not None:
            lines.setdefault((mode.band, mode.parameter if by_kappa else None), []).append(at)
    for line in lines.values():
        ax.plot(*zip(*sorted(line)), color="0.6", linewidth=1)
    _scatter_by_q(ax, x, y, modes)
    gaps = [x_of(point.kappa, point.parameter) for point in result.points if not point.complete]
    if gaps:
        ax.plot(gaps, [0.02] * len(gaps), "rx", transform=ax.get_xaxis_transform(),
                label="incomplete search")
        ax.legend()
    ax.set_xlabel(_swept(result) if result.spec.get("sweep") and not by_kappa else "κ d / π")
    ax.set_ylabel("Re k" if scaled else _with_unit("wavelength", result, "{}"))


def _plane(result: Result, ax: Any) -> None:
    modes = result.resonances
    _scatter_by_q(ax, [mode.k.real for mode in modes], [mode.k.imag for mode in modes], modes)
    circle = require("matplotlib.patches").Circle
    for point in result.points:
        for suspect in point.suspects:
            ax.plot(suspect["k"]["re"], suspect["k"]["im"], "x", color="darkorange")
        for gap in point.unsearched:
            center = gap["center"]["re"], gap["center"]["im"]
            ax.add_artist(circle(center, gap["radius"], color="red", alpha=0.15))
    ax.axhline(0, color="0.6", linewidth=1)
    ax.set_xlabel(_with_unit("Re k", result, "1/{}"))
    ax.set_ylabel(_with_unit("Im k", result, "1/{}"))


def _spectrum(result: Result, ax: Any) -> None:
    """Against the first of wavelength, angle and parameter that varies."""
    names = ("wavelength", "angle", "parameter")
    along, *others = [name for name in names
                      if len({getattr(row, name) for row in result.spectrum}) > 1] or names[:1]
    curves: dict[str, list[Efficiencies]] = {}
    for row in sorted(result.spectrum, key=lambda row: float(getattr(row, along))):
        label = "".join(f", {name} {getattr(row, name):g}" for name in others)
        curves.setdefault(label, []).append(row)
    quantities = ["reflectance", "transmittance", "absorptance"]
    if others:
        transmits = any(row.transmittance for row in result.spectrum)
        quantities = ["transmittance" if transmits else "reflectance"]
    for label, rows in curves.items():
        for quantity in quantities:
            ax.plot([getattr(row, along) for row in rows], [getattr(row, quantity) for row in rows],
                    "o" if len(rows) == 1 else "-", label=quantity[0].upper() + label)
    if len(curves) <= 12:
        ax.legend()
    if along == "wavelength":
        ax.set_xlabel(_with_unit("wavelength", result, "{}"))
    else:
        ax.set_xlabel("angle (degrees)" if along == "angle" else _swept(result))
    ax.set_ylabel("fraction of the incident power")
