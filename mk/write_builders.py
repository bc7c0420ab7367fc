"""Write the Python client's builders from the OpenAPI file: write_builders.py OPENAPI OUTPUT

Each object that a spec can hold becomes a class. It is named for its schema; an alternative for
its `type`, `model` or title; and any other for the member that holds it. Required members may be
given by position, and the rest by name.
"""

import keyword
import re
import sys
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import yaml

Schema = dict[str, Any]
WIDTH = 100
# Where the rules would give a poor name, or one that another class of the client has.
NAMES = {"Region.Rectangle": "RectangleRegion", "Region.Disk": "DiskRegion",
         "Region.Wavelengths": "WavelengthRegion", "Spectrum.wavelengths": "WavelengthRange",
         "Spectrum.polarization": "Polarization", "Propagation.kappa": "KappaRegion",
         "Material.sheet": "SheetMaterial"}
# Members that are not required, but read well by position.
POSITIONAL = {"Series": "from to points", "Kappa": "from to points", "Sweep": "values",
              "Slit": "width", "Constant": "n k", "Table": "file", "Polarization": "s p"}
# Python's own types stand for these.
BUILT_IN = {"ComplexInput": "complex"}
PLAIN = {"number": "float", "integer": "int", "string": "str", "boolean": "bool"}
HEAD = '''"""Typed builders of a spec: a class for each of its objects, with the spec's own names.

`make builders` writes this file from api-spec/openapi.yaml. Change that, and not this.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Literal, Union

from .part import Part
'''


def camel(words: str) -> str:
    return "".join(word[:1].upper() + word[1:] for word in re.split(r"[\W_]+", words))


def attribute(member: str) -> str:
    return member + "_" * keyword.iskeyword(member)


def listed(start: str, items: Iterable[str], end: str, indent: int | None = None) -> str:
    """Items with commas between them, on as many lines as they need."""
    text = start + ", ".join(item.replace(" ", "\0") for item in items) + end.replace(" ", "\0")
    return textwrap.fill(text, WIDTH, subsequent_indent=" " * (indent or len(start)),
                         break_long_words=False, break_on_hyphens=False).replace("\0", " ")


