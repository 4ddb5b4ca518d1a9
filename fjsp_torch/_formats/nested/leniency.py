"""Keys that earlier releases only warned of, so that files may use them in other senses.

A fault under such a key must not stop a file that those releases read. The key is left out of the
whole shop, and a warning gives the place and the cause.
"""

from collections.abc import Callable
from typing import TypeVar

from fjsp_torch._formats.nested.keys import LATER_KEYS
from fjsp_torch._formats.nested.parts import Outline
from fjsp_torch._formats.place import quoted
from fjsp_torch._problem.errors import InputError

T = TypeVar("T")

_GOES_WITH = {"size": "capacity"}  # without its sizes, an oven would be overfilled


def understood(outline: Outline, read: Callable[[Outline], T]) -> tuple[T, list[str]]:
    """What `read` gives without the keys that it refuses, and those keys, each with the cause."""
    groups: dict[str, dict[tuple[str, str], None]] = {}
    for part in outline.parts:
        for key in LATER_KEYS[part.kind]:
            if key in part.keys:
                groups.setdefault(_GOES_WITH.get(key, key), {})[part.kind, key] = None
    hidden = set().union(*groups.values())
    result, causes = read(outline.without(hidden)), []
    for group in groups.values():
        try:
            result = read(outline.without(hidden.difference(group)))
            hidden.difference_update(group)
        except InputError as error:
            names = " and ".join(dict.fromkeys(quoted(key) for _, key in group))
            cause = str(error).removeprefix(outline.shop.place.text).lstrip(",: ")
            causes.append(f"{names} ({cause})")
    return result, causes
