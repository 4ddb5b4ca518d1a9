"""What `show` says of a shop's operators, tools, processes and pins."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice

import numpy as np

from fjsp_torch._problem.arrays import Bools
from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.crews import NOBODY
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.rules.declarations import WHOLE
from fjsp_torch._report.text import counted, moment, number

_LINES, _NAMES, _EXAMPLES = 20, 6, 3  # the most that are shown

# A rule of operations: its title, the operations that have it, and its wording for one of them.
_Rule = tuple[str, Bools, Callable[[int], str]]


def of_shop(instance: Instance) -> Iterator[str]:
    """Yield a line for each rule, because the few jobs that are shown may not have it."""
    rules, machines = rules_of(instance), instance.machine_names
    if rules.has_operators:
        yield from section("Operators", len(rules.operator_names), _operators(instance))
        yield from section("Who runs what", *_crews(instance))
    if rules.tool_names:
        tools = zip(rules.tool_names, rules.tool_count, strict=True)
        yield f"Tools: {_some([f'{count} of {name}' for name, count in tools])}"
    if rules.has_loads:
        ovens = np.flatnonzero(rules.capacity)
        loads = [f"{machines[m]} takes {rules.size_text(rules.capacity[m])}" for m in ovens]
        yield f"Loads: {_some(loads)}"
    if rules.unlimited.any():
        yield f"Unlimited: {_some([machines[m] for m in np.flatnonzero(rules.unlimited)])}"
    for title, holds, text in _rules(instance):
        if len(some := np.flatnonzero(holds)):
            examples = (
                f"{operation_name(instance, i)} ({text(i)})" for i in some[:_EXAMPLES].tolist()
            )
            such = ", such as" if len(some) > _EXAMPLES else ":"
            yield f"{title}: {counted(len(some), 'operation')}{such} {', '.join(examples)}"


def of_operation(instance: Instance, operation: int) -> list[str]:
    return [text(operation) for _, holds, text in _rules(instance) if holds[operation]]


def crew_of(instance: Instance, option: int) -> str:
    """Name an option's operators, as in " with Early/Late (70)", where Late takes 70."""
    rules = rules_of(instance)
    members = rules.crews.members(rules.crew[option])
    operators, extras = rules.crews.operator[members], rules.crews.extra[members]
    skill = rules.skill_names[rules.skill[option]]
    if len(operators) and skill and not extras.any():
        return f" with skill {skill}"
    names = [
        rules.operator_names[operator]
        + (f" ({_length(instance, instance.option_ticks[option] + extra)})" if extra else "")
        for operator, extra in zip(operators, extras, strict=True)
    ]
    return f" with {_some(names, '/')}" if names else ""


def _rules(instance: Instance) -> list[_Rule]:
    rules, count = rules_of(instance), instance.num_operations

    def anywhere(of_option: Bools) -> Bools:
        return np.bincount(instance.option_operation[of_option], minlength=count) > 0

    def tools(i: int) -> str:
        used = rules.tool_uses[rules.tool_uses[:, 0] == i, 1]
        return f"holds {_some([rules.tool_names[tool] for tool in used], ' and ')}"

    def pin(i: int) -> str:
        machine, start = rules.pin_machine[i], rules.pin_start[i]
        where = "" if machine == ANY else f" to {instance.machine_names[machine]}"
        return f"pinned{where}{'' if start == NEVER else f' at {moment(instance, start)}'}"

    return [
        (
            "Attended in part",
            (rules.attended != NEVER) & anywhere(rules.crew != NOBODY),
            lambda i: f"operator for the first {_length(instance, rules.attended[i])}",
        ),
        ("With tools", np.bincount(rules.tool_uses[:, 0], minlength=count) > 0, tools),
        (
            "In loads",
            anywhere(rules.capacity[instance.option_machine] > 0),
            lambda i: f"size {rules.size_text(rules.size[i])}",
        ),
        (
            "Overlaps",
            rules.overlap < WHOLE,
            lambda i: f"passes pieces on after {100 * rules.overlap[i] / WHOLE:.3g}%",
        ),
        (
            "Longest waits",
            rules.max_wait != NEVER,
            lambda i: f"then wait at most {_length(instance, rules.max_wait[i])}",
        ),
        (
            "Own releases",
            rules.earliest > rules.release[instance.job],
            lambda i: f"release {moment(instance, rules.earliest[i])}",
        ),
        ("Pins", rules.is_pinned, pin),
    ]


def _operators(instance: Instance) -> Iterator[str]:
    """Yield a line for each operator, with their first working hours."""
    rules = rules_of(instance)
    for operator, name in enumerate(rules.operator_names):
        times = [0, *rules.operator_calendars.breaks(operator)[: _EXAMPLES + 1].ravel().tolist()]
        spells = [
            f"{moment(instance, begin)} to {moment(instance, end)}"
            for begin, end in zip(times[::2], times[1::2], strict=False)
            if begin < end
        ]
        rest = "..." if len(spells) > 2 else f"from {moment(instance, times[-1])} on"
        yield f"{name}: {', '.join([*spells[:2], rest]) if times[-1] else 'always there'}"


def _crews(instance: Instance) -> tuple[int, Iterator[str]]:
    """Return the number of lines and the lines: one for each machine and skill needed on it."""
    rules = rules_of(instance)
    keys = (instance.option_machine.astype(np.int64) << 32 | rules.skill) << 1 | (rules.crew < 0)
    distinct = np.unique(keys)

    def line(key: int) -> str:
        options = np.flatnonzero(keys == key)
        able = rules.crews.operator[np.isin(rules.crews.of_member, rules.crew[options])]
        names = [rules.operator_names[operator] for operator in np.unique(able)]
        machine = instance.machine_names[instance.option_machine[options[0]]]
        skill = rules.skill_names[rules.skill[options[0]]]
        needs = f" (skill {skill})" if names and skill not in ("", machine) else ""
        return f"{machine}{needs}: {_some(names) or 'needs nobody'}"

    return len(distinct), map(line, distinct.tolist())


def section(title: str, count: int, lines: Iterable[str]) -> Iterator[str]:
    yield f"{title}:"
    yield from (f"  {line}" for line in islice(lines, _LINES))
    if count > _LINES:
        yield f"  and {count - _LINES:,} more"


def _some(names: list[str], separator: str = ", ") -> str:
    more = f" and {len(names) - _NAMES:,} more" if len(names) > _NAMES else ""
    return separator.join(names[:_NAMES]) + more


def operation_name(instance: Instance, operation: int) -> str:
    return f"{instance.job_names[instance.job[operation]]} {instance.operation_names[operation]}"


def _length(instance: Instance, ticks: int) -> str:
    return number(instance.time(ticks))
