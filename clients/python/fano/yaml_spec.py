"""A spec in YAML, read by the rules of server/spec/from_yaml.c, with which a test compares this.

PyYAML only parses. Its own types are those of YAML 1.1, where 1e-6 is text and `no` is false.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple, NoReturn

from .errors import Json, spec_error
from .optional import require

# YAML needs no quotes, so the member decides what `name: 2024` and `allow_gain: yes` mean.
TEXT_MEMBERS = ("name", "comment", "material", "above", "below", "file", "text")
FLAG_MEMBERS = ("sensitivities", "allow_gain", "real_corner_layers")
FLAGS = {"yes": True, "y": True, "on": True, "no": False, "n": False, "off": False}
WORDS = {"true": True, "false": False}
NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
NOT_FINITE = (".inf", "+.inf", "-.inf", ".nan")
TEXT_TAGS = ("tag:yaml.org,2002:str", "!")
TAGS = (*TEXT_TAGS, *(f"tag:yaml.org,2002:{name}"
                      for name in ("int", "float", "bool", "null", "seq", "map")))
# An alias counts as its whole value, so that a small file cannot unfold without end.
MOST_NESTING = 32
MOST_VALUES = 500000
MOST_BYTES = 16 << 20


class _Anchored(NamedTuple):
    value: Any
    values: int
    size: int
    height: int


def _kind(event: Any) -> str:
    return type(event).__name__.removesuffix("Event")


def _is_empty(event: Any) -> bool:
    return _kind(event) == "Scalar" and not event.style and not event.value


class _Reader:
    def __init__(self, events: Iterator[Any], source: str) -> None:
        self.events = events
        self.source = source
        self.anchors: dict[str, _Anchored] = {}
        self.values = self.size = self.deepest = 0

    def refuse(self, event: Any, cause: str) -> NoReturn:
        at = event.start_mark
        raise spec_error("", f"{self.source}, line {at.line + 1}, column {at.column + 1}: {cause}")

    def document(self) -> Any:
        found: list[Any] = []
        for event in self.events:
            if _kind(event).startswith(("Stream", "Document")) or _is_empty(event):
                continue
            if found:
                self.refuse(event, "a second document starts here; a file holds one spec")
            found.append(self.node(event, "", 0))
        if not found:
            raise spec_error("", f"{self.source} is empty")
        return found[0]

    def charge(self, event: Any, values: int, size: int, depth: int) -> None:
        self.values += values
        self.size += size
        self.deepest = max(self.deepest, depth)
        if depth > MOST_NESTING:
            self.refuse(event, f"nested deeper than the limit of {MOST_NESTING}")
        for count, most, noun in ((self.values, MOST_VALUES, "values"),
                                  (self.size, MOST_BYTES, "bytes")):
            if count > most:
                self.refuse(event, "with any aliases written out, it has more than the limit of "
                                   f"{most} {noun}")

    def node(self, event: Any, key: str | None, depth: int) -> Any:
        """`key` is its member's name, "" in a list, or None if it is itself a key."""
        kind = _kind(event)
        if kind == "Alias":
            known = self.anchors.get(event.anchor)
            if known is None:
                self.refuse(event, f"no value with the anchor `&{event.anchor}` ends before here")
            self.charge(event, known.values, known.size, depth + known.height)
            return known.value
        if event.tag and event.tag not in TAGS:
            self.refuse(event, f"the tag `{event.tag}` is not known; write plain numbers, text, "
                               "lists and mappings")
        values, size, deepest, self.deepest = self.values, self.size, self.deepest, depth
        self.charge(event, key is not None, 0, depth + (kind != "Scalar"))
        if kind == "Scalar":
            value = self.scalar(event, key)
        elif kind == "SequenceStart":
            value = [self.node(item, "", depth + 1) for item in self.until("SequenceEnd")]
        else:
            value = self.mapping(event, depth + 1)
        if event.anchor:
            self.anchors[event.anchor] = _Anchored(value, self.values - values, self.size - size,
                                                   self.deepest - depth)
        self.deepest = max(self.deepest, deepest)
        return value

    def until(self, end: str) -> Iterator[Any]:
        while _kind(event := next(self.events)) != end:
            yield event

    def scalar(self, event: Any, key: str | None) -> Any:
        text: str = event.value
        word = text.lower()
        self.charge(event, 0, len(text), 0)
        if "\0" in text:
            self.refuse(event, "text cannot hold a NUL character; remove it")
        if key is None or (event.tag in TEXT_TAGS if event.tag else event.style):
            return text
        if word in ("", "~", "null"):
            return None
        if key.lower() in TEXT_MEMBERS:
            return text
        if word in WORDS or (key.lower() in FLAG_MEMBERS and word in FLAGS):
            return {**WORDS, **FLAGS}[word]
        is_number = NUMBER.fullmatch(text)
        if word in NOT_FINITE or (is_number and not math.isfinite(float(text))):
            self.refuse(event, f"{text[:40]} is not a finite number")
        if not is_number:
            return text
        return int(text) if text.lstrip("+-").isdecimal() and len(text) < 16 else float(text)

    def mapping(self, start: Any, depth: int) -> Json:
        found: Json = {}
        for first in self.until("MappingEnd"):
            key = self.node(first, None, depth)
            if not isinstance(key, str):
                self.refuse(first, "a key must be plain text")
            if key in found:
                self.refuse(first, f"`{key[:40]}` is given twice; remove one")
            event = next(self.events)
            if start.flow_style and _is_empty(event):  # it would count as absent, in silence
                self.refuse(first, f"`{key[:40]}` has no value; " + (
                    "put a space after the colon" if ":" in key
                    else "numbers take a decimal point, not a comma" if key[:1].isdecimal()
                    else "in braces a comma ends a value, so quote text that holds one"))
            found[key] = self.node(event, key, depth)
        merged = found.pop("<<", [])
        for source in merged if isinstance(merged, list) else [merged]:
            if not isinstance(source, dict):
                self.refuse(start, "`<<` takes a mapping, or a list of them")
            found.update({key: value for key, value in source.items() if key not in found})
        return found


def parse_yaml(text: str, source: str) -> Any:
    yaml = require("yaml")
    try:
        events = yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        return _Reader(events, source).document()
    except yaml.YAMLError as error:
        at = getattr(error, "problem_mark", None)
        place = f", line {at.line + 1}, column {at.column + 1}" if at else ""
        cause = getattr(error, "problem", None) or getattr(error, "reason", error)
        raise spec_error("", f"{source}{place}: this is not YAML: {cause}") from None
