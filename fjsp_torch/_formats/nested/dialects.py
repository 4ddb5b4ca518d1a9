"""Translates other programs' JSON into our form. Our own form passes through untouched."""

from operator import is_
from typing import Any

from fjsp_torch._formats.nested.choices import side_by_side, translated
from fjsp_torch._formats.nested.machine_ids import MachineIds
from fjsp_torch._formats.nested.parts import Keys, is_list, is_object
from fjsp_torch._formats.nested.records import with_jobs
from fjsp_torch._formats.nested.synonyms import by_role, named, without
from fjsp_torch._problem.errors import InputError

_WRAPPERS = ("instance", "shop", "problem", "data")
_OF_JOBS = ("release", "due", "weight")
_PAD = {"machine": -1, "duration": -1}  # fills a matrix's row for a short job


def in_our_form(given: Any, pairs: str | None) -> Any:
    """Translate a whole shop. `pairs` says which number of a pair is the machine."""
    keys = with_jobs(_by_job(_unwrapped(given))) if is_object(given) else {"jobs": given}
    others, jobs = _content(keys, "jobs")
    if is_object(jobs):
        jobs = [{"name": name, **_keys_of_job(job)} for name, job in jobs.items()]
    if not is_list(jobs):
        return given
    machines = MachineIds(others.get("machines"))
    jobs = [_job(job, f"jobs[{j}]", machines, pairs) for j, job in enumerate(jobs)]
    return machines.declared_in(others) | {"jobs": list(map(machines.with_pins, jobs))}


def is_job(given: Keys) -> bool:
    """Whether an object is a job and not a table's row, whose lists can hold only names."""
    lists = by_role([key for key in given if is_list(given[key]) and given[key]])
    steps = given[lists["operations"]] if "operations" in lists else [None]
    has_steps = is_list(steps[0]) or is_object(steps[0])
    return "operations" in given or has_steps or {"machine", "duration"} <= lists.keys()


def _unwrapped(given: Keys) -> Keys:
    """The shop, which a file may hold under a key of its own, beside other things like a plan."""
    shops = [key for key in _WRAPPERS if is_object(given.get(key)) and "jobs" in given[key]]
    if "jobs" in given or len(shops) != 1:
        return given
    return without(given, *shops) | dict(given[shops[0]])


def _by_job(given: Keys) -> Keys:
    """Make jobs from a matrix of routes, a matrix of times, and any lists by job."""
    matrices = [key for key in given if is_list(given[key]) and any(map(is_list, given[key]))]
    roles = by_role(matrices)
    routes = roles.get("machine", roles.get("operations"))
    times = roles.get("duration", "p" if "p" in matrices else None)
    if "jobs" in given or routes is None or times is None:
        return given
    jobs = side_by_side(given[routes], given[times])
    columns = [key for key in _OF_JOBS if is_list(given.get(key)) and len(given[key]) == len(jobs)]
    shop = without(given, routes, times, *columns)
    if "machine_names" in shop and "machines" not in shop:
        shop["machines"] = shop.pop("machine_names")
    jobs = [{**job, **{key: given[key][j] for key in columns}} for j, job in enumerate(jobs)]
    return shop | {"jobs": jobs}


def _keys_of_job(given: Any) -> Keys:
    return given if is_object(given) else {"operations": given}


def _job(given: Any, where: str, machines: MachineIds, pairs: str | None) -> Any:
    keys, operations = _keys_of_job(given), []
    try:
        others, found = _content(keys, "operations")
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    if not is_list(found):
        return given
    for i, operation in enumerate(found):
        try:
            operations.append(translated(operation, machines, pairs))
        except InputError as error:
            raise InputError(f"{where}[{i}]: {error}") from None
    if all(map(is_, operations, found)) and found is keys.get("operations"):
        return given
    return named(others) | {"operations": operations}


def _content(keys: Keys, role: str) -> tuple[dict[Any, Any], Any]:
    """Split a shop into its other keys and its jobs, or a job likewise with its operations.

    The jobs or operations are None if they are not found.
    """
    if is_list(keys.get(role)) or is_object(keys.get(role)):
        return without(keys, role), keys[role]
    lists = by_role([key for key in keys if is_list(keys[key])])
    if "machine" in lists and "duration" in lists:
        machines, durations = lists["machine"], lists["duration"]
        records = side_by_side(keys[machines], keys[durations])
        return without(keys, role, machines, durations), [r for r in records if r != _PAD]
    if role in lists:
        return without(keys, role, lists[role]), keys[lists[role]]
    return {}, None
