"""The facts that a run stores with each row, as in "start=0 end=100 runs=0/60/90/130".

They are the same text in result.json and in the column "As planned" of a table, so that every
file gives the same past. docs/formats.md lists the keys.
"""

from __future__ import annotations

import math
import re
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple
from urllib.parse import quote, unquote

from fjsp_torch._formats.place import Place, quoted
from fjsp_torch._problem.caching import computed_once
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.order_book import Lot

HEADING, KEY = "As planned", "as_planned"  # in a table, and in result.json
_NUMBER = re.compile(r"-?[0-9]{1,16}(?:\.[0-9]{1,30})?(?:e-?[0-9]{1,2})?")
_TIMES = re.compile(rf" start=({_NUMBER.pattern}) end=({_NUMBER.pattern})")


class LotFacts(NamedTuple):
    """The facts that tell a job from the others, as texts. What the user left out is empty."""

    job: str
    order: str = ""
    product: str = ""
    quantity: str = ""
    release: str = ""
    due: str = ""
    details: str = ""  # a checksum of the order's further columns

    @classmethod
    def of(cls, job: str, lot: Lot) -> LotFacts:
        stated = (lot.quantity, lot.release, lot.due)
        texts = (f"{v.normalize():f}" if isinstance(v, Decimal) else str(v or "") for v in stated)
        details = [text for _, text in lot.details if text]
        checksum = f"{zlib.crc32(ascii(details).encode()):x}" if details else ""
        return cls._make([job, lot.order, lot.product or "", *texts, checksum])


@computed_once
def lots_of(instance: Instance) -> list[LotFacts]:
    """The facts of each job."""
    if not instance._book:
        return [LotFacts(name, name) for name in instance.job_names]
    return [*map(LotFacts.of, instance.job_names, instance._book.lots)]


def escaped(text: str) -> str:
    """Percent-encode the spaces that separate facts, and whatever would need quotes in CSV."""
    return quote(text, safe=":/()#+", errors="surrogatepass")


def planned_times(texts: Iterable[str]) -> list[tuple[float, float]]:
    """Each row's start and end, counted from the plan's own time 0, or NaN if it has none.

    This is quicker than parsing each row as `Planned`.
    """
    found = map(_TIMES.search, texts)
    return [(float(each[1]), float(each[2])) if each else (math.nan, math.nan) for each in found]


@dataclass(frozen=True)
class Planned:
    """The stored facts of one row. Its times count from time 0 of today's shop."""

    facts: dict[str, str]
    origin: Decimal  # the plan's own time 0
    place: Place

    @classmethod
    def parsed(cls, text: str, origin: Decimal, place: Place) -> Planned:
        return cls(
            {k: v for k, _, v in (word.partition("=") for word in text.split())}, origin, place
        )

    def __contains__(self, key: str) -> bool:
        return key in self.facts

    def text(self, key: str) -> str:
        return unquote(self.facts.get(key, ""))

    def number(self, key: str) -> Decimal:
        return self._number(self.facts.get(key, ""), key)

    def time(self, key: str) -> Decimal:
        return self.origin + self.number(key)

    def spans(self, key: str) -> list[tuple[Decimal, Decimal]]:
        texts = self.facts[key].split("/") if self.facts.get(key) else []
        times = [self.origin + self._number(text, key) for text in texts]
        if len(times) % 2 or times != sorted(times):
            raise self._error(key)
        return list(zip(times[::2], times[1::2], strict=True))

    @property
    def lot(self) -> LotFacts:
        lot = LotFacts(*map(self.text, LotFacts._fields))
        return lot._replace(order=lot.order or lot.job)

    def _number(self, text: str, key: str) -> Decimal:
        if not _NUMBER.fullmatch(text):
            raise self._error(key)
        return Decimal(text)

    def _error(self, key: str) -> Exception:
        return self.place.error(
            f"{quoted(key)} under {quoted(HEADING)} is not as a run writes it; clear that cell"
        )
