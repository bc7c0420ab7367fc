"""The entries of a result as Python objects. Each keeps its JSON, whole, in `raw`."""

from __future__ import annotations

import math
import sys
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Union

from .errors import Json
from .fields import Probe, probes_of


def to_complex(value: Any) -> complex | None:
    if isinstance(value, dict):
        return complex(value["re"], value["im"])
    return None if value is None else complex(value)


def _no_axes() -> Json:
    return {"x": None, "y": None}


@dataclass(frozen=True)
class Resonance:
    """One mode at one point: `result.points[point].resonances[index]`, or the same in `lines`.

    At a fixed `angle`, `kappa` and `kappa_z` are the mode's own, and complex.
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
    kappa_z: float | complex | None = field(repr=False, default=None)
    azimuth: float | None = field(repr=False, default=None)
    dk_dkappa_z: complex | None = field(repr=False, default=None)
    polarization_share: dict[str, float] = field(repr=False, default_factory=dict)

    @property
    def linewidth(self) -> float | None:
        """The full width at half maximum, as a difference of wavelengths."""
        return self.wavelength / self.q if self.wavelength and self.q else None

    @classmethod
    def from_json(cls, raw: Json, point: Json, place: tuple[int, int]) -> Resonance:
        members: Json = {name: raw.get(name) for name in cls.__dataclass_fields__}
        members.update({name: to_complex(raw.get(name))
                        for name in ("k", "error", "dk_dkappa", "dk_dangle", "dk_dkappa_z")})
        members.update(
            kappa=to_complex(raw["kappa"]) if "kappa" in raw else point["kappa"],
            kappa_z=to_complex(raw["kappa_z"]) if "kappa_z" in raw else point.get("kappa_z"),
            angle=point.get("angle"), azimuth=point.get("azimuth"),
            polarization_share=raw.get("polarization_share") or {},
            parameter=point.get("parameter"), point=place[0], index=place[1],
            dk_dn={name: to_complex(value) for name, value in (raw.get("dk_dn") or {}).items()},
            nm_per_riu=raw.get("nm_per_riu") or {}, parity=raw.get("parity") or _no_axes(), raw=raw)
        members["probes"] = probes_of(raw)
        return cls(**members)


@dataclass(frozen=True)
class Wave:
    """One Bloch wave at a real wavelength: `result.points[point].waves[index]`.

    `decay_length` is that of its power. `radiated` has each beam's side, order, angle and share.
    """

    kappa: complex
    wavelength: float
    effective_index: complex
    decay_length: float | None
    direction: int
    parameter: float | None
    band: int | None
    converged: bool | None
    error: complex | None = field(repr=False)
    residual: float | None = field(repr=False)
    radiated: list[Json] = field(repr=False)
    dkappa_dk: complex | None = field(repr=False)
    group_index: float | None = field(repr=False)
    dkappa_dn: dict[str, complex | None] = field(repr=False)
    no_sensitivities: str | None = field(repr=False)
    point: int = field(repr=False)
    index: int = field(repr=False)
    raw: Json = field(repr=False, compare=False)
    probes: list[Probe] = field(repr=False)

    @classmethod
    def from_json(cls, raw: Json, point: Json, place: tuple[int, int]) -> Wave:
        members: Json = {name: raw.get(name) for name in cls.__dataclass_fields__}
        members.update({name: to_complex(raw.get(name))
                        for name in ("kappa", "effective_index", "error", "dkappa_dk")})
        members.update(dkappa_dn={name: to_complex(value)
                                  for name, value in (raw.get("dkappa_dn") or {}).items()},
                       wavelength=point["wavelength"], parameter=point.get("parameter"),
                       radiated=raw.get("radiated") or [], point=place[0], index=place[1], raw=raw,
                       probes=probes_of(raw))
        return cls(**members)


@dataclass(frozen=True)
class Point:
    """All that was found at one κ, angle or wavelength, and one value of the swept parameter."""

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
    light_lines: list[Json] = field(repr=False, default_factory=list)
    kappa_z: float | None = field(repr=False, default=None)
    azimuth: float | None = field(repr=False, default=None)
    wavelength: float | None = field(repr=False, default=None)
    waves: list[Wave] = field(repr=False, default_factory=list)

    @classmethod
    def from_json(cls, raw: Json, index: int) -> Point:
        members: Json = {name: raw.get(name) for name in cls.__dataclass_fields__}
        for name in ("suspects", "unsearched", "thresholds", "indicators", "corner_thresholds",
                     "light_lines"):
            members[name] = raw.get(name, [])
        members.update(
            index=index, raw=raw, mirrors=raw.get("mirrors") or _no_axes(),
            resonances=[Resonance.from_json(mode, raw, (index, m))
                        for m, mode in enumerate(raw.get("resonances", []))],
            waves=[Wave.from_json(wave, raw, (index, w))
                   for w, wave in enumerate(raw.get("waves", []))])
        return cls(**members)


class Jones(NamedTuple):
    """The amplitudes of E along the s and p directions of one order."""

    s: complex
    p: complex


def _amplitude(value: Json) -> Any:
    if "s" in value:
        return Jones(*(complex(value[part]["re"], value[part]["im"]) for part in "sp"))
    return to_complex(value)


@dataclass(frozen=True)
class Efficiencies:
    """One row of a spectrum. `reflected`, `transmitted` and the amplitudes `r` and `t` are by
    diffraction order, and `absorbed` is by material. `point` is the row's index in its job.
    An amplitude is complex, or a Jones with an `azimuth` or a `polarization`.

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
    r: dict[int, Any] = field(repr=False, default_factory=dict)
    t: dict[int, Any] = field(repr=False, default_factory=dict)
    absorbed: dict[str, float] = field(repr=False, default_factory=dict)
    far_side_power: float = field(repr=False, default=math.nan)
    absorbed_error: float | None = field(repr=False, default=None)
    probes: list[Probe] = field(repr=False, default_factory=list)
    point: int | None = field(repr=False, compare=False, default=None)
    azimuth: float | None = field(repr=False, default=None)

    @classmethod
    def from_json(cls, raw: Json, point: int | None = None) -> Efficiencies:
        members: Json = {name: raw.get(name) for name in cls.__dataclass_fields__}
        for side in ("reflected", "transmitted"):
            members[side] = {int(order): value for order, value in raw[side].items()}
        for side in ("r", "t"):
            members[side] = {int(order): _amplitude(value)
                             for order, value in raw.get(side, {}).items()}
        for total in ("reflectance", "transmittance", "absorptance", "far_side_power"):
            members[total] = math.nan if raw.get(total) is None else raw[total]
        members.update(raw=raw, absorbed=raw.get("absorbed", {}), probes=probes_of(raw),
                       point=point)
        return cls(**members)


