"""Print a YAML file as JSON."""

import json
import sys

import yaml


def main(path: str) -> None:
    with open(path, encoding="utf-8") as file:
        json.dump(yaml.safe_load(file), sys.stdout, separators=(",", ":"), allow_nan=False)


if __name__ == "__main__":
    main(sys.argv[1])
