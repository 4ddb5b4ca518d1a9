"""Other programs' JSON in our form. What is in our form already passes through untouched."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from operator import is_
from typing import Any

from fjsp_torch._formats.nested.keys import words
from fjsp_torch._formats.nested.machines import Machines
from fjsp_torch._formats.nested.parts import Keys, described, is_list, is_object
from fjsp_torch._formats.place import option, quoted
from fjsp_torch._problem.errors import InputError

# Few and plain, unlike a table's headings: any other key of an operation is a machine's name.
_WORDS = {
    "jobs": "job jobsdata order workorder data instance",
    "operations": "operation op task step routing route",
    "options": "option alternative mode choice machineoption",
    "machine": """machine machineid machinename machineindex machineno eligiblemachine resource
        resourceid workcenter workcentre machinematrix machinesmatrix machinesequence
        machinessequence machineorder""",
    "duration": """duration dur time processingtime processtime proctime ptime runtime minute
        durationmatrix durationsmatrix timematrix timesmatrix processingtimematrix""",
    "name": "id jobid jobname orderid opid operationid operationname taskid taskname",
}
_ROLES = {word: role for role, some in _WORDS.items() for word in some.split()}
_PAD = -1  # fills a matrix's row for a short job

Options = list[tuple[Any, Any]]  # machine and duration


def in_our_form(given: Any, pairs: str | None) -> Any:
    """`pairs` says which of two numbers is the machine."""
    keys = given if is_object(given) else {"jobs": given}
    others, jobs = _content(keys, "jobs")
    if is_object(jobs):
        jobs = [{"name": name, **_keys_of_job(job)} for name, job in jobs.items()]
    if not is_list(jobs):
        return given
    machines = Machines(others.get("machines"))
    jobs = [_job(job, f"jobs[{j}]", machines, pairs) for j, job in enumerate(jobs)]
    return machines.declared_in(others) | {"jobs": jobs}


def is_job(given: Keys) -> bool:
    """Rather than a table's row, in which at most a list of names may stand."""
    lists = _by_role([key for key in given if is_list(given[key]) and given[key]])
    steps = given[lists["operations"]] if "operations" in lists else [None]
    has_steps = is_list(steps[0]) or is_object(steps[0])
    return "operations" in given or has_steps or {"machine", "duration"} <= lists.keys()


def _keys_of_job(given: Any) -> Keys:
    return given if is_object(given) else {"operations": given}


def _job(given: Any, where: str, machines: Machines, pairs: str | None) -> Any:
    keys, operations = _keys_of_job(given), []
    try:
        others, found = _content(keys, "operations")
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    if not is_list(found):
        return given
    for i, operation in enumerate(found):
        try:
            operations.append(_operation(operation, machines, pairs))
        except InputError as error:
            raise InputError(f"{where}[{i}]: {error}") from None
    if found is keys.get("operations") and all(map(is_, operations, found)):
        return given
    return _named(others) | {"operations": operations}


def _content(keys: Keys, role: str) -> tuple[dict[Any, Any], Any]:
    """The other keys of a shop or a job, and its jobs or operations, or None."""
    if isinstance(keys.get(role), list | tuple | Mapping):
        return _without(keys, role), keys[role]
    lists = _by_role([key for key in keys if is_list(keys[key])])
    if "machine" in lists and "duration" in lists:
        used = lists["machine"], lists["duration"]
        rows = [row for row in _side_by_side(*map(keys.get, used)) if row != (_PAD, _PAD)]
        return _without(keys, role, *used), [{"machine": m, "duration": time} for m, time in rows]
    if role in lists:
        return _without(keys, role, lists[role]), keys[lists[role]]
    return {}, None


def _operation(given: Any, machines: Machines, pairs: str | None) -> Any:
    others: dict[Any, Any] = {}
    options = _options(given, others, machines, pairs)
    if options is None:
        return given
    by_machine: dict[Any, Any] = {}
    for machine, duration in options:
        first = by_machine.setdefault(machines.key(machine), duration)
        if first is not duration and first != duration:
            raise InputError(f"it has two durations on machine {quoted(machine)}")
    return _named(others) | {"options": by_machine}


def _options(
    given: Any, others: dict[Any, Any], machines: Machines, pairs: str | None
) -> Options | None:
    """None where there is nothing to translate. The keys that are left go to `others`."""
    if is_list(given) and given:
        return _listed(given, others, pairs)
    if not is_object(given):
        return None
    if is_object(given.get("options")):
        return None
    roles = _by_role([key for key in given if key not in machines.names])
    for key in (roles[role] for role in ("options", "duration", "machine") if role in roles):
        value = given[key]
        if is_object(value):
            others |= _without(given, key)
            return list(value.items())
        if is_list(value) and value and (key == roles.get("options") or "duration" not in roles):
            others |= _without(given, key)
            return _listed(value, others, pairs)
    if "machine" not in roles or "duration" not in roles:
        return None
    others |= _without(given, roles["machine"], roles["duration"])
    machine, duration = given[roles["machine"]], given[roles["duration"]]
    if not is_list(machine):
        return [(machine, duration)]
    return _side_by_side(machine, duration if is_list(duration) else [duration] * len(machine))


def _listed(given: Sequence[Any], others: dict[Any, Any], pairs: str | None) -> Options:
    """One pair, or a list of pairs or of records."""
    if not isinstance(given[0], list | tuple | Mapping):
        return [_pair(given, pairs)]
    return [_record(each, others) if is_object(each) else _pair(each, pairs) for each in given]


def _record(given: Keys, others: dict[Any, Any]) -> tuple[Any, Any]:
    roles = _by_role(list(given))
    if "machine" not in roles or "duration" not in roles:
        raise InputError('expected {machine: duration}, or a "machine" and a "duration" in each')
    used = roles["machine"], roles["duration"]
    others |= {f"options.{key}": value for key, value in _without(given, *used).items()}
    return given[used[0]], given[used[1]]


def _pair(given: Any, pairs: str | None) -> tuple[Any, Any]:
    if not is_list(given) or len(given) != 2:
        raise InputError(f"expected {{machine: duration}} or a pair, found {described(given)}")
    first, second = given
    if pairs is None and isinstance(first, str) == isinstance(second, str):
        raise InputError(
            f"expected {{machine: duration}}, found a pair of {described(first)} and "
            f"{described(second)}; say which is the machine with "
            + option("pairs", "machine_first", "duration_first")
        )
    machine_first = pairs == "machine_first" if pairs else isinstance(first, str)
    return (first, second) if machine_first else (second, first)


def _side_by_side(machines: Any, durations: Any) -> Options:
    if len(machines) != len(durations):
        raise InputError(
            f"the machines are a list of {len(machines)}, and the durations of {len(durations)}"
        )
    return list(zip(machines, durations, strict=True))


def _named(keys: dict[Any, Any]) -> dict[Any, Any]:
    key = _by_role(list(keys)).get("name")
    return keys if key is None or "name" in keys else _without(keys, key) | {"name": keys[key]}


def _without(keys: Keys, *used: Any) -> dict[Any, Any]:
    return {key: value for key, value in keys.items() if key not in used}


def _by_role(keys: list[Any]) -> dict[str | None, Any]:
    """The first key of each role."""
    return {_role(key): key for key in reversed(keys) if isinstance(key, str)}


@lru_cache(maxsize=4096)
def _role(key: str) -> str | None:
    word = "".join(words(key))
    return _ROLES.get(word) or _ROLES.get(word.removesuffix("s"))
