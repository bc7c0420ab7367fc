"""A result drawn with matplotlib."""

from __future__ import annotations

import cmath
import math
import re
from typing import Any, Callable

from .result import Efficiencies, Point, Resonance, Result
from .views import require

SPECTRUM_QUANTITIES = ["reflectance", "transmittance", "absorptance"]
# In their place where T is not always 0, and misses over VISIBLE of the power in a lossy far side.
SMOOTH_QUANTITIES = ["reflectance", "far_side_power", "structure_loss"]
VISIBLE = 1e-3
# Members of a resonance, with their labels.
MODE_QUANTITIES = {
    "wavelength": "wavelength", "k": "Re k", "d_over_lambda": "d / λ", "energy_ev": "energy (eV)",
    "frequency_thz": "frequency (THz)", "q": "Q", "group_index": "group index"}
SHIFT = "nm_per_riu_"  # followed by a material's name
MOST_CURVES = 10  # more than these are drawn as a map
MAP_COLUMNS = 800


def plot(result: Result, ax: Any, quantity: str | None) -> Any:
    known = [*_readings(result)] if result.spectrum else [*_mode_quantities(result)]
    if quantity is not None and quantity not in known:
        raise ValueError(f"cannot plot {quantity!r}: give one of {', '.join(known)}")
    ax = ax or require("matplotlib.pyplot").subplots(constrained_layout=True)[1]
    if result.spectrum:
        _spectrum(result, ax, quantity)
    elif len(result.points) > 1 or quantity:
        _bands(result, ax, quantity)
    else:
        _plane(result, ax)
    ax.set_title(_literal(result.spec.get("name") or ""))
    return ax


Reading = Callable[[Efficiencies], float]


def _readings(result: Result) -> dict[str, Reading]:
    """What can be plotted of a spectrum, by name."""
    def total(name: str) -> Reading:
        return lambda row: float(getattr(row, name))

    def share(member: str, key: int | str) -> Reading:
        return lambda row: float(getattr(row, member).get(key, math.nan))

    def phase(side: str, order: int) -> Reading:
        return lambda row: math.degrees(cmath.phase(getattr(row, side).get(order, math.nan)))

    def strength(index: int) -> Reading:
        return lambda row: row.probes[index].strength if row.probes else math.nan

    def keys(member: str) -> list[Any]:
        return sorted({key for row in result.spectrum for key in getattr(row, member)})

    return {
        **{name: total(name) for name in [*SPECTRUM_QUANTITIES, "far_side_power"]},
        "structure_loss": lambda row: row.absorptance + row.transmittance - row.far_side_power,
        **{f"{member}_{key}": share(member, key)
           for member in ("reflected", "transmitted", "absorbed") for key in keys(member)},
        **{f"{side}_phase_{order}": phase(side, order) for side in "rt" for order in keys(side)},
        **{f"probe_{index}_E_abs": strength(index)
           for index in range(len(result.spec.get("probes", [])))}}


def _mode_quantities(result: Result) -> dict[str, str]:
    sensed = sorted({name for mode in result.resonances for name in mode.nm_per_riu})
    return {**MODE_QUANTITIES,
            **{SHIFT + name: f"nm/RIU, {_literal(name)}" for name in sensed}}


def _value(mode: Resonance, quantity: str) -> float:
    value = (mode.nm_per_riu.get(quantity[len(SHIFT):]) if quantity.startswith(SHIFT)
             else getattr(mode, quantity))
    return math.nan if value is None else float(value.real)


def _literal(text: str) -> str:
    """Keep matplotlib from reading dollar signs as mathematics."""
    return text.replace("$", r"\$")


def _with_unit(label: str, result: Result, form: str) -> str:
    unit = result.spec["length_unit"].replace("um", "µm")
    return label if unit == "none" else f"{label} ({form.format(unit)})"


def _swept(result: Result) -> str:
    """The swept number in words, such as "layer 1 slit 1 width (nm)"."""
    pointer: str = result.spec["sweep"]["pointer"]
    words = re.sub(r"/(layer|slit|shape|oscillator|pole)s/(\d+)",
                   lambda found: f"/{found[1]} {int(found[2]) + 1}", pointer).split("/")[2:]
    label = _literal(" ".join(words).replace("~1", "/").replace("~0", "~"))
    is_length = pointer.startswith("/geometry") and not pointer.endswith("/angle")
    return _with_unit(label, result, "{}") if is_length else label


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


def _bands(result: Result, ax: Any, quantity: str | None) -> None:
    """Against κ or the angle, or against the swept parameter if there is only one of those."""
    by_kappa = len({point.parameter for point in result.points}) < len(result.points)
    period_is_swept = (result.spec.get("sweep") or {}).get("pointer") == "/geometry/period"
    period = result.spec["geometry"]["period"]
    quantity = quantity or ("k" if result.spec["length_unit"] == "none" else "wavelength")

    def x_of(at: Point | Resonance) -> float:
        if at.parameter is not None and not by_kappa:
            return at.parameter
        if at.angle is not None:
            return at.angle
        return (at.kappa or 0).real * float(period_is_swept and at.parameter or period) / math.pi

    modes = result.resonances
    x = [x_of(mode) for mode in modes]
    y = [_value(mode, quantity) for mode in modes]
    rows: dict[Any, list[Point]] = {}
    for point in sorted(result.points, key=x_of):
        rows.setdefault(point.parameter if by_kappa else None, []).append(point)
    for row in rows.values():
        # NaN breaks a band's line at the points where it has no mode.
        found = [{mode.band: _value(mode, quantity) for mode in point.resonances if
                  mode.band is not None} for point in row]
        for band in sorted({band for point in found for band in point}):
            ax.plot([x_of(point) for point in row],
                    [point.get(band, math.nan) for point in found], color="0.6", linewidth=1)
    _scatter_by_q(ax, x, y, modes)
    gaps = [x_of(point) for point in result.points if not point.complete]
    if gaps:
        ax.plot(gaps, [0.02] * len(gaps), "rx", transform=ax.get_xaxis_transform(),
                label="incomplete search")
        ax.legend(loc="lower right", bbox_to_anchor=(1, 0.04))
    ax.set_xlabel(_swept(result) if result.spec.get("sweep") and not by_kappa
                  else _input_label("angle", result) if "angle" in result.spec else "κ d / π")
    form = {"wavelength": "{}", "k": "1/{}"}.get(quantity)
    label = _mode_quantities(result)[quantity]
    ax.set_ylabel(_with_unit(label, result, form) if form else label)
    if quantity == "q":
        ax.set_yscale("log")


