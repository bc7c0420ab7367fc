"""Conical light, waves and sheets in Python, against the closed forms of a flat surface."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import fano

LOOSE = fano.Solver(tolerance=1e-4)


def new_axes():
    return Figure().subplots()


def solve(spec):
    return fano.solve(spec, threads=1)


def test_a_jones_vector_along_the_azimuth():
    light = fano.Spectrum(3, angle=[20, 50], azimuth=[0, 30, 60],
                          polarization=fano.Polarization(3, 4j))
    result = solve(fano.Spec("none", fano.Geometry(1, below="glass"), task="spectrum", solver=LOOSE,
                             materials={"glass": fano.Constant(1.5)}, spectrum=light))
    row = result.at(3, angle=50, azimuth=30)
    cosine, inside = np.cos(np.radians(50)), np.sqrt(2.25 - np.sin(np.radians(50)) ** 2)
    r_s, r_p = ((eps * cosine - inside) / (eps * cosine + inside) for eps in (1, 2.25))
    assert (row.r[0].s, abs(row.r[0].p)) == pytest.approx((0.6 * r_s, 0.8 * r_p), abs=1e-4)

    data, frame = result.to_xarray(), result.to_pandas()
    assert data.r.dims == ("azimuth", "angle", "order", "polarization")
    assert data.r.sel(angle=50, azimuth=30, order=0, polarization="p") == row.r[0].p
    assert (frame["azimuth"][row.point], frame["r_0_s"][row.point]) == (30, row.r[0].s)
    ax = result.plot(new_axes(), "r_phase_0_s", along="azimuth")
    assert ax.get_xlabel() == "azimuth (degrees)" and list(ax.lines[1].get_xdata()) == [0, 30, 60]
    assert abs(np.array(ax.lines[1].get_ydata())) == pytest.approx(180, abs=0.1)
    assert "azimuth 30°" in result.plot_field(row, "Ez", new_axes(), y=(0, 0.1)).get_title()


def test_a_slabs_modes_depend_on_the_length_of_their_wavevector():
    result = solve(fano.Spec(
        "none", fano.Geometry(0.5, layers=[fano.Layer("film", 0.5)]), solver=LOOSE,
        materials={"film": fano.Constant(2)}, kappa=[4, 5], kappa_z=[0, 3],
        region=fano.RectangleRegion([3.1, 3.9], [-0.01, 0])))
    data = result.to_xarray()
    assert data.k.dims == ("kappa_z", "kappa", "band")
    one, other = (np.sort(data.k.sel(kappa=x, kappa_z=z).dropna("band").real)
                  for x, z in ((5, 0), (4, 3)))
    assert len(one) > 0 and one == pytest.approx(other, rel=1e-3)
    assert data.polarization_share.sum("component").where(data.k.notnull(), 1).values == (
        pytest.approx(1))
    assert list(result.to_numpy().kappa_z) == [mode.kappa_z for mode in result.resonances]
    ax = result.plot(new_axes(), along="kappa_z")
    assert ax.get_xlabel() == "κz d / π" and "kappa_z" in result.table()
    assert ax.lines[0].get_xdata() == pytest.approx(np.array([0, 3]) * 0.5 / np.pi)


def test_a_surface_plasmons_index_and_decay_length():
    wavelengths = np.array([700, 800, 900])
    region = fano.KappaRegion([1.005, 1.2], [0, 0.02], unit="k")
    result = solve(fano.Spec("nm", fano.Geometry(200, below="Au"), task="propagation",
                             propagation=fano.Propagation(wavelengths, region)))
    eps = np.array(fano.permittivity("Au", wavelengths, "nm"))
    index = np.sqrt(eps / (eps + 1))
    data = result.to_xarray()
    assert data.effective_index.dims == ("wavelength", "band") and result.complete
    assert data.effective_index.values.ravel() == pytest.approx(index, abs=1e-5)
    assert list(result.to_pandas()["kappa"]) == [wave.kappa for wave in result.bands[0]]
    assert result.plot(new_axes()).lines[0].get_ydata() == pytest.approx(index.real, abs=1e-5)
    ax = result.plot(new_axes(), "decay_length")
    assert ax.get_ylabel() == "decay length (nm)" and "3 waves" in result._repr_html_()
    decay = wavelengths / (4 * np.pi * index.imag)
    assert ax.lines[0].get_ydata() == pytest.approx(decay, rel=0.01)
    title = result.plot_field(result.waves[1], "u", new_axes(), y=(0, 20)).get_title()
    assert title.startswith(f"Wave at 800 nm, effective index {index[1].real:.4f}"[:-1])


def test_sheets_are_drawn_in_every_period():
    ax = fano.plot_structure(fano.Geometry(4, below="SiO2", sheets=[
        fano.Sheet("graphene", 0.5, width=2, center=0)]), new_axes())
    assert [ends.tolist() for ends in ax.collections[1].get_segments()] == [
        [[x - 1, 0.5], [x + 1, 0.5]] for x in (0, 4, 8)]


def test_ribbons_on_a_face_stand_out_in_a_field():
    cell = fano.Geometry(4, below="SiO2", sheets=[fano.Sheet("film", 0, width=1, center=0.25)])
    result = solve(fano.Spec("um", cell, task="spectrum", spectrum=fano.Spectrum(6.5),
                             materials={"film": fano.SheetMaterial(conductivity=1e-3)},
                             polarization="Ez", solver=LOOSE))
    ax = result.plot_field(result.spectrum[0], "Ez", new_axes(), y=(-0.1, 0.1))
    (outline,), (left, right) = ax.collections, ax.get_xlim()
    bold = [ends[:, 0] for ends, width in zip(outline.get_segments(), outline.get_linewidths())
            if width > 2]
    for x in np.arange(left + 0.01, right, 0.1):
        assert any(a < x < b for a, b in bold) == ((x + 0.25) % 4 < 1)
