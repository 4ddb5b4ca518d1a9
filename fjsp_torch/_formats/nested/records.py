"""Reads a shop that has a flat record for each job, operation and machine, as JSPLib's do."""

from collections.abc import Sequence
from numbers import Number
from typing import Any

from fjsp_torch._formats.nested.keys import words
from fjsp_torch._formats.nested.parts import Keys, described, is_list, is_object
from fjsp_torch._formats.nested.synonyms import by_role, without
from fjsp_torch._formats.place import quoted
from fjsp_torch._problem.errors import InputError

_JOB = ("job", "jobid")
_STEP = ("step", "sequence", "operation", "op", "task", "operationid", "opid", "taskid")


def with_jobs(shop: Keys) -> Keys:
    """The shop with its records gathered into jobs, if it has such a list."""
    keys = ["jobs"] if is_list(shop.get("jobs")) else [key for key in shop if key != "schedule"]
    for key in keys:
        if is_list(shop[key]) and shop[key] and _is_flat(shop[key][0]):
            return without(shop, key) | {"jobs": _gathered(shop[key], str(key))}
    return shop


def _is_flat(record: Any) -> bool:
    if not is_object(record) or any(is_list(each) or is_object(each) for each in record.values()):
        return False
    return (
        _first_key(record, _JOB) is not None and {"machine", "duration"} <= by_role(record).keys()
    )


def _gathered(records: Sequence[Any], where: str) -> list[Keys]:
    """Gather records into jobs.

    Records with the same job and step are a choice of machines, and numbered steps are sorted by
    their numbers.
    """
    job, step = _first_key(records[0], _JOB), _first_key(records[0], _STEP)
    jobs: dict[Any, dict[Any, list[Keys]]] = {}
    for n, record in enumerate(records):
        for key in filter(None, (job, step)):
            label = record.get(key) if is_object(record) else None
            if not isinstance(label, str | Number):
                raise InputError(f"{where}[{n}]: its {quoted(key)} is {described(label)}")
        steps = jobs.setdefault(record[job], {})
        label = record[step] if step else len(steps) + 1
        steps.setdefault(label, []).append(without(record, job, step))
    return [{"name": name, "operations": _in_order(steps)} for name, steps in jobs.items()]


def _in_order(steps: dict[Any, list[Keys]]) -> list[Keys]:
    labels = list(steps)
    if all(isinstance(label, Number) or label.isdecimal() for label in labels):
        labels.sort(key=float)
    return [{"name": label, "options": steps[label]} for label in labels]


def _first_key(record: Keys, wanted: tuple[str, ...]) -> str | None:
    keys = {"".join(words(key)): key for key in record if isinstance(key, str)}
    return next((keys[word] for word in wanted if word in keys), None)
