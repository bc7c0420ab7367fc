"""Typed builders of a spec: a class for each of its objects, with the spec's own names.

`make builders` writes this file from api-spec/openapi.yaml. Change that, and not this.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Literal, Union

from .part import Part

__all__ = ["Circle", "Constant", "DiskRegion", "Drude", "Ellipse", "Geometry", "Graphene", "Kappa",
           "KappaRegion", "Layer", "LayerGroup", "LorentzDrude", "Oscillator", "Polarization",
           "Pole", "Poles", "Polygon", "Profile", "Propagation", "Rectangle", "RectangleRegion",
           "Series", "Sheet", "SheetMaterial", "Slit", "Solver", "Spec", "Spectrum", "Sweep",
           "Table", "Tensor", "WavelengthRange", "WavelengthRegion"]


class Spec(Part):
    """A job.

    length_unit: `none` is for scaled problems, and rules out SI frequencies and the metals.
    geometry: One period. x runs along it, and y up from the top of `below`.
    polarization: The field along the slits. TM means Hz, and TE means Ez. By default Hz.
    task: By default resonances.
    materials: By name. These come before the built-in vacuum, pec, Au, Ag, Al and Cu.
    kappa: The Bloch wavenumbers, u(x + d) = exp(iκd) u(x). Bare numbers are in 1/length. By
        default 0.
    angle: Degrees, in place of `kappa`. Then κ = k n_above sin(angle) at the complex k.
    kappa_z: For resonances: the field varies as exp(iκ_z z) along the slits, and the modes of
        both polarisations are returned. It varies slower than `kappa`. By default 0.
    azimuth: Degrees from x toward z. It is to `angle` what `kappa_z` is to `kappa`.
    region: Where to look for resonances. Its edge belongs to it.
    spectrum: A plane wave, for the task `spectrum`.
    propagation: For the task `propagation`. Every complex κ in a rectangle, at each real
        wavelength.
    sweep: Repeats the job over one number of the spec.
    sensitivities: Add derivatives to each resonance or wave. By default False.
    probes: Points [x, y] at which each entry, or each resonance, gives E and H.
    solver: The solver chooses whatever is left out.
    """

    __slots__ = ("length_unit", "geometry", "name", "polarization", "task", "materials", "kappa",
                 "angle", "kappa_z", "azimuth", "region", "spectrum", "propagation", "sweep",
                 "sensitivities", "probes", "solver", "comment")

    def __init__(
        self, length_unit: Literal["nm", "um", "mm", "m", "none"], geometry: Geometry, *,
        name: str | None = None, polarization: Literal["Hz", "Ez", "TM", "TE"] | None = None,
        task: Literal["resonances", "spectrum", "propagation"] | None = None,
        materials: Mapping[str, Material] | None = None, kappa: KappaLike | None = None,
        angle: SeriesLike | None = None, kappa_z: KappaLike | None = None,
        azimuth: SeriesLike | None = None, region: Region | None = None,
        spectrum: Spectrum | None = None, propagation: Propagation | None = None,
        sweep: Sweep | None = None, sensitivities: bool | None = None,
        probes: Iterable[Iterable[float]] | None = None, solver: Solver | None = None,
        comment: str | None = None,
    ) -> None:
        self.length_unit = length_unit
        self.geometry = geometry
        self.name = name
        self.polarization = polarization
        self.task = task
        self.materials = materials
        self.kappa = kappa
        self.angle = angle
        self.kappa_z = kappa_z
        self.azimuth = azimuth
        self.region = region
        self.spectrum = spectrum
        self.propagation = propagation
        self.sweep = sweep
        self.sensitivities = sensitivities
        self.probes = probes
        self.solver = solver
        self.comment = comment


class Geometry(Part):
    """One period. x runs along it, and y up from the top of `below`.

    above: For resonances it may be a metal. By default vacuum.
    below: May be a metal, or `pec`. By default vacuum.
    layers: From top to bottom; the last rests on y = 0.
    shapes: Painted over the layers in order. They wrap around the cell's edge.
    sheets: Conducting sheets of no thickness. They wrap around the cell's edge.
    """

    __slots__ = ("period", "above", "below", "layers", "shapes", "sheets", "comment")

    def __init__(
        self, period: float, *, above: str | None = None, below: str | None = None,
        layers: Iterable[Union[Layer, LayerGroup]] | None = None,
        shapes: Iterable[Shape] | None = None, sheets: Iterable[Sheet] | None = None,
        comment: str | None = None,
    ) -> None:
        self.period = period
        self.above = above
        self.below = below
        self.layers = layers
        self.shapes = shapes
        self.sheets = sheets
        self.comment = comment


class Layer(Part):
    """A spec's Layer."""

    __slots__ = ("material", "thickness", "slits", "comment")

    def __init__(
        self, material: str, thickness: float, *, slits: Iterable[Slit] | None = None,
        comment: str | None = None,
    ) -> None:
        self.material = material
        self.thickness = thickness
        self.slits = slits
        self.comment = comment


