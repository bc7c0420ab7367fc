"""Turn what users have (dicts with NumPy in them, files in any encoding) into JSON."""

from __future__ import annotations

import codecs
import json
import math
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Union

from .errors import Json, child, spec_error
from .part import Part
from .yaml_spec import parse_yaml

File = Union[str, "os.PathLike[str]"]
Spec = Union[Mapping[str, Any], Part, File]


def decode(data: bytes) -> str:
    """The text of a file in UTF-8, UTF-16 with or without a mark, or Windows' Latin-1."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if b"\0" in data:
        little = data[1::2].count(0) > data[::2].count(0)
        return data.decode("utf-16-le" if little else "utf-16-be", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def plain(value: Any, pointer: str = "") -> Any:
    """A copy of `value` made of JSON's types alone."""
    if isinstance(value, Part):
        value = dict(value)
    if isinstance(value, Mapping):
        return {str(key): plain(item, child(pointer, key)) for key, item in value.items()}
    if hasattr(value, "units") or hasattr(value, "unit") and hasattr(value, "value"):
        raise spec_error(pointer, "has a unit of its own: give a bare number in the spec's unit")
    if hasattr(value, "__array__"):
        value = value.__array__().tolist()
    if value is None or isinstance(value, (str, int)):
        return value
    if isinstance(value, complex):
        return {"re": plain(value.real, pointer), "im": plain(value.imag, pointer)}
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "__float__"):
        if not math.isfinite(value):
            raise spec_error(pointer, f"is {value}, but must be a finite number")
        return float(value)
    if isinstance(value, Iterable) and not isinstance(value, (bytes, set, frozenset)):
        return [plain(item, child(pointer, index)) for index, item in enumerate(value)]
    raise spec_error(pointer, f"is of type {type(value).__name__}, which a spec cannot hold")


def inline_table(material: Any, folder: Path, pointer: str) -> None:
    """Replace a table's `file` by its `text`, as the server opens no path."""
    if not isinstance(material, dict) or not isinstance(material.get("file"), str):
        return
    if material.get("text") is not None:
        raise spec_error(pointer, "has both `file` and `text`: give one")
    path = folder / os.path.expanduser(material.pop("file"))
    try:
        material["text"] = decode(path.read_bytes())
    except OSError as error:
        raise spec_error(f"{pointer}/file", f"cannot read {path}: {error.strerror}") from None


def material_request(material: Any, wavelengths: Iterable[float], length_unit: str) -> Json:
    request = plain({"material": material, "wavelengths": wavelengths, "length_unit": length_unit})
    inline_table(request["material"], Path(), "/material")
    return dict(request)


def permittivities(reply: Json) -> list[complex]:
    """NaN at a pole."""
    return [complex(*(math.nan if part is None else part for part in (eps["re"], eps["im"])))
            for eps in (value["eps"] for value in reply["values"])]


def _without_duplicates(members: list[tuple[str, Any]]) -> Json:
    found: Json = {}
    for key, value in members:
        if key in found:
            raise spec_error("", f'the member "{key}" is given twice in one object')
        found[key] = value
    return found


def _parse(text: str, source: str, ending: str = "") -> Any:
    """Text that starts as JSON or its usual slips do is JSON, unless its file's name says YAML."""
    is_yaml = ending in (".yaml", ".yml") or (ending != ".json" and text.lstrip()[:1] not in "{[/`")
    try:
        return json.loads(text, object_pairs_hook=_without_duplicates)
    except json.JSONDecodeError as error:
        if not is_yaml:
            raise spec_error("", f"{source} is not JSON: {error}") from None
    except RecursionError:
        raise spec_error("", f"{source} is nested too deep") from None
    return parse_yaml(text, source)


def load_spec(spec: Spec) -> Json:
    """A spec as a new plain dict, from builders, a mapping, JSON or YAML text, or a file of either.

    A table's `file` is read, relative to the spec's file if there is one.
    """
    folder, value = Path(), spec
    if isinstance(spec, str) and (spec.lstrip().startswith("{") or "\n" in spec):
        value = _parse(spec, "the text")
    elif isinstance(spec, (str, os.PathLike)):
        path = Path(spec).expanduser()
        folder = path.parent
        value = _parse(decode(path.read_bytes()), str(path), path.suffix.lower())
    loaded = plain(value)
    if not isinstance(loaded, dict):
        raise spec_error("", "must be one JSON object; run_many takes a list of specs")
    if isinstance(loaded.get("materials"), dict):
        for name, material in loaded["materials"].items():
            inline_table(material, folder, child("/materials", name))
    return loaded
