"""How far each reported step has come, and how many pieces are left for the steps after it."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from fjsp_torch._formats.place import listed, quoted
from fjsp_torch._formats.tables.rows.moments import Moment
from fjsp_torch._formats.tables.rows.orders import Order
from fjsp_torch._formats.tables.rows.progress import Entry
from fjsp_torch._formats.tables.rows.routing import Operation
from fjsp_torch._formats.tables.shop.progress.matching import Mention, Mentions
from fjsp_torch._formats.tables.shop.work import Work
from fjsp_torch._formats.tables.table import Reading

_ZERO = Decimal(0)

ByLoad = dict[int | None, Entry]  # None stands for the whole step


class Tally(NamedTuple):
    steps: dict[Order, dict[Operation, ByLoad]]
    is_whole: bool

    @property
    def moments(self) -> list[Moment | None]:
        by_load = (each for steps in self.steps.values() for each in steps.values())
        begun = (entry for each in by_load for entry in each.values() if entry.has_begun)
        return [when for entry in begun for when in (entry.start, entry.end)]


def tally_of(
    reported: Mentions, chains: dict[str, list[Operation]], work: Work, reading: Reading
) -> Tally | None:
    """Combine the mentions of each step, or return None if nothing is reported.

    This also lowers the orders' quantities for the steps after scrap.
    """
    steps = {}
    for order in dict.fromkeys([*reported.of_steps, *reported.of_orders]):
        chain, mentions = chains[order.routing], dict(reported.of_steps.get(order, {}))
        if entry := reported.of_orders.get(order):
            found = _of_order(order, entry, chain, bool(mentions), work, reading)
            mentions |= {chain[-1]: [*mentions.get(chain[-1], ()), found]} if found else {}
        steps[order] = _along_chain(order, chain, mentions, work, reading)
    return Tally(steps, reported.is_whole) if reported.is_whole or any(steps.values()) else None


def settled_status(entry: Entry, pieces: Decimal | None) -> Entry:
    """Set the status that an entry's pieces and times show, unless it says "done" itself."""
    if not entry.has_begun:
        return replace(entry, status="waiting")
    is_full = bool(pieces) and (entry.good or 0) + entry.scrap >= (pieces or 0)
    has_ended = entry.status is None and entry.end is not None and not (entry.good and pieces)
    is_done = entry.status == "done" or is_full or has_ended
    if is_done:
        return replace(entry, status="done")
    # Beside some pieces alone, an end is that of the work so far, and not the one expected.
    return replace(entry, status="running", end=entry.end if entry.status == "running" else None)


def _of_order(
    order: Order,
    entry: Entry,
    chain: list[Operation],
    has_steps: bool,
    work: Work,
    reading: Reading,
) -> Mention | None:
    """Turn an entry without a step into one for the last step, as its pieces are finished."""
    ordered = work.ordered(order, chain[-1].rows[0])
    status = settled_status(entry, ordered).status
    if entry.status == "cancelled":
        fault = entry.place.error("only the orders' own column Status can cancel an order")
        reading.leave_out(fault, "that row")
    elif len(chain) == 1:
        return None if status == "waiting" else Mention(entry, None, None)
    elif status == "done":
        return Mention(replace(entry, status="done", start=None, machines=()), None, None)
    elif status == "running" and not has_steps and entry.good and ordered:
        left = ordered - entry.good - entry.scrap
        _lower(order, chain, ordered, left, work)
        reading.assume(
            entry.place,
            "pieces that are done at no given step are finished, and only the rest is planned",
            'if they are at a step, name it in a column "Current step"',
        )
    elif status == "running" and not has_steps:
        fault = entry.place.error(f'{quoted(order.name)} has begun, but has no "Current step"')
        reading.leave_out(fault, "its status")
    return None


