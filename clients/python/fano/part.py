"""What the builders in builders.py share."""

from __future__ import annotations

import copy
import keyword
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

Self = TypeVar("Self", bound="Part")


def _attribute(member: str) -> str:
    return member + "_" * keyword.iskeyword(member)


class Part:
    """An object of a spec. A member that is None is left out, and so has the solver's default.

    It also reads as a mapping with the spec's own names, so `{**part}` works.
    """

    __slots__: tuple[str, ...] = ()
    FIXED: ClassVar[dict[str, str]] = {}  # such as a shape's `type`

    if not TYPE_CHECKING:  # where it would make any misspelt member pass
        def __setattr__(self, name: str, value: Any) -> None:
            # A generator would be empty the second time that the spec is read.
            super().__setattr__(name, list(value) if isinstance(value, Iterator) else value)

    def keys(self) -> list[str]:
        return [*self.FIXED, *(name.rstrip("_") for name in self._given())]

    def __getitem__(self, member: str) -> Any:
        if member not in self.keys():
            raise KeyError(member)
        return self.FIXED.get(member) or getattr(self, _attribute(member))

    def __contains__(self, member: object) -> bool:
        return member in self.keys()

    def replace(self: Self, **members: Any) -> Self:
        """A deep copy, with these members changed."""
        changed = copy.deepcopy(self)
        for name, value in members.items():
            setattr(changed, name, value)
        return changed

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._given() == other._given()

    def __repr__(self) -> str:
        members = ", ".join(f"{name}={value!r}" for name, value in self._given().items())
        return f"{type(self).__name__}({members})"

    def _given(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__slots__
                if getattr(self, name) is not None}
