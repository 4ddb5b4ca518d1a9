"""The keys that state a shop's rules. docs/rules.md says what they mean."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

from fjsp_torch._formats.nested import values
from fjsp_torch._formats.nested.dating import Dating
from fjsp_torch._formats.nested.parts import (
    Outline,
    Part,
    as_list,
    described,
    each,
    is_list,
    is_object,
    suggestion,
)
from fjsp_torch._formats.nested.values import Referents
from fjsp_torch._formats.place import listed, quoted
from fjsp_torch._problem import limits
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.stated import Changeover, StatedRules
from fjsp_torch._problem.ticks import Exact


def require_within_limits(outline: Outline) -> None:
    """By the lengths of the lists alone, before any is read."""

    def total(lists: Iterable[Any]) -> int:
        return sum(len(given) for given in lists if is_list(given))

    breaks = [machine.keys.get("breaks") for machine in outline.machines]
    arcs = (part.keys.get("after") for part in chain(outline.jobs, outline.operations))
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
    jobs, operations, machines = outline.jobs, list(outline.operations), outline.machines
    machine_names = Referents("machine", plain.machine_names)
    stated = StatedRules(
        release=each(jobs, "release", dating.release),
        due=each(jobs, "due", dating.due),
        weight=each(jobs, "weight", values.number),
        parts=each(jobs, "after", Referents("job", plain.job_names).positions),
        after=_predecessors(outline, plain),
        lag=each(operations, "lag", values.number),
        family=_families(outline, plain),
        pauses=each(operations, "pause", values.truth),
        breaks=_breaks(machines, dating),
        machine_family=each(machines, "family", values.family),
        changeovers=[_changeover(entry, machine_names) for entry in changeovers],
    )
    _question_families(stated, outline.shop, plain)
    return stated


def _predecessors(outline: Outline, plain: Instance) -> dict[int, Sequence[int]]:
    after: dict[int, Sequence[int]] = {}
    for first, routing in zip(plain.first_operation.tolist(), outline.routings, strict=False):
        if any("after" in operation.keys for operation in routing):
            names = Referents(
                "operation", [operation.name for operation in routing], " in this job"
            )
            for i, earlier in each(routing, "after", names.positions).items():
                after[first + i] = [first + k for k in earlier]
    return after


def _families(outline: Outline, plain: Instance) -> dict[int, str]:
    of_jobs = each(outline.jobs, "family", values.family)
    inherited = {n: of_jobs[job] for n, job in enumerate(plain.job.tolist()) if job in of_jobs}
    return inherited | each(outline.operations, "family", values.family)


def _breaks(machines: list[Part], dating: Dating) -> dict[int, Sequence[Sequence[Exact]]]:
    """A plant has few calendars, each repeated for many machines, and each is read once."""
    text: dict[int, str] = {}
    calendars: dict[str, Sequence[Sequence[Exact]]] = {}

    def calendar(given: Any, key: str) -> Sequence[Sequence[Exact]]:
        if id(given) not in text:
            text[id(given)] = repr(as_list(given, key))  # unlike ==, this tells true from 1
        if text[id(given)] not in calendars:
            calendars[text[id(given)]] = dating.breaks(given, key)
        return calendars[text[id(given)]]

    return each(machines, "breaks", calendar)


def _changeover(entry: Part, machines: Referents) -> Changeover:
    time = entry.get("time", values.number)
    if time is None:
        raise entry.place.error('it needs a "time"')
    machine = entry.get("machine", machines.name_or_position)
    before, after = (entry.get(key, values.family) for key in ("from", "to"))
    return Changeover(machine, before, after, time)


def _question_families(stated: StatedRules, shop: Part, plain: Instance) -> None:
    """Not an error: a plant's table also covers the families that nobody ordered this week."""
    if not stated.changeovers:
        return
    made = {stated.family.get(n, plain.job_names[job]) for n, job in enumerate(plain.job.tolist())}
    named = dict.fromkeys(name for entry in stated.changeovers for name in entry[1:3])
    set_up = dict.fromkeys(stated.machine_family.values())
    if idle := [name for name in named if name and name not in made and name not in set_up]:
        shop.place.warn(
            f"changeovers for {listed(idle)} never apply, as no operation or machine has such a "
            f"family{suggestion(idle[0], sorted(made))}"
        )
    odd = [name for name in set_up if name not in made and name not in named]
    if odd and (advice := suggestion(odd[0], sorted(made))):
        shop.place.warn(
            f"a machine is set up for {quoted(odd[0])}, a family of no operation{advice}"
        )
