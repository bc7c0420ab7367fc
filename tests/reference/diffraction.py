"""The second solver's answer to a plane wave from above, at any azimuth and polarisation."""

import math
from dataclasses import dataclass

import numpy as np

from .structure import Structure
from .truncation import DECAYS, Truncations


@dataclass
class Diffraction:
    """By ("r" or "t", order): the efficiency, and the vector E at the structure's face."""

    efficiencies: dict
    fields: dict
    uncertainty: float = math.inf

    def distance(self, other):
        return max(max(abs(self.efficiencies[key] - other.efficiencies[key]),
                       *abs(self.fields[key] - other.fields[key])) for key in self.fields)


def incident_field(angle, azimuth, jones):
    """In degrees, and with the weights of s and p."""
    theta, phi = math.radians(angle), math.radians(azimuth)
    ray = np.array([math.sin(theta) * math.cos(phi), -math.cos(theta),
                    math.sin(theta) * math.sin(phi)])
    s = np.array([-math.sin(phi), 0, math.cos(phi)])
    return ray, (jones[0] * s + jones[1] * np.cross(s, ray)) / np.linalg.norm(jones)


def solve_at(determinant, k, wavevector, field):
    structure, basis = determinant.structure, determinant.basis
    kappa, kappa_z = wavevector[0], wavevector[2]
    across, along = basis.plane_wave(kappa, structure.origin)
    load = np.append(field[0] * across, field[2] * np.linalg.solve(
        sum(basis.mass) + sum(basis.stiffness),
        along + np.vstack(basis.slopes).conj().T @ (1j * kappa * across)))
    faces = determinant.traces_for(k, load)
    faces[0] -= load
    answer = Diffraction({}, {})
    for side, name, face in zip("rt", (structure.above, structure.below), faces):
        square = -1 if structure.is_pec(name) else structure.eps(name, k) * k * k - kappa_z ** 2
        reach = math.sqrt(max(square.real, 0))
        for order in range(math.ceil((-reach - kappa) / (2 * math.pi)),
                           math.floor((reach - kappa) / (2 * math.pi)) + (reach > 0)):
            own = kappa + 2 * math.pi * order
            across, along = basis.plane_wave(own, structure.origin)
            ex, ez = np.vdot(across, face[:basis.size]), np.vdot(along, face[basis.size:])
            up = 1 if side == "r" else -1
            ray = np.array([own, up * np.sqrt(square - own ** 2 + 0j), kappa_z])
            e = answer.fields[side, order] = np.array([ex, -(own * ex + kappa_z * ez) / ray[1], ez])
            flux = np.cross(e, np.cross(ray, e).conj())[1].real
            answer.efficiencies[side, order] = -up * flux / wavevector[1]
    return answer


def diffraction(spec, wavelength, angle, azimuth, jones, accuracy=1e-8):
    """Truncations rise until the `accuracy` or the last is reached."""
    structure = Structure({**spec, "polarization": "Hz"})
    k = 2 * math.pi * structure.period / wavelength
    ray, field = incident_field(angle, azimuth, jones)
    wavevector = ray * k * math.sqrt(structure.eps(structure.above, k).real)
    truncations = Truncations(structure, wavevector[0], np.array([k + 0j]), wavevector[2])
    answers = []
    for level in range(len(DECAYS)):
        answers.append(solve_at(truncations.determinant(level), k, wavevector, field))
        if level > 0:
            answers[-1].uncertainty = answers[-1].distance(answers[-2])
        if level > 1 and answers[-1].uncertainty < accuracy:
            break
    return min(answers[2:], key=lambda answer: answer.uncertainty)