class Slit(Part):
    """A spec's Slit. Give width; or top_width, bottom_width.

    center: By default half the period.
    material: By default that of `above`.
    corner_radius: Rounds the corners of its walls.
    """

    __slots__ = ("width", "top_width", "bottom_width", "center", "material", "corner_radius",
                 "comment")

    def __init__(
        self, width: float | None = None, *, top_width: float | None = None,
        bottom_width: float | None = None, center: float | None = None, material: str | None = None,
        corner_radius: float | None = None, comment: str | None = None,
    ) -> None:
        self.width = width
        self.top_width = top_width
        self.bottom_width = bottom_width
        self.center = center
        self.material = material
        self.corner_radius = corner_radius
        self.comment = comment


class LayerGroup(Part):
    """Layers that are written once and stacked several times. Groups may be nested.

    layers: From top to bottom.
    """

    __slots__ = ("repeat", "layers", "comment")

    def __init__(
        self, repeat: int, layers: Iterable[Union[Layer, LayerGroup]], *,
        comment: str | None = None,
    ) -> None:
        self.repeat = repeat
        self.layers = layers
        self.comment = comment


class Rectangle(Part):
    """A spec's Rectangle."""

    __slots__ = ("material", "center", "size", "corner_radius", "comment")
    FIXED = {"type": "rectangle"}

    def __init__(
        self, material: str, center: Iterable[float], size: Iterable[float], *,
        corner_radius: float | None = None, comment: str | None = None,
    ) -> None:
        self.material = material
        self.center = center
        self.size = size
        self.corner_radius = corner_radius
        self.comment = comment


class Circle(Part):
    """A spec's Circle."""

    __slots__ = ("material", "center", "radius", "comment")
    FIXED = {"type": "circle"}

    def __init__(
        self, material: str, center: Iterable[float], radius: float, *, comment: str | None = None,
    ) -> None:
        self.material = material
        self.center = center
        self.radius = radius
        self.comment = comment


class Ellipse(Part):
    """A spec's Ellipse.

    angle: Degrees. By default 0.
    """

    __slots__ = ("material", "center", "semi_axes", "angle", "comment")
    FIXED = {"type": "ellipse"}

    def __init__(
        self, material: str, center: Iterable[float], semi_axes: Iterable[float], *,
        angle: float | None = None, comment: str | None = None,
    ) -> None:
        self.material = material
        self.center = center
        self.semi_axes = semi_axes
        self.angle = angle
        self.comment = comment


class Polygon(Part):
    """A spec's Polygon."""

    __slots__ = ("material", "vertices", "corner_radius", "comment")
    FIXED = {"type": "polygon"}

    def __init__(
        self, material: str, vertices: Iterable[Iterable[float]], *,
        corner_radius: float | None = None, comment: str | None = None,
    ) -> None:
        self.material = material
        self.vertices = vertices
        self.corner_radius = corner_radius
        self.comment = comment


class Profile(Part):
    """What lies under a smooth periodic curve: y + amplitude cos(2π(x − center)/d), or the
    periodic cubic spline through `points`. Give y, amplitude; or points.

    y: The cosine's mean height.
    amplitude: Half the depth from crest to trough.
    center: The x of the cosine's crest. By default 0.
    points: Points [x, y] of one period, with x ascending. The first may be repeated at the end,
        a period further on.
    thickness: It fills this far down from the curve, measured along y. By default it fills down
        to y = 0, and paints nothing where the curve is below that.
    """

    __slots__ = ("material", "y", "amplitude", "center", "points", "thickness", "comment")
    FIXED = {"type": "profile"}

    def __init__(
        self, material: str, *, y: float | None = None, amplitude: float | None = None,
        center: float | None = None, points: Iterable[Iterable[float]] | None = None,
        thickness: float | None = None, comment: str | None = None,
    ) -> None:
        self.material = material
        self.y = y
        self.amplitude = amplitude
        self.center = center
        self.points = points
        self.thickness = thickness
        self.comment = comment


