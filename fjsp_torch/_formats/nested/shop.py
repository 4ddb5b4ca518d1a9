"""Reads an instance from nested lists and dicts."""

from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from fjsp_torch._formats.nested import doubts, faults, keys, leniency, resources, rules
from fjsp_torch._formats.nested.dating import Dating
from fjsp_torch._formats.nested.dialects import in_our_form, is_job
from fjsp_torch._formats.nested.parts import Outline, Part, is_list, is_object
from fjsp_torch._formats.options import ReadOptions
from fjsp_torch._formats.place import Place
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.stated import StatedRules, with_rules


class _Reading(NamedTuple):
    instance: Instance
    outline: Outline
    stated: StatedRules
    notices: list[str]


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
    keys.refuse_slips(chain(outline.parts, changeovers))
    read = partial(_read_rules, plain, changeovers, options)
    not_understood: list[str] = []
    try:
        reading = read(outline)
    except InputError:
        # No earlier release could read such a shop, so there is no need to be lenient with it.
        if resources.timed_by_operator(outline):
            raise
        reading, not_understood = leniency.understood(outline, read)
    instance, outline, stated, notices = reading
    parts = chain(outline.parts, outline.operators, outline.tools, changeovers)
    keys.name_unread_keys(parts, place, not_understood + doubts.idle_keys(stated))
    for notice in notices:
        place.warn(notice)
    doubts.question_rules(stated, outline, plain)
    return instance


def _read_rules(
    plain: Instance, changeovers: list[Part], options: ReadOptions, outline: Outline
) -> _Reading:
    """Add the rules to the plain shop. This may be tried several times, so it gives no warning."""
    dating = Dating.of(outline, options)
    stated = rules.stated_rules(outline, changeovers, plain, dating)
    with outline.shop.place.blamed():
        instance = replace(with_rules(plain, stated), _clock=dating.clock)
    return _Reading(instance, outline, stated, dating.notices)


def _outline(shop: Part) -> Outline:
    jobs = _inside(shop, "job", "J")
    routings = [_inside(job, "operation", "") for job in jobs]
    declared = shop.keys.get("machines")
    machines = (
        [Part.listed("machine", each, shop) for each in declared] if is_list(declared) else []
    )
    return Outline(shop, jobs, routings, machines)


def _inside(whole: Part, kind: str, prefix: str) -> list[Part]:
    if not is_list(whole.content):
        raise faults.lacks_content(whole)
    numbered = enumerate(whole.content, 1)
    return [Part.opened(kind, each, f"{prefix}{n}", whole) for n, each in numbered]


def _plain(outline: Outline) -> Instance:
    place = outline.shop.place
    machines = [machine.name for machine in outline.machines] or outline.shop.keys.get("machines")
    fastest = {
        id(operation): resources.fastest_options(operation)
        for _, operation in resources.timed_by_operator(outline)
    }
    jobs = [[fastest.get(id(each), each.content) for each in job] for job in outline.routings]
    try:
        plain = Instance.from_jobs(
            jobs,
            name=outline.shop.name,
            machines=machines,
            job_names=[job.name for job in outline.jobs],
            operation_names=[[each.name for each in routing] for routing in outline.routings],
        )
    except InputError as error:
        faults.blame_an_operation(outline, jobs)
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
