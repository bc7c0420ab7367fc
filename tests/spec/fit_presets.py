"""Fit the presets that have no published sum of poles. Usage: python3 -m spec.fit_presets PAGES

PAGES is a folder of refractiveindex.info's pages, named as in pages.py. `fano material` makes each
fit, and the coefficients are written to core/model/preset_fits.inc.
"""

import math
import sys
import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from spec.asking import evaluate, permittivities
from spec.pages import Row, preset_rows
from support import ROOT

EV = 2 * math.pi / 1.2398419843320026  # as a k in 1/um

JOHNSON = ("P. B. Johnson and R. W. Christy, Physical Review B 6, 4370 (1972), "
           "doi:10.1103/PhysRevB.6.4370")
OLMON = "R. L. Olmon et al., Physical Review B 86, 235147 (2012), doi:10.1103/PhysRevB.86.235147"
MCPEAK = "K. M. McPeak et al., ACS Photonics 2, 326 (2015), doi:10.1021/ph5004237"
KOENIG = "T. A. F. König et al., ACS Nano 8, 6182 (2014), doi:10.1021/nn501601e"
HALE = "G. M. Hale and M. R. Querry, Applied Optics 12, 555 (1973), doi:10.1364/AO.12.000555"
DAIMON = "M. Daimon and A. Masumura, Applied Optics 46, 3811 (2007), doi:10.1364/AO.46.003811"
SIEFKE = "T. Siefke et al., Advanced Optical Materials 4, 1780 (2016), doi:10.1002/adom.201600250"
GAO = ("L. Gao, F. Lemarchand and M. Lequime, Optics Express 20, 15734 (2012), "
       "doi:10.1364/OE.20.015734")
KUHAILI = "M. F. Al-Kuhaili, Optical Materials 27, 383 (2004), doi:10.1016/j.optmat.2004.04.014"
GREEN = ("M. A. Green, Solar Energy Materials and Solar Cells 92, 1305 (2008), "
         "doi:10.1016/j.solmat.2008.06.009")
LI = "H. H. Li, Journal of Physical and Chemical Reference Data 9, 561 (1980), doi:10.1063/1.555624"
WATER, SILICON = f"{DAIMON}; {HALE}", f"{GREEN}; {LI}"


class Fit(NamedTuple):
    first: float
    last: float
    source: str
    clear: bool = False  # the page's k is left out


# In the order of core/model/presets.h: a job gets the first that covers it. The ranges are chosen
# so that few fits have a sharp pole inside, around which a search would have to leave a gap.
FITS = {
    "Au-Johnson": [Fit(*ends, JOHNSON) for ends in (
        (0.7, 1.937), (0.6, 1.937), (0.5, 1), (0.45, 1.937), (0.35, 1.937), (0.1879, 0.7),
        (0.1879, 1.937))],
    "Au-Olmon": [Fit(*ends, OLMON) for ends in (
        (0.3, 1), (2, 24.93), (0.4, 1.7), (0.6, 24.93), (0.3, 2), (0.4, 2.5), (0.3, 24.93))],
    "Ag-Johnson": [Fit(*ends, JOHNSON) for ends in (
        (0.35, 1.937), (0.3, 1.937), (0.1879, 0.3), (0.1879, 1.937))],
    "Ag-McPeak": [Fit(0.38, 1.7, MCPEAK), Fit(0.3, 1.7, MCPEAK)],
    "ITO": [Fit(0.2516, 1, KOENIG)],
    "water": [Fit(1.2, 1.8, HALE), Fit(0.4, 2.4, WATER), Fit(2.4, 25, HALE), Fit(0.2, 25, WATER)],
    "TiO2": [Fit(0.45, 4.8, SIEFKE, True), Fit(0.4, 2, SIEFKE), Fit(0.38, 2, SIEFKE),
             Fit(0.25, 4.8, SIEFKE)],
    "Ta2O5": [Fit(0.57, 1.8, GAO, True), Fit(0.35, 1.8, GAO)],
    "HfO2": [Fit(0.45, 2, KUHAILI), Fit(0.25, 0.5, KUHAILI), Fit(0.2, 0.3, KUHAILI),
             Fit(0.3, 2, KUHAILI), Fit(0.2, 2, KUHAILI)],
    "Si": [Fit(1.2, 14, LI), Fit(0.7, 1.1, GREEN), Fit(0.44, 0.9, GREEN), Fit(0.45, 1.1, GREEN),
           Fit(0.4, 1, GREEN), Fit(0.38, 1.1, GREEN), Fit(1.1, 14, SILICON), Fit(0.7, 2, SILICON),
           Fit(0.25, 14, SILICON)],
    "Ge": [Fit(1.9, 18, LI)],
}