class Sheet(Part):
    """Level, at any height. Sheets at one height may touch, but not overlap.

    material: One with the model `graphene` or `sheet`.
    width: The default is the period.
    center: The default is half the period.
    """

    __slots__ = ("material", "y", "width", "center", "comment")

    def __init__(
        self, material: str, y: float, *, width: float | None = None, center: float | None = None,
        comment: str | None = None,
    ) -> None:
        self.material = material
        self.y = y
        self.width = width
        self.center = center
        self.comment = comment


class Constant(Part):
    """ε, or (n + ik)². Give eps; or n.

    k: By default 0.
    allow_gain: By default False.
    """

    __slots__ = ("n", "k", "allow_gain", "eps", "comment")
    FIXED = {"model": "constant"}

    def __init__(
        self, n: float | None = None, k: float | None = None, *, allow_gain: bool | None = None,
        eps: complex | None = None, comment: str | None = None,
    ) -> None:
        self.n = n
        self.k = k
        self.allow_gain = allow_gain
        self.eps = eps
        self.comment = comment


class Drude(Part):
    """ε∞ − ωp² / (ω² + iΓω).

    allow_gain: By default False.
    unit: `k` is ω/c in 1/length, `THz` is ω/2π and `1/cm` is 1/λ. By default k.
    damping: By default 0.
    eps_inf: By default 1.
    """

    __slots__ = ("plasma", "allow_gain", "unit", "damping", "eps_inf", "comment")
    FIXED = {"model": "drude"}

    def __init__(
        self, plasma: float, *, allow_gain: bool | None = None,
        unit: Literal["k", "d/lambda", "rad/s", "THz", "eV", "1/cm"] | None = None,
        damping: float | None = None, eps_inf: complex | None = None, comment: str | None = None,
    ) -> None:
        self.plasma = plasma
        self.allow_gain = allow_gain
        self.unit = unit
        self.damping = damping
        self.eps_inf = eps_inf
        self.comment = comment


class LorentzDrude(Part):
    """The same, plus Δε ωj² / (ωj² − ω² − iΓj ω) for each oscillator.

    allow_gain: By default False.
    unit: `k` is ω/c in 1/length, `THz` is ω/2π and `1/cm` is 1/λ. By default k.
    damping: By default 0.
    eps_inf: By default 1.
    """

    __slots__ = ("allow_gain", "unit", "plasma", "damping", "eps_inf", "oscillators", "comment")
    FIXED = {"model": "lorentz_drude"}

    def __init__(
        self, *, allow_gain: bool | None = None,
        unit: Literal["k", "d/lambda", "rad/s", "THz", "eV", "1/cm"] | None = None,
        plasma: float | None = None, damping: float | None = None, eps_inf: complex | None = None,
        oscillators: Iterable[Oscillator] | None = None, comment: str | None = None,
    ) -> None:
        self.allow_gain = allow_gain
        self.unit = unit
        self.plasma = plasma
        self.damping = damping
        self.eps_inf = eps_inf
        self.oscillators = oscillators
        self.comment = comment


class Oscillator(Part):
    """A spec's Oscillator.

    damping: By default 0.
    """

    __slots__ = ("delta_eps", "frequency", "damping", "comment")

    def __init__(
        self, delta_eps: float, frequency: float, *, damping: float | None = None,
        comment: str | None = None,
    ) -> None:
        self.delta_eps = delta_eps
        self.frequency = frequency
        self.damping = damping
        self.comment = comment


