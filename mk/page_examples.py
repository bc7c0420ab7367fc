"""Print the web page's menu of examples, from the specs in a folder. The page opens the first."""

import json
import sys
from pathlib import Path

TITLES = {
    "gold-on-glass-bands": "Gold slits on glass: bands",
    "slit-sensor": "Tutorial: slit sensor",
    "sensor": "Thin film: modes and sensitivity",
    "sensor-spectrum": "Thin film: spectrum",
    "sensor-angles": "Thin film: spectrum against angle",
    "sensor-sweep": "Thin film: sweep of the slit width",
    "gold-sinusoid": "Gold sinusoid: sweep of the depth",
    "rods-bands": "Dielectric rods: bound states",
    "graphene-ribbons": "Graphene ribbons: plasmons",
    "conical-plasmon": "Conical incidence: a plasmon",
    "conical-bands": "Conical modes: silicon ridges",
    "gold-slit": "Paper: gold slit",
    "gold-slit-bands": "Paper: gold slit, bands",
    "gold-trapezoid": "Paper: trapezoid",
    "gold-trapezoid-bands": "Paper: trapezoid, bands",
    "sheet-metal": "Paper: thin sheet",
    "sheet-metal-bands": "Paper: thin sheet, bands",
    "pec-slit-0.05": "Paper: perfect conductor",
    "pec-slit-wide-window": "Paper: 80 indicator disks",
}


def main(folder: Path) -> None:
    json.dump([{"title": title, "spec": json.loads((folder / f"{name}.json").read_text())}
               for name, title in TITLES.items()], sys.stdout)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
