"""A job's result, with its tables, plots and fields."""

from __future__ import annotations

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Protocol, Union

from . import arrays, views
from .entries import Efficiencies, Entries, Entry, Point, Resonance, Wave, to_complex
from .errors import Json, ProgramError
from .fields import Field
from .folder import Folder
from .plot import plot
from .draw_field import plot_field
from .draw_marks import mark_modes
from .draw_structure import plot_structure
from .spec import File

__all__ = ["Efficiencies", "Point", "Resonance", "Result", "save_as", "to_complex"]

Heights = Union[str, tuple[float, float]]


class Source(Protocol):
    """Where a result's fields come from: a job on a server, or a folder."""

    def fetch(self, name: str, *, query: Mapping[str, str] | None = None) -> bytes: ...


class Result(Entries):
    """By its task, it has `points` with `resonances` or `waves`, or the rows of a `spectrum`.
    With chosen wavelengths, `lines` has a Point for each angle and value of the sweep.

    `job` is the Job that gave it, if a server did. `partial` is None, unless the job had not
    succeeded: it then has the `total` of points and the indices of the `finished`.
    """

    def __init__(self, raw: Json, job: Source | None = None, *,
                 folder: Folder | None = None) -> None:
        super().__init__(raw)
        self.job: Any = job
        self._folder = folder

    def __repr__(self) -> str:
        return f"<fano.Result: {self.summary}>"

    def _repr_html_(self) -> str:
        return views.html(self)

    def table(self) -> str:
        """The resonances, the waves or the spectrum, as aligned text."""
        return views.table(self)

    def to_numpy(self) -> Any:
        """A structured array, one entry a resonance, wave or row of the spectrum. Null is NaN."""
        return arrays.to_numpy(self)

    def to_pandas(self) -> Any:
        """The same as a DataFrame."""
        return arrays.to_pandas(self)

    def to_xarray(self) -> Any:
        """A Dataset with a dimension for each input that varies, and for bands and orders."""
        return arrays.to_xarray(self)

    def at(self, wavelength: float, *, angle: float | None = None, azimuth: float | None = None,
           parameter: float | None = None) -> Efficiencies:
        """The nearest row of the spectrum. Give each of the others that varies."""
        rows = self.spectrum
        if not rows:
            raise ValueError("this result has no rows of a spectrum")
        for name, wanted in {"parameter": parameter, "azimuth": azimuth, "angle": angle}.items():
            values = {getattr(row, name) for row in rows}
            if len(values) > 1:
                if wanted is None:
                    raise ValueError(f"the spectrum has {len(values)} values of {name}: give one")
                distances = {abs(value - wanted): value for value in values}
                rows = [row for row in rows if getattr(row, name) == distances[min(distances)]]
        low, high = (end(row.wavelength for row in rows) for end in (min, max))
        if not (low <= wavelength <= high or any(math.isclose(wavelength, end, rel_tol=1e-6)
                                                 for end in (low, high))):
            raise ValueError(f"the spectrum runs from {low:g} to {high:g}, not to {wavelength:g}")
        return min(rows, key=lambda row: abs(row.wavelength - wavelength))

    def plot(self, ax: Any = None, quantity: str | None = None, *, label: str | None = None,
             along: str | None = None, light_lines: bool = True, modes: Entries | None = None,
             **style: Any) -> Any:
        """Draw the bands, the complex plane or the spectrum with matplotlib; return the axes.

        `quantity` names the member to show, such as "q", "nm_per_riu_water" or "absorptance", and
        `along` the input on the horizontal axis. `label` names this result among others on the same
        axes. `modes` is a result whose resonances are marked on this spectrum. Any other keyword,
        such as `color`, goes to the lines.
        """
        ax = plot(self, ax, quantity, label=label, along=along, light_lines=light_lines, **style)
        return ax if modes is None else mark_modes(modes, ax)

    def plot_modes(self, ax: Any, *, label: str | None = None, **style: Any) -> Any:
        """Mark the resonances on a spectrum's axes, or on any with the wavelength across."""
        return mark_modes(self, ax, label, **style)

    def plot_structure(self, ax: Any = None, *, periods: int = 2) -> Any:
        """Draw the structure to scale. In a sweep it has the spec's own numbers."""
        return plot_structure(self.spec, ax, periods=periods)

    def plot_field(self, mode: Entry, quantity: str = "E", ax: Any = None, *,
                   part: str | None = None, periods: int | None = None,
                   y: Heights | None = None, **style: Any) -> Any:
        """Draw that `sample` over the structure's outline, as `fano.plot_field` does.

        By default it shows two periods, and the evanescent tails.
        """
        try:
            sample = self.sample(mode, periods=2 if periods is None else periods,
                                 y="tails" if y is None else y)
        except ProgramError as error:
            if error.code not in ("no_program", "not_found") or (periods, y) != (None, None):
                raise
            sample = self.sample(mode)  # a folder may hold a file for it
        return plot_field(sample, quantity, ax, part=part, **style)

    def sample(self, mode: Entry, *, periods: int | None = None, y: Heights | None = None) -> Field:
        """u, E and H on a grid: a mode's, or the total field at a row of the spectrum. One of a
        spectrum's `lines` stands for the row nearest to its centre.

        `y` is "cell", "tails", or a range (low, high).
        """
        return Field.from_document(self._fetch(self._field_file(mode, "json"), periods, y))

    def field(self, mode: Entry, *, periods: int | None = None, y: Heights | None = None) -> Any:
        """NumPy arrays x, y and u[y, x] of that sample: the complex field, NaN in a conductor."""
        sample = self.sample(mode, periods=periods, y=y)
        return sample.x, sample.y, sample.u

    def download(self, mode: Entry, to: File = ".", kind: str = "", *, periods: int | None = None,
                 y: Heights | None = None) -> Path:
        """Save that field. `kind` is "vtu", "png" or "json"; by default `to`'s, or "vtu"."""
        suffix = "" if Path(to).is_dir() else Path(to).suffix[1:].lower()
        name = self._field_file(mode, kind or suffix or "vtu")
        return save_as(to, name, self._fetch(name, periods, y))

    def save(self, to: File) -> Path:
        """Copy what `solve` made, fields included, to a new folder that `open_result` reads."""
        if self._folder is None:
            raise ValueError("only a result of fano.solve or of a folder can be saved whole; "
                             "for a server's, use result.job.download")
        return self._folder.copy(to)

    def _fetch(self, name: str, periods: int | None, y: Heights | None) -> bytes:
        source: Source | None = self.job or self._folder
        if source is None:
            raise ValueError("this result has no fields, which are on a server or in the folder of "
                             "fano solve --out: open that with fano.open_result")
        query = {} if periods is None else {"periods": str(periods)}
        if y is not None:
            query["y"] = y if isinstance(y, str) else ",".join(repr(float(end)) for end in y)
        return source.fetch(name, query=query)

    def _field_file(self, mode: Entry, kind: str) -> str:
        if not isinstance(mode, (Resonance, Wave, Efficiencies)):
            raise TypeError("a field belongs to one of a result's resonances, waves or rows, such "
                            f"as result.resonances[0] or result.at(800), not to {mode!r}")
        if isinstance(mode, Efficiencies) and mode.point is None:
            raise ValueError("this row has no number, and so no field, until its job has succeeded")
        own = [*self.modes, *self.spectrum, *(one for at in self.lines for one in at.resonances)]
        if _identity(mode) not in map(_identity, own):
            raise ValueError(f"this belongs to another result, which has its field: {mode!r}")
        if isinstance(mode, Resonance) and self.lines:
            point = next(point for point in self.lines if point.index == mode.point)
            mode = self.at(2 * math.pi / mode.k.real, angle=point.angle, azimuth=point.azimuth,
                           parameter=point.parameter)
        if not isinstance(mode, Efficiencies):
            return f"points/{mode.point}/modes/{mode.index}.{kind}"
        return f"points/{mode.point}/field.{kind}"


def _identity(entry: Entry) -> tuple[object, ...]:
    """Its number, and what is found under that number."""
    if isinstance(entry, Efficiencies):
        return entry.point, entry.wavelength, entry.angle, entry.azimuth, entry.parameter
    return entry.point, entry.index, entry.k if isinstance(entry, Resonance) else entry.kappa


def save_as(to: File, name: str, content: bytes) -> Path:
    """Write the job's file `name` as the file `to`, or in it if it is a folder."""
    path = Path(to).expanduser()
    if path.is_dir():
        path /= name.replace("points/", "point").replace("/modes/", "-mode").replace("/", "-")
    path.write_bytes(content)
    return path
