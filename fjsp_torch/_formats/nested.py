"""The JSON form, which is also how Python lists and dicts describe a shop."""

from collections.abc import Mapping
from typing import Any

from fjsp_torch._formats.options import ReadOptions
from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.tables import headers, labels
from fjsp_torch._formats.tables.leftovers import warn_ignored
from fjsp_torch._problem.instance import Instance

_FIELDS = ("job", "operation", "step", "duration")


def read_nested(shop: Any, place: Place, name: str, options: ReadOptions) -> Instance:
    """A shop, a job or an operation may be just its content, without the mapping that names it."""
    if isinstance(shop, Mapping) and "jobs" not in shop:
        found = "a schedule, not an instance" if "schedule" in shop else 'an object without "jobs"'
        raise place.error(f"this is {found}")
    unknown: dict[str, None] = {}

    def opened(part: Any, key: str, default: str, *known: str) -> tuple[str, Any]:
        if not (isinstance(part, Mapping) and isinstance(part.get(key), Mapping | list | tuple)):
            return default, part
        unknown.update((str(other), None) for other in part if other not in ("name", key, *known))
        return default if part.get("name") in (None, "") else str(part["name"]), part[key]

    def each(parts: Any, key: str, prefix: str, where: str) -> tuple[list[str], list[Any]]:
        if not isinstance(parts, list | tuple):
            raise place.error(f"{where}: expected a list, found {type(parts).__name__}")
        pairs = [opened(part, key, f"{prefix}{n}") for n, part in enumerate(parts, 1)]
        return [name for name, _ in pairs], [content for _, content in pairs]

    name, jobs = opened(shop, "jobs", name, "machines")
    job_names, jobs = each(jobs, "operations", "J", "jobs")
    chains = [each(job, "options", "", f"jobs[{j}]") for j, job in enumerate(jobs)]
    warn_ignored(place, "keys", list(unknown))
    machines = shop.get("machines") if isinstance(shop, Mapping) else None
    if machines is None:
        _question_machines([options for _, job in chains for options in job], place)
    with place.blamed():
        return Instance.from_jobs(
            [operations for _, operations in chains],
            name=name,
            machines=machines,
            job_names=job_names,
            operation_names=[names for names, _ in chains],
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


def to_nested(instance: Instance) -> dict[str, Any]:
    names = iter(instance.operation_names)

    def operation(options: Mapping[int, float]) -> dict[str, Any]:
        by_name = {instance.machine_names[machine]: time for machine, time in options.items()}
        return {"name": next(names), "options": by_name}

    jobs = [
        {"name": name, "operations": list(map(operation, job))}
        for name, job in zip(instance.job_names, instance.to_jobs(), strict=True)
    ]
    return {"name": instance.name, "machines": instance.machine_names, "jobs": jobs}
