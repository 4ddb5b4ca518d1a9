"""What the user wrote about each order, beyond what the search needs."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Lot:
    """One job, as its row in the table of orders states it."""

    order: str  # several lots may share it
    product: str | None = None
    quantity: Decimal | None = None
    details: tuple[tuple[str, str], ...] = ()  # further columns, such as ("Customer", "Acme")


@dataclass(frozen=True, eq=False)
class OrderBook:
    lots: tuple[Lot, ...]  # [jobs]