class Poles(Part):
    """ε∞ + Σ r / (ω − p) − conj(r) / (ω + conj(p)).

    allow_gain: By default False.
    unit: `k` is ω/c in 1/length, `THz` is ω/2π and `1/cm` is 1/λ. By default k.
    eps_inf: By default 1.
    """

    __slots__ = ("poles", "allow_gain", "unit", "eps_inf", "comment")
    FIXED = {"model": "poles"}

    def __init__(
        self, poles: Iterable[Pole], *, allow_gain: bool | None = None,
        unit: Literal["k", "d/lambda", "rad/s", "THz", "eV", "1/cm"] | None = None,
        eps_inf: complex | None = None, comment: str | None = None,
    ) -> None:
        self.poles = poles
        self.allow_gain = allow_gain
        self.unit = unit
        self.eps_inf = eps_inf
        self.comment = comment


class Pole(Part):
    """A spec's Pole."""

    __slots__ = ("pole", "residue", "comment")

    def __init__(
        self, pole: complex, residue: complex, *, comment: str | None = None,
    ) -> None:
        self.pole = pole
        self.residue = residue
        self.comment = comment


class Table(Part):
    """Measured values, fitted by a passive pole model over the job's range.

    file: For `fano` and the clients, which turn it into `text`. The server refuses it.
    allow_gain: By default False.
    text: A file's contents: YAML, CSV or columns.
    rows: Each is [wavelength, n, k].
    wavelength_unit: By default um.
    """

    __slots__ = ("file", "allow_gain", "text", "rows", "wavelength_unit", "comment")
    FIXED = {"model": "table"}

    def __init__(
        self, file: str | PathLike[str] | None = None, *, allow_gain: bool | None = None,
        text: str | None = None, rows: Iterable[Iterable[float]] | None = None,
        wavelength_unit: str | None = None, comment: str | None = None,
    ) -> None:
        self.file = file
        self.allow_gain = allow_gain
        self.text = text
        self.rows = rows
        self.wavelength_unit = wavelength_unit
        self.comment = comment


class Graphene(Part):
    """For sheets. σ = i e² |E_F| / (πħ² (ω + i/τ)), with no interband loss.

    allow_gain: By default False.
    """

    __slots__ = ("fermi_energy_ev", "relaxation_time_fs", "allow_gain", "comment")
    FIXED = {"model": "graphene"}

    def __init__(
        self, fermi_energy_ev: float, relaxation_time_fs: float, *, allow_gain: bool | None = None,
        comment: str | None = None,
    ) -> None:
        self.fermi_energy_ev = fermi_energy_ev
        self.relaxation_time_fs = relaxation_time_fs
        self.allow_gain = allow_gain
        self.comment = comment


class SheetMaterial(Part):
    """For sheets. A constant σ, or σ = −iωε₀ (ε − 1) thickness. Give conductivity; or material,
    thickness.

    allow_gain: By default False.
    conductivity: In siemens.
    material: The name of a bulk material.
    """

    __slots__ = ("allow_gain", "conductivity", "material", "thickness", "comment")
    FIXED = {"model": "sheet"}

    def __init__(
        self, *, allow_gain: bool | None = None, conductivity: complex | None = None,
        material: str | None = None, thickness: float | None = None, comment: str | None = None,
    ) -> None:
        self.allow_gain = allow_gain
        self.conductivity = conductivity
        self.material = material
        self.thickness = thickness
        self.comment = comment


class Tensor(Part):
    """Dx = xx Ex + xy Ey, Dy = yx Ex + yy Ey and Dz = zz Ez.

    xx: A complex ε, or the name of a material.
    yy: A complex ε, or the name of a material.
    zz: A complex ε, or the name of a material.
    allow_gain: By default False.
    xy: A complex ε, or the name of a material. By default 0.
    yx: A complex ε, or the name of a material. By default 0.
    angle: Turns it about z: degrees, anticlockwise. By default 0.
    """

    __slots__ = ("xx", "yy", "zz", "allow_gain", "xy", "yx", "angle", "comment")
    FIXED = {"model": "tensor"}

    def __init__(
        self, xx: TensorEntry, yy: TensorEntry, zz: TensorEntry, *, allow_gain: bool | None = None,
        xy: TensorEntry | None = None, yx: TensorEntry | None = None, angle: float | None = None,
        comment: str | None = None,
    ) -> None:
        self.xx = xx
        self.yy = yy
        self.zz = zz
        self.allow_gain = allow_gain
        self.xy = xy
        self.yx = yx
        self.angle = angle
        self.comment = comment