def _along_chain(
    order: Order,
    chain: list[Operation],
    mentions: dict[Operation, list[Mention]],
    work: Work,
    reading: Reading,
) -> dict[Operation, ByLoad]:
    found: dict[Operation, ByLoad] = {}
    losses = []
    for n, operation in enumerate(chain):
        if operation not in mentions:
            continue
        pieces, by_load = work.stated_quantity(order, operation.rows[0]), defaultdict(list)
        for mention in mentions[operation]:
            by_load[mention.load].append(mention)
        found[operation] = {load: _merged(some, pieces) for load, some in by_load.items()}
        entries, place = found[operation].values(), mentions[operation][0].entry.place
        if pieces and (lost := _lost(found[operation], pieces)):
            _lower(order, chain[n + 1 :], pieces, max(pieces - lost, _ZERO), work)
            losses.append((lost, operation.name, place))
        elif not pieces and any(e.scrap or (e.good and e.status != "done") for e in entries):
            fault = place.error("pieces are reported, but the order has no quantity")
            reading.leave_out(fault, "those pieces")
    if losses:
        ordered = work.ordered(order, chain[0].rows[0]) or _ZERO
        short = min(sum(lost for lost, _, _ in losses), ordered)
        losses[0][2].warn(
            f"{quoted(order.name)} will be {short:f} short of its {ordered:f} pieces, after scrap "
            f"at {listed(name for _, name, _ in losses)}; its later steps are planned for the rest"
        )
    return found


def _lost(by_load: ByLoad, pieces: Decimal) -> Decimal:
    """Count the pieces lost at a step. Once it is done, only its good pieces are passed on."""
    whole = by_load.get(None)
    if whole and whole.good and settled_status(whole, pieces).status == "done":
        return max(pieces - whole.good, _ZERO)
    return sum((entry.scrap for entry in by_load.values()), _ZERO)


def _lower(
    order: Order, later: list[Operation], pieces: Decimal, left: Decimal, work: Work
) -> None:
    """Lower the quantities of `later` steps, as only `left` of the `pieces` remain.

    A later step may have a larger quantity, because it makes several parts out of each piece.
    """
    for row in (row for operation in later for row in operation.rows):
        if stated := work.stated_quantity(order, row):
            order.lowered[row] = min(stated, left * max(stated / pieces, Decimal(1)))


def _merged(mentions: list[Mention], pieces: Decimal | None) -> Entry:
    """Merge a step's mentions.

    The first table that reports work wins, and others fill its blanks.
    """
    begun = [mention for mention in mentions if mention.entry.has_begun]
    if not begun:
        return mentions[0].entry
    entry = _added_up([each.entry for each in begun if each.table is begun[0].table], pieces)
    for other in (mention.entry for mention in begun if mention.table is not begun[0].table):
        states = {settled_status(each, pieces).status for each in (entry, other)}
        if len(states) > 1 or (entry.good and other.good and entry.good != other.good):
            other.place.warn(f"this differs from {entry.place.text}, which is taken")
        else:
            entry = replace(entry, good=entry.good or other.good, scrap=entry.scrap or other.scrap)
    return entry


def _added_up(entries: list[Entry], pieces: Decimal | None) -> Entry:
    """Add up a step's rows, and take the status from the last.

    If the sum exceeds the lot, the rows are running totals, and the largest counts.
    """
    last = entries[-1]
    if len(entries) == 1:
        return last
    counts, scraps = [e.good for e in entries if e.good], [e.scrap for e in entries]
    are_totals = pieces is not None and sum(counts) > pieces
    good = max(counts) if are_totals else sum(counts, _ZERO)
    if len(counts) > 1 and good != pieces and (last.good or last.status != "done"):
        how = "the largest is taken" if are_totals else "they are added up"
        last.place.warn(f"a row above has pieces of this step too; {how}, which makes {good:f}")
    return replace(
        last,
        machines=next((e.machines for e in reversed(entries) if e.machines), ()),
        start=next((e.start for e in entries if e.start), None),
        good=None if last.status == "done" and not last.good else good or None,
        scrap=max(scraps) if are_totals else sum(scraps, _ZERO),
    )
