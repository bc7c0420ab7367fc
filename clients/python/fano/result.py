"""A job's result as Python objects. Each keeps the server's JSON, whole, in `raw`."""

from __future__ import annotations

import math
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Union

from . import views
from .errors import Json
from .fields import Field, Probe, probes_of
from .spec import File

if TYPE_CHECKING:
    from .job import Job

Heights = Union[str, tuple[float, float]]


def to_complex(value: Any) -> complex | None:
    if isinstance(value, dict):
        return complex(value["re"], value["im"])
    return None if value is None else complex(value)


def _no_axes() -> Json:
    return {"x": None, "y": None}


@dataclass(frozen=True)
class Resonance:
    """One mode at one point: `result.points[point].resonances[index]`, or the same in `lines`.

    At a fixed `angle`, `kappa` is the mode's own, and complex.
    """

    k: complex
    q: float | None
    wavelength: float
    kappa: float | complex
    parameter: float | None
    band: int | None
    kind: str
    character: str
    converged: bool | None
    error: complex | None = field(repr=False)
    residual: float = field(repr=False)
    q_lower_bound: float | None = field(repr=False)
    d_over_lambda: float = field(repr=False)
    frequency_thz: float | None = field(repr=False)
    energy_ev: float | None = field(repr=False)
    dk_dkappa: complex | None = field(repr=False)
    group_index: float | None = field(repr=False)
    dk_dn: dict[str, complex | None] = field(repr=False)
    nm_per_riu: dict[str, float | None] = field(repr=False)
    no_sensitivities: str | None = field(repr=False)
    point: int = field(repr=False)
    index: int = field(repr=False)
    raw: Json = field(repr=False, compare=False)
    parity: dict[str, str | None] = field(repr=False, default_factory=_no_axes)
    angle: float | None = field(repr=False, default=None)
    dk_dangle: complex | None = field(repr=False, default=None)
    probes: list[Probe] = field(repr=False, default_factory=list)

    @classmethod
    def from_json(cls, raw: Json, point: Json, place: tuple[int, int]) -> Resonance:
        members: Json = {name: raw.get(name) for name in cls.__dataclass_fields__}
        members.update({name: to_complex(raw.get(name))
                        for name in ("k", "error", "dk_dkappa", "dk_dangle")})
        members.update(
            kappa=to_complex(raw["kappa"]) if "kappa" in raw else point["kappa"],
            angle=point.get("angle"),
            parameter=point.get("parameter"), point=place[0], index=place[1],
            dk_dn={name: to_complex(value) for name, value in (raw.get("dk_dn") or {}).items()},
            nm_per_riu=raw.get("nm_per_riu") or {}, parity=raw.get("parity") or _no_axes(), raw=raw)
        members["probes"] = probes_of(raw)
        return cls(**members)


@dataclass(frozen=True)
class Point:
    """All that was found at one κ or angle, and one value of the swept parameter."""

    index: int
    kappa: float | None
    parameter: float | None
    complete: bool
    resonances: list[Resonance]
    suspects: list[Json] = field(repr=False)
    unsearched: list[Json] = field(repr=False)
    thresholds: list[Json] = field(repr=False)
    indicators: list[Json] = field(repr=False)
    raw: Json = field(repr=False, compare=False)
    corner_thresholds: list[Json] = field(repr=False, default_factory=list)
    mirrors: dict[str, float | None] = field(repr=False, default_factory=_no_axes)
    angle: float | None = None

    @classmethod
    def from_json(cls, raw: Json, index: int) -> Point:
        modes = [Resonance.from_json(mode, raw, (index, m))
                 for m, mode in enumerate(raw["resonances"])]
        return cls(index, raw.get("kappa"), raw.get("parameter"), raw["complete"], modes,
                   raw["suspects"], raw["unsearched"], raw["thresholds"], raw.get("indicators", []),
                   raw, raw.get("corner_thresholds", []), raw.get("mirrors") or _no_axes(),
                   raw.get("angle"))


@dataclass(frozen=True)
class Efficiencies:
    """One row of a spectrum. `reflected`, `transmitted` and the amplitudes `r` and `t` are by
    diffraction order, and `absorbed` is by material. `point` is the row's index in its job.

    Where the equations are singular, or `max_seconds` ran out first, those are empty and the totals
    are NaN.
    """

    wavelength: float
    angle: float
    parameter: float | None
    reflectance: float
    transmittance: float
    absorptance: float
    error: float | None
    converged: bool | None
    reflected: dict[int, float] = field(repr=False)
    transmitted: dict[int, float] = field(repr=False)
    raw: Json = field(repr=False, compare=False)
    r: dict[int, complex] = field(repr=False, default_factory=dict)
    t: dict[int, complex] = field(repr=False, default_factory=dict)
    absorbed: dict[str, float] = field(repr=False, default_factory=dict)
    far_side_power: float = field(repr=False, default=math.nan)
    absorbed_error: float | None = field(repr=False, default=None)
    probes: list[Probe] = field(repr=False, default_factory=list)
    point: int | None = field(repr=False, compare=False, default=None)

    @classmethod
    def from_json(cls, raw: Json, point: int | None = None) -> Efficiencies:
        members: Json = {name: raw.get(name) for name in cls.__dataclass_fields__}
        for side in ("reflected", "transmitted"):
            members[side] = {int(order): value for order, value in raw[side].items()}
        for side in ("r", "t"):
            members[side] = {int(order): to_complex(value)
                             for order, value in raw.get(side, {}).items()}
        for total in ("reflectance", "transmittance", "absorptance", "far_side_power"):
            members[total] = math.nan if raw.get(total) is None else raw[total]
        members.update(raw=raw, absorbed=raw.get("absorbed", {}), probes=probes_of(raw),
                       point=point)
        return cls(**members)


