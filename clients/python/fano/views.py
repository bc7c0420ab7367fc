"""A result as text, and in NumPy and pandas, which are imported only when asked for."""

from __future__ import annotations

import importlib
import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .result import Efficiencies, Resonance, Result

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


def _shown(value: float | None, form: str) -> str:
    return "-" if value is None else format(value, form)


def _mode_cells(mode: Resonance) -> dict[str, str]:
    bound = _shown(mode.q_lower_bound, ".3g")
    return {
        **({"kappa": f"{mode.kappa:.6g}"} if mode.angle is None
           else {"angle": f"{mode.angle:.6g}"}),
        "Re k": f"{mode.k.real:#.8g}", "Im k": f"{mode.k.imag:#.6g}",
        "error": _shown(None if mode.error is None else abs(mode.error), ".0e"),
        "wavelength": _shown(mode.wavelength, "#.6g"),
        "Q": f">{bound}" if mode.q is None else f"{mode.q:#.4g}",
        **{f"nm/RIU {name}": _shown(shift, ".1f") for name, shift in mode.nm_per_riu.items()},
        "kind": mode.kind, "character": mode.character,
        **{f"{axis} parity": parity for axis, parity in mode.parity.items() if parity}}


def _spectrum_cells(row: Efficiencies, digits: int) -> dict[str, str]:
    return {"wavelength": f"{row.wavelength:.{digits}g}", "angle": f"{row.angle:.4g}",
            "R": f"{row.reflectance:.6f}", "T": f"{row.transmittance:.6f}",
            "A": f"{row.absorptance:.6f}", "error": _shown(row.error, ".0e")}


def table(result: Result) -> str:
    entries: Sequence[Efficiencies | Resonance] = result.spectrum or result.resonances
    rows = [*(_spectrum_cells(row, 12 if result.lines else 6) for row in result.spectrum),
            *map(_mode_cells, result.resonances)]
    if not rows:
        return "No resonances."
    if result.spec.get("sweep"):
        rows = [{"parameter": _shown(entry.parameter, ".6g"), **row}
                for entry, row in zip(entries, rows)]
    names = {name: None for row in rows for name in row}
    widths = {name: max(len(name), *(len(row.get(name, "")) for row in rows)) for name in names}
    lines = ["  ".join(row.get(name, "-").rjust(width) for name, width in widths.items())
             for row in [dict(zip(widths, widths)), *rows]]
    return "\n".join(line + "  (not converged)" * (converged is False) for line, converged
                     in zip(lines, [None, *(entry.converged for entry in entries)]))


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
        # An order that does not propagate carries no power, unless the row has no numbers at all.
        flat = SPECTRUM_COLUMNS
        nested = {"reflected": ("f8", 0.0), "transmitted": ("f8", 0.0), "absorbed": REAL,
                  "r": COMPLEX, "t": COMPLEX}
    else:
        flat = {**MODE_COLUMNS, **(SENSITIVITY_COLUMNS if result.spec.get("sensitivities") else {})}
        if "angle" in result.spec:
            flat = {**flat, "kappa": COMPLEX, "angle": REAL,
                    **({"dk_dangle": COMPLEX} if "dk_dkappa" in flat else {})}
        nested = {"dk_dn": COMPLEX, "nm_per_riu": REAL, "parity": WORD}
    found = {name: array([getattr(row, name) for row in rows], kind) for name, kind in flat.items()}
    for name, kind in nested.items():
        for key in sorted({key for row in rows for key in getattr(row, name)}):
            found[f"{name}_{key}"] = array([getattr(row, name).get(key) for row in rows], kind)
            if result.spectrum:
                found[f"{name}_{key}"][[math.isnan(row.reflectance) for row in rows]] = math.nan
    for index in range(len(result.spec.get("probes", []))):
        found[f"probe_{index}_E_abs"] = array(
            [row.probes[index].strength if row.probes else None for row in rows], REAL)
    return found


def to_numpy(result: Result) -> Any:
    found = columns(result)
    return require("numpy").rec.fromarrays(list(found.values()), dtype=[
        (name, column.dtype) for name, column in found.items()])


def to_pandas(result: Result) -> Any:
    return require("pandas").DataFrame(columns(result))
