"""What the plots, Datasets and notebook tables hold."""

import html.parser
import math

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

import fano
from docs.manual import blocks
from support import EXAMPLES, ROOT
from support.specs import cavity

LOOSE = fano.Solver(tolerance=1e-3)
MATERIALS = {"film": fano.Constant(2), "glass": fano.Constant(1.5)}
CELL = fano.Geometry(500, below="glass", layers=[fano.Layer("film", 150, slits=[fano.Slit(100)])])
FILTER = fano.Spec("nm", CELL, materials=MATERIALS, polarization="Ez", solver=LOOSE)


def new_axes():
    return Figure().subplots()


def solve(spec):
    return fano.solve(spec, threads=1)


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.fixture(scope="module")
def bands():
    return solve(FILTER.replace(kappa=fano.Kappa(0.05, 0.15, 3, unit="pi/d"),
                                region=fano.WavelengthRegion([700, 900], min_q=20)))


@pytest.fixture(scope="module")
def lines():
    return solve(cavity([0, 10]))


def test_light_lines_obey_the_grating_equation(bands):
    ax = bands.plot(new_axes())
    (drawn,) = [each for each in ax.collections if each.get_gid() == "light"]
    assert legend(ax) == ["light line below"] and drawn.get_segments()
    for x, wavelength in (path.T for path in drawn.get_segments()):
        orders = np.array([1.5 * 500 / wavelength - x / 2, 1.5 * 500 / wavelength + x / 2])
        assert abs(orders - 1).max(axis=1).min() < 1e-9
    assert ax.get_ylim() == bands.plot(new_axes(), light_lines=False).get_ylim()

    old = {**bands.raw, "points": [{**point, "light_lines": []} for point in bands.raw["points"]]}
    assert "light line below" in legend(fano.Result(old).plot(new_axes())), "from thresholds"


@pytest.mark.parametrize("quantity", ["k", "wavelength", "d_over_lambda", "energy_ev",
                                      "frequency_thz"])
def test_a_light_line_has_the_units_of_the_modes(bands, quantity):
    points = [{**point, "light_lines": [{"k": point["resonances"][0]["k"]["re"], "order": 0,
                                         "side": "above"}]} for point in bands.raw["points"]]
    ax = fano.Result({**bands.raw, "points": points}).plot(new_axes(), quantity)
    assert ax.collections[-1].get_segments()[0][0, 1] == pytest.approx(
        getattr(bands.resonances[0], quantity).real, rel=1e-9)


def test_labels_tell_results_apart(bands, lines):
    ax = bands.plot(new_axes(), label="_first")
    bands.plot(ax, label="second", light_lines=False)
    assert legend(ax) == [" _first", "light line below", "second"]
    assert len({line.get_color() for line in ax.lines}) == 2 and len(ax.figure.axes) == 1
    assert legend(lines.plot(new_axes(), "reflectance", label="a")) == [
        "a, angle (degrees) 0", "a, angle (degrees) 10"]
    with pytest.raises(ValueError, match="lengths in nm"):
        lines.plot(ax)


def test_modes_are_marked_on_a_spectrum_in_its_unit(bands):
    in_um = {"length_unit": "um", "task": "spectrum", "solver": LOOSE,
             "materials": {"glass": MATERIALS["glass"]},
             "geometry": {"period": 0.1, "below": "glass"}}
    spectrum = solve({**in_um, "spectrum": {"wavelengths": [0.7, 0.9], "angle": np.arange(11),
                                            "from": "below"}})
    x, angle = spectrum.plot(new_axes(), modes=bands).lines[-1].get_data()
    assert x == pytest.approx([mode.wavelength / 1000 for mode in bands.resonances])
    assert 1.5 * np.sin(np.radians(angle)) == pytest.approx(
        [mode.kappa / mode.k.real for mode in bands.resonances])

    curve = solve({**in_um, "spectrum": {"wavelengths": [0.7, 0.9]}}).plot(new_axes())
    with pytest.warns(fano.ResultWarning, match="none of these .* has the spectrum's angle"):
        assert bands.plot(curve).lines[-1].get_xdata() == pytest.approx(sorted(x))
    assert sorted(patch.get_width() for patch in curve.patches) == pytest.approx(
        sorted(mode.linewidth / 1000 for mode in bands.resonances))
    assert curve.get_ylabel() == "fraction of the incident power"


