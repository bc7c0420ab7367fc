"""Pages of the refractiveindex.info database, read without Fano, and those behind each preset."""

import math
from pathlib import Path

import yaml

Row = tuple[float, float, float]  # the wavelength in micrometres, n and k

# A preset follows each page between two wavelengths.
PAGES: dict[str, list[tuple[str, float, float]]] = {
    "Au": [("Au-Rakic-LD", 0.248, 6.2)],
    "Ag": [("Ag-Rakic-LD", 0.248, 12.4)],
    "Al": [("Al-Rakic-LD", 0.207, 12.4)],
    "Cu": [("Cu-Rakic-LD", 0.207, 12.4)],
    "Cr": [("Cr-Rakic-LD", 0.248, 62)],
    "Ti": [("Ti-Rakic-LD", 0.248, 31)],
    "Pt": [("Pt-Rakic-LD", 0.248, 12.4)],
    "Au-Johnson": [("Au-Johnson", 0.1879, 1.937)],
    "Au-Olmon": [("Au-Olmon-ev", 0.3, 24.93)],
    "Ag-Johnson": [("Ag-Johnson", 0.1879, 1.937)],
    "Ag-McPeak": [("Ag-McPeak", 0.3, 1.7)],
    "ITO": [("ITO-Konig", 0.25157, 1)],
    "water": [("H2O-Daimon-20.0C", 0.2, 1.129), ("H2O-Hale", 1.13, 25)],
    "SiO2": [("SiO2-Malitson", 0.21, 6.7)],
    "BK7": [("N-BK7", 0.3, 2.5)],
    "Si3N4": [("Si3N4-Luke", 0.31, 5.504)],
    "Al2O3": [("Al2O3-Malitson-o", 0.2, 5)],
    "TiO2": [("TiO2-Siefke", 0.25, 4.8)],
    "Ta2O5": [("Ta2O5-Gao", 0.35, 1.8)],
    "HfO2": [("HfO2-Al-Kuhaili", 0.2, 2)],
    "MgF2": [("MgF2-Dodge-o", 0.2, 7)],
    "CaF2": [("CaF2-Malitson", 0.23, 9.7)],
    "PMMA": [("PMMA-Sultanova", 0.4368, 1.052)],
    "LiNbO3-o": [("LiNbO3-Zelmon-o", 0.4, 5)],
    "LiNbO3-e": [("LiNbO3-Zelmon-e", 0.4, 5)],
    "Si": [("Si-Green-2008", 0.25, 1.199), ("Si-Li-293K", 1.2, 14)],
    "Ge": [("Ge-Li-293K", 1.9, 18)],
    "GaAs": [("GaAs-Skauli", 0.97, 17)],
}


def formula_index(kind: str, c: list[float], w: float) -> float:
    pairs = list(zip(c[1::2], c[2::2]))
    if kind == "formula 5":
        return c[0] + sum(a * math.pow(w, power) for a, power in pairs)
    power = {"formula 1": 2, "formula 2": 1}[kind]
    return math.sqrt(1 + c[0] + sum(b * w * w / (w * w - pole ** power) for b, pole in pairs))


def read_page(path: Path, first: float = 0, last: float = math.inf) -> list[Row]:
    """The rows of the page's first entry, or samples of its formula."""
    entry = yaml.safe_load(path.read_text())["DATA"][0]
    if "data" in entry:
        lines = [[*map(float, line.split()), 0.0] for line in entry["data"].strip().splitlines()]
        return [(w, n, k) for w, n, k, *_ in lines if first <= w <= last]
    c = [float(word) for word in entry["coefficients"].split()]
    low, high = map(float, entry["wavelength_range"].split())
    low, high = max(low, first), min(high, last)
    samples = [float(f"{low * (high / low) ** (i / 60):.4g}") for i in range(61)]
    return [(w, formula_index(entry["type"], c, w), 0.0) for w in samples]


def preset_rows(folder: Path, name: str) -> list[Row]:
    return [row for page, first, last in PAGES[name]
            for row in read_page(folder / f"{page}.yml", first, last)]
