"""Comparing and sorting the names that users give to jobs, steps and machines."""

import difflib
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Generic, TypeVar

from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._problem.errors import InputError

Named = TypeVar("Named")

_DIGITS = re.compile(r"([0-9]{1,50})")
_PUNCTUATION = re.compile(r"(?<!\d)[.,;:_-]|[.,;:_-](?!\d)")  # but 1.1 is not like 11
_COUNTING = re.compile(r"(?:[\W\d_]|operation|step|task|job|seq|op|ag|[jost])*")
_SEPARATED = re.compile(
    r"((?:job|j|op|o)[ _]?\(?\d+)(?:[ ,.;:_/-]{1,3}(?:op|o)?|op|o)[ _]?(\d+)\)?", re.IGNORECASE
)
_RUN_TOGETHER = re.compile(r"((?:job|j|op|o)_?)(\d{4}|\d{6})|(o_?)(\d\d)", re.IGNORECASE)


class Names(Generic[Named]):
    """Looks up a name from another table, ignoring letter case and, if need be, leading zeros."""

    def __init__(self, named: Mapping[str, Named]) -> None:
        self._named = named
        self._folded = {name.casefold(): value for name, value in named.items()}

    def get(self, name: str) -> Named | None:
        if (found := self._folded.get(name.casefold())) is not None:
            return found
        return self._without_zeros.get(split_numbers(name))

    def values(self) -> Iterable[Named]:
        return self._named.values()

    def unknown(self, name: str, where: str) -> InputError:
        return InputError(f"{quoted(name)} is not {where}{self.advice(name)}")

    def advice(self, name: str) -> str:
        """Suggest the nearest name, as the end of an error message. It is empty if none is near."""
        near = difflib.get_close_matches(name, list(self._named)[:5000], 1)
        return f"; did you mean {quoted(near[0])}?" if near else ""

    @cached_property
    def _without_zeros(self) -> dict[tuple[object, ...], Named]:
        return {split_numbers(name): value for name, value in self._named.items()}


def in_natural_order(names: Iterable[str]) -> list[str]:
    """Sort names with M2 before M10, so that the order of a table's rows never matters."""
    return sorted(names, key=lambda name: (split_numbers(name), name))


def spellings(names: Iterable[str], kind: str, place: Place) -> dict[str, str]:
    """Map each name to its most frequent spelling, among those that differ only in case."""
    usual: dict[str, str] = {}
    spelling = {
        name: usual.setdefault(name.casefold(), name) for name, _ in Counter(names).most_common()
    }
    if odd := [name for name in spelling if spelling[name] != name]:
        place.warn(f"{kind} {listed(odd)} taken to be {listed(map(spelling.get, odd))}")
    question_lookalikes(usual.values(), kind, place)
    return spelling


def question_lookalikes(names: Iterable[str], kind: str, place: Place) -> None:
    """Warn of names that differ only in spaces, punctuation, leading zeros or letter width."""
    alike = defaultdict(list)
    for name in names:
        plain = "".join(unicodedata.normalize("NFKC", name).split())
        alike[split_numbers(_PUNCTUATION.sub("", plain))].append(name)
    if twins := next((group for group in alike.values() if len(group) > 1), None):
        place.warn(
            f"{listed(twins)} are taken as different {kind}s; if they are one, spell it one way"
        )


def by_number(labels: Sequence[str]) -> list[str] | None:
    """Sort a job's operations by the numbers in their labels, as in O2, O10 or "2 Cut", "10 Weld".

    Return None unless the labels all have numbers that can be compared.
    """
    pieces = [split_numbers(label) for label in labels]
    if any(len(piece) == 1 for piece in pieces):
        return None
    if len({piece[::2] for piece in pieces}) == 1:  # the same words around the numbers
        keys = [piece[1::2] for piece in pieces]
    elif len({piece[0] for piece in pieces}) == 1:
        keys = [_leading_numbers(piece) for piece in pieces]
    else:
        return None
    seen: dict[object, str] = {}
    for key, label in zip(keys, labels, strict=True):
        if seen.setdefault(key, label) != label:
            raise InputError(f"operations {quoted(seen[key])} and {quoted(label)} share a number")
    ordered = [label for _, label in sorted(zip(keys, labels, strict=True))]
    _require_same_as_fractions(ordered)
    return ordered


def is_counted(label: str) -> bool:
    """Whether the number in a label surely counts operations, as in "Op 8" but not "Drill 8"."""
    return bool(_COUNTING.fullmatch(str(split_numbers(label)[0])))


def unpack(labels: Sequence[str]) -> list[tuple[str, str]] | None:
    """Split labels such as J1-O2 or O1,2 into job and operation, or return None.

    Labels such as j0102 are split only if the jobs and their operations all count up from 1.
    """
    separated = [match for label in labels if (match := _SEPARATED.fullmatch(label))]
    if len(separated) == len(labels):
        return [(_job_name(match[1]), match[2]) for match in separated]
    pairs = []
    for label in labels:
        if not (match := _RUN_TOGETHER.fullmatch(label)):
            return None
        prefix, digits = filter(None, match.groups())
        pairs.append((_job_name(prefix + digits[: len(digits) // 2]), digits[len(digits) // 2 :]))
    numbers = defaultdict(list)
    for job, operation in pairs:
        numbers[int(_DIGITS.findall(job)[0])].append(int(operation))
    counting = (list(numbers), *numbers.values())
    return pairs if all(sorted(run) == list(range(1, len(run) + 1)) for run in counting) else None


def may_be_order_number(label: str) -> bool:
    """Whether a label could be a whole job's name, like J31-002 and unlike J31-O2."""
    return bool(re.fullmatch(r"[a-z]+[ _]?\d+[\W_]+\d+", label, re.IGNORECASE))


@lru_cache(maxsize=4096)
def split_numbers(label: str) -> tuple[object, ...]:
    """Split a label into alternating text and numbers, which drops case and leading zeros."""
    parts = _DIGITS.split(label.casefold())
    return tuple(int(part) if i % 2 else part for i, part in enumerate(parts))


def _leading_numbers(pieces: tuple[object, ...]) -> tuple[object, ...]:
    """Return (10,) for the pieces of "10 Drill 8", and (10, 5) for those of "10.5"."""
    return pieces[1:4:2] if pieces[2] in (".", ",", "-") else pieces[1:2]


def _require_same_as_fractions(ordered: list[str]) -> None:
    """Refuse steps such as 1.5 and 1.25, which sort one way as sections and another as decimals.

    If both 1.1 and 1.10 occur, they can only be sections.
    """
    if all(re.fullmatch(r"[0-9]+(?:[.,][0-9]+)?", label) for label in ordered):
        fractions = [float(label.replace(",", ".")) for label in ordered]
        if len(set(fractions)) == len(fractions) and fractions != sorted(fractions):
            raise InputError(f"the order of operations {listed(ordered)} is in doubt")


def _job_name(packed: str) -> str:
    return re.sub(r"^(?:op|o)[ _]?\(?", "J", packed, flags=re.IGNORECASE)
