"""Writes an instance in the full JSON form, with all its names and only the rules that it has."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np

from fjsp_torch._formats.nested.declared import keyed_columns
from fjsp_torch._problem import limits
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.calendars import Calendars
from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.crews import NOBODY
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.rules.declarations import TIMES, WHOLE, Unit

Object = dict[str, Any]


def to_nested(instance: Instance) -> Object:
    """Lists and dicts that `json.dump` takes, and that `read` turns into an equal instance."""
    rules, usual = rules_of(instance), _usual_crews(instance)
    operators = _with_breaks(instance, "operator", rules.operator_calendars)
    return _present(
        name=instance.name,
        start=instance._clock and instance._clock.start.isoformat(),
        machines=_machines(instance, usual),
        operators=_listed(rules.operator_names, operators) or None,
        tools=_listed(rules.tool_names, _simple_keys(instance, "tool")) or None,
        changeovers=_changeovers(instance) or None,
        jobs=_jobs(instance, _operations(instance, usual)),
    )


def _simple_keys(instance: Instance, kind: str) -> defaultdict[int, Object]:
    """The keys of the declared columns, for each part whose value is not the default."""
    rules = rules_of(instance)
    scales: dict[Any, int] = dict.fromkeys(TIMES, 10**instance.decimals)
    scales[Unit.WEIGHT], scales[Unit.SIZE] = 10**rules.weight_decimals, 10**rules.size_decimals
    scales[Unit.SHARE] = WHOLE
    keys: defaultdict[int, Object] = defaultdict(dict)
    for key, name, declared in keyed_columns(kind):
        column, scale = getattr(rules, name), scales.get(declared.unit, 1)
        implied = declared.default * (scale if declared.unit in (Unit.WEIGHT, Unit.SIZE) else 1)
        differs = column != (rules.release[instance.job] if name == "earliest" else implied)
        for n, value in zip(
            np.flatnonzero(differs).tolist(), column[differs].tolist(), strict=True
        ):
            keys[n][key] = value if declared.unit is Unit.FLAG else _number(value, scale)
    return keys


def _number(value: int, scale: int) -> int | float:
    """A scaled integer in the user's units. A float made this way prints as the exact decimal."""
    if value == NEVER - 1:  # it stands for any time that is later than every schedule
        return limits.MAX_TOTAL_TICKS
    return value / scale if value % scale else value // scale


def _with_breaks(instance: Instance, kind: str, calendars: Calendars) -> defaultdict[int, Object]:
    keys = _simple_keys(instance, kind)
    names = instance.machine_names if kind == "machine" else rules_of(instance).operator_names
    for n in range(len(names) if calendars.last_break_end else 0):
        if breaks := calendars.breaks(n).tolist():
            keys[n]["breaks"] = [list(map(instance.time, pair)) for pair in breaks]
    return keys


def _listed(names: tuple[str, ...], keys: defaultdict[int, Object]) -> list[str | Object]:
    return [{"name": name, **keys[n]} if keys[n] else name for n, name in enumerate(names)]


def _usual_crews(instance: Instance) -> dict[int, int]:
    """For each machine, its most used crew among those whose members are equally fast.

    A machine gets none if any of its options needs no operator.
    """
    rules = rules_of(instance)
    if not rules.has_operators:
        return {}
    always_manned = ~np.isin(instance.option_machine, instance.option_machine[rules.crew == NOBODY])
    fits = always_manned & (rules.crews.most_extra[rules.crew] == 0)
    pairs = zip(instance.option_machine[fits].tolist(), rules.crew[fits].tolist(), strict=True)
    return dict(pair for pair, _ in reversed(Counter(pairs).most_common()))


def _machines(instance: Instance, usual: dict[int, int]) -> list[str | Object]:
    rules = rules_of(instance)
    keys = _with_breaks(instance, "machine", rules.calendars)
    for machine in np.flatnonzero(rules.machine_family != ANY).tolist():
        keys[machine]["family"] = rules.family_names[rules.machine_family[machine]]
    for machine, crew in usual.items():
        keys[machine]["operators"] = list(_by_operator(instance, crew, 0))
    return _listed(instance.machine_names, keys)


