"""The names of jobs, machines, operators and tools."""

from collections import Counter
from collections.abc import Sequence

from fjsp_torch._problem.errors import InputError


def unique_names(names: Sequence[str], kind: str) -> tuple[str, ...]:
    names = tuple(map(str, names))
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f'{count} {kind}s are named "{name}"; each needs its own name')
    return names