def _corner_cuts(result: Result, ax: Any) -> None:
    """Each runs from its threshold straight down, to the edge of the axes."""
    ends = [threshold["k"] for point in result.points for threshold in point.corner_thresholds]
    if ends:
        xs, ys = [k["re"] for k in ends], [k["im"] for k in ends]
        ax.plot(xs, ys, "s", color="green", markersize=4, label="corner threshold")
        bottom, top = ax.get_ylim()
        ax.vlines(xs, bottom, ys, colors="green", linestyles="dotted")
        ax.set_ylim(bottom, top)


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
    _corner_cuts(result, ax)
    ax.set_xlabel(_with_unit("Re k", result, "1/{}"))
    ax.set_ylabel(_with_unit("Im k", result, "1/{}"))


def _input_label(name: str, result: Result) -> str:
    if name == "wavelength":
        return _with_unit(name, result, "{}")
    return "angle (degrees)" if name == "angle" else _swept(result)


def _bands_on_map(result: Result, ax: Any, up: str) -> None:
    points = sorted(result.lines, key=lambda point: float(getattr(point, up)))
    found = [{mode.band: mode.wavelength for mode in point.resonances} for point in points]
    for band in {band for point in found for band in point} - {None}:
        ax.plot([point.get(band, math.nan) for point in found],
                [getattr(point, up) for point in points], ".-", color="white", linewidth=1,
                markersize=3)


def _mark_lines(result: Result, ax: Any) -> None:
    wavelengths = [mode.wavelength for point in result.lines for mode in point.resonances]
    if wavelengths:
        ax.plot(wavelengths, [0.985] * len(wavelengths), "kv", markersize=5, label="line",
                transform=ax.get_xaxis_transform())


def _map(result: Result, ax: Any, across: str, up: str, quantity: str) -> None:
    reading = _readings(result)[quantity]
    values = {(getattr(row, across), getattr(row, up)): reading(row) for row in result.spectrum}
    xs, ys = (sorted(set(axis)) for axis in zip(*values))
    if result.lines:  # each row has wavelengths of its own
        numpy = require("numpy")
        curves: dict[float, list[tuple[float, float]]] = {y: [] for y in ys}
        for (x, y), value in sorted(values.items()):
            curves[y].append((x, value))
        xs = numpy.linspace(xs[0], xs[-1], MAP_COLUMNS)
        grid = [numpy.interp(xs, *zip(*curves[y])) for y in ys]
        _bands_on_map(result, ax, up)
    else:
        grid = [[values[x, y] for x in xs] for y in ys]
    mesh = ax.pcolormesh(xs, ys, grid, shading="nearest")
    ax.figure.colorbar(mesh, ax=ax, label=_literal(quantity))
    ax.set_ylabel(_input_label(up, result))


def _spectrum(result: Result, ax: Any, quantity: str | None) -> None:
    """Against the first of wavelength, angle and parameter that varies."""
    names = ("wavelength", "angle", "parameter")
    along, *others = [name for name in names
                      if len({getattr(row, name) for row in result.spectrum}) > 1] or names[:1]
    curves: dict[str, list[Efficiencies]] = {}
    for row in sorted(result.spectrum, key=lambda row: float(getattr(row, along))):
        label = "".join(f", {_input_label(name, result)} {getattr(row, name):g}" for name in others)
        curves.setdefault(label, []).append(row)
    transmits = any(row.transmittance > 0 for row in result.spectrum)
    misses = any(row.far_side_power - row.transmittance > VISIBLE for row in result.spectrum)
    quantities = SMOOTH_QUANTITIES if transmits and misses else SPECTRUM_QUANTITIES
    if quantity:
        quantities = [quantity]
    elif others:
        quantities = [quantities[transmits]]
    readings = _readings(result)
    ax.set_xlabel(_input_label(along, result))
    if len(others) == 1 and len(curves) > MOST_CURVES:
        _map(result, ax, along, others[0], quantities[0])
        return
    for label, rows in curves.items():
        for name in quantities:
            symbol = name[0].upper() if name in SPECTRUM_QUANTITIES else _literal(name)
            ax.plot([getattr(row, along) for row in rows], [*map(readings[name], rows)],
                    "o" if len(rows) == 1 else "-", label=symbol + label)
    _mark_lines(result, ax)
    if len(curves) <= MOST_CURVES:
        ax.legend()
    ax.set_ylabel("phase (degrees)" if quantities[0].startswith(("r_phase", "t_phase"))
                  else "|E| / |E0|" if quantities[0].startswith("probe_")
                  else "fraction of the incident power")
