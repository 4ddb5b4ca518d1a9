"""An operation's machines and durations as other programs write them: records, lists or pairs."""

from typing import Any

from fjsp_torch._formats.nested.machine_ids import MachineIds
from fjsp_torch._formats.nested.parts import Keys, described, is_list, is_object
from fjsp_torch._formats.nested.synonyms import by_role, named, without
from fjsp_torch._formats.place import option, quoted
from fjsp_torch._problem.errors import InputError


def translated(operation: Any, machines: MachineIds, pairs: str | None) -> Any:
    """The operation in our form, with "options".

    An operation that is already in our form, or in no known form, is returned as it is.
    """
    if type(operation) is dict and type(operation.get("options")) is dict:  # the usual case
        return operation
    others, choices = _choices(operation, machines) if is_object(operation) else ({}, operation)
    if not is_list(choices) or not choices:
        return operation
    is_one_pair = not is_list(choices[0]) and not is_object(choices[0])
    options: dict[Any, Any] = {}
    for choice in [choices] if is_one_pair else choices:
        machine, duration, more = _record(choice) if is_object(choice) else _pair(choice, pairs)
        others |= {f"options.{key}": value for key, value in more.items()}  # to be warned of
        first = options.setdefault(machines.key(machine), duration)
        if first is not duration and first != duration:
            raise InputError(f"it has two durations on machine {quoted(machine)}")
    return named(others) | {"options": options}


def side_by_side(machines: Any, durations: Any) -> list[Keys]:
    """A record for each machine and the duration at its position."""
    if len(machines) != len(durations):
        raise InputError(
            f"the machines are a list of {len(machines)}, and the durations of {len(durations)}"
        )
    return [{"machine": m, "duration": time} for m, time in zip(machines, durations, strict=True)]


def _choices(operation: Keys, machines: MachineIds) -> tuple[dict[Any, Any], Any]:
    """The operation's other keys, and its choices as records or pairs.

    The choices are None if there is nothing to translate.
    """
    if is_object(operation.get("options")):
        return {}, None
    roles = by_role(key for key in operation if key not in machines.names)
    for key in (roles[role] for role in ("options", "duration", "machine") if role in roles):
        value = operation[key]
        if is_object(value):
            return without(operation, key), side_by_side(value.keys(), value.values())
        if is_list(value) and (key == roles.get("options") or "duration" not in roles):
            return without(operation, key), value
    if "machine" not in roles or "duration" not in roles:
        return {}, None
    machine, duration, others = _record(operation)
    some = machine if is_list(machine) else [machine]
    return others, side_by_side(some, duration if is_list(duration) else [duration] * len(some))


def _record(given: Keys) -> tuple[Any, Any, dict[Any, Any]]:
    """The machine, the duration and the other keys of a record."""
    roles = by_role(given)
    if "machine" not in roles or "duration" not in roles:
        raise InputError('expected {machine: duration}, or a "machine" and a "duration" in each')
    machine, duration = roles["machine"], roles["duration"]
    return given[machine], given[duration], without(given, machine, duration)


def _pair(given: Any, pairs: str | None) -> tuple[Any, Any, Keys]:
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
    return (first, second, {}) if machine_first else (second, first, {})
