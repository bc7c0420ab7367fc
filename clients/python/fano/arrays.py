"""A result in NumPy, pandas and xarray, which are imported only when asked for."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

from . import grid
from .entries import Entries, Entry, Jones, Wave
from .optional import require

# A column's NumPy type, and what stands for null in it.
Kind = tuple[str, Any]
REAL = ("f8", math.nan)
COMPLEX = ("c16", complex(math.nan, math.nan))
INDEX = ("i8", -1)
WORD = ("U16", "")
FLAG = ("O", None)

MODE_COLUMNS: dict[str, Kind] = {
    "point": INDEX, "index": INDEX, "kappa": REAL, "parameter": REAL, "band": INDEX, "k": COMPLEX,
    "error": COMPLEX, "converged": FLAG, "q": REAL, "q_lower_bound": REAL, "wavelength": REAL,
    "d_over_lambda": REAL, "frequency_thz": REAL, "energy_ev": REAL, "kind": WORD,
    "character": WORD,
}
SENSITIVITY_COLUMNS = {"dk_dkappa": COMPLEX, "group_index": REAL}
SPECTRUM_COLUMNS: dict[str, Kind] = {
    "wavelength": REAL, "angle": REAL, "parameter": REAL, "reflectance": REAL,
    "transmittance": REAL, "absorptance": REAL, "error": REAL, "converged": FLAG,
    "far_side_power": REAL,
}
WAVE_COLUMNS: dict[str, Kind] = {
    "point": INDEX, "index": INDEX, "wavelength": REAL, "parameter": REAL, "band": INDEX,
    "kappa": COMPLEX, "error": COMPLEX, "converged": FLAG, "effective_index": COMPLEX,
    "decay_length": REAL, "direction": ("i8", 0),
}
# An order that does not propagate carries no power, unless the row has no numbers at all.
POWER = ("f8", 0.0)

# What the keys of a member that is a dict stand for.
KEY_DIMENSIONS = {
    "reflected": ["order"], "transmitted": ["order"], "absorbed": ["material"],
    "r": ["order", "polarization"], "t": ["order", "polarization"], "dk_dn": ["material"],
    "dkappa_dn": ["material"], "polarization_share": ["component"],
    "nm_per_riu": ["material"], "parity": ["mirror"], "radiated": ["side", "order"],
    "beam_angle": ["side", "order"], "E": ["probe", "axis"], "H": ["probe", "axis"]}
# {} is the unit of length.
UNITS = {"wavelength": "{}", "decay_length": "{}", "k": "1/{}", "kappa": "1/{}", "kappa_z": "1/{}",
         "angle": "degree", "azimuth": "degree", "beam_angle": "degree", "energy_ev": "eV",
         "frequency_thz": "THz", "nm_per_riu": "nm"}


def _members(result: Entries) -> tuple[dict[str, Kind], dict[str, Kind]]:
    """Those of the result's entries that are single values, and those that are dicts."""
    inputs = {name: REAL for name in grid.sizes(result.spec)}
    if result.task == "spectrum":
        return {**SPECTRUM_COLUMNS, **inputs}, {
            "reflected": POWER, "transmitted": POWER, "absorbed": REAL, "r": COMPLEX, "t": COMPLEX}
    if result.task == "propagation":
        slopes = {"dkappa_dk": COMPLEX, "group_index": REAL}
        return ({**WAVE_COLUMNS, **(slopes if result.spec.get("sensitivities") else {})},
                {"radiated": REAL, "beam_angle": REAL, "dkappa_dn": COMPLEX})
    flat = {**MODE_COLUMNS, **(SENSITIVITY_COLUMNS if result.spec.get("sensitivities") else {}),
            **inputs}
    if "angle" in result.spec:
        flat.update({"kappa": COMPLEX, **({"dk_dangle": COMPLEX} if "dk_dkappa" in flat else {})})
    if "azimuth" in inputs:
        flat["kappa_z"] = COMPLEX
    if "kappa_z" in flat and "dk_dkappa" in flat:
        flat["dk_dkappa_z"] = COMPLEX
    return flat, {"dk_dn": COMPLEX, "nm_per_riu": REAL, "parity": WORD,
                  "polarization_share": REAL}


