"""Resonances found with no finite elements. Each function gives a number that vanishes at one."""

import numpy as np
from scipy import optimize, special


def root(function, start):
    """The zero of an analytic function that the secant method reaches from `start`."""
    return start * optimize.newton(lambda t: function(t * start), 1 + 0j, x1=1 + 1e-5 - 1e-6j,
                                   tol=1e-13, maxiter=100)


def outgoing(square):
    """The square root with its argument between -pi/4 and 3 pi/4."""
    return np.sqrt(-1j * square) * np.exp(0.25j * np.pi)


def stack(k, beta, hz, above, layers, below):
    """Flat layers (eps, thickness), listed from the top, by their admittances."""
    def admittance(eps):
        return outgoing(eps * k * k - beta * beta) / (eps if hz else 1)

    u, flux = 1, -1j * admittance(below)
    for eps, thickness in reversed(layers):
        y, phase = admittance(eps), outgoing(eps * k * k - beta * beta) * thickness
        u, flux = (u * np.cos(phase) + flux * np.sin(phase) / y,
                   flux * np.cos(phase) - u * np.sin(phase) * y)
    return flux - 1j * admittance(above) * u


def rings(k, m, hz, media, radii):
    """Concentric circles, from the centre out. The last medium is endless, or None for a perfect
    conductor. The field varies as exp(i m angle)."""
    def wave(kind, eps, radius):
        """(u, its flux), less the exponential factor that SciPy's scaled functions leave out."""
        z = k * np.sqrt(eps + 0j) * radius
        slope = (kind(m - 1, z) - kind(m + 1, z)) / 2 * z / radius
        return np.array([kind(m, z), slope / (eps if hz else 1)])

    kinds = (special.jv, special.hankel1)
    state = wave(special.jve, media[0], radii[0])
    for eps, inner, outer in zip(media[1:], radii, radii[1:]):
        ends = [np.column_stack([wave(kind, eps, radius) for kind in kinds])
                for radius in (inner, outer)]
        state = ends[1] @ np.linalg.solve(ends[0], state)
    if media[-1] is None:
        return state[1] / state[0] if hz else state[0] / state[1]
    wall = wave(special.hankel1e, media[-1], radii[-1])
    return (state[1] / state[0] - wall[1] / wall[0] if hz else
            state[0] / state[1] - wall[0] / wall[1])


def narrow_slit(k, kappa, width, thickness, even):
    """Hz, one slit in a perfect conductor of period 1, with an error of order width squared.

    Each mouth lengthens the slit: by 1 + ln(pi / 2 width) over pi widths, from the conformal map
    of a flanged channel, and by the regular part of the periodic Green's function.
    """
    n = np.r_[-20000:0, 1:20001]
    green = (1j / outgoing(k * k - kappa * kappa) - np.log(2 * np.pi) / np.pi +
             np.sum(1j / outgoing(k * k - (kappa + 2 * np.pi * n) ** 2) - 1 / (2 * np.pi * abs(n))))
    mouth = k * width * ((1 + np.log(np.pi / (2 * width))) / np.pi + green)
    sine, cosine = np.sin(k * thickness / 2), np.cos(k * thickness / 2)
    return cosine - mouth * sine if even else sine + mouth * cosine


def gap_plasmon(k, beta, eps, width):
    """Hz, the even wave along a vacuum gap between two thick metal walls."""
    inside = np.sqrt(beta * beta - k * k + 0j)
    return inside * np.tanh(inside * width / 2) + np.sqrt(beta * beta - eps * k * k) / eps


def ribbons(k, kappa, period, eps, width, thickness, core, core_thickness, orders):
    """Ez, by Fourier modes: ribbons on a slab of `core`, in vacuum. The eigenvalue nearest 0 of
    the condition that waves only leave."""
    n = np.arange(-orders, orders + 1)
    along = kappa + 2 * np.pi * n / period
    fill = width / period * np.sinc((n[:, None] - n) * width / period)
    vacuum, slab = outgoing(k * k - along ** 2), outgoing(core * k * k - along ** 2)
    tangent = np.tan(slab * core_thickness)
    flux = np.diag((-1j * vacuum - slab * tangent) / (1 - 1j * vacuum * tangent / slab))
    squares, modes = np.linalg.eig(np.diag(vacuum ** 2) + (eps - 1) * k * k * fill)
    across = np.sqrt(squares)
    cosine, sine = (modes * values @ np.linalg.inv(modes) for values in
                    (np.cos(across * thickness), np.sin(across * thickness) / across))
    operator = modes * squares @ np.linalg.inv(modes)
    mismatch = cosine @ flux - operator @ sine - 1j * vacuum[:, None] * (cosine + sine @ flux)
    values = np.linalg.eigvals(mismatch)
    return values[np.argmin(abs(values))]
