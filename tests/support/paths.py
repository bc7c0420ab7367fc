"""Where the checkout and the build under test are. FANO_BUILD names the build folder."""

import json
import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / os.environ.get("FANO_BUILD", "build")
FANO = BUILD / "bin" / "fano"
FANOD = BUILD / "bin" / "fanod"
EXAMPLES = ROOT / "examples"
SANITIZED = bool(os.environ.get("FANO_SANITIZED"))


def example(name):
    """The spec in examples/NAME.json."""
    return json.loads((EXAMPLES / f"{name}.json").read_text())
