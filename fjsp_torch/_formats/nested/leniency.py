"""Keys that earlier releases only warned of, so that files may use them in other senses.

A value of another kind than ours, such as a size of "XL", must not stop a file that those releases
read. Its key is left out of the whole shop, and a warning gives the place and the cause. A value of
our kind that is wrong, such as a misspelt operator, is an error like any other.
"""

from collections.abc import Callable
from numbers import Number
from typing import Any, TypeVar

from fjsp_torch._formats.nested.keys import LATER_KEYS
from fjsp_torch._formats.nested.parts import Outline, is_list, is_object
from fjsp_torch._formats.place import quoted
from fjsp_torch._problem.errors import InputError

T = TypeVar("T")

# These keys are kept or left out together, since an oven would be overfilled without the sizes.
_GOES_WITH = {"size": "capacity"}


def understood(outline: Outline, read: Callable[[Outline], T]) -> tuple[T, list[str]]:
    """Read the shop without the keys that `read` refuses.

    This returns the result, and a text for each key that was left out, with the cause.
    """
    groups: dict[str, dict[tuple[str, str], None]] = {}
    foreign = set()
    for part in outline.parts:
        for key in LATER_KEYS[part.kind]:
            if key in part.keys:
                groups.setdefault(_GOES_WITH.get(key, key), {})[part.kind, key] = None
                if not _is_our_kind(key, part.keys[key]):
                    foreign.add((part.kind, key))
    hidden = set().union(*groups.values())
    result, causes = read(outline.without(hidden)), []
    for group in groups.values():
        try:
            result = read(outline.without(hidden.difference(group)))
            hidden.difference_update(group)
        except InputError as error:
            if foreign.isdisjoint(group):
                raise
            names = " and ".join(dict.fromkeys(quoted(key) for _, key in group))
            cause = str(error).removeprefix(outline.shop.place.text).lstrip(",: ")
            causes.append(f"{names} ({cause})")
    return result, causes


def _is_our_kind(key: str, value: Any) -> bool:
    if value is None:
        return True
    if key in ("operators", "tools"):
        return is_list(value) and all(
            isinstance(each.get("name") if is_object(each) else each, str) for each in value
        )
    if key == "pin":
        return is_object(value)
    return isinstance(value, Number) and isinstance(value, bool) == (key == "unlimited")