def _by_operator(instance: Instance, crew: int, ticks: int) -> Object:
    """The crew's {operator: duration}, given the ticks that its fastest member takes."""
    rules = rules_of(instance)
    members = rules.crews.members(crew)
    operators, extra = rules.crews.operator[members].tolist(), rules.crews.extra[members].tolist()
    return {
        rules.operator_names[operator]: instance.time(ticks + more)
        for operator, more in sorted(zip(operators, extra, strict=True))
    }


def _changeovers(instance: Instance) -> list[Object]:
    rules = rules_of(instance)
    return [
        _present(
            machine=_named(instance.machine_names, machine),
            **{"from": _named(rules.family_names, before), "to": _named(rules.family_names, after)},
            time=instance.time(ticks),
        )
        for machine, before, after, ticks in rules.changeovers.entries.tolist()
    ]


def _jobs(instance: Instance, operations: list[Object]) -> list[Object]:
    rules, first = rules_of(instance), instance.first_operation.tolist()
    simple, parts = _simple_keys(instance, "job"), _earlier(rules.precedence.between)
    jobs = []
    for job, name in enumerate(instance.job_names):
        family = rules.family_names[rules.family[first[job]]]
        keys = _present(
            name=name,
            family=family if family != name else None,
            **simple[job],
            after=[instance.job_names[part] for part in parts[job]] or None,
            operations=operations[first[job] : first[job + 1]],
        )
        jobs.append(keys)
    return jobs


def _operations(instance: Instance, usual: dict[int, int]) -> list[Object]:
    """The object of each operation.

    A job takes the family of its first operation, so an operation states its own only if that
    differs.
    """
    rules, names = rules_of(instance), instance.operation_names
    predecessors, tools = _earlier(rules.precedence.within), _earlier(rules.tool_uses[:, ::-1])
    simple, pins = _simple_keys(instance, "operation"), _pins(instance)
    first, family = instance.first_operation[instance.job].tolist(), rules.family.tolist()
    operations = []
    for n, options in enumerate(_options(instance, usual)):
        as_listed = [n - 1] if n > first[n] else []
        keys = _present(
            name=names[n],
            options=options,
            after=[names[k] for k in predecessors[n]] if predecessors[n] != as_listed else None,
            family=rules.family_names[family[n]] if family[n] != family[first[n]] else None,
            **simple[n],
            tools=[rules.tool_names[tool] for tool in tools[n]] or None,
            pin=pins.get(n),
        )
        operations.append(keys)
    return operations


def _options(instance: Instance, usual: dict[int, int]) -> list[Object]:
    """The options of each operation.

    They name operators only where those differ from the machine's own list.
    """
    options: list[Object] = [{} for _ in instance.operation_names]
    columns = instance.option_operation, instance.option_machine, instance.option_ticks
    for n, machine, ticks, crew in np.column_stack([*columns, rules_of(instance).crew]).tolist():
        is_usual = crew == usual.get(machine, NOBODY)
        time = instance.time(ticks) if is_usual else _by_operator(instance, crew, ticks)
        options[n][instance.machine_names[machine]] = time
    return options


def _pins(instance: Instance) -> dict[int, Object]:
    rules, scale = rules_of(instance), 10**instance.decimals
    return {
        n: _present(
            machine=_named(instance.machine_names, rules.pin_machine[n]),
            start=None if rules.pin_start[n] == NEVER else _number(int(rules.pin_start[n]), scale),
        )
        for n in np.flatnonzero(rules.is_pinned).tolist()
    }


def _earlier(arcs: Ints) -> defaultdict[int, list[int]]:
    """For each node, the sources of the arcs that lead to it."""
    earlier = defaultdict(list)
    for source, target in arcs.tolist():
        earlier[target].append(source)
    return earlier


def _named(names: tuple[str, ...], number: int) -> str | None:
    return None if number == ANY else names[number]


def _present(**keys: Any) -> Object:
    return {key: value for key, value in keys.items() if value is not None}
