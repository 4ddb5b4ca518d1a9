"""Finds which of today's jobs each job of an old plan is.

A name is not enough. The lots of one order are named by their rows, so deleting or adding a row
renames the others. Lots are matched by what the user wrote, and never by a guess.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from fjsp_torch._formats.grid import tidy
from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.schedules.planned import LotFacts

_NUMBER = re.compile(r"[0-9]{1,30}(\.[0-9]{1,30})?")
_COUNTED = re.compile(r" \(\d+\)$")  # as in "A Cam (2)"
_FACTS = ("quantity", "release", "due")


@dataclass(frozen=True, eq=False)
class OldJob:
    lot: LotFacts  # It has only a name if the file is of an earlier release or typed by hand.
    is_exact: bool  # whether no spreadsheet can have changed the name
    rows: list[int]
    has_begun: bool
    is_over: bool


_Pairs = dict[OldJob, int]
_Fit = Callable[[OldJob, int], int]


def same_lots(old: list[OldJob], lots: list[LotFacts], fit: _Fit, place: Place) -> _Pairs:
    """Maps old jobs to today's, where they still exist. `fit` counts the durations that agree."""
    today, earlier = _Today(lots), defaultdict(list)
    for job in old:
        earlier[today.order_of(job)].append(job)
    earlier.pop(None, None)
    pairs: _Pairs = {}
    for order, some in earlier.items():
        jobs = today.of_order[order]
        if not all(job.lot.product for job in some):
            pairs |= _by_names(some, jobs, today, fit, place)
        elif len(some) == len(jobs) == 1:
            pairs |= _only_lot(some[0], jobs[0], lots[jobs[0]], place)
        else:
            pairs |= _by_facts(some, jobs, lots, place)
    return pairs


class _Today:
    def __init__(self, lots: list[LotFacts]) -> None:
        self.lots = lots
        self.of_order: dict[str | None, list[int]] = defaultdict(list)
        self._orders: dict[Hashable, set[str]] = defaultdict(set)  # what each name can stand for
        for job, lot in enumerate(lots):
            self.of_order[order := tidy(lot.order)].append(job)
            self._orders["job", tidy(lot.job)].add(order)
            self._orders["order", order].add(order)
            self._orders["folded", order.casefold()].add(order)
            self._orders["line", f"{order} {tidy(lot.product)}".casefold()].add(order)
            if _NUMBER.fullmatch(order):
                self._orders["number", Decimal(order)].add(order)

    def order_of(self, job: OldJob) -> str | None:
        """Finds the old job's order, although a spreadsheet turns 007 into 7 and 1.10 into 1.1."""
        name = tidy(job.lot.order)
        keys: list[Hashable] = [("order", name), ("folded", name.casefold())]
        if not job.lot.product:
            stem = _COUNTED.sub("", name).casefold()
            keys = [("job", name), *keys, ("line", stem)]
            keys += [("folded", stem)] * any(self._has_products(("folded", stem)))
        if _NUMBER.fullmatch(name) and not (job.is_exact and "." in name):
            keys.append(("number", Decimal(name)))
        found = next(filter(None, map(self._orders.get, keys)), set())
        return next(iter(found)) if len(found) == 1 else None

    def _has_products(self, key: Hashable) -> Iterator[str]:
        return (self.lots[j].product for o in self._orders.get(key, ()) for j in self.of_order[o])


def _only_lot(job: OldJob, today: int, lot: LotFacts, place: Place) -> _Pairs:
    """An order's only lot survives any edit, unless the edits show that it is a new order."""
    was, changed = job.lot, _differences(job.lot, lot)
    is_other_product = bool(lot.product) and _product(was) != _product(lot)
    has_no_number = _product(was) == tidy(was.order).casefold()
    is_another = changed if is_other_product else has_no_number and {"quantity", "due"} <= changed
    if job.has_begun and (is_another or is_other_product):
        product = f"{quoted(lot.product)} in place of {quoted(was.product)}"
        what = product if is_other_product else "another quantity and due date"
        outcome = "so it is planned as a new order" if is_another else "and keeps the work begun"
        place.warn(f"{quoted(lot.job)} now has {what}, {outcome}")
    return {} if is_another else {job: today}


