"""Redraw the three band diagrams of Xi, Lin and Sun's paper.

    python3 paper_bands.py [URL [PICTURE]]
"""

import os
import sys
from pathlib import Path

import fano
import matplotlib.pyplot as plt

NAMES = ["sheet-metal-bands", "gold-slit-bands", "gold-trapezoid-bands"]


def main(url: str = "http://127.0.0.1:8470", picture: str = "paper-bands.png") -> None:
    client = fano.Client(url, os.environ.get("FANO_TOKEN"))
    results = client.run_many(Path(__file__).with_name(f"{name}.json") for name in NAMES)
    figure, axes = plt.subplots(1, len(NAMES), figsize=(14, 4.5), constrained_layout=True)
    for name, result, ax in zip(NAMES, results, axes):
        result.plot(ax)
        print(f"{name}: {len(result.resonances)} resonances on {len(result.bands)} bands")
    figure.savefig(picture, dpi=120)
    print(f"Wrote {picture}")


if __name__ == "__main__":
    main(*sys.argv[1:])
