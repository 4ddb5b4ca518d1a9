"""All that the tables state, in their own units, before it is made into a shop."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from fjsp_torch._formats.place import listed
from fjsp_torch._formats.tables import labels
from fjsp_torch._formats.tables.labels import Names
from fjsp_torch._formats.tables.roles.joins import are_by_product
from fjsp_torch._formats.tables.roles.sheets import Tables
from fjsp_torch._formats.tables.rows.changeovers import Change, read_changeovers
from fjsp_torch._formats.tables.rows.downtime import Downtime, read_downtime
from fjsp_torch._formats.tables.rows.moments import Moment, settle_dates
from fjsp_torch._formats.tables.rows.orders import Order, read_orders
from fjsp_torch._formats.tables.rows.plant import Plant
from fjsp_torch._formats.tables.rows.routing import Operation, Routings
from fjsp_torch._formats.tables.rows.shifts import read_weeks
from fjsp_torch._formats.tables.rows.week import Week
from fjsp_torch._formats.tables.shop.habits import Habits
from fjsp_torch._formats.tables.shop.scale import Scale, Units, choose_scale
from fjsp_torch._formats.tables.shop.work import Work
from fjsp_torch._formats.tables.table import Reading, Table
from fjsp_torch._formats.tables.units import Amount


@dataclass(frozen=True)
class Facts:
    table: Table  # of routings
    chains: dict[str, list[Operation]]  # by job or product
    orders: list[Order]
    work: Work
    habits: Habits
    plant: Plant
    machines: list[str]  # those that the orders' routings mention
    families: Names[str]  # each one's usual spelling
    weeks: dict[str, Week]
    downtime: list[Downtime]
    changes: list[Change]


def gather_facts(
    tables: Tables,
    routings: Routings,
    chains: dict[str, list[Operation]],
    plant: Plant,
    reading: Reading,
) -> Facts:
    table = routings.table
    settle_dates([table, *tables.beside], reading)
    orders = read_orders(routings, next(iter(tables.of("orders")), None), reading)
    work, habits = Work(routings, orders, are_by_product(tables), reading), Habits(table, reading)
    used = _used_machines(routings, orders, plant, tables, reading)
    machines = plant.for_rules(set().union(*routings.machines.values()))
    of_orders = (order.family for order in orders if order.family)
    stated = (habits.families.values(), habits.products.values(), of_orders, routings.jobs)
    families = _spelt_one_way(plant.family.values(), *stated)
    weeks = {}
    with reading.attempting("the shifts"):
        weeks = read_weeks(tables.of("shifts"), plant, machines, used, reading)
    downtime = [span for t in tables.of("downtime") for span in read_downtime(t, machines, reading)]
    changes = [
        change
        for changeovers in tables.of("changeovers")
        for change in read_changeovers(changeovers, machines, families, reading)
    ]
    return Facts(
        table, chains, orders, work, habits, plant, used, families, weeks, downtime, changes
    )


def scale_of(facts: Facts, reading: Reading) -> Scale:
    operations = (operation for chain in facts.chains.values() for operation in chain)
    durations = _units(option.time for each in operations for option in each.options.values())
    whens = [when for order in facts.orders for when in (order.release, order.due)]
    whens += [when for span in facts.downtime for when in (span.begin, span.end)]
    others = _units([*whens, *facts.habits.waits.values(), *(c.time for c in facts.changes)])
    is_dated = bool(facts.weeks) or any(isinstance(when, datetime) for when in whens)
    releases = [order.release for order in facts.orders if isinstance(order.release, datetime)]
    if is_dated and any(isinstance(when, Amount) for when in whens):
        reading.account.assumed.append("numbers in place of dates count from the start")
    work = durations | _units(facts.work.amounts)
    found = Units(durations, work, work | others)
    return choose_scale(found, releases, is_dated, facts.table.place, reading)


def _units(times: Iterable[Moment | None]) -> set[str | None]:
    return {time.unit for time in times if isinstance(time, Amount) and time.number}


def _spelt_one_way(*names: Iterable[str]) -> Names[str]:
    usual = {name.casefold(): name for some in names for name in some}
    return Names({name: name for name in usual.values()})


def _used_machines(
    routings: Routings, orders: list[Order], plant: Plant, tables: Tables, reading: Reading
) -> list[str]:
    named = set().union(*(routings.machines[key] for key in {order.routing for order in orders}))
    known = plant.for_routings()
    unlisted = [name for name in named if known.get(name) is None]
    used = {*unlisted, *(machine for name in named for machine in known.get(name) or ())}
    for table in tables.of("machines") if plant.own and unlisted else ():
        table.place.warn(
            f"the routings name {listed(labels.in_natural_order(unlisted))}, which this table "
            "does not; each is taken as one more machine"
        )
    if idle := {machine for copies in plant.own.values() for machine in copies} - used:
        names = listed(labels.in_natural_order(idle), 4)
        reading.account.left_out.append(f"machines that no order needs: {names}")
    return labels.in_natural_order(used)