class Kappa(Part):
    """The Bloch wavenumbers, u(x + d) = exp(iκd) u(x). Bare numbers are in 1/length. Give
    values; or from_, to, points.

    unit: By default 1/length.
    """

    __slots__ = ("from_", "to", "points", "values", "unit", "comment")

    def __init__(
        self, from_: float | None = None, to: float | None = None, points: int | None = None, *,
        values: Iterable[float] | None = None,
        unit: Literal["1/length", "pi/d", "2pi/d"] | None = None, comment: str | None = None,
    ) -> None:
        self.from_ = from_
        self.to = to
        self.points = points
        self.values = values
        self.unit = unit
        self.comment = comment


class Series(Part):
    """One number, a list, or `points` numbers evenly spaced from `from` to `to`. Give values; or
    from_, to, points."""

    __slots__ = ("from_", "to", "points", "values", "comment")

    def __init__(
        self, from_: float | None = None, to: float | None = None, points: int | None = None, *,
        values: Iterable[float] | None = None, comment: str | None = None,
    ) -> None:
        self.from_ = from_
        self.to = to
        self.points = points
        self.values = values
        self.comment = comment


class RectangleRegion(Part):
    """Where to look for resonances. Its edge belongs to it.

    unit: `k` is ω/c in 1/length, `THz` is ω/2π and `1/cm` is 1/λ. By default k.
    """

    __slots__ = ("re", "im", "unit", "comment")

    def __init__(
        self, re: Iterable[float], im: Iterable[float], *,
        unit: Literal["k", "d/lambda", "rad/s", "THz", "eV", "1/cm"] | None = None,
        comment: str | None = None,
    ) -> None:
        self.re = re
        self.im = im
        self.unit = unit
        self.comment = comment


class DiskRegion(Part):
    """Where to look for resonances. Its edge belongs to it.

    unit: `k` is ω/c in 1/length, `THz` is ω/2π and `1/cm` is 1/λ. By default k.
    """

    __slots__ = ("center", "radius", "unit", "comment")

    def __init__(
        self, center: complex, radius: float, *,
        unit: Literal["k", "d/lambda", "rad/s", "THz", "eV", "1/cm"] | None = None,
        comment: str | None = None,
    ) -> None:
        self.center = center
        self.radius = radius
        self.unit = unit
        self.comment = comment


class WavelengthRegion(Part):
    """Where to look for resonances. Its edge belongs to it.

    min_q: By default 5.
    """

    __slots__ = ("wavelength", "min_q", "comment")

    def __init__(
        self, wavelength: Iterable[float], *, min_q: float | None = None,
        comment: str | None = None,
    ) -> None:
        self.wavelength = wavelength
        self.min_q = min_q
        self.comment = comment


class Spectrum(Part):
    """A plane wave, for the task `spectrum`.

    wavelengths: In vacuum.
    angle: Degrees from the normal.
    azimuth: Degrees from x toward z: κ = k n sin(angle) cos(azimuth), and κ_z likewise with the
        sine. With no `polarization` here, the spec's Hz means p and its Ez means s.
    polarization: s has E along ŝ = (−sin azimuth, 0, cos azimuth), and p along ŝ × the ray's
        direction. Complex weights are normalised.
    from_: The side that the light comes from. By default above.
    """

    __slots__ = ("wavelengths", "angle", "azimuth", "polarization", "from_", "comment")

    def __init__(
        self, wavelengths: SeriesLike | WavelengthRange, *, angle: SeriesLike | None = None,
        azimuth: SeriesLike | None = None,
        polarization: Literal["s", "p"] | Polarization | None = None,
        from_: Literal["above", "below"] | None = None, comment: str | None = None,
    ) -> None:
        self.wavelengths = wavelengths
        self.angle = angle
        self.azimuth = azimuth
        self.polarization = polarization
        self.from_ = from_
        self.comment = comment


class WavelengthRange(Part):
    """With no `points`, Fano chooses them, so that straight lines between the entries are right
    to 1e-3. The result then has `lines`."""

    __slots__ = ("from_", "to", "comment")

    def __init__(
        self, from_: float, to: float, *, comment: str | None = None,
    ) -> None:
        self.from_ = from_
        self.to = to
        self.comment = comment


