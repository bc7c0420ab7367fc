"""The inputs that vary in a job, and where each entry lies among them."""

from __future__ import annotations

from typing import Any

from .errors import Json


def _length(series: Any) -> int:
    """0 where Fano chooses the values."""
    if isinstance(series, dict):
        return _length(series["values"]) if "values" in series else int(series.get("points", 0))
    return len(series) if isinstance(series, list) else 1


def sizes(spec: Json) -> dict[str, int]:
    """How many values each input of a resolved spec has. The first varies fastest."""
    if spec.get("task") == "spectrum":
        light = spec["spectrum"]
        series = {"wavelength": light["wavelengths"], "angle": light.get("angle", 0),
                  "azimuth": light.get("azimuth")}
    elif spec.get("task") == "propagation":
        series = {"wavelength": spec["propagation"]["wavelengths"]}
    else:
        first = "angle" if "angle" in spec else "kappa"
        series = {first: spec.get(first, 0), "kappa_z": spec.get("kappa_z"),
                  "azimuth": spec.get("azimuth")}
    series["parameter"] = spec.get("sweep")
    return {name: _length(values) for name, values in series.items() if values is not None}


def place(index: int, lengths: dict[str, int]) -> dict[str, int]:
    """The index along each input, of the point with that number."""
    found = {}
    for name, length in lengths.items():
        index, found[name] = divmod(index, length or 1)
    return found
