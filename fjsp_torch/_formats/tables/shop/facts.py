"""All that the tables state, in their own units, before it is made into a shop."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple

from fjsp_torch._formats.place import listed
from fjsp_torch._formats.tables import labels
from fjsp_torch._formats.tables.labels import Names
from fjsp_torch._formats.tables.roles.joins import are_by_product
from fjsp_torch._formats.tables.roles.sheets import Tables
from fjsp_torch._formats.tables.rows.calendars import Calendars
from fjsp_torch._formats.tables.rows.changeovers import Change, read_changeovers
from fjsp_torch._formats.tables.rows.downtime import Downtime, read_downtime
from fjsp_torch._formats.tables.rows.hours import Hours
from fjsp_torch._formats.tables.rows.moments import Moment, settle_dates
from fjsp_torch._formats.tables.rows.needs import Need, read_needs
from fjsp_torch._formats.tables.rows.operators import People, add_named, read_people
from fjsp_torch._formats.tables.rows.orders import Order, read_orders
from fjsp_torch._formats.tables.rows.pins import Pin, read_pins
from fjsp_torch._formats.tables.rows.plant import Plant
from fjsp_torch._formats.tables.rows.routing import Operation, Routings
from fjsp_torch._formats.tables.rows.tools import Tools, read_tools
from fjsp_torch._formats.tables.shop.progress.matching import ProgressMatcher
from fjsp_torch._formats.tables.shop.progress.tally import Tally, tally_of
from fjsp_torch._formats.tables.shop.scale import Scale, Units, choose_scale
from fjsp_torch._formats.tables.shop.step_settings import SettingColumns
from fjsp_torch._formats.tables.shop.work import Work
from fjsp_torch._formats.tables.table import Reading, Table
from fjsp_torch._formats.tables.units import Amount


class Sources(NamedTuple):
    """The tables, of which the routings and the machines have been read."""

    tables: Tables
    routings: Routings
    chains: dict[str, list[Operation]]
    plant: Plant


@dataclass(frozen=True)
class Facts:
    table: Table  # of routings
    chains: dict[str, list[Operation]]  # by job or product
    orders: list[Order]
    work: Work
    settings: SettingColumns
    plant: Plant
    machines: list[str]  # those that the orders' routings mention
    families: Names[str]  # each one's usual spelling
    people: People
    needs: dict[int, Need]  # by row of the routings
    tools: Tools
    hours: dict[str, Hours]  # of the machines that ever stop
    operator_hours: dict[str, Hours]
    downtime: list[Downtime]
    changes: list[Change]
    pins: list[Pin]
    tally: Tally | None


def gather_facts(sources: Sources, reading: Reading, *further: Order) -> Facts:
    """Read the remaining tables. The `further` orders are added after those of the tables."""
    tables, routings, chains, plant = sources
    table = routings.table
    settle_dates([table, *tables.beside, *tables.shifts], reading)
    orders = read_orders(routings, next(iter(tables.of("orders")), None), reading)
    work = Work(routings, orders, are_by_product(tables), reading)
    blank = tuple((heading, "") for heading, _ in orders[0].details)
    listed_orders, orders = orders, [*orders, *(replace(o, details=blank) for o in further)]
    tools = read_tools(table, tables.of("tools"), reading)
    settings = SettingColumns(table, tools.of_row, reading)
    used = _used_machines(routings, orders, plant, tables, reading)
    machines = plant.for_rules(set().union(*routings.machines.values()))
    of_orders = (order.family for order in orders if order.family)
    stated = (settings.families.values(), settings.products.values(), of_orders, routings.jobs)
    families = _spelt_one_way(plant.family.values(), *stated)
    people, needs = read_people(tables.of("operators"), reading), read_needs(table, reading)
    placed = ((need, table.place.row(row)) for row, need in needs.items())
    add_named(people, [*plant.needs.values(), *placed], reading)
    hours, operator_hours = {}, {}
    with reading.attempting("the shifts"):
        calendars = Calendars(tables.shifts, plant, machines, people, reading)
        hours, operator_hours = calendars.of_machines(used), calendars.of_operators()
    downtime = []
    for spans in tables.of("downtime"):
        with reading.leniently(spans.is_lenient):
            downtime += read_downtime(spans, machines, people.known(), reading)
    changes = [
        change
        for changeovers in tables.of("changeovers")
        for change in read_changeovers(changeovers, machines, families, reading)
    ]
    pins = [pin for some in tables.of("pins") for pin in read_pins(some, machines, reading)]
    matcher = ProgressMatcher(listed_orders, chains, machines, reading)
    for some in tables.of("progress"):
        matcher.add_table(some)
    matcher.add_jobs(table)
    for some in tables.of("orders"):
        matcher.add_orders(some)
    tally = tally_of(matcher.found, chains, work, reading)
    return Facts(
        *(table, chains, orders, work, settings, plant, used, families, people, needs, tools),
        *(hours, operator_hours, downtime, changes, pins, tally),
    )


def scale_of(facts: Facts, reading: Reading) -> Scale:
    operations = (operation for chain in facts.chains.values() for operation in chain)
    durations = _units(option.time for each in operations for option in each.options.values())
    whens = [when for order in facts.orders for when in (order.release, order.due)]
    whens += [when for span in facts.downtime for when in (span.begin, span.end)]
    whens += [when for order in facts.orders for when in order.step_releases.values()]
    whens += [*facts.settings.releases.values(), *(pin.start for pin in facts.pins)]
    whens += facts.tally.moments if facts.tally else ()
    waits = [*facts.settings.waits.values(), *facts.settings.max_waits.values()]
    others = _units([*whens, *waits, *(change.time for change in facts.changes)])
    has_shifts = bool(facts.hours or facts.operator_hours)
    is_dated = has_shifts or any(isinstance(when, datetime) for when in whens)
    releases = [order.release for order in facts.orders if isinstance(order.release, datetime)]
    if is_dated and any(isinstance(when, Amount) for when in whens):
        reading.account.assumed.append("numbers in place of dates count from the start")
    of_machines = (time for pace in facts.plant.paces.values() for time in pace[1:])
    work = durations | _units([*facts.work.amounts, *of_machines])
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