def test_only_the_modes_that_the_light_meets_are_marked():
    flat = FILTER.replace(geometry=CELL.replace(layers=[fano.Layer("film", 150)]))
    region = fano.WavelengthRegion([800, 1000], min_q=20)
    thicknesses = fano.Sweep("/geometry/layers/0/thickness", [150, 170])
    modes = solve(flat.replace(angle=[4, 8], azimuth=[0, 50], region=region, sweep=thicknesses,
                               polarization=None))

    def marks(modes, **light):
        spectrum = solve(flat.replace(task="spectrum", spectrum=fano.Spectrum([800, 1000], **light),
                                      sweep=fano.Sweep(thicknesses.pointer, [170])))
        return spectrum.plot(new_axes(), modes=modes).lines[-1].get_data()

    def at(result, **place):
        found = [mode for mode in result.resonances if mode.parameter == 170
                 and all(getattr(mode, name) == value for name, value in place.items())]
        assert found
        return [mode.wavelength for mode in found]

    assert marks(modes, angle=8)[0] == pytest.approx(sorted(at(modes, angle=8, azimuth=0)))
    assert marks(modes, angle=4, azimuth=50)[0] == pytest.approx(
        sorted(at(modes, angle=4, azimuth=50)))
    x, inside = marks(modes, angle=np.arange(11), from_="below")
    assert x == pytest.approx(at(modes, azimuth=0))
    assert 1.5 * np.sin(np.radians(inside)) == pytest.approx(np.sin(np.radians(
        [mode.angle for mode in modes.resonances if (mode.parameter, mode.azimuth) == (170, 0)])))
    diagram = solve(flat.replace(kappa=[0, 3e-4], region=region, sweep=thicknesses))
    assert marks(diagram)[0] == pytest.approx(sorted(at(diagram, kappa=0)))


def test_an_entry_of_another_result_has_no_field_here(bands, lines):
    for result, entry in ((bands, lines.lines[0].resonances[0]), (lines, bands.resonances[0]),
                          (solve(cavity([5])), lines.spectrum[0])):
        with pytest.raises(ValueError, match="belongs to another result"):
            result.sample(entry)


def test_a_line_stands_for_the_row_at_its_centre(lines):
    (mode,) = lines.lines[1].resonances
    ax = lines.plot_field(mode, "Hz", new_axes(), part="abs", y=(0, 0.02), periods=1)
    row = lines.at(2 * math.pi / mode.k.real, angle=10)
    assert f"at {row.wavelength:.6g}, angle 10°" in ax.get_title() and row.transmittance > 0.5
    np.testing.assert_array_equal(ax.images[0].get_array(),
                                  abs(lines.sample(row, y=(0, 0.02), periods=1).H[2]))
    with pytest.raises(ValueError, match="2 values of angle"):
        lines.at(2)
    with pytest.raises(ValueError, match="name a component"):
        lines.plot_field(row, "E", new_axes(), part="re")


SHAPES = fano.Geometry(1, above="b", below="a", layers=[
    fano.Layer("a", 0.2, slits=[fano.Slit(top_width=0.4, bottom_width=0.2, center=0.1,
                                          corner_radius=0.07)]),
    fano.Layer("c", 0.1),
    fano.Layer("a", 0.2, slits=[fano.Slit(0.3, corner_radius=0.08, material="b")])], shapes=[
        fano.Ellipse("c", [0.95, 0.7], [0.25, 0.08], angle=20),
        fano.Rectangle("a", [0.5, 0.7], [0.25, 0.2], corner_radius=0.08),
        fano.Polygon("c", [[0.1, -0.1], [0.7, -0.1], [0.4, -0.3]], corner_radius=0.04)])
CURVES = fano.Geometry(1, above="b", below="a", shapes=[
    fano.Profile("a", y=0.25, amplitude=0.08, center=0.3),
    fano.Profile("c", points=[[0.1, 0.6], [0.3, 0.8], [0.7, 0.55]], thickness=0.1)], layers=[
        fano.LayerGroup(2, [fano.Layer("c", 0.15), fano.Layer("b", 0.06)])])


