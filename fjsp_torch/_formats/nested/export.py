"""An instance in the full JSON form: everything named, and only the rules that it has."""

from collections import defaultdict
from typing import Any

from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.rules import NEVER

Object = dict[str, Any]


def to_nested(instance: Instance) -> Object:
    """Lists and dicts that `json.dump` takes, and that `read` turns into an equal instance."""
    return _present(
        name=instance.name,
        start=instance._clock and instance._clock.start.isoformat(),
        machines=[_machine(instance, machine) for machine in range(instance.num_machines)],
        changeovers=_changeovers(instance) or None,
        jobs=_jobs(instance),
    )


def _machine(instance: Instance, machine: int) -> str | Object:
    rules, name = rules_of(instance), instance.machine_names[machine]
    if not instance._rules:
        return name
    breaks = [list(map(instance.time, pair)) for pair in rules.calendars.breaks(machine).tolist()]
    family = _named(rules.family_names, rules.machine_family[machine])
    keys = _present(family=family, breaks=breaks or None)
    return {"name": name, **keys} if keys else name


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


def _jobs(instance: Instance) -> list[Object]:
    rules, first = rules_of(instance), instance.first_operation.tolist()
    operations, parts = _operations(instance), _earlier(rules.precedence.between)
    unit = 10**rules.weight_decimals
    jobs = []
    for job, name in enumerate(instance.job_names):
        family = rules.family_names[rules.family[first[job]]]
        due, weight = int(rules.due[job]), int(rules.weight[job])
        keys = _present(
            name=name,
            family=family if family != name else None,
            release=instance.time(rules.release[job]) or None,
            due=instance.time(due) if due != NEVER else None,
            weight=None if weight == unit else weight / unit if weight % unit else weight // unit,
            after=[instance.job_names[part] for part in parts[job]] or None,
            operations=operations[first[job] : first[job + 1]],
        )
        jobs.append(keys)
    return jobs


def _operations(instance: Instance) -> list[Object]:
    """A job takes the family of its first operation, so only those that differ state theirs."""
    rules, names = rules_of(instance), instance.operation_names
    predecessors = _earlier(rules.precedence.within)
    first = instance.first_operation[instance.job].tolist()
    family, lag, pauses = rules.family.tolist(), rules.lag.tolist(), rules.pauses.tolist()
    operations = []
    for n, options in enumerate(options for job in instance.to_jobs() for options in job):
        as_listed = [n - 1] if n > first[n] else []
        keys = _present(
            name=names[n],
            options={instance.machine_names[machine]: time for machine, time in options.items()},
            after=[names[k] for k in predecessors[n]] if predecessors[n] != as_listed else None,
            lag=instance.time(lag[n]) or None,
            family=rules.family_names[family[n]] if family[n] != family[first[n]] else None,
            pause=None if pauses[n] else False,
        )
        operations.append(keys)
    return operations


def _earlier(arcs: Ints) -> defaultdict[int, list[int]]:
    earlier = defaultdict(list)
    for source, target in arcs.tolist():
        earlier[target].append(source)
    return earlier


def _named(names: tuple[str, ...], number: int) -> str | None:
    return None if number == ANY else names[number]


def _present(**keys: Any) -> Object:
    return {key: value for key, value in keys.items() if value is not None}