class Polarization(Part):
    """s has E along ŝ = (−sin azimuth, 0, cos azimuth), and p along ŝ × the ray's direction.
    Complex weights are normalised."""

    __slots__ = ("s", "p", "comment")

    def __init__(
        self, s: complex | None = None, p: complex | None = None, *, comment: str | None = None,
    ) -> None:
        self.s = s
        self.p = p
        self.comment = comment


class Propagation(Part):
    """For the task `propagation`. Every complex κ in a rectangle, at each real wavelength.

    wavelengths: In vacuum.
    kappa: A wave that decays toward +x has Im κ > 0.
    """

    __slots__ = ("wavelengths", "kappa", "comment")

    def __init__(
        self, wavelengths: SeriesLike, kappa: KappaRegion, *, comment: str | None = None,
    ) -> None:
        self.wavelengths = wavelengths
        self.kappa = kappa
        self.comment = comment


class KappaRegion(Part):
    """A wave that decays toward +x has Im κ > 0.

    unit: `k` is 2π/λ at each wavelength, so that the numbers are effective indices. By default
        1/length.
    """

    __slots__ = ("re", "im", "unit", "comment")

    def __init__(
        self, re: Iterable[float], im: Iterable[float], *,
        unit: Literal["1/length", "pi/d", "2pi/d", "k"] | None = None, comment: str | None = None,
    ) -> None:
        self.re = re
        self.im = im
        self.unit = unit
        self.comment = comment


class Sweep(Part):
    """Repeats the job over one number of the spec. Give values; or from_, to, points."""

    __slots__ = ("pointer", "values", "from_", "to", "points", "comment")

    def __init__(
        self, pointer: str, values: Iterable[float] | None = None, *, from_: float | None = None,
        to: float | None = None, points: int | None = None, comment: str | None = None,
    ) -> None:
        self.pointer = pointer
        self.values = values
        self.from_ = from_
        self.to = to
        self.points = points
        self.comment = comment


class Solver(Part):
    """The solver chooses whatever is left out.

    tolerance: The wanted relative error of k, discretisation included. By default 1e-06.
    operator: `full` takes a sparse LU at every contour node. By default reduced.
    order: Fixes the discretisation; `tolerance` then no longer refines it.
    real_corner_layers: Give each corner geometric layers, and never scale them into the complex
        plane.
    refinements: Halvings of each triangle.
    padding: Meshed depth of a half-space.
    disks: The cover of the region, as [columns, rows].
    max_seconds: The CPU time after which the job ends with what it has. Every point is still
        listed: what is left is `unsearched` with `work_limit`, or null in a spectrum.
    """

    __slots__ = ("tolerance", "operator", "order", "mesh_size", "corner_layers",
                 "real_corner_layers", "refinements", "padding", "dtn_orders", "contour_nodes",
                 "disks", "indicator_threshold", "seed", "max_seconds", "comment")

    def __init__(
        self, *, tolerance: float | None = None, operator: Literal["reduced", "full"] | None = None,
        order: int | None = None, mesh_size: float | None = None, corner_layers: int | None = None,
        real_corner_layers: bool | None = None, refinements: int | None = None,
        padding: float | None = None, dtn_orders: int | None = None,
        contour_nodes: int | None = None, disks: Iterable[int] | None = None,
        indicator_threshold: float | None = None, seed: int | None = None,
        max_seconds: float | None = None, comment: str | None = None,
    ) -> None:
        self.tolerance = tolerance
        self.operator = operator
        self.order = order
        self.mesh_size = mesh_size
        self.corner_layers = corner_layers
        self.real_corner_layers = real_corner_layers
        self.refinements = refinements
        self.padding = padding
        self.dtn_orders = dtn_orders
        self.contour_nodes = contour_nodes
        self.disks = disks
        self.indicator_threshold = indicator_threshold
        self.seed = seed
        self.max_seconds = max_seconds
        self.comment = comment


Shape = Union[Rectangle, Circle, Ellipse, Polygon, Profile]
TensorEntry = Union[complex, str]
Material = Union[Constant, Drude, LorentzDrude, Poles, Table, Graphene, SheetMaterial, Tensor]
KappaLike = Union[float, Iterable[float], Kappa]
SeriesLike = Union[float, Iterable[float], Series]
Region = Union[RectangleRegion, DiskRegion, WavelengthRegion]
