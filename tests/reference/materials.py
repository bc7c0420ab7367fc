"""The permittivities of a spec's materials at complex k."""

from .units import frequency_unit, number

# Rakic, Djurisic, Elazar and Majewski, Applied Optics 37, 5271 (1998): the plasma frequency, then
# each term's weight, damping and frequency, in eV.
METALS = {
    "Au": (9.03, [(0.760, 0.053, 0), (0.024, 0.241, 0.415), (0.010, 0.345, 0.830),
                  (0.071, 0.870, 2.969), (0.601, 2.494, 4.304), (4.384, 2.214, 13.32)]),
    "Ag": (9.01, [(0.845, 0.048, 0), (0.065, 3.886, 0.816), (0.124, 0.452, 4.481),
                  (0.011, 0.065, 8.185), (0.840, 0.916, 9.083), (5.646, 2.419, 20.29)]),
    "Al": (14.98, [(0.523, 0.047, 0), (0.227, 0.333, 0.162), (0.050, 0.312, 1.544),
                   (0.166, 1.351, 1.808), (0.030, 3.382, 3.473)]),
    "Cu": (10.83, [(0.575, 0.030, 0), (0.061, 0.378, 0.291), (0.104, 1.056, 2.957),
                   (0.723, 3.213, 5.300), (0.638, 4.305, 11.18)]),
}


class Permittivity:
    """eps_inf + sum of strength / (frequency^2 - k^2 - i damping k), as a function of k."""

    def __init__(self, eps_inf, terms=(), unit=1.0):
        """Each term is (strength, damping, frequency), in a unit of frequency whose k is `unit`."""
        self.eps_inf = complex(eps_inf)
        self.terms = [(s * unit ** 2, g * unit, f * unit) for s, g, f in terms if s]

    def __call__(self, k):
        return sum((s / (f * f - k * (k + 1j * g)) for s, g, f in self.terms), self.eps_inf + 0 * k)

    def poles(self):
        return [-0.5j * g + sign * complex(f * f - g * g / 4) ** 0.5
                for _, g, f in self.terms for sign in (1, -1)]


def permittivity(spec, name):
    """None for a perfect conductor."""
    material = spec.get("materials", {}).get(name)
    if material is None:
        if name in METALS:
            plasma, terms = METALS[name]
            return Permittivity(1, [(weight * plasma ** 2, g, f) for weight, g, f in terms],
                                frequency_unit(spec, "eV"))
        return {"vacuum": Permittivity(1), "pec": None}[name]
    if material["model"] == "constant":
        return Permittivity(number(material["eps"]) if "eps" in material
                            else complex(material["n"], material.get("k", 0)) ** 2)
    if material["model"] not in ("drude", "lorentz_drude"):
        raise ValueError(f"the model {material['model']} is not known here")
    terms = [(material.get("plasma", 0) ** 2, material.get("damping", 0), 0)]
    terms += [(o["delta_eps"] * o["frequency"] ** 2, o.get("damping", 0), o["frequency"])
              for o in material.get("oscillators", [])]
    return Permittivity(number(material.get("eps_inf", 1)), terms,
                        frequency_unit(spec, material.get("unit", "k")))
