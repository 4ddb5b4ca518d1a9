"""The parts of a nested shop, each with its keys and the place to blame."""

from __future__ import annotations

import difflib
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Any, TypeGuard, TypeVar

import numpy as np

from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._problem.errors import InputError

T = TypeVar("T")
Keys = Mapping[Any, Any]

CONTENT = {"shop": "jobs", "job": "operations", "operation": "options"}  # the key that holds it
_LISTS = (list, tuple)
_OBJECTS = (dict, Mapping)  # a dict first, as the abstract test is slow
_CONTAINERS = (*_LISTS, *_OBJECTS)


@dataclass(slots=True)
class Part:
    """The shop, a job, an operation, a machine, an operator, a tool or a changeover."""

    kind: str
    name: str
    keys: Keys  # none if it was given as just its content
    content: Any
    within: Part | Place

    @classmethod
    def opened(cls, kind: str, given: Any, default_name: str, within: Part | Place) -> Part:
        """Make the shop, a job or an operation.

        It may be given as just its content, without the object around it that names it.
        """
        content = given.get(CONTENT[kind]) if isinstance(given, _OBJECTS) else None
        if not isinstance(content, _CONTAINERS):
            return cls(kind, default_name, {}, given, within)
        name = given.get("name")
        return cls(kind, default_name if name in (None, "") else str(name), given, content, within)

    @classmethod
    def listed(cls, kind: str, given: Any, shop: Part) -> Part:
        """Make a machine, an operator or a tool, which may be given as just its name."""
        if not is_object(given):
            return cls(kind, given, {}, None, shop)
        if given.get("name") in (None, ""):
            raise shop.place.error(f'{kind}s: the one with {listed(given)} needs a "name"')
        return cls(kind, str(given["name"]), given, None, shop)

    @property
    def place(self) -> Place:
        """The part's place for a message. It is made on demand, since few parts ever need one."""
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
    _keys_used: dict[str, set[Any]] = field(default_factory=dict)  # by kind of part

    @cached_property
    def operations(self) -> list[Part]:
        return list(chain.from_iterable(self.routings))

    @property
    def parts(self) -> Iterator[Part]:
        """The parts that a plain shop has too, which are all but the operators and the tools."""
        return chain([self.shop], self.jobs, self.operations, self.machines)

    @cached_property
    def operators(self) -> list[Part]:
        return self._listed("operator")

    @cached_property
    def tools(self) -> list[Part]:
        return self._listed("tool")

    def _listed(self, kind: str) -> list[Part]:
        entries = self.shop.get(f"{kind}s", as_list) or ()
        for entry in entries:
            if not (is_object(entry) or type(entry) is int or (isinstance(entry, str) and entry)):
                raise self.shop.place.error(
                    f"{kind}s: expected names or objects, found {described(entry)} among them"
                )
        named = (entry if is_object(entry) else str(entry) for entry in entries)
        return [Part.listed(kind, entry, self.shop) for entry in named]

    def of_kind(self, kind: str) -> Iterable[Part]:
        return getattr(self, f"{kind}s")

    def each(self, kind: str, key: str, convert: Callable[[Any, str], T | None]) -> dict[int, T]:
        """Apply the function `each` to all parts of a kind, unless none of them has the key."""
        if kind not in self._keys_used:
            self._keys_used[kind] = set().union(*(part.keys for part in self.of_kind(kind)))
        return each(self.of_kind(kind), key, convert) if key in self._keys_used[kind] else {}

    def without(self, hidden: Set[tuple[str, str]]) -> Outline:
        """The outline as if some keys were absent. Each is given with its kind of part."""

        def shown(part: Part) -> Part:
            keys = {key: part.keys[key] for key in part.keys if (part.kind, key) not in hidden}
            return replace(part, keys=keys) if len(keys) < len(part.keys) else part

        routings = [list(map(shown, routing)) for routing in self.routings]
        jobs, machines = list(map(shown, self.jobs)), list(map(shown, self.machines))
        return Outline(shown(self.shop), jobs, routings, machines)


def each(parts: Iterable[Part], key: str, convert: Callable[[Any, str], T | None]) -> dict[int, T]:
    """The values of the parts that have the key, by position."""
    values = ((n, part.get(key, convert)) for n, part in enumerate(parts) if key in part.keys)
    return {n: value for n, value in values if value is not None}


def is_object(value: Any) -> TypeGuard[Keys]:
    return isinstance(value, _OBJECTS)


def is_list(value: Any) -> TypeGuard[Sequence[Any]]:
    return isinstance(value, _LISTS)


def as_list(value: Any, key: str) -> Sequence[Any]:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not is_list(value):
        raise InputError(f"{key}: expected a list, found {described(value)}")
    return value


def described(value: object) -> str:
    """The value for a message, in the terms of JSON."""
    if is_object(value):
        return "an object"
    if is_list(value):
        return f"a list of {len(value):,}"
    if value is None or isinstance(value, bool):
        return "null" if value is None else str(value).lower()
    return f"the text {quoted(value)}" if isinstance(value, str) else str(value)[:40]


def suggestion(name: str, known: Iterable[str]) -> str:
    """The words "; did you mean ...?" with the nearest known name, or "" if none is near."""
    folded = {_folded(each): each for each in known}
    near = difflib.get_close_matches(_folded(name), folded, n=1)
    return f"; did you mean {quoted(folded[near[0]])}?" if near else ""


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name[:100]).casefold()
