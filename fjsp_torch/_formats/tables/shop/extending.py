"""A shop that remembers its tables, so that it can be made again with a further order."""

import warnings
from dataclasses import dataclass, replace
from datetime import date

from fjsp_torch._formats.account import Account
from fjsp_torch._formats.numerals import parse_number
from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.tables import dates, values
from fjsp_torch._formats.tables.labels import Names
from fjsp_torch._formats.tables.rows.moments import Moment
from fjsp_torch._formats.tables.rows.orders import Order
from fjsp_torch._formats.tables.shop.building import make_shop
from fjsp_torch._formats.tables.shop.facts import Sources, gather_facts, scale_of
from fjsp_torch._formats.tables.shop.scale import Scale
from fjsp_torch._formats.tables.table import Reading
from fjsp_torch._formats.tables.units import Amount
from fjsp_torch._problem.errors import InputError, InputWarning
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.order_book import NewOrder, When

_MOST_ROWS = 100_000  # of routings that are kept in memory


def extensible_shop(sources: Sources, reading: Reading) -> Instance:
    facts = gather_facts(sources, reading)
    scale = scale_of(facts, reading)
    shop = make_shop(facts, scale, reading)
    if len(facts.table.rows) > _MOST_ROWS:
        return shop
    assert shop._book
    by_product = {
        lot.product: order.routing
        for lot, order in zip(shop._book.lots, facts.orders, strict=True)
        if lot.product
    }
    routings = by_product | {name: name for name in sources.chains}
    taken = {*shop.job_names, *(lot.order for lot in shop._book.lots)}
    with_order = _WithOrder(sources, reading, scale, routings, taken)
    return replace(shop, _book=replace(shop._book, with_order=with_order))


@dataclass(frozen=True)
class _WithOrder:
    sources: Sources
    reading: Reading
    scale: Scale
    routings: dict[str, str]  # by what an order can name as its product
    taken: set[str]  # the names of orders and jobs

    def __call__(self, new: NewOrder) -> Instance:
        order, reading = self._order(new), replace(self.reading, account=Account())
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)  # the first reading gave them
            facts = gather_facts(self.sources, reading, order)
            shop = make_shop(facts, self.scale, reading)
        operations = facts.chains[order.routing]
        timings = (facts.work.timing(o, self.scale) for x in operations for o in x.options.values())
        if order.quantity not in (None, 1) and not any(t.each or t.batch for t in timings):
            facts.table.place.warn(
                f"the times of {quoted(order.routing)} are for a whole lot, whatever its quantity"
            )
        return shop

    def _order(self, new: NewOrder) -> Order:
        products = Names(self.routings)
        if not (routing := products.get(new.product)):
            advice = products.advice(new.product) or f", which have {listed(self.routings)}"
            raise InputError(f"product {quoted(new.product)} is not in the routings{advice}")
        quantity = None if new.quantity is None else parse_number(str(new.quantity), "point")
        if new.quantity is not None and (quantity is None or quantity <= 0):
            raise InputError(f"quantity: {quoted(new.quantity)} is not a number above 0")
        name = new.name_beside(self.taken)
        release, due = self._moment(new.release, "release"), self._moment(new.due, "due")
        product = next(name for name in self.routings if Names({name: True}).get(new.product))
        return Order(name, routing, quantity, release, due, product=product)

    def _moment(self, when: When | str | None, key: str) -> Moment | None:
        if when is None:
            return None
        text, clock = str(when), self.scale.clock
        if isinstance(when, date) or dates.is_date(text):
            if not clock:
                raise InputError(f"{key}: this shop has no dates, so give a number")
            order = self.reading.options.dates or dates.date_order({text: Place(key)})
            return dates.parse_moment(text, order, as_end=key == "due")
        if (amount := values.parse_time(text, "point", "")) is None:
            raise InputError(f"{key}: {quoted(when)} is neither a date nor a number")
        return Amount(amount.number, amount.unit or self.scale.unit)
