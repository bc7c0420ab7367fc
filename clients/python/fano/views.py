"""A result in NumPy and pandas, which are imported only when asked for."""

from __future__ import annotations

import importlib
import json
import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .result import Result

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
SPECTRUM_COLUMNS = dict.fromkeys(
    ["wavelength", "angle", "parameter", "reflectance", "transmittance", "absorptance", "error"],
    REAL)


def require(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(f"this needs {package}: pip install {package}") from error


def columns(result: Result) -> dict[str, Any]:
    """Arrays by name. A member that is a dict gives a column MEMBER_KEY for each of its keys."""
    numpy = require("numpy")

    def array(values: list[Any], kind: Kind) -> Any:
        return numpy.array([kind[1] if value is None else value for value in values], kind[0])

    rows: Sequence[Any] = result.spectrum or result.resonances
    flat: Mapping[str, Kind]
    nested: Mapping[str, Kind]
    if result.spectrum:
        # An order that does not propagate carries no power.
        flat, nested = SPECTRUM_COLUMNS, {"reflected": ("f8", 0.0), "transmitted": ("f8", 0.0)}
    else:
        flat = {**MODE_COLUMNS, **(SENSITIVITY_COLUMNS if result.spec.get("sensitivities") else {})}
        nested = {"dk_dn": COMPLEX, "nm_per_riu": REAL}
    found = {name: array([getattr(row, name) for row in rows], kind) for name, kind in flat.items()}
    for name, kind in nested.items():
        for key in sorted({key for row in rows for key in getattr(row, name)}):
            found[f"{name}_{key}"] = array([getattr(row, name).get(key) for row in rows], kind)
    return found


def to_numpy(result: Result) -> Any:
    found = columns(result)
    return require("numpy").rec.fromarrays(list(found.values()), dtype=[
        (name, column.dtype) for name, column in found.items()])


def to_pandas(result: Result) -> Any:
    return require("pandas").DataFrame(columns(result))


def field_arrays(document: bytes) -> tuple[Any, Any, Any]:
    array, grid = require("numpy").array, json.loads(document)
    return array(grid["x"]), array(grid["y"]), array(grid["re"]) + 1j * array(grid["im"])
