"""Errors and warnings about the jobs and operations of a nested shop."""

from dataclasses import replace
from itertools import chain
from typing import Any

from fjsp_torch._formats.nested import keys, values
from fjsp_torch._formats.nested.parts import CONTENT, Keys, Outline, Part, described, is_object
from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.tables import headers, labels
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.ticks import exact_time

_FIELDS = ("job", "operation", "step", "duration")


def lacks_content(part: Part) -> InputError:
    key, given = CONTENT[part.kind], part.keys or part.content
    if is_object(given) and given.get("name") not in (None, ""):
        part = replace(part, name=str(given["name"]))
    if not is_object(given) or key in given:
        expected = "{machine: duration}" if key == "options" else "a list"
        found = described(given[key] if is_object(given) else given)
        return part.place.error(f"{key}: expected {expected}, found {found}")
    for other in given:
        if keys.misspelt(str(other), [key]):
            return part.place.error(f"unknown key {quoted(other)}; did you mean {quoted(key)}?")
    return part.place.error(
        f"this is an object without {quoted(key)}; it has {listed(given) or 'no keys'}"
    )


def blame_an_operation(outline: Outline, jobs: list[list[Any]]) -> None:
    """Raise an error that names the faulty operation, after `from_jobs` has refused `jobs`.

    That error gives only positions, which say little among thousands of orders.
    """
    declared = list(dict.fromkeys(each.name for each in outline.machines if type(each.name) is str))
    machines = values.Referents("machine", declared) if declared else None
    for job, routing, contents in zip(outline.jobs, outline.routings, jobs, strict=True):
        for operation, options in zip(routing, contents, strict=True):
            if not is_object(options) or (not operation.keys and _is_wrapper(options)):
                raise lacks_content(operation)
            if job.keys:
                _check_options(operation, options, machines)


def _check_options(operation: Part, options: Keys, machines: values.Referents | None) -> None:
    with operation.place.blamed():
        for machine, duration in options.items():
            if machines:
                machines.name_or_position(machine, "options")
            exact_time(duration)


def _is_wrapper(operation: Keys) -> bool:
    """Whether an operation's keys describe it, rather than being its machines."""
    ours = ("name", "options", *keys.RULE_KEYS["operation"])
    return any(key in ours or is_object(value) for key, value in operation.items())


def question_machines(operations: list[Any], place: Place) -> None:
    """Refuse or warn of keys that are unlikely to be machines.

    In a shop that lists no machines, any key passes for one, even those of {"Maschine": 2, "Dauer":
    5}.
    """
    names = [key for key in dict.fromkeys(chain(*operations)) if isinstance(key, str)]
    machine, duration = (headers.columns_for(role, names) for role in ("machine", "duration"))
    if machine and duration:
        raise place.error(
            f"{quoted(names[machine[0]])} and {quoted(names[duration[0]])} would be two machines. "
            'Write an operation as {"M2": 5}, or, if they are, list all under "machines"'
        )
    fields = {names[i] for role in _FIELDS for i in headers.columns_for(role, names)}
    fields.update(keys.RULE_KEYS["operation"])
    if odd := [name for name in names if name in fields or not headers.could_be_machine(name)]:
        place.warn(f'{listed(odd)} taken as machines; if they are, list all under "machines"')
    labels.question_lookalikes(names, "machine", place)
