"""Declares a search's parameters with their ranges, and checks what users give for them."""

import difflib
import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any, TypeVar

from fjsp_torch._conf import defaults
from fjsp_torch._ops.checks import LARGEST
from fjsp_torch._problem.errors import InputError


@dataclass(frozen=True)
class Parameters:
    """One choice of a config group. Its file in conf/ has the defaults, each with a comment."""

    name: str


Chosen = TypeVar("Chosen", bound=Parameters)


def parameter(least: float, most: float = LARGEST) -> Any:
    """Declares a field of `Parameters`. If the field is an `int`, it takes only whole numbers."""
    return field(metadata={"least": least, "most": most})


def choose(
    group: str,
    given: object,
    choices: Mapping[str, type[Chosen]],
    unfiled: Mapping[str, Mapping[str, Any]] = {},
) -> Chosen:
    """Gives the choice that `given` names. A mapping has its "name", and its parameters.

    `unfiled` has the defaults of any choices that have no file in conf/.
    """
    entries: dict[str, Any] = dict(given) if isinstance(given, Mapping) else {"name": given}
    name = one_of(group, entries.pop("name", None), choices)
    declared = {entry.name: entry for entry in fields(choices[name]) if entry.metadata}
    for key, value in entries.items():
        if key not in declared:
            known = difflib.get_close_matches(str(key), declared) or list(declared) or ["none"]
            raise InputError(f"{group}.{key}: {name} has no such key; it has {', '.join(known)}")
        check: Any = {int: whole, "int": whole, str: one_of}.get(declared[key].type, real)
        entries[key] = check(f"{group}.{key}", value, **declared[key].metadata)
    usual = {"name": name, **unfiled[name]} if name in unfiled else defaults(name, group)
    return choices[name](**usual | entries)


def one_of(key: str, value: Any, among: Collection[str]) -> str:
    if not isinstance(value, str) or value not in among:
        raise InputError(f"{key}: expected one of {', '.join(among)}, found {value!r}")
    return value


def whole(key: str, value: Any, least: int, most: int = LARGEST) -> int:
    """Checks and converts a whole number. Hydra reads 1e3 as a float, so whole floats pass."""
    is_whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not is_whole or not least <= value <= most:
        raise InputError(f"{key}: expected a whole number from {least} to {most}, found {value!r}")
    return int(value)


def real(key: str, value: Any, least: float, most: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) <= most:
        wanted = f"of at least {least}" if most == math.inf else f"from {least} to {most}"
        raise InputError(f"{key}: expected a number {wanted}, found {value!r}")
    return float(value)
