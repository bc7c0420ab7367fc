"""Compare each preset with every row of its pages. Usage: python3 -m spec.check_presets PAGES

It prints the errors that docs/materials.md states, and writes preset_rows.json for the tests: for
each preset a few evenly spread rows, and those that each of its models misses most.
"""

import json
import re
import sys
from pathlib import Path

from spec.asking import evaluate, permittivities
from spec.fit_presets import FITS
from spec.pages import PAGES, Row, preset_rows

KEPT_ROWS = Path(__file__).with_name("preset_rows.json")


def errors(name: str, rows: list[Row], first: float, last: float) -> dict[Row, float]:
    """The error of eps, as a fraction of |eps|, in a job from `first` to `last`."""
    rows = [row for row in rows if first <= row[0] <= last]
    reply = evaluate(name, [row[0] for row in rows] + [first, last], "um")
    return {row: abs(eps / complex(*row[1:]) ** 2 - 1)
            for row, eps in zip(rows, permittivities(reply))}


def main(folder: Path) -> None:
    kept = {}
    for name, pages in PAGES.items():
        rows = preset_rows(folder, name)
        chosen = {rows[i * (len(rows) - 1) // 11] for i in range(12)}
        ranges = [(page[1], page[2]) for page in pages[:1] if name not in FITS or name == "water"]
        for first, last in ranges + [(fit.first, fit.last) for fit in FITS.get(name, [])]:
            found = errors(name, rows, first, last)
            worst = max(found, key=found.__getitem__)
            chosen.add(worst)
            print(f"{name}, {first} to {last} um: {found[worst]:.3g} at {worst[0]} um")
        kept[name] = [[w, round(n, 10), k] for w, n, k in sorted(chosen)]
    KEPT_ROWS.write_text(re.sub(r'(?<=\]\]), ', ",\n ", json.dumps(kept)) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