def _nested(entry: Entry, name: str) -> Mapping[Any, Any]:
    if name in ("E", "H"):
        return {(index, axis): value for index, probe in enumerate(entry.probes)
                for axis, value in zip("xyz", getattr(probe, name))}
    if isinstance(entry, Wave) and name in ("radiated", "beam_angle"):
        member = "share" if name == "radiated" else "angle"
        return {(beam["side"], beam["order"]): beam[member] for beam in entry.radiated}
    return dict(getattr(entry, name))


def _flattened(values: Mapping[Any, Any]) -> dict[tuple[Any, ...], Any]:
    """With tuples for keys, and a key for each part of a Jones vector."""
    found: dict[tuple[Any, ...], Any] = {}
    for key, value in values.items():
        if isinstance(value, Jones):
            found.update({(key, "s"): value.s, (key, "p"): value.p})
        else:
            found[key if isinstance(key, tuple) else (key,)] = value
    return found


def columns(result: Entries) -> dict[str, Any]:
    """Arrays by name. A member that is a dict gives a column MEMBER_KEY for each of its keys."""
    numpy = require("numpy")

    def array(values: list[Any], kind: Kind) -> Any:
        return numpy.array([kind[1] if value is None else value for value in values], kind[0])

    rows: Sequence[Any] = result.spectrum or result.modes
    flat, nested = _members(result)
    found = {name: array([getattr(row, name) for row in rows], kind) for name, kind in flat.items()}
    for name, kind in nested.items():
        parts = [_flattened(_nested(row, name)) for row in rows]
        for key in sorted({key for part in parts for key in part}):
            column = "_".join([name, *map(str, key)])
            found[column] = array([part.get(key) for part in parts], kind)
            if result.spectrum:
                found[column][[math.isnan(row.reflectance) for row in rows]] = math.nan
    for index in range(len(result.spec.get("probes", []))):
        found[f"probe_{index}_E_abs"] = array(
            [row.probes[index].strength if row.probes else None for row in rows], REAL)
    return found


def to_numpy(result: Entries) -> Any:
    found = columns(result)
    return require("numpy").rec.fromarrays(list(found.values()), dtype=[
        (name, column.dtype) for name, column in found.items()])


def to_pandas(result: Entries) -> Any:
    return require("pandas").DataFrame(columns(result))


def _filled(shape: Sequence[int], kind: Kind, values: Mapping[tuple[int, ...], Any]) -> Any:
    array = require("numpy").full(shape, kind[1], kind[0])
    for place, value in values.items():
        if value is not None:
            array[place] = value
    return array


def _spectrum_places(result: Entries, sizes: dict[str, int]) -> list[tuple[int, ...]]:
    """Of each row, slowest input first. Chosen wavelengths are counted within their spectrum."""
    if sizes["wavelength"]:
        places = [grid.place(row.point or 0, sizes) for row in result.spectrum]
    else:
        places = [{**grid.place(point.index, sizes), "wavelength": i}
                  for point in result.lines for i in range(point.raw["count"])]
        sizes["wavelength"] = max((point.raw["count"] for point in result.lines), default=0)
    return [tuple(reversed(place.values())) for place in places]


def _coordinate(values: Any, dimensions: list[str], name: str) -> tuple[list[str], Any]:
    """An input's values, over only those dimensions along which they change."""
    numpy = require("numpy")
    for axis in reversed(range(len(dimensions))):
        if dimensions[axis] != name and values.size:
            least, most = numpy.fmin.reduce(values, axis), numpy.fmax.reduce(values, axis)
            if numpy.array_equal(least, most, equal_nan=True):
                values, dimensions = least, dimensions[:axis] + dimensions[axis + 1:]
    return dimensions, values


