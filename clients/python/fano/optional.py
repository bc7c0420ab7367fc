"""Packages that are imported only when something asks for them."""

from __future__ import annotations

import importlib
from typing import Any

PIP_NAMES = {"yaml": "pyyaml"}


def require(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        package = PIP_NAMES.get(package, package)
        raise ImportError(f"this needs {package}: pip install {package}") from error