def _by_facts(old: list[OldJob], jobs: list[int], lots: list[LotFacts], place: Place) -> _Pairs:
    pairs: _Pairs = {}
    keys: tuple[Callable[[LotFacts], Hashable], ...] = (
        lambda lot: (_product(lot), lot.quantity, lot.release, lot.due, lot.details),
        lambda lot: (_product(lot), lot.quantity, lot.release, lot.due),
    )
    for key in keys:  # Lots that are alike in everything can stand in for each other.
        for some, alike in _groups(old, jobs, lots, pairs, key):
            if len(some) <= len(alike) or not any(job.has_begun for job in some):
                pairs |= zip(some, alike, strict=False)
    for some, left in _groups(old, jobs, lots, pairs, _product):
        for job in some:  # One cell of an unfinished lot may have been edited.
            near = [j for j in left if len(_differences(job.lot, lots[j])) <= 1]
            rivals = [o for o in some if near and len(_differences(o.lot, lots[near[0]])) <= 1]
            if len(near) == len(rivals) == 1 and not job.is_over:
                pairs[job] = near[0]
    for some, left in _groups(old, jobs, lots, pairs, _product):
        # Nobody changes two cells of a lot that is finished, so such a lot has left.
        unlike = (o for o in some if all(len(_differences(o.lot, lots[j])) > 1 for j in left))
        gone = {job for job in unlike if job.is_over}
        pairs |= _in_turn([job for job in some if job not in gone], left, lots, place)
    return pairs


def _groups(
    old: list[OldJob],
    jobs: list[int],
    lots: list[LotFacts],
    pairs: _Pairs,
    key: Callable[[LotFacts], Hashable],
) -> list[tuple[list[OldJob], list[int]]]:
    """Groups the old jobs and today's jobs that are not yet paired by their key."""
    groups: dict[Hashable, tuple[list[OldJob], list[int]]] = defaultdict(lambda: ([], []))
    taken = set(pairs.values())
    for job in (job for job in old if job not in pairs):
        groups[key(job.lot)][0].append(job)
    for j in (j for j in jobs if j not in taken):
        groups[key(lots[j])][1].append(j)
    return [group for group in groups.values() if all(group)]


def _by_names(old: list[OldJob], jobs: list[int], today: _Today, fit: _Fit, place: Place) -> _Pairs:
    """Without stored facts, lots are told apart by their durations, or by name if none has left."""
    if len(old) == len(jobs) == 1:
        return {old[0]: jobs[0]}
    lots, pairs = today.lots, _Pairs()
    lines = {j: f"{tidy(lots[j].order)} {tidy(lots[j].product)}".casefold() for j in jobs}
    stems = {job: _COUNTED.sub("", tidy(job.lot.job)).casefold() for job in old}
    for stem in dict.fromkeys(stems.values()):
        some = [job for job in old if stems[job] == stem]
        left = [j for j in jobs if j not in pairs.values()]
        left = [j for j in left if lines[j] == stem] if stem in lines.values() else left
        named = {tidy(lots[j].job).casefold(): j for j in left}
        same = {job: named.get(tidy(job.lot.job).casefold(), -1) for job in some}
        if len(some) == len(left) and all(j >= 0 and fit(job, j) for job, j in same.items()):
            pairs |= same  # This usual case spares comparing every lot with every other.
            continue
        fits = {job: {j: fit(job, j) for j in left} for job in some}
        for job in some if left else ():
            best = [j for j in left if fits[job][j] == max(fits[job].values())]
            is_closest = [other for other in some if fits[other][best[0]] >= fits[job][best[0]]]
            if len(some) <= len(left) and same[job] in best:
                chosen = same[job]
            elif len({lots[j][1:] for j in best}) == len(is_closest) == 1:
                chosen = best[0]
            else:
                continue
            if chosen not in pairs.values():
                pairs[job] = chosen
        left = [j for j in left if j not in pairs.values()]
        pairs |= _in_turn([job for job in some if job not in pairs], left, lots, place)
    return pairs


def _in_turn(old: list[OldJob], jobs: list[int], lots: list[LotFacts], place: Place) -> _Pairs:
    """Where nothing has begun, it does no harm to take one lot for another."""
    if jobs and any(job.has_begun for job in old):
        raise place.error(
            f"cannot tell which of today's lots {listed(lots[j].job for j in jobs)}, if any, "
            f"carry on the work of this plan's {listed(job.lot.job for job in old)}; delete from "
            "this file the rows of each lot that has left, or change one cell at a time"
        )
    return dict(zip(old, jobs, strict=False))


def _product(lot: LotFacts) -> str:
    return tidy(lot.product).casefold()


def _differences(one: LotFacts, other: LotFacts) -> set[str]:
    return {fact for fact in _FACTS if getattr(one, fact) != getattr(other, fact)}
