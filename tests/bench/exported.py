"""Read what `fano export` wrote, going by its problem.json alone."""

import json

import numpy as np
import scipy.io


class Exported:
    def __init__(self, folder):
        self.description = json.loads((folder / "problem.json").read_text())
        window = self.description["windows"][0]
        self.materials = [{term: scipy.io.mmread(folder / name).tocsr()
                           for term, name in files.items()} for files in window["materials"]]
        self.sheets = [scipy.io.mmread(folder / files["B"]).tocsr()
                       for files in window.get("sheets", [])]
        self.ports = scipy.io.mmread(folder / window["C"]).tocsr()

    def eps(self, material, k, among="materials"):
        model = self.description[among][material]
        return complex(model["eps_inf"]["re"], model["eps_inf"]["im"]) + sum(
            (o["strength"] - 1j * o["skew"] * k) / (o["frequency2"] - k * k - 1j * o["damping"] * k)
            for o in model["oscillators"])

    def stiffness(self, material, kappa):
        own = self.materials[material]
        return own["K"] + kappa * own["S"] + kappa**2 * own["M"]

    def port_matrix(self, port):
        return self.ports[port].conj().T @ self.ports[port]

    def matrix(self, k, kappa):
        hz = self.description["polarization"] == "Hz"
        total = 0
        for m, own in enumerate(self.materials):
            a, b = (1 / self.eps(m, k), 1) if hz else (1, self.eps(m, k))
            total = total + a * self.stiffness(m, kappa) - k * k * b * own["M"]
        for m, own in enumerate(self.sheets):
            model = self.description["sheets"][m]
            chi = ((self.eps(m, k, "sheets") - 1) * model["thickness"]
                   + 1j * complex(model["conductivity"]["re"], model["conductivity"]["im"]) / k)
            total = total + (1 / chi if hz else -k * k * chi) * own
        for p, port in enumerate(self.description["ports"]):
            eps = self.eps(port["material"], k)
            zeta = np.sqrt(eps * k * k - (kappa + 2 * np.pi * port["order"]) ** 2)
            zeta *= 1 if zeta.real + zeta.imag > 0 else -1
            total = total - 1j * zeta / (eps if hz else 1) * self.port_matrix(p)
        return total