def oscillators(poles: list[dict[str, Any]]) -> Iterator[list[float]]:
    """Each pair of poles as a fano_oscillator in eV. A pole's partner is its mirror image; on the
    imaginary axis it is the next in the list, and both are listed with half their residues."""
    terms = ([complex(term[key]["re"], term[key]["im"]) / EV for key in ("pole", "residue")]
             for term in poles)
    for p, r in terms:
        q, s = (-p.conjugate(), -r.conjugate()) if p.real else next(terms)
        share = 1 if p.real else 2
        yield [share * (r * q + s * p).real, -(p * q).real, -(p + q).imag + 0,
               share * (r + s).imag + 0]


def weak_error(given: complex, fitted: complex) -> float:
    """The error of a weak loss that is missed, by the rule of core/fit/thresholds.h; else 0."""
    miss = abs(fitted.imag - given.imag)
    error = miss / abs(given)
    fine = given.imag > 1e-3 * abs(given) or 3 * miss < max(fitted.imag, given.imag) or error < 1e-8
    return 0 if fine else error


def rough_error(given: complex, fitted: complex) -> float:
    """The error of eps, if it might draw the warning `poor_fit`; else 0."""
    error = abs(fitted / given - 1)
    return error if error > 0.01 else 0


def runs(rows: list[Row], errors: Iterable[float], spread: float) -> list[list[float]]:
    """[first, last, error] for each run of rows whose errors are not 0, and within the factor
    `spread` of each other. A run reaches halfway to the next row."""
    found: list[list[float]] = []
    least = 0.0
    for i, error in enumerate(errors):
        if not error:
            continue
        first, last = ((rows[i][0] + rows[j][0]) / 2
                       for j in (max(i - 1, 0), min(i + 1, len(rows) - 1)))
        if (found and found[-1][1] == first
                and max(found[-1][2], error) < spread * min(least, error)):
            found[-1][1:] = last, max(found[-1][2], error)
            least = min(least, error)
        else:
            found.append([first, last, error])
            least = error
    return found


def braces(rows: Iterable[list[float]], digits: int) -> str:
    return "{" + ",\n     ".join("{" + ", ".join(f"{x:.{digits}g}" for x in row) + "}"
                                 for row in rows) + "}"


def model(folder: Path, name: str, symbol: str, fit: Fit) -> str:
    rows = [(w, n, 0 if fit.clear else k) for w, n, k in preset_rows(folder, name)]
    ends = [max(fit.first, rows[0][0]), min(fit.last, rows[-1][0])]
    report = evaluate({"model": "table", "rows": rows}, ends, "um")["fit"]
    print(f"{name}, {fit.first} to {fit.last} um: {report['poles']} poles, max_error "
          f"{report['max_error']:.2g}")
    material = report["material"]
    rows = [row for row in rows if fit.first <= row[0] <= fit.last]
    given = [complex(n, k) ** 2 for _, n, k in rows]
    fitted = permittivities(evaluate(material, [row[0] for row in rows], "um"))
    source = textwrap.wrap(fit.source, 86, drop_whitespace=False, break_on_hyphens=False)
    members = [f"{{{fit.first}, {fit.last}}}",
               "\n    ".join(f'"{line}"' for line in source).replace("ö", "\\u00F6"),
               f"{material['eps_inf']['re']:.15g}",
               ".terms =\n    " + braces(oscillators(material["poles"]), 15)]
    for member, error, spread in (("weak", weak_error, 5), ("rough", rough_error, 1.25)):
        if missed := runs(rows, map(error, given, fitted), spread):
            members.append(f".{member} = {{{len(missed)}, (const fano_preset_miss[])\n    "
                           f"{braces(missed, 4)}}}")
    return f"static const fano_preset_model {symbol} = {{" + ",\n    ".join(members) + "};\n"


def main(folder: Path) -> None:
    parts = ["/* Written by `make fit-presets`; see tests/spec/fit_presets.py. */\n"]
    for name, fits in FITS.items():
        stem = name.lower().replace("-", "_")
        symbols = [f"{stem}_{i}" for i in range(len(fits))]
        parts += [model(folder, name, symbol, fit) for symbol, fit in zip(symbols, fits)]
        parts.append(f"#define FITS_{stem.upper()} &" + ", &".join(symbols) + "\n")
    (ROOT / "core/model/preset_fits.inc").write_text("\n".join(parts))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