@pytest.mark.parametrize("geometry", [SHAPES, CURVES], ids=["shapes", "curves"])
def test_the_picture_of_a_structure_is_what_the_solver_meshes(geometry):
    spec = fano.Spec("none", geometry, task="spectrum", polarization="Ez",
                     materials={name: fano.Constant(1 + i / 10) for i, name in enumerate("abc")},
                     spectrum=fano.Spectrum(5), solver=fano.Solver(order=2))
    result = solve(spec)
    ax = fano.plot_structure(spec, Figure(figsize=(9, 9)).subplots(), periods=1)
    field = result.sample(result.spectrum[0], y=0.95 * np.array(ax.get_ylim()))
    names = np.array(field.raw["materials"])[field.raw["material"]]

    canvas = FigureCanvasAgg(ax.figure)
    ax.set_axis_off()
    canvas.draw()
    x, y = np.meshgrid(field.x % 1, field.y)
    column, row = ax.transData.transform(np.c_[x.ravel(), y.ravel()]).astype(int).T
    seen = np.asarray(canvas.buffer_rgba())[::-1][row, column].reshape(*x.shape, 4) / 255
    colors = dict(zip(legend(ax), (key.get_facecolor() for key in ax.get_legend().get_patches())))
    wrong = abs(seen - [[to_rgba(colors[name]) for name in row] for row in names]).max(2) > 0.01
    # A pixel on an interface may fall to either side.
    inner = np.logical_and.reduce([np.roll(names, (i, j), (0, 1)) == names
                                   for i in (-1, 0, 1) for j in (-1, 0, 1)])
    assert inner.mean() > 0.8 and not (wrong & inner & (x > 0.005) & (x < 0.995)).any()


def test_a_structure_that_cannot_be_drawn_says_why():
    with pytest.raises(fano.SpecError, match="/geometry: cannot be drawn: it lacks 'thickness'"):
        fano.plot_structure({"period": 1, "layers": {"material": "Au"}}, new_axes())


def test_a_dataset_has_each_entry_in_its_place(bands, lines, tmp_path):
    data = bands.to_xarray()
    assert data.k.dims == ("kappa", "band") and data.k.attrs == {"units": "1/nm"}
    assert int(data.k.count()) == len(bands.resonances) > 3 and data.complete.all()
    for mode in bands.resonances:
        assert data.k.sel(kappa=mode.kappa, band=mode.band) == mode.k

    data = lines.to_xarray()
    assert data.reflectance.dims == data.wavelength.dims == ("angle", "wavelength_index")
    at_ten = data.sel(angle=10).dropna("wavelength_index", subset=["reflectance"])
    assert [*zip(at_ten.wavelength.values, at_ten.r.sel(order=0).values)] == [
        (row.wavelength, row.r[0]) for row in lines.spectrum if row.angle == 10]

    result = solve(FILTER.replace(
        task="spectrum", spectrum=fano.Spectrum([900, 700], angle=[0, 5]), probes=[[0, 200]],
        sweep=fano.Sweep("/materials/film/n", [2.1, 1.9, 2])))
    data = result.to_xarray()
    assert data.E.dims == ("parameter", "angle", "wavelength", "probe", "axis")
    assert data.transmitted.sum("order", skipna=False).values == pytest.approx(
        data.transmittance.values)
    for row in result.spectrum:
        here = data.sel(wavelength=row.wavelength, angle=row.angle, parameter=row.parameter)
        assert here.E.sel(probe=0, axis="z") == row.probes[0].E[2]
        assert here.t.dropna("order").to_series().to_dict() == row.t


def test_a_notebook_shows_users_text_as_text(bands, lines):
    class Page(html.parser.HTMLParser):
        tags, text = set(), ""

        def handle_starttag(self, tag, attributes):
            self.tags.add(tag)

        def handle_data(self, data):
            self.text += data + "\n"

    odd = "<img src=x> & <i>"
    point = bands.raw["points"][0]
    page = Page()
    page.feed(fano.Result({
        **bands.raw, "spec": {**bands.spec, "name": odd}, "warnings": [{"detail": odd}],
        "points": [{**point, "resonances": [{**point["resonances"][0], "nm_per_riu": {odd: 1}}]}],
    })._repr_html_())
    assert page.text.count(odd) == 3 and not page.tags & {"img", "i"}
    assert f"{bands.resonances[0].linewidth:#.4g}" in page.text
    assert f"{len(lines.spectrum) - 20} more rows" in lines._repr_html_()


def test_the_readmes_ten_lines(tmp_path, monkeypatch):
    (block,) = blocks(ROOT / "README.md", "python")
    (tmp_path / "examples").symlink_to(EXAMPLES)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(matplotlib.rcParams, "backend", "Agg")
    made = {}
    exec(block.text, made)
    assert len(block.text.splitlines()) <= 10 and "materials" not in block.text
    curve, mark, measured = made["ax"].lines
    wavelengths, reflectance = curve.get_data()
    line = made["line"]
    # A lossless filter reflects everything at its line, where the field is strong.
    assert max(reflectance) > 0.998 and len(measured.get_xdata()) > 50
    assert abs(wavelengths[np.argmax(reflectance)] - mark.get_xdata()[0]) < line.linewidth / 4
    assert plt.gcf().axes[0].images[0].get_array().max() > 10
    assert (tmp_path / "line.png").exists() and (tmp_path / "field.png").exists()
    plt.close("all")
