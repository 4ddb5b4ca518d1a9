"""The keys that state a shop's rules. docs/rules.md says what they mean."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from fjsp_torch._formats.nested import resources, values
from fjsp_torch._formats.nested.dating import Dating
from fjsp_torch._formats.nested.declared import keyed_columns
from fjsp_torch._formats.nested.keys import RULE_KEYS
from fjsp_torch._formats.nested.parts import (
    Outline,
    Part,
    as_list,
    described,
    each,
    is_list,
    is_object,
)
from fjsp_torch._formats.nested.values import Referents
from fjsp_torch._formats.place import listed
from fjsp_torch._problem import limits
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.rules.declarations import NEVER, Column, Unit
from fjsp_torch._problem.stated import Changeover, StatedRules
from fjsp_torch._problem.ticks import Exact


def require_within_limits(outline: Outline) -> None:
    """Refuse a shop that is too large, by the lengths of its lists and before reading them."""

    def total(lists: Iterable[Any]) -> int:
        return sum(len(given) for given in lists if is_list(given))

    breaks = [machine.keys.get("breaks") for machine in outline.machines]
    arcs = (
        part.keys["after"] for part in outline.jobs + outline.operations if "after" in part.keys
    )
    with outline.shop.place.blamed():
        distinct = {id(given): given for given in breaks}.values()
        limits.require_at_most(total(distinct), limits.MAX_BREAKS, "breaks")
        limits.require_at_most(total(arcs), limits.MAX_ARCS, "arcs")
        changeovers = total([outline.shop.keys.get("changeovers")])
        limits.require_at_most(changeovers, limits.MAX_CHANGEOVERS, "changeovers")


def changeover_parts(shop: Part) -> list[Part]:
    entries = shop.get("changeovers", as_list) or ()
    parts = [Part("changeover", str(n), keys, None, shop) for n, keys in enumerate(entries, 1)]
    for part in parts:
        if not is_object(part.keys):
            raise part.place.error(
                'expected an object such as {"from": "steel", "to": "brass", "time": 20}, '
                f"found {described(part.keys)}"
            )
    return parts


def stated_rules(
    outline: Outline, changeovers: list[Part], plain: Instance, dating: Dating
) -> StatedRules:
    machines = Referents("machine", plain.machine_names)
    columns = {
        name: outline.each(kind, key, _converter(declared, dating))
        for kind in RULE_KEYS
        for key, name, declared in keyed_columns(kind)
    }
    return StatedRules(
        **columns,
        **resources.stated_operators(outline, plain),
        **resources.stated_tools(outline),
        **_pins(outline, machines, dating),
        parts=outline.each("job", "after", Referents("job", plain.job_names).positions),
        after=_predecessors(outline, plain),
        family=_families(outline, plain),
        breaks=_breaks(outline.machines, dating),
        operator_breaks=_breaks(outline.operators, dating),
        machine_family=outline.each("machine", "family", values.family),
        changeovers=[_changeover(entry, machines) for entry in changeovers],
    )


def _converter(declared: Column, dating: Dating) -> Callable[[Any, str], Any]:
    """The function that reads a column's values.

    A moment is a latest time if its default is NEVER, and otherwise an earliest time.
    """
    by_unit: dict[Any, Callable[[Any, str], Any]] = {
        Unit.MOMENT: dating.due if declared.default == NEVER else dating.release,
        Unit.SHARE: values.share,
        Unit.COUNT: values.count,
        Unit.FLAG: values.truth,
    }
    return by_unit.get(declared.unit, values.number)


def _pins(outline: Outline, machines: Referents, dating: Dating) -> dict[str, dict[int, Any]]:
    converters = {"machine": machines.name_or_position, "start": dating.pin}

    def pin(given: Any, key: str) -> dict[str, Any]:
        expected = f'{key}: expected an object with a "machine", a "start" or both'
        if not is_object(given):
            raise InputError(f"{expected}, found {described(given)}")
        if others := [other for other in given if other not in converters]:
            raise InputError(f"{expected}, found {listed(others)} in it")
        return {
            what: converters[what](value, f"{key}: {what}")
            for what, value in given.items()
            if value is not None
        }

    pins = outline.each("operation", "pin", pin)
    return {
        f"pin_{what}": {i: given[what] for i, given in pins.items() if what in given}
        for what in converters
    }


def _predecessors(outline: Outline, plain: Instance) -> dict[int, Sequence[int]]:
    after: dict[int, Sequence[int]] = {}
    stating = [i for i, operation in enumerate(outline.operations) if "after" in operation.keys]
    for job in dict.fromkeys(plain.job[stating].tolist()):
        first, routing = int(plain.first_operation[job]), outline.routings[job]
        names = Referents("operation", [operation.name for operation in routing], " in this job")
        for i, earlier in each(routing, "after", names.positions).items():
            after[first + i] = [first + k for k in earlier]
    return after


def _families(outline: Outline, plain: Instance) -> dict[int, str]:
    of_jobs = outline.each("job", "family", values.family)
    inherited = {n: of_jobs[job] for n, job in enumerate(plain.job.tolist()) if job in of_jobs}
    return inherited | outline.each("operation", "family", values.family)


def _breaks(parts: list[Part], dating: Dating) -> dict[int, Sequence[Sequence[Exact]]]:
    """The breaks of each part. A plant repeats a few calendars, and each is read only once."""
    text: dict[int, str] = {}
    calendars: dict[str, Sequence[Sequence[Exact]]] = {}

    def calendar(given: Any, key: str) -> Sequence[Sequence[Exact]]:
        if id(given) not in text:
            text[id(given)] = repr(as_list(given, key))  # Unlike ==, this tells true from 1.
        if text[id(given)] not in calendars:
            calendars[text[id(given)]] = dating.breaks(given, key)
        return calendars[text[id(given)]]

    return each(parts, "breaks", calendar)


def _changeover(entry: Part, machines: Referents) -> Changeover:
    time = entry.get("time", values.number)
    if time is None:
        raise entry.place.error('it needs a "time"')
    machine = entry.get("machine", machines.name_or_position)
    before, after = (entry.get(key, values.family) for key in ("from", "to"))
    return Changeover(machine, before, after, time)
