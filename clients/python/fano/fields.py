"""E and H: at probes, and on a grid."""

from __future__ import annotations

import json
import math
from dataclasses import dataclass, field
from typing import Any

from .errors import Json
from .optional import require

Vector = tuple[complex, ...]


def _vector(parts: list[Json | None]) -> Vector:
    return tuple(complex(part["re"], part["im"]) if part else complex(math.nan, math.nan)
                 for part in parts)


@dataclass(frozen=True)
class Probe:
    """E and H, each as x, y and z. H is multiplied by Z0. What is infinite, on a corner, is NaN."""

    point: tuple[float, float]
    material: str | None
    E: Vector
    H: Vector
    error: float | None

    @property
    def strength(self) -> float:
        """|E|, which in a spectrum is relative to the incident wave's."""
        return math.hypot(*(abs(part) for part in self.E))


def probes_of(raw: Json) -> list[Probe]:
    return [Probe((probe["point"][0], probe["point"][1]), probe["material"], _vector(probe["E"]),
                  _vector(probe["H"]), probe.get("error")) for probe in raw.get("probes", [])]


@dataclass(frozen=True, eq=False)
class Field:
    """NumPy arrays: u[y, x], and E[axis, y, x] and H likewise, which are NaN in a conductor.

    `peak` has the `value` and `point` of the largest |E|, and its `clearance` from sharp corners.
    """

    x: Any = field(repr=False)
    y: Any = field(repr=False)
    u: Any = field(repr=False)
    E: Any = field(repr=False)
    H: Any = field(repr=False)
    peak: Json | None
    raw: Json = field(repr=False)

    @classmethod
    def from_document(cls, document: bytes) -> Field:
        """A server of version 0.1.0 gives no E, H or peak."""
        array, grid = require("numpy").array, json.loads(document)
        conductor = array(grid["material"]) < 0

        def samples(parts: Json) -> Any:
            values = array(parts["re"], float) + 1j * array(parts["im"], float)
            values[conductor] = math.nan
            return values

        electric, magnetic = (array([*map(samples, grid.get(name, []))]) for name in "EH")
        return cls(array(grid["x"], float), array(grid["y"], float), samples(grid), electric,
                   magnetic, grid.get("peak"), grid)
