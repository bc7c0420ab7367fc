"""The Fourier modal method with Li's rules (J. Opt. Soc. Am. A 13, 1870, 1996), for the spectrum
of a lamellar grating.

usage: fourier_modal.py ORDERS < SPEC, which prints the efficiencies and the CPU time as JSON

Each LAPACK routine is called for many wavelengths at once, so the interpreter costs next to
nothing. A plain layer needs no eigenproblem, and a lossless one for Ez gets the Hermitian solver.
The layers are joined by a recursion of admittances, in which no exponential grows.
"""

import json
import math
import sys
import time

import numpy as np

from reference.structure import Structure

BATCH_BYTES = 1 << 21  # of one stack of matrices, so that the work stays in the cache


def toeplitz(structure, values, orders):
    """The matrix that multiplies by a function with these values, by wavelength and lamella."""
    n = np.arange(-2 * orders, 2 * orders + 1)
    widths = structure.widths[:, None]
    centres = np.cumsum(widths, axis=0) - widths / 2
    series = values @ (widths * np.sinc(n * widths) * np.exp(-2j * math.pi * n * centres))
    index = np.arange(2 * orders + 1)
    return series[:, index[:, None] - index + 2 * orders]


def diagonal(values):
    return values[:, :, None] * np.eye(values.shape[1])


def upper_root(squares):
    root = np.sqrt(squares + 0j)
    return np.where(root.real + root.imag < 0, -root, root)


def plane_waves(structure, name, k, along):
    """zeta of each order in a uniform medium, and its admittance."""
    eps = structure.eps(name, k)[:, None]
    zeta = upper_root(eps * k[:, None] ** 2 - along ** 2)
    return zeta, zeta / eps if structure.is_hz else zeta


def layer_modes(structure, names, k, along):
    """zeta of each mode, and the Fourier series of its u and of its flux, by columns."""
    orders = along.shape[1] // 2
    eps = np.stack([structure.eps(name, k) for name in names], axis=1)
    squares = k[:, None, None] ** 2
    direct = toeplitz(structure, eps, orders)
    if not structure.is_hz:
        matrix = squares * direct - diagonal(along ** 2)
        values, fields = (np.linalg.eig if eps.imag.any() else np.linalg.eigh)(matrix)
        zeta = upper_root(values)
        return zeta, fields, fields * zeta[:, None]
    inverse = toeplitz(structure, 1 / eps, orders)
    across = along[:, :, None] * np.linalg.inv(direct) * along[:, None]
    values, fields = np.linalg.eig(
        np.linalg.solve(inverse, squares * np.eye(along.shape[1]) - across))
    zeta = upper_root(values)
    return zeta, fields, inverse @ fields * zeta[:, None]


def cross_plain(structure, name, thickness, k, along, load, passage):
    """As `cross`, while the orders are still apart and both matrices are given as diagonals."""
    zeta, own = plane_waves(structure, name, k, along)
    phase = np.exp(1j * zeta * thickness)
    echo = (own - load) / (own + load)
    top = 1 + echo * phase ** 2
    return own * (2 - top) / top, passage * (1 + echo) * phase / top


def cross(modes, thickness, load, passage):
    """From a layer's foot to its top: the admittance of all below, and the map from u there to
    the transmitted amplitudes."""
    zeta, fields, fluxes = modes
    phase = np.exp(1j * zeta * thickness)
    loaded = load @ fields
    echo = np.linalg.solve(fluxes + loaded, fluxes - loaded) * phase[:, None]
    one = np.eye(zeta.shape[1])
    back = np.linalg.inv(fields @ (one + phase[:, :, None] * echo))
    return (fluxes @ (one - phase[:, :, None] * echo) @ back,
            passage @ fields @ (diagonal(phase) + echo) @ back)


def efficiencies(structure, k, angle, orders):
    """Reflected and transmitted, by wavelength and order."""
    kappa = k * np.sqrt(structure.eps(structure.above, k)).real * math.sin(angle)
    along = kappa[:, None] + 2 * math.pi * np.arange(-orders, orders + 1)
    above, below = (plane_waves(structure, name, k, along)[1]
                    for name in (structure.above, structure.below))
    load, passage = below, np.ones_like(below)
    layers = structure.layers[:]
    while layers and len(set(layers[-1][1])) == 1:
        thickness, names = layers.pop()
        load, passage = cross_plain(structure, names[0], thickness, k, along, load, passage)
    load, passage = diagonal(load), diagonal(passage)
    for thickness, names in reversed(layers):
        load, passage = cross(layer_modes(structure, names, k, along), thickness, load, passage)
    incident = np.eye(2 * orders + 1)[orders]
    u = np.linalg.solve(load + diagonal(above), (2 * above * incident)[:, :, None])
    flux = above[:, orders, None].real
    return (abs(u[:, :, 0] - incident) ** 2 * above.real / flux,
            abs(passage @ u)[:, :, 0] ** 2 * below.real / flux)


def spectrum(spec, orders):
    structure = Structure(spec)
    series = spec["spectrum"]["wavelengths"]
    k = 2 * math.pi * structure.period / np.linspace(series["from"], series["to"], series["points"])
    angle = math.radians(spec["spectrum"].get("angle", 0))
    batch = max(1, BATCH_BYTES // (16 * (2 * orders + 1) ** 2))
    # At a Rayleigh threshold itself the recursion divides 0 by 0.
    parts = [efficiencies(structure, k[i:i + batch] * (1 - 1e-15), angle, orders)
             for i in range(0, len(k), batch)]
    return [np.concatenate(side) for side in zip(*parts)]


def main():
    spec = json.load(sys.stdin)
    began = time.process_time()
    reflected, transmitted = spectrum(spec, int(sys.argv[1]))
    print(json.dumps({"seconds": time.process_time() - began, "reflected": reflected.tolist(),
                      "transmitted": transmitted.tolist()}))


if __name__ == "__main__":
    main()