def to_xarray(result: Entries) -> Any:
    xarray, sizes = require("xarray"), grid.sizes(result.spec)
    entries: Sequence[Entry] = result.spectrum or result.modes
    points: Sequence[Any] = result.spectrum or result.points
    at_points = (_spectrum_places(result, sizes) if result.task == "spectrum" else
                 [tuple(reversed(grid.place(point.index, sizes).values())) for point in points])
    inputs, extent = [*reversed(sizes)], [*reversed(sizes.values())]

    def over_points(name: str, kind: Kind) -> Any:
        return _filled(extent, kind, {at: getattr(p, name) for at, p in zip(at_points, points)})

    coordinates: dict[str, Any] = {
        name: _coordinate(over_points(name, REAL), inputs, name) for name in inputs}
    variables: dict[str, Any] = {}
    places, dimensions, shape = at_points, inputs, extent
    if result.task != "spectrum":
        # The bands of a partial result have no numbers yet.
        by = "index" if any(mode.band is None for mode in result.modes) else "band"
        numbers = {n: i for i, n in enumerate(sorted({getattr(m, by) for m in result.modes}))}
        places = [(*at, numbers[getattr(mode, by)]) for at, point in zip(at_points, points)
                  for mode in [*point.resonances, *point.waves]]
        dimensions, shape = [*inputs, by], [*extent, len(numbers)]
        coordinates[by] = [by], [*numbers]
        variables["complete"] = inputs, over_points("complete", ("?", False))

    flat, nested = _members(result)
    for name, kind in flat.items():
        if name not in coordinates and name not in ("parameter", "point", "index", "band"):
            # A flag is 1, 0 or NaN, which netCDF can hold.
            variables[name] = dimensions, _filled(shape, REAL if kind is FLAG else kind, {
                at: getattr(entry, name) for at, entry in zip(places, entries)})
    parts = {name: [_flattened(_nested(entry, name)) for entry in entries]
             for name in [*nested, "E", "H"]}
    keys: dict[str, set[Any]] = {}
    for name, found in parts.items():
        for key in {key for part in found for key in part}:
            for dimension, value in zip(KEY_DIMENSIONS[name], key):
                keys.setdefault(dimension, set()).add(value)
    labels = {dimension: {value: i for i, value in enumerate(sorted(values))}
              for dimension, values in keys.items()}
    for name, found in parts.items():
        more = KEY_DIMENSIONS[name][:max((len(key) for part in found for key in part), default=0)]
        if not more:
            continue
        kind = nested.get(name, COMPLEX)
        array = _filled([*shape, *(len(labels[d]) for d in more)],
                        REAL if kind is POWER else kind, {})
        for at, part, entry in zip(places, found, entries):
            if kind is POWER and not math.isnan(getattr(entry, "reflectance")):
                array[at] = 0
            for key, value in part.items():
                if value is not None:
                    array[(*at, *(labels[d][k] for d, k in zip(more, key)))] = value
        variables[name] = [*dimensions, *more], array
    coordinates.update({dimension: ([dimension], [*found]) for dimension, found in labels.items()})
    return _dataset(xarray, result, variables, coordinates, inputs)


def _dataset(xarray: Any, result: Entries, variables: dict[str, Any], coordinates: dict[str, Any],
             inputs: list[str]) -> Any:
    """An input with one value becomes a scalar. One whose values differ from row to row cannot name
    its dimension, which is then NAME_index."""
    single = {name for name in inputs
              if coordinates[name][1].shape[coordinates[name][0].index(name)] == 1}
    ragged = {name for name in inputs if {*coordinates[name][0]} - single - {name}}
    unit = result.spec["length_unit"]

    def described(name: str, dimensions: list[str], values: Any) -> Any:
        units = UNITS.get(name, "")
        known = units and not ("{}" in units and unit == "none")
        return ([d + "_index" * (d in ragged) for d in dimensions if d not in single],
                require("numpy").squeeze(values, tuple(
                    axis for axis, d in enumerate(dimensions) if d in single)),
                {"units": units.format(unit)} if known else {})

    attributes = {"name": result.spec.get("name", ""), "length_unit": unit,
                  "version": result.raw.get("version", ""), "spec": json.dumps(result.spec)}
    return xarray.Dataset({name: described(name, *found) for name, found in variables.items()},
                          {name: described(name, *found) for name, found in coordinates.items()},
                          attributes)
