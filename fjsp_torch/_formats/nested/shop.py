"""From nested lists and dicts to an instance."""

from dataclasses import replace
from itertools import chain
from typing import Any

from fjsp_torch._formats.nested import faults, keys, rules
from fjsp_torch._formats.nested.dating import Dating
from fjsp_torch._formats.nested.dialects import in_our_form, is_job
from fjsp_torch._formats.nested.parts import Outline, Part, is_list, is_object
from fjsp_torch._formats.options import ReadOptions
from fjsp_torch._formats.place import Place, listed
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.stated import with_rules


def read_nested(given: Any, place: Place, name: str, options: ReadOptions) -> Instance:
    with place.blamed():
        given = in_our_form(given, options.pairs)
    if is_object(given) and "schedule" in given and "jobs" not in given:
        raise place.error("this is a schedule, not an instance")
    outline = _outline(Part.opened("shop", given, name, place))
    if options.rules == "ignore":
        keys.name_ignored_keys(outline.parts, place)
        if options.start is not None:
            place.warn("start has no effect with read.rules=ignore")
        return _plain(outline)
    rules.require_within_limits(outline)
    plain = _plain(outline)
    try:
        return _ruled(plain, outline, options)
    except InputError as error:
        raise InputError(f"{error} (read.rules=ignore plans without rules)") from None


def _ruled(plain: Instance, outline: Outline, options: ReadOptions) -> Instance:
    place, changeovers = outline.shop.place, rules.changeover_parts(outline.shop)
    keys.question_keys(chain(outline.parts, changeovers), place)
    dating = Dating.of(outline, options)
    stated = rules.stated_rules(outline, changeovers, plain, dating)
    with place.blamed():
        return replace(with_rules(plain, stated), _clock=dating.clock)


def _outline(shop: Part) -> Outline:
    jobs = _inside(shop, "job", "J")
    routings = [_inside(job, "operation", "") for job in jobs]
    declared = shop.keys.get("machines")
    machines = [_machine(each, shop) for each in declared] if is_list(declared) else []
    return Outline(shop, jobs, routings, machines)


def _inside(whole: Part, kind: str, prefix: str) -> list[Part]:
    if not is_list(whole.content):
        raise faults.lacks_content(whole)
    numbered = enumerate(whole.content, 1)
    return [Part.opened(kind, each, f"{prefix}{n}", whole) for n, each in numbered]


def _machine(given: Any, shop: Part) -> Part:
    if not is_object(given):
        return Part("machine", given, {}, None, shop)
    if given.get("name") in (None, ""):
        raise shop.place.error(f'machines: the one with {listed(given)} needs a "name"')
    return Part("machine", str(given["name"]), given, None, shop)


def _plain(outline: Outline) -> Instance:
    place = outline.shop.place
    machines = [machine.name for machine in outline.machines] or outline.shop.keys.get("machines")
    try:
        plain = Instance.from_jobs(
            [[operation.content for operation in routing] for routing in outline.routings],
            name=outline.shop.name,
            machines=machines,
            job_names=[job.name for job in outline.jobs],
            operation_names=[[each.name for each in routing] for routing in outline.routings],
        )
    except InputError as error:
        faults.blame_an_operation(outline)
        raise place.error(str(error)) from None
    if machines is None:
        faults.question_machines([operation.content for operation in outline.operations], place)
    return plain


def is_rows(value: Any) -> bool:
    """Whether a list holds a table's rows rather than jobs."""
    if not is_list(value) or not value:
        return False
    if is_object(value[0]):
        return not is_job(value[0])
    return is_list(value[0]) and any(isinstance(cell, str) for cell in value[0])
