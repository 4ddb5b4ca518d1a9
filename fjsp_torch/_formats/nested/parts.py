"""The parts of a nested shop, each with its keys and the place to blame."""

from __future__ import annotations

import difflib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from fjsp_torch._formats.place import Place, quoted
from fjsp_torch._problem.errors import InputError

T = TypeVar("T")

CONTENT = {"shop": "jobs", "job": "operations", "operation": "options"}  # the key that holds it


@dataclass(frozen=True, slots=True)
class Part:
    """The shop, a job, an operation, a machine or a changeover."""

    kind: str
    name: str
    keys: Mapping[Any, Any]  # none if it was given as just its content
    content: Any
    within: Part | Place

    @classmethod
    def opened(cls, kind: str, given: Any, default_name: str, within: Part | Place) -> Part:
        """A part may be just its content, without the mapping that names it."""
        content = given.get(CONTENT[kind]) if isinstance(given, Mapping) else None
        if not isinstance(content, list | tuple | Mapping):
            return cls(kind, default_name, {}, given, within)
        name = given.get("name")
        return cls(kind, default_name if name in (None, "") else str(name), given, content, within)

    @property
    def place(self) -> Place:
        """Made on demand, as few of a million operations are ever blamed."""
        if isinstance(self.within, Place):
            return self.within
        name = self.name if self.kind == "changeover" else quoted(self.name)
        return self.within.place.at(f"{self.kind} {name}")

    def get(self, key: str, convert: Callable[[Any, str], T]) -> T | None:
        """`convert(value, key)`, or None if the key is absent or null."""
        value = self.keys.get(key)
        try:
            return None if value is None else convert(value, key)
        except InputError as error:
            raise self.place.error(str(error)) from None


@dataclass(frozen=True)
class Outline:
    """All parts of a shop."""

    shop: Part
    jobs: list[Part]
    routings: list[list[Part]]  # each job's operations
    machines: list[Part]  # none unless the shop lists them

    @property
    def operations(self) -> Iterator[Part]:
        return (operation for routing in self.routings for operation in routing)


def each(parts: Iterable[Part], key: str, convert: Callable[[Any, str], T]) -> dict[int, T]:
    """The values of the parts that have the key, by position."""
    values = ((n, part.get(key, convert)) for n, part in enumerate(parts) if key in part.keys)
    return {n: value for n, value in values if value is not None}


def as_list(value: Any, key: str) -> Sequence[Any]:
    if not isinstance(value, list | tuple):
        raise InputError(f"{key}: expected a list, found {described(value)}")
    return value


def described(value: object) -> str:
    """As JSON calls it."""
    if isinstance(value, Mapping):
        return "an object"
    if isinstance(value, list | tuple):
        return f"a list of {len(value):,}"
    if value is None or isinstance(value, bool):
        return "null" if value is None else str(value).lower()
    return f"the text {quoted(value)}" if isinstance(value, str) else str(value)[:40]


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name."""
    folded = {each.casefold(): each for each in known}
    near = difflib.get_close_matches(name.casefold()[:100], folded, n=1)
    return f"; did you mean {quoted(folded[near[0]])}?" if near else ""
