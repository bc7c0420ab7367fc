"""Specs for tests that are about something other than the numerics."""

from .paths import example


def quick(**members):
    """The first mode of the perfectly conducting slit, to a loose tolerance."""
    return {**example("pec-slit-0.05"), "solver": {"tolerance": 1e-3}, **members}


def slow(**members):
    """Minutes of work, whose first points are finished soon: something to watch and cancel."""
    return quick(kappa={"unit": "pi/d", "from": 0.9, "to": 1, "points": 3},
                 solver={"tolerance": 1e-4},
                 sweep={"pointer": "/geometry/layers/0/thickness", "from": 0.95, "to": 1.05,
                        "points": 2000}, **members)
