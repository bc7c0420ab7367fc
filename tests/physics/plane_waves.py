"""A lit stack as two plane waves in each medium, with E and H as vectors.

It shares nothing with the solver's scalar equation: each wave has H = K x E / k, and the tangential
parts of both are matched in one linear system."""

import math

import numpy as np

from physics.stack import permittivity


class LitStack:
    """For an incident |E| of 1, whose u is real and positive at x = 0 on the face."""

    def __init__(self, spec, wavelength, angle):
        geometry = spec["geometry"]
        layers = geometry.get("layers", [])
        self.names = [geometry.get("above", "vacuum"), *(layer["material"] for layer in layers),
                      geometry.get("below", "vacuum")]
        self.faces = np.cumsum([0] + [layer["thickness"] for layer in reversed(layers)])[::-1]
        self.k, self.magnetic = 2 * math.pi / wavelength, spec.get("polarization", "Hz") == "Hz"
        self.eps = [None if name == "pec" else permittivity(spec, name, self.k) + 0j
                    for name in self.names]
        last = len(self.names) - 1
        self.lit, self.far = (last, 0) if spec["spectrum"].get("from") == "below" else (0, last)
        self.index = math.sqrt(self.eps[self.lit].real)
        self.kappa = self.k * self.index * math.sin(math.radians(angle))
        self.cosine = math.cos(math.radians(angle))
        self.incident = (self.lit, 1 if self.lit else -1)
        free = [(m, up) for m in range(last + 1) for up in (1, -1)
                if (m, up) not in ((0, -1), (last, 1)) and self.eps[m] is not None]
        columns = np.array([self.jumps(*wave) for wave in free]).T
        solution = np.linalg.lstsq(columns, -self.jumps(*self.incident), rcond=None)[0]
        self.amplitudes = {**dict(zip(free, solution)), self.incident: 1}

    def wave(self, medium, up, x, y):
        """E and H of one wave, whose u is 1 at the face where it starts or, if incident, ends."""
        zeta = np.sqrt(self.eps[medium] * self.k ** 2 - self.kappa ** 2)
        zeta = -zeta if zeta.imag < 0 else zeta
        start = self.faces[min(max(medium - (up < 0), 0), len(self.faces) - 1)]
        vector = np.array([self.kappa, up * zeta, 0]) / self.k
        u = np.array([0, 0, np.exp(1j * (self.kappa * x + up * zeta * (y - start)))])
        if self.magnetic:
            return self.index * np.array([-np.cross(vector, u) / self.eps[medium], u])
        return np.array([u, np.cross(vector, u)])

    def jumps(self, medium, up):
        rows = np.zeros((len(self.faces), 2, 2), complex)
        for face, sign in ((medium - 1, -1), (medium, 1)):
            if 0 <= face < len(self.faces):
                rows[face] = sign * self.wave(medium, up, 0, self.faces[face])[:, ::2]
        if self.eps[-1] is None:
            rows[-1, 1] = 0
        return rows.ravel()

    def medium_at(self, y):
        return int(sum(self.faces > y))

    def fields(self, x, y, medium=None):
        medium = self.medium_at(y) if medium is None else medium
        return sum((amplitude * self.wave(m, up, x, y)
                    for (m, up), amplitude in self.amplitudes.items() if m == medium),
                   np.zeros((2, 3), complex))

    @property
    def r(self):
        return self.amplitudes[self.lit, -self.incident[1]]

    @property
    def t(self):
        return self.amplitudes.get((self.far, self.incident[1]), 0)

    def flux(self, face):
        """Away from the lit side, over the incident flux."""
        e, h = self.fields(0, self.faces[face], face)
        return np.cross(e, h.conj())[1].real * self.incident[1] / (self.index * self.cosine)

    @property
    def far_side_power(self):
        return self.flux(0 if self.lit else len(self.faces) - 1)

    def absorbed_in_layers(self):
        absorbed = {}
        for face, name in enumerate(self.names[1:-1]):
            drop = self.flux(face + 1) - self.flux(face)
            absorbed[name] = absorbed.get(name, 0) + drop * self.incident[1]
        return absorbed
