"""Turning priorities into weights. The user must say whether 1 is the most or the least urgent."""

from decimal import Decimal

from fjsp_torch._formats.place import option, quoted
from fjsp_torch._formats.tables import values, vocabulary
from fjsp_torch._formats.tables.spelling import folded, meanings
from fjsp_torch._formats.tables.table import Reading, Table

_URGENCY = meanings(enumerate(vocabulary.URGENCY, 1))


def priority_weights(table: Table, has_due_dates: bool, reading: Reading) -> dict[int, Decimal]:
    """Return the weights by row. The least urgent order weighs at least 1."""
    cells, heading = table.cells("priority"), quoted(table.heading("priority"))
    if cells and all(folded(cell) in _URGENCY for cell in cells):
        ranks = reading.column(table, "priority", lambda cell: Decimal(_URGENCY[folded(cell)]))
        reading.account.assumed.append(f"{heading} weighs from 1 for low to 4 for urgent")
        return ranks
    ranks = values.numbers(table, "priority", reading)
    if not ranks or (len(set(ranks.values())) == 1 and len(ranks) == len(table.rows)):
        return {}
    direction = reading.options.priority
    if direction is None:
        question = table.place.error(
            f"is the lowest {heading} the most urgent, or the highest? "
            f"Say which with {option('priority', 'low_first', 'high_first')}"
        )
        asking = reading if has_due_dates else Reading(reading.options, reading.account)
        asking.give_up(question, f"the column {heading}")
        return {}
    least, most = min(ranks.values()), max(ranks.values())
    if direction == "low_first":
        weights = {row: most + 1 - rank for row, rank in ranks.items()}
    else:
        weights = {row: rank + (least == 0) for row, rank in ranks.items()}
    first = least if direction == "low_first" else most
    reading.account.assumed.append(
        f"{heading} {first} is the most urgent, and weighs {max(weights.values())}"
    )
    return weights
