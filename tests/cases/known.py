"""The known cases. README.md says where their answers come from."""

import json
from pathlib import Path

from support import example

HERE = Path(__file__).parent
NAMES = sorted(path.stem for path in (HERE / "expected").glob("*.json"))


def case(name, **members):
    """The spec, with some of its members replaced."""
    path = HERE / "specs" / f"{name}.json"
    return {**(json.loads(path.read_text()) if path.exists() else example(name)), **members}


def expected(name):
    return json.loads((HERE / "expected" / f"{name}.json").read_text())


def expected_ks(name, point=0):
    return [complex(row["re"], row["im"]) for row in expected(name)["points"][point]["resonances"]]
