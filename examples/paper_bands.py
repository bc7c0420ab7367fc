"""Redraw the three band diagrams of Xi, Lin and Sun's paper.

    [FANO_URL=http://127.0.0.1:8470] [FANO_TOKEN=...] \\
        python3 paper_bands.py [POINTS [PICTURE [TOP]]]

TOP is the highest Re k for gold. Above 2.25 its sharp corners make the search slower.
"""

import os
import sys
from pathlib import Path

import fano
import matplotlib.pyplot as plt

NAMES = ["sheet-metal-bands", "gold-slit-bands", "gold-trapezoid-bands"]


def main(points: str = "41", picture: str = "paper-bands.png", top: str = "2.45") -> None:
    client = fano.Client(os.environ.get("FANO_URL", "http://127.0.0.1:8470"),
                         os.environ.get("FANO_TOKEN"))
    specs = [fano.load_spec(Path(__file__).with_name(f"{name}.json")) for name in NAMES]
    for spec in specs:
        spec["kappa"]["points"] = int(points)
    for spec in specs[1:]:
        spec["region"]["re"][1] = float(top)
    results = client.run_many(specs)
    figure, axes = plt.subplots(1, len(NAMES), figsize=(14, 4.5), constrained_layout=True)
    for name, result, ax in zip(NAMES, results, axes):
        result.plot(ax)
        edge = " ".join(f"{mode.k.real:.4f}" for mode in result.points[-1].resonances)
        print(f"{name}: {len(result.bands)} bands; at the zone's edge, Re k = {edge}")
    figure.savefig(picture, dpi=100)
    print(f"Wrote {picture}")


if __name__ == "__main__":
    main(*sys.argv[1:])