class Result:
    """`points` and `resonances` are empty for a spectrum, and `spectrum` is empty otherwise.
    With chosen wavelengths, `lines` has a Point for each angle and value of the sweep.

    `Result(json.load(file))` also reads what `fano solve --json` wrote. `partial` is None, unless
    the job had not succeeded: it then has the `total` of points and the indices of the `finished`.
    """

    def __init__(self, raw: Json, job: Job | None = None) -> None:
        self.raw = raw
        self.job = job
        self.spec: Json = raw["spec"]
        self.warnings: list[Json] = raw.get("warnings", [])
        self.stats: Json = raw.get("stats", {})
        self.partial: Json | None = raw.get("partial")
        indices = self.partial["finished"] if self.partial else range(sys.maxsize)
        self.points = [Point.from_json(point, p)
                       for p, point in zip(indices, raw.get("points", []))]
        self.lines = [Point.from_json(point, p) for p, point in zip(indices, raw.get("lines", []))]
        self.resonances = [mode for point in self.points for mode in point.resonances]
        numbered = not (self.partial and self.lines)  # chosen wavelengths are numbered at the end
        self.spectrum = [Efficiencies.from_json(row, indices[i] if numbered else None)
                         for i, row in enumerate(raw.get("spectrum", []))]

    @property
    def complete(self) -> bool:
        """Whether the whole region was searched at every point."""
        lacking = self.partial and len(self.partial["finished"]) < self.partial["total"]
        return not lacking and all(point.complete for point in self.points + self.lines)

    @property
    def bands(self) -> dict[int | None, list[Resonance]]:
        """The resonances by band number."""
        bands: dict[int | None, list[Resonance]] = {}
        for mode in self.resonances:
            bands.setdefault(mode.band, []).append(mode)
        return bands

    def __repr__(self) -> str:
        if self.spectrum:
            return f"<fano.Result: a spectrum of {len(self.spectrum)} rows>"
        return (f"<fano.Result: {len(self.resonances)} resonances at {len(self.points)} points"
                f"{'' if self.complete else ', incomplete'}>")

    def table(self) -> str:
        """The resonances, or the spectrum, as aligned text."""
        return views.table(self)

    def to_numpy(self) -> Any:
        """A structured array, one entry a resonance or row of the spectrum. Null is NaN."""
        return views.to_numpy(self)

    def to_pandas(self) -> Any:
        """The same as a DataFrame."""
        return views.to_pandas(self)

    def plot(self, ax: Any = None, quantity: str | None = None) -> Any:
        """Draw the bands, the complex plane or the spectrum with matplotlib; return the axes.

        `quantity` names the member to show, such as "q", "nm_per_riu_water" or "absorptance".
        """
        from .plot import plot
        return plot(self, ax, quantity)

    def sample(self, mode: Resonance | Efficiencies, *, periods: int | None = None,
               y: Heights | None = None) -> Field:
        """u, E and H on a grid: a mode's, or the total field at a row of the spectrum.

        `y` is "cell", "tails", or a range (low, high).
        """
        return Field.from_document(
            self._job().fetch(_field_file(mode, "json"), query=_framing(periods, y)))

    def field(self, mode: Resonance | Efficiencies, *, periods: int | None = None,
              y: Heights | None = None) -> Any:
        """NumPy arrays x, y and u[y, x] of that sample: the complex field, NaN in a conductor."""
        sample = self.sample(mode, periods=periods, y=y)
        return sample.x, sample.y, sample.u

    def download(self, mode: Resonance | Efficiencies, to: File = ".", kind: str = "", *,
                 periods: int | None = None, y: Heights | None = None) -> Path:
        """Save that field. `kind` is "vtu", "png" or "json"; by default `to`'s, or "vtu"."""
        suffix = "" if Path(to).is_dir() else Path(to).suffix[1:].lower()
        return self._job().download(_field_file(mode, kind or suffix or "vtu"), to,
                                    query=_framing(periods, y))

    def _job(self) -> Job:
        if self.job is None:
            raise ValueError("this result did not come from a server, which is where fields are")
        return self.job


def _field_file(mode: Resonance | Efficiencies, kind: str) -> str:
    if isinstance(mode, Resonance):
        return f"points/{mode.point}/modes/{mode.index}.{kind}"
    if mode.point is None:
        raise ValueError("this row has no number, and so no field, until its job has succeeded")
    return f"points/{mode.point}/field.{kind}"


def _framing(periods: int | None, y: Heights | None) -> dict[str, str]:
    query = {} if periods is None else {"periods": str(periods)}
    if y is not None:
        query["y"] = y if isinstance(y, str) else ",".join(repr(float(end)) for end in y)
    return query
