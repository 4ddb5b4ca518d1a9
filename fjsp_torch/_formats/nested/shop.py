"""From nested lists and dicts to an instance."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

from fjsp_torch._formats.nested import keys, rules, values
from fjsp_torch._formats.nested.parts import Outline, Part, described
from fjsp_torch._formats.options import ReadOptions
from fjsp_torch._formats.place import Place, listed, option, quoted
from fjsp_torch._formats.tables import headers, labels
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.stated import with_rules

_FIELDS = ("job", "operation", "step", "duration")


def read_nested(given: Any, place: Place, name: str, options: ReadOptions) -> Instance:
    if isinstance(given, Mapping) and "jobs" not in given:
        found = "a schedule, not an instance" if "schedule" in given else 'an object without "jobs"'
        raise place.error(f"this is {found}")
    outline = _outline(Part.opened("shop", given, name, place))
    parts = chain([outline.shop], outline.jobs, outline.operations, outline.machines)
    if options.rules == "ignore":
        keys.name_ignored_keys(parts, place)
        return _plain(outline)
    rules.require_within_limits(outline)
    plain = _plain(outline)
    try:
        changeovers = rules.changeover_parts(outline.shop)
        keys.question_keys(chain(parts, changeovers), place)
        clock = outline.shop.get("start", values.clock)
        stated = rules.stated_rules(outline, changeovers, plain, values.Timeline(clock))
        with place.blamed():
            return replace(with_rules(plain, stated), _clock=clock)
    except InputError as error:
        stop = "" if str(error).endswith("?") else "."
        advice = f"To plan without rules, use {option('rules', 'ignore')}"
        raise InputError(f"{error}{stop} {advice}") from None


def _outline(shop: Part) -> Outline:
    jobs = _inside(shop, "job", "J")
    routings = [_inside(job, "operation", "") for job in jobs]
    listed = shop.keys.get("machines")
    machines = [_machine(each, shop) for each in listed] if isinstance(listed, list | tuple) else []
    return Outline(shop, jobs, routings, machines)


def _inside(whole: Part, kind: str, prefix: str) -> list[Part]:
    if not isinstance(whole.content, list | tuple):
        raise whole.place.error(f"expected a list of {kind}s, found {described(whole.content)}")
    return [
        Part.opened(kind, each, f"{prefix}{n}", whole) for n, each in enumerate(whole.content, 1)
    ]


def _machine(given: Any, shop: Part) -> Part:
    if not isinstance(given, Mapping):
        return Part("machine", given, {}, None, shop)
    if given.get("name") in (None, ""):
        raise shop.place.error(f'machines: the one with {listed(given)} needs a "name"')
    return Part("machine", str(given["name"]), given, None, shop)


def _plain(outline: Outline) -> Instance:
    place = outline.shop.place
    machines = [machine.name for machine in outline.machines] or outline.shop.keys.get("machines")
    if machines is None:
        _question_machines([operation.content for operation in outline.operations], place)
    with place.blamed():
        return Instance.from_jobs(
            [[operation.content for operation in routing] for routing in outline.routings],
            name=outline.shop.name,
            machines=machines,
            job_names=[job.name for job in outline.jobs],
            operation_names=[[each.name for each in routing] for routing in outline.routings],
        )


def _question_machines(operations: list[Any], place: Place) -> None:
    """Any key passes for a machine, also those of {"machine": 2, "duration": 5}."""
    keys = dict.fromkeys(key for keys in operations if isinstance(keys, Mapping) for key in keys)
    names = [key for key in keys if isinstance(key, str)]
    machine, duration = (headers.columns_for(role, names) for role in ("machine", "duration"))
    if machine and duration:
        raise place.error(
            f"{quoted(names[machine[0]])} and {quoted(names[duration[0]])} would be two machines. "
            'Write an operation as {"M2": 5}, or, if they are, list all under "machines"'
        )
    fields = {names[i] for role in _FIELDS for i in headers.columns_for(role, names)}
    if odd := [name for name in names if name in fields or not headers.could_be_machine(name)]:
        place.warn(f'{listed(odd)} taken as machines; if they are, list all under "machines"')
    labels.question_lookalikes(names, "machine", place)


def is_rows(value: Any) -> bool:
    """Whether a list holds a table's rows rather than jobs."""
    if not isinstance(value, list | tuple) or not value:
        return False
    if isinstance(value[0], Mapping):
        return "operations" not in value[0]
    return isinstance(value[0], list | tuple) and any(isinstance(cell, str) for cell in value[0])