class Writer:
    def __init__(self, schemas: dict[str, Schema]) -> None:
        self.schemas = schemas
        self.classes: dict[str, Schema] = {}
        self.texts: dict[str, str] = {}
        self.aliases: dict[str, list[str]] = {}

    def types(self, schema: Schema, owner: str, member: str = "") -> list[str]:
        """The Python types of what `owner.member` may be, or the schema `owner` itself."""
        if "$ref" in schema:
            name = schema["$ref"].rpartition("/")[2]
            if name in BUILT_IN:
                return [BUILT_IN[name]]
            found = self.types(self.schemas[name], name)
            if len(found) == 1:
                return found
            alias = name + "Like" * (name in self.classes)
            self.aliases[alias] = found
            return [alias]
        if "properties" in schema:
            return [self.add_class(schema, owner, member)]
        if choices := schema.get("oneOf") or schema.get("anyOf"):
            about = {"description": schema["description"]} if "description" in schema else {}
            return [*dict.fromkeys(found for choice in choices
                                   for found in self.types({**about, **choice}, owner, member))]
        if values := schema.get("enum") or ("const" in schema and [schema["const"]]):
            return ["Literal[" + ", ".join(map(repr, values)).replace("'", '"') + "]"]
        if schema["type"] == "array":
            inner = self.types(schema["items"], owner, member.removesuffix("s"))
            return [f"Iterable[{self.union(inner)}]"]
        if schema["type"] == "object":
            inner = self.types(schema["additionalProperties"], owner, member)
            return [f"Mapping[str, {self.union(inner)}]"]
        kinds = schema["type"] if isinstance(schema["type"], list) else [schema["type"]]
        return [*(PLAIN[kind] for kind in kinds if kind != "null"),
                *["PathLike[str]"] * (member == "file")]

    @staticmethod
    def union(types: list[str]) -> str:
        return types[0] if len(types) == 1 else f"Union[{', '.join(types)}]"

    def add_class(self, schema: Schema, owner: str, member: str) -> str:
        members = {name: value for name, value in schema["properties"].items()
                   if name.isidentifier()}
        fixed = {name: value["const"] for name, value in members.items() if "const" in value}
        word = next(iter(fixed.values()), "") or schema.get("title") or member
        name = NAMES.get(f"{owner}.{word}") or camel(word or owner)
        if word and (name in self.schemas and name != owner or
                     self.classes.get(name, schema)["properties"] != schema["properties"]):
            name = owner + name
        if name not in self.classes:
            self.classes[name] = schema
            self.texts[name] = self.class_text(name, schema, fixed, {
                name: value for name, value in members.items() if name not in fixed})
        return name

    def class_text(self, name: str, schema: Schema, fixed: dict[str, str],
                   members: dict[str, Schema]) -> str:
        required = [member for member in schema.get("required", []) if member in members]
        leading = [*dict.fromkeys([*required, *POSITIONAL.get(name, "").split()])]
        order = [*leading, *sorted((m for m in members if m not in leading), key="comment".__eq__)]
        parameters = []
        for member in order:
            types = self.types(members[member], name, member)
            parameters.append(f"{attribute(member)}: {' | '.join(types)}"
                              + " | None = None" * (member not in required))
        if len(order) > len(leading):
            parameters.insert(len(leading), "*")
        slots = [f'"{attribute(member)}"' for member in order]
        lines = [f"class {name}(Part):", self.docstring(name, schema, order), "",
                 listed("    __slots__ = (", slots, "," * (len(slots) == 1) + ")"),
                 *(f'    FIXED = {{"{key}": "{value}"}}' for key, value in fixed.items()), "",
                 "    def __init__(", listed(" " * 8, ["self", *parameters], ","), "    ) -> None:",
                 *(f"        self.{attribute(member)} = {attribute(member)}" for member in order)]
        return "\n".join(lines)

    def docstring(self, name: str, schema: Schema, members: list[str]) -> str:
        """The object's description, and then each member's with its default."""
        about = "A job." if name == "Spec" else schema.get("description") or f"A spec's {name}."
        choices = [", ".join(map(attribute, choice["required"]))
                   for choice in schema.get("oneOf", []) if "required" in choice]
        lines = [about + f" Give {'; or '.join(choices)}." * bool(choices)]
        for member in members:
            described = schema["properties"][member]
            described = {**self.schemas.get(described.get("$ref", "").rpartition("/")[2], {}),
                         **described}
            default = f"By default {described['default']}." if "default" in described else ""
            words = f"{described.get('description', '')} {default}"
            if member != "comment" and words.strip():
                lines.append(f"{attribute(member)}: {words}")
        first, *others = (
            textwrap.fill(" ".join(line.replace("\\", "\\\\").split()), WIDTH - 3,
                          initial_indent='    """' if i == 0 else "    ",
                          subsequent_indent=" " * (4 if i == 0 else 8))
            for i, line in enumerate(lines))
        return "\n".join([first, "", *others, '    """']) if others else first + '"""'

    def module(self) -> str:
        self.types(self.schemas["Spec"], "Spec")
        names = listed("__all__ = [", (f'"{name}"' for name in sorted(self.classes)), "]")
        aliases = [listed(f"{name} = Union[", types, "]") for name, types in self.aliases.items()]
        return "\n\n\n".join([f"{HEAD}\n{names}", *(self.texts[name] for name in self.classes),
                              "\n".join(aliases)]) + "\n"


def main(openapi: str, output: str) -> None:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    schemas = yaml.load(Path(openapi).read_text("utf-8"), loader)["components"]["schemas"]
    Path(output).write_text(Writer(schemas).module(), "utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