Mode = Union[Resonance, Wave]
Entry = Union[Resonance, Wave, Efficiencies]


class Entries:
    """What a result holds. Tables, arrays and plots are made from this."""

    def __init__(self, raw: Json) -> None:
        self.raw = raw
        self.spec: Json = raw["spec"]
        self.warnings: list[Json] = raw.get("warnings", [])
        self.stats: Json = raw.get("stats", {})
        self.partial: Json | None = raw.get("partial")
        indices = self.partial["finished"] if self.partial else range(sys.maxsize)
        self.points = [Point.from_json(point, p)
                       for p, point in zip(indices, raw.get("points", []))]
        self.lines = [Point.from_json(point, p) for p, point in zip(indices, raw.get("lines", []))]
        self.resonances = [mode for point in self.points for mode in point.resonances]
        self.waves = [wave for point in self.points for wave in point.waves]
        numbered = not (self.partial and self.lines)  # chosen wavelengths are numbered at the end
        self.spectrum = [Efficiencies.from_json(row, indices[i] if numbered else None)
                         for i, row in enumerate(raw.get("spectrum", []))]

    @property
    def complete(self) -> bool:
        """Whether the whole region was searched at every point."""
        lacking = self.partial and len(self.partial["finished"]) < self.partial["total"]
        return not lacking and all(point.complete for point in self.points + self.lines)

    @property
    def task(self) -> str:
        """resonances, spectrum or propagation."""
        return str(self.spec.get("task", "resonances"))

    @property
    def modes(self) -> list[Mode]:
        """The resonances, or the waves."""
        return [*self.resonances, *self.waves]

    @property
    def bands(self) -> dict[int | None, list[Any]]:
        """The resonances, or the waves, by band number."""
        bands: dict[int | None, list[Any]] = {}
        for mode in self.modes:
            bands.setdefault(mode.band, []).append(mode)
        return bands

    @property
    def summary(self) -> str:
        """What it holds, in a few words."""
        if self.task == "spectrum":
            return f"a spectrum of {len(self.spectrum)} rows"
        noun = "waves" if self.task == "propagation" else "resonances"
        return (f"{len(self.modes)} {noun} at {len(self.points)} points"
                f"{'' if self.complete else ', incomplete'}")
