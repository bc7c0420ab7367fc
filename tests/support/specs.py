"""Specs for tests that are about something other than the numerics."""

from .paths import example

SLOW_POINTS = 100000


def quick(**members):
    """The first mode of the perfectly conducting slit, to a loose tolerance."""
    return {**example("pec-slit-0.05"), "solver": {"tolerance": 1e-3}, **members}


def _longest(values, members):
    """As many points as a job may have, so that merely storing them would outlast a test."""
    return quick(kappa={"unit": "pi/d", "from": 0.9, "to": 1, "points": SLOW_POINTS // values},
                 solver={"tolerance": 1e-4},
                 sweep={"pointer": "/geometry/layers/0/thickness", "from": 0.95, "to": 1.05,
                        "points": values}, **members)


def slow(**members):
    """Something to watch and cancel. Its first points are finished soon."""
    return _longest(2500, members)


def blocker(**members):
    """Something to occupy a worker. It is far quicker to validate than `slow`."""
    return _longest(20, members)


def cavity(angles, **members):
    """A spectrum with chosen wavelengths, and one line at each angle."""
    mirror = {"material": "metal", "thickness": 0.06}
    return {"length_unit": "none", "task": "spectrum", "solver": {"tolerance": 1e-3},
            "materials": {"metal": {"model": "drude", "plasma": 30, "damping": 0.01}},
            "geometry": {"period": 0.2,
                         "layers": [mirror, {"material": "vacuum", "thickness": 1}, mirror]},
            "spectrum": {"wavelengths": {"from": 1.8, "to": 2.3}, "angle": angles}, **members}
