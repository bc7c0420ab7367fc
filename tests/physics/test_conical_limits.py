"""Conical jobs on a fixed discretisation, where no error estimate would show a fault."""

import json
import re
from pathlib import Path
from typing import Any

import pytest

from physics.modes import result, z
from support import fano

RIDGES = {"period": 1,
          "layers": [{"material": "ridge", "thickness": 0.4, "slits": [{"width": 0.5}]}]}


def under_prism(angle: Any, solver: dict[str, Any], **wave: Any) -> dict[str, Any]:
    """The critical angle is 30 degrees."""
    return {"length_unit": "none", "task": "spectrum", "geometry": {**RIDGES, "below": "prism"},
            "materials": {"ridge": {"model": "constant", "eps": 3},
                          "prism": {"model": "constant", "eps": 4}},
            "spectrum": {"wavelengths": 1.3, "angle": angle, "azimuth": 90, "from": "below",
                         "polarization": "p", **wave},
            "solver": solver}


def guided(kappa_z: Any, order: int, gain: float = 0) -> dict[str, Any]:
    return {"length_unit": "none", "geometry": RIDGES, "kappa": 0.5, "kappa_z": kappa_z,
            "materials": {"ridge": {"model": "constant", "eps": {"re": 6, "im": -gain},
                                    "allow_gain": True}},
            "region": {"re": [2.2, 2.4], "im": [-0.1, 0.8]}, "solver": {"order": order}}


def plot_of(spec: dict[str, Any], folder: Path) -> str:
    folder.mkdir()
    (folder / "spec.json").write_text(json.dumps(spec))
    assert fano("run", folder).returncode == 0
    return (folder / "plot.svg").read_text()


def test_a_wave_short_of_a_light_line_gains_nothing_from_one_beyond_it() -> None:
    (true,) = result(under_prism(29.9, {"tolerance": 1e-5}))["spectrum"]
    short, _ = result(under_prism([29.9, 30.1], {"order": 4}))["spectrum"]
    assert short["reflectance"] + short["transmittance"] == pytest.approx(1, abs=1e-7)
    assert short["reflectance"] == pytest.approx(true["reflectance"], abs=1e-3)


def test_the_power_that_the_viscosity_takes_is_reported_as_error() -> None:
    solved = result(under_prism([30.1, 35], {"order": 4}))
    assert "tolerance_not_reached" in [warning["code"] for warning in solved["warnings"]]
    for entry in solved["spectrum"]:  # nothing absorbs
        assert entry["converged"] is False
        assert entry["error"] == pytest.approx(1 - entry["reflectance"] - entry["transmittance"],
                                               rel=0.05)


@pytest.mark.parametrize("spec, words", [
    (guided(4, 1), "at least 2"), (under_prism(35, {"order": 1}), "at least 2"),
    (guided([0, -4], 3, gain=0.05), "`ridge` has gain")])
def test_a_fixed_order_is_refused_where_it_would_invent_modes(
        spec: dict[str, Any], words: str) -> None:
    done = fano("validate", "-", stdin=spec)
    assert done.returncode == 2 and "/solver/order" in done.stderr and words in done.stderr


def test_gain_may_have_a_fixed_order_short_of_the_light_lines() -> None:
    assert result(guided(1, 3, gain=0.05))["points"][0]["complete"]


def poles_under_prism(angles: list[float], **solver: int) -> list[dict[str, Any]]:
    ridges = {**RIDGES["layers"][0], "slits": [{"width": 0.5, "material": "vacuum"}]}
    return result({
        "length_unit": "none", "angle": angles, "azimuth": 90, "solver": solver,
        "materials": {"ridge": {"model": "constant", "eps": 6},
                      "prism": {"model": "constant", "eps": 4}},
        "geometry": {"period": 1, "above": "prism",
                     "layers": [{"material": "vacuum", "thickness": 0.3}, ridges]},
        "region": {"re": [4.4, 4.9], "im": [-0.2, 0]}})["points"]


def test_a_pole_short_of_a_light_line_gains_nothing_from_one_beyond_it() -> None:
    (true,) = poles_under_prism([29.9])[0]["resonances"]
    (short,) = poles_under_prism([29.9, 30.1], order=4)[0]["resonances"]
    assert z(short["k"]).imag == pytest.approx(z(true["k"]).imag, rel=0.01)


@pytest.mark.parametrize("solver", [{}, {"order": 4}])
def test_a_search_at_the_critical_angle_is_one_gap(solver: dict[str, int]) -> None:
    clear, critical = poles_under_prism([29, 30], **solver)
    assert clear["complete"] and len(clear["resonances"]) == 1
    assert not critical["complete"] and critical["resonances"] == []
    assert [gap["reason"] for gap in critical["unsearched"]] == ["light_line"]


def test_a_swept_weight_is_plotted_in_its_own_polarisation(tmp_path: Path) -> None:
    def swept(values: list[int]) -> dict[str, Any]:
        return {**under_prism(20, {"order": 3}, wavelengths=[1.2, 1.3], azimuth=40,
                              polarization={"s": 1, "p": 0}),
                "sweep": {"pointer": "/spectrum/polarization/p", "values": values}}

    plots = [plot_of(swept(values), tmp_path / str(values[0])) for values in ([0, 3], [3, 0])]
    assert "mixed polarisation" in plots[0]
    numbers = [[float(n) for n in re.findall(r"-?\d+\.?\d*", plot)] for plot in plots]
    assert numbers[0] == pytest.approx(numbers[1], abs=0.2)


def test_a_band_plot_says_which_series_it_leaves_out(tmp_path: Path) -> None:
    spec = {**guided([0, 0.2], 2), "kappa": [0, 0.2],
            "sweep": {"pointer": "/geometry/layers/0/thickness", "values": [0.4, 0.5]}}
    assert "(the first of 2 values)" in plot_of(spec, tmp_path / "job")
