"""The lamellar families with a kappa_z: slight, steep, or beyond the light line of vacuum."""

from reference.region import Region

from . import lamellar, layered
from .aim import spread
from .draft import rounded


class Tilted:
    def __init__(self, family):
        self.family, self.__name__ = family, family.__name__

    def __call__(self, rng):
        spec = self.family(rng)
        del spec["polarization"]
        ends = Region(spec).outline().real
        share = rng.choice([spread(rng, 1e-3, 0.3), rng.uniform(0.3, 0.95), rng.uniform(0.3, 0.95),
                            rng.uniform(0.95, 1.3) * ends.max() / ends.min()])
        return {**spec, "kappa_z": rounded(rng.choice([1, 1, -1]) * share * ends.min())}


FAMILIES = [Tilted(family) for family in (
    lamellar.dielectric, lamellar.plasmonic, lamellar.pec, lamellar.stack, lamellar.film,
    lamellar.dielectric, lamellar.narrow_line, lamellar.unusual, lamellar.pairs, lamellar.conductor,
    layered.bragg, layered.coated)]
