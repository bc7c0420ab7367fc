"""Results in NumPy, pandas and matplotlib, for each kind of job."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import fano
from support import example
from support.specs import quick

LOOSE = {"solver": {"tolerance": 1e-3}}


@pytest.fixture
def run(daemon):
    return fano.Client(daemon.url).run


def plotted(result, tmp_path):
    ax = result.plot(Figure().subplots())
    ax.figure.savefig(tmp_path / "plot.png")
    return ax


def test_bands(run, tmp_path):
    result = run(quick(name="$bands^^$", kappa={"unit": "pi/d", "values": np.linspace(0.8, 1, 3)}))
    ks = [mode.k for mode in result.resonances]
    array, frame = result.to_numpy(), result.to_pandas()
    assert list(array.k) == list(frame["k"]) == ks and len(ks) == 3
    assert np.isnan(array.q).all() and list(frame["kind"]) == ["guided"] * 3
    assert list(frame["parity_x"]) == ["", "", "even"] and "x parity" in result.table()
    assert result.resonances[0].parity == {"x": None, "y": "even"}
    assert result.points[2].mirrors == pytest.approx({"x": 0.2, "y": 0.5})
    assert list(result.bands.values()) == [result.resonances]
    band, = plotted(result, tmp_path).lines
    assert band.get_xdata() == pytest.approx([0.8, 0.9, 1])
    assert list(band.get_ydata()) == [k.real for k in ks]

    x, y, u = result.field(result.resonances[0])
    across, from_slit = u[len(y) // 2], abs(x % 0.4 - 0.2) - 0.025
    assert np.isnan(across[from_slit > 1e-9]).all(), "NaN in the conductor"
    assert abs(across[from_slit < -1e-9]).min() > 0.9

    result.raw["points"][1]["resonances"] = []
    broken, = plotted(fano.Result(result.raw), tmp_path).lines
    assert list(np.isnan(broken.get_ydata())) == [False, True, False]


def test_no_modes(run, tmp_path):
    result = run(quick(region={"re": [3.5, 4], "im": [-0.1, 0]}))
    assert result.to_numpy().shape == (0,) and "k" in result.to_pandas()
    assert not plotted(result, tmp_path).collections

    point, = result.raw["points"]
    point["corner_thresholds"] = [{"k": {"re": 3.7, "im": -0.01}, "materials": ["Au", "vacuum"]}]
    ax = plotted(fano.Result(result.raw), tmp_path)
    assert ax.collections[0].get_segments()[0].tolist() == [[3.7, ax.get_ylim()[0]], [3.7, -0.01]]
    del point["corner_thresholds"]  # as version 0.1.0 stored it
    assert fano.Result(result.raw).points[0].corner_thresholds == []


def test_a_sweep_with_sensitivities(run, tmp_path):
    sweep = {"pointer": "/materials/water/n", "values": [1.33, 1.332]}
    result = run({**example("sensor"), "sweep": sweep, "solver": {"tolerance": 1e-5}})
    frame = result.to_pandas()
    for first, second in result.bands.values():
        slope = (second.wavelength - first.wavelength) / 0.002
        assert (first.nm_per_riu["water"] + second.nm_per_riu["water"]) / 2 == pytest.approx(
            slope, rel=0.01, abs=0.5)
    assert list(frame["dk_dn_water"]) == [mode.dk_dn["water"] for mode in result.resonances] != []
    ax = plotted(result, tmp_path)
    assert list(ax.lines[0].get_xdata()) == sweep["values"] and ax.get_ylabel() == "wavelength (nm)"
    assert ax.get_xlabel() == "water n"
    shifts = result.plot(Figure().subplots(), "nm_per_riu_glass").lines[0].get_ydata()
    assert list(shifts) == [mode.nm_per_riu["glass"] for mode in result.bands[0]]


def test_amplitudes_probes_and_the_field_of_a_row(run, tmp_path):
    """Fresnel's formulas, from inside glass."""
    result = run({"length_unit": "none", "task": "spectrum", "probes": [[0, 0.3]],
                  "materials": {"glass": {"model": "constant", "n": 1.5}},
                  "geometry": {"period": 1, "below": "glass"},
                  "spectrum": {"wavelengths": [2, 3], "from": "below"}})
    row = result.spectrum[1]
    assert (row.r[0], row.t[0], row.far_side_power) == pytest.approx((-0.2, 0.8, 0.96), abs=1e-6)
    assert row.absorbed == {"vacuum": 0, "glass": 0}
    assert row.probes[0].strength == pytest.approx(1.2, abs=1e-4)
    frame = result.to_pandas()
    assert frame["r_0"][1] == row.r[0] and frame["probe_0_E_abs"][1] == row.probes[0].strength
    line, = result.plot(Figure().subplots(), "r_phase_0").lines
    assert abs(np.array(line.get_ydata())) == pytest.approx(180, abs=1e-3)

    sample = result.sample(row, periods=2, y=(0.5, 2))
    assert (np.ptp(sample.x), sample.y[0], sample.y[-1]) == pytest.approx((2, 0.5, 2))
    assert abs(sample.E[0] + 1.2 * np.exp(2j * np.pi / 3 * sample.y)[:, None]).max() < 1e-4
    assert sample.peak["value"] == pytest.approx(1.2, abs=1e-4)
    assert result.download(row, tmp_path, "vtu").name == "point1-field.vtu"


def test_a_spectrum(run, tmp_path):
    spectrum = {"angle": 0, "wavelengths": {"values": [850, 1000]}}
    result = run({**example("sensor-spectrum"), "spectrum": spectrum, **LOOSE})
    assert [sorted(row.transmitted) for row in result.spectrum] == [[-1, 0, 1], [0]]
    frame = result.to_pandas()
    orders = frame[["transmitted_-1", "transmitted_0", "transmitted_1"]].sum(axis=1)
    assert list(orders) == pytest.approx(list(frame["transmittance"]))
    lines = {line.get_label(): line.get_ydata() for line in plotted(result, tmp_path).lines}
    assert list(lines["T"]) == list(result.to_numpy().transmittance)

    result.raw["spectrum"][1].update(reflected={}, transmitted={}, reflectance=None,
                                     transmittance=None, absorptance=None, error=None)
    unfinished = fano.Result(result.raw)
    assert list(np.isnan(unfinished.to_pandas()["transmitted_0"])) == [False, True]
    assert list(np.isnan(plotted(unfinished, tmp_path).lines[0].get_ydata())) == [False, True]
