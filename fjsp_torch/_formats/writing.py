"""The function `write`, which saves an instance for `read`, or a schedule for `init`."""

import json
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path

from fjsp_torch._formats.atomic import replacing
from fjsp_torch._formats.files import AnyPath
from fjsp_torch._formats.nested import to_nested
from fjsp_torch._formats.place import Place, quoted
from fjsp_torch._formats.plan.columns import Columns
from fjsp_torch._formats.plan.writing import write_schedule
from fjsp_torch._formats.results import write_result
from fjsp_torch._formats.sheets.csv_file import write_csv
from fjsp_torch._formats.sheets.listing import Column, Listing
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.schedule import Schedule


def write(
    what: Instance | Schedule | Result,
    path: AnyPath,
    *,
    format: str | None = None,
    days: int | None = None,
) -> None:
    """Save a schedule as .csv or .xlsx, a result as those or .json, or an instance.

    An instance's `format` is "fjs", "orlib", "json", "csv" or "xlsx"; by default, the suffix.
    Only JSON keeps everything, and the others refuse a shop with rules. Tables drop unused
    machines and are read back sorted by name; fjs and orlib drop all names. None of them holds
    progress, so work that is done or running gets a warning.

    `days` limits a workbook's work lists to that many days.
    """
    is_json = Path(path).suffix.lower() == ".json"
    if days is not None and (is_json or isinstance(what, Instance)):
        raise InputError(f"{path}: days= limits the work lists of a schedule written as .xlsx")
    if isinstance(what, Instance):
        _write_instance(what, path, format)
    elif not isinstance(what, Schedule | Result):
        raise InputError(f"write takes an Instance, Schedule or Result, not {type(what).__name__}")
    elif format is not None:
        raise InputError(f"{path}: format= is for instances; a schedule's follows the suffix")
    elif isinstance(what, Result) and is_json:
        write_result(what, path)
    else:
        write_schedule(what.schedule if isinstance(what, Result) else what, path, days)


def _write_instance(instance: Instance, path: AnyPath, format: str | None) -> None:
    chosen = format or Path(path).suffix[1:].lower()
    if chosen not in _WRITERS:
        raise InputError(
            f"{path}: format {quoted(chosen)} is not one of {', '.join(_WRITERS)}; "
            "end the name in one, or pass format="
        )
    if instance._book and (progress := instance._book.progress) and progress.reports:
        Place(str(path)).warn(
            "this file will NOT hold the shop's progress, so a plan made from it repeats the work "
            "that is done; keep the tables"
        )
    if chosen != "json" and (lost := _rules_beyond_jobs(instance)):
        raise InputError(
            f"{path}: {chosen} would lose this shop's {', '.join(lost)}; write it as JSON (.json)"
        )
    with replacing(path) as temporary:
        _WRITERS[chosen](instance, temporary)


def _rules_beyond_jobs(instance: Instance) -> list[str]:
    """The kinds of rule that only JSON can keep.

    Families do not count unless there are changeovers, since they are then only names.
    """
    rules = rules_of(instance)
    others = {
        "weights": (rules.weight != 10**rules.weight_decimals).any(),
        "operations that may not pause": not rules.pauses.all(),
    }
    return [*rules.in_force, *(kind for kind, holds in others.items() if holds)]


def _write_fjs(instance: Instance, path: Path) -> None:
    lines = [f"{instance.num_jobs} {instance.num_machines} {instance.flexibility:.2f}"]
    for job in instance.to_jobs():
        operations = (f"{len(options)} {_pairs(options, first=1)}" for options in job)
        lines.append(f"{len(job)}  {'  '.join(operations)}")
    path.write_text("\n".join(lines) + "\n", "ascii")


def _write_orlib(instance: Instance, path: Path) -> None:
    if instance.flexibility > 1:
        raise InputError("orlib has one machine per operation, and this shop has more; use fjs")
    lines = [f"{instance.num_jobs} {instance.num_machines}"]
    lines += ("  ".join(_pairs(options, first=0) for options in job) for job in instance.to_jobs())
    path.write_text("\n".join(lines) + "\n", "ascii")


def _write_json(instance: Instance, path: Path) -> None:
    path.write_text(_spread(to_nested(instance)) + "\n", "ascii")


def _spread(value: object, indent: str = "") -> str:
    """JSON with a line for each machine, changeover and operation, however many breaks it has."""
    inner = indent + "  "
    if isinstance(value, dict) and value.keys() & {"jobs", "operations"}:
        lines = [f"{inner}{json.dumps(key)}: {_spread(each, inner)}" for key, each in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and any(isinstance(each, dict) for each in value):
        return "[\n" + ",\n".join(inner + _spread(each, inner) for each in value) + f"\n{indent}]"
    return json.dumps(value)


def _pairs(options: dict[int, int | float], first: int) -> str:
    return " ".join(
        f"{machine + first} {Decimal(str(time)):f}" for machine, time in options.items()
    )


def _long_table(instance: Instance) -> Listing:
    """A row for each machine that an operation can run on."""
    make, operation = Columns(instance), instance.option_operation
    job = instance.job[operation]
    columns = [
        make.names("job", instance.job_names, job),
        Column("step", "number", (operation - instance.first_operation[job] + 1).tolist()),
        make.names("operation", instance.operation_names, operation),
        make.names("machine", instance.machine_names, instance.option_machine),
        Column("duration", "number", list(map(instance.time, instance.option_ticks.tolist()))),
    ]
    return Listing("Operations", columns, is_handout=False)


def _write_xlsx(instance: Instance, path: Path) -> None:
    from fjsp_torch._formats.sheets.xlsx_file import write_xlsx

    write_xlsx(path, [_long_table(instance)], instance.name)


_WRITERS: dict[str, Callable[[Instance, Path], None]] = {
    "fjs": _write_fjs,
    "orlib": _write_orlib,
    "json": _write_json,
    "csv": lambda instance, path: write_csv(path, _long_table(instance)),
    "xlsx": _write_xlsx,
}
