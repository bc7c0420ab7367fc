"""The Fourier modal peer gives the known efficiencies, so that its times are of right answers."""

import pytest

from bench.fourier_modal import spectrum
from cases.known import case, expected


@pytest.mark.parametrize("polarization, error", [("Ez", 2e-4), ("Hz", 2e-3)])
def test_metal_lamellar(polarization, error):
    name = f"spectrum-metal-lamellar-{polarization}"
    (want,) = expected(name)["spectrum"]
    spec = case(name)
    spec["spectrum"]["wavelengths"] = {"from": want["wavelength"], "to": want["wavelength"],
                                       "points": 1}
    reflected, _ = spectrum(spec, 60)
    for order, value in want["reflected"].items():
        assert reflected[0][60 + int(order)] == pytest.approx(value, abs=error)
