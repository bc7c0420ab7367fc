"""A spec's geometry as a table of rectangles: layers by lamellae."""

import numpy as np

from .materials import permittivity


class Structure:
    """Lengths are in periods. The walls of all the layers cut the period into lamellae of
    `widths`, and each of `layers`, from the top down, is a thickness and a name for each."""

    def __init__(self, spec):
        geometry = spec["geometry"]
        self.period = geometry["period"]
        self.is_hz = spec.get("polarization", "Hz") == "Hz"
        self.above, self.below = (geometry.get(side, "vacuum") for side in ("above", "below"))
        slits = [slit for layer in geometry["layers"] for slit in layer.get("slits", [])]
        if geometry.get("shapes") or any("width" not in slit or slit.get("corner_radius")
                                         for slit in slits):
            raise ValueError("the structure is not lamellar")
        ends = np.sort([(self.center(slit) + side * slit["width"] / self.period) % 1
                        for slit in slits for side in (-0.5, 0.5)] or [0])
        walls = ends[np.diff(ends, append=ends[0] + 1) > 1e-10]
        self.origin, self.widths = walls[0], np.diff(walls, append=walls[0] + 1)
        self.layers = [(layer["thickness"] / self.period,
                        [self.name_at(layer, x) for x in walls + self.widths / 2])
                       for layer in geometry["layers"]]
        names = {self.above, self.below}.union(*(row for _, row in self.layers))
        self.materials = {name: permittivity(spec, name) for name in sorted(names)}

    def center(self, slit):
        return slit.get("center", self.period / 2) / self.period

    def name_at(self, layer, x):
        for slit in layer.get("slits", []):
            if abs((x - self.center(slit) + 0.5) % 1 - 0.5) < slit["width"] / self.period / 2:
                return slit.get("material", self.above)
        return layer["material"]

    def is_pec(self, name):
        return self.materials[name] is None

    def eps(self, name, k):
        """k is in inverse periods."""
        return self.materials[name](k / self.period)
