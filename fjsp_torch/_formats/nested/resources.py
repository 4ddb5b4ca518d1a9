"""The keys for operators and tools: who can run what and how fast, and what an operation holds."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from fjsp_torch._formats.nested.parts import Keys, Outline, Part, is_list, is_object
from fjsp_torch._formats.nested.values import Referents, number
from fjsp_torch._formats.place import quoted
from fjsp_torch._problem.caching import computed_once
from fjsp_torch._problem.crews import Crew
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.names import unique_names

_NUMBERS = {int, float, Decimal}


@computed_once
def timed_by_operator(outline: Outline) -> list[tuple[int, Part]]:
    """The operations that have {operator: duration} for a machine, each with its position.

    A bare operation such as {"optoins": {"M1": 5}} is taken for a typo, unless the shop lists
    operators.
    """
    has_operators = "operators" in outline.shop.keys
    return [
        (i, operation)
        for i, operation in enumerate(outline.operations)
        if is_object(options := operation.content)
        and not _NUMBERS.issuperset(map(type, options.values()))  # This is the quick test.
        and (operation.keys or (has_operators and "name" not in options))
        and any(map(is_object, options.values()))
    ]


def fastest_options(operation: Part) -> dict[Any, Any]:
    """The operation's {machine: duration}, with the duration of the fastest operator."""
    with operation.place.blamed():
        return {
            machine: min(_durations(given, machine)) if is_object(given) else given
            for machine, given in operation.content.items()
        }


def stated_operators(outline: Outline, plain: Instance) -> dict[str, Any]:
    """The attributes of `StatedRules` that say who the operators are and what they can run."""
    timed = timed_by_operator(outline)
    mentions = [machine.keys.get("operators") for machine in outline.machines]
    mentions += (list(given) for _, operation in timed for _, given in _by_operator(operation))
    names, operators = _roster("operator", outline, mentions)
    machines = Referents("machine", plain.machine_names)
    option_crew = {}
    for i, operation in timed:
        with operation.place.blamed():
            for machine, given in _by_operator(operation):
                members = operators.positions(list(given), f"options: {quoted(machine)}")
                if len(set(members)) < len(members):
                    raise InputError(f"options: {quoted(machine)} names an operator twice")
                option = i, machines.name_or_position(machine, "options")
                option_crew[option] = Crew(members, _durations(given, machine))
    able = outline.each("machine", "operators", operators.positions)
    return {
        "operators": names,
        "machine_crew": {machine: Crew(members) for machine, members in able.items() if members},
        "option_crew": option_crew,
    }


def stated_tools(outline: Outline) -> dict[str, Any]:
    """The attributes of `StatedRules` that say what the tools are and what needs them."""
    mentions = (part.keys["tools"] for part in outline.operations if "tools" in part.keys)
    names, tools = _roster("tool", outline, mentions)

    def one_of_each(value: Any, key: str) -> Sequence[int]:
        needed = tools.positions(value, key)
        if len(set(needed)) < len(needed):
            raise InputError(f"{key}: one is named twice, but an operation holds one of each")
        return needed

    return {"tools": names, "needs": outline.each("operation", "tools", one_of_each)}


def _roster(kind: str, outline: Outline, mentions: Iterable[Any]) -> tuple[list[str], Referents]:
    """The names of the operators or of the tools, and the means to look them up.

    They are those in the shop's own list or, if it has none, those that the parts mention.
    """
    if listed := list(outline.of_kind(kind)):
        with outline.shop.place.blamed():
            names = list(unique_names([part.name for part in listed], kind))
        return names, Referents(kind, names)
    mentioned = (name for some in mentions if is_list(some) for name in some)
    names = list(dict.fromkeys(name for name in mentioned if isinstance(name, str) and name))
    return names, Referents(kind, names, f' in the shop\'s "{kind}s"')


def _by_operator(operation: Part) -> Iterator[tuple[Any, Keys]]:
    return ((machine, given) for machine, given in operation.content.items() if is_object(given))


def _durations(by_operator: Keys, machine: Any) -> list[Any]:
    try:
        if not by_operator:
            raise InputError("expected a duration or {operator: duration}, found {}")
        return [number(time, "duration") for time in by_operator.values()]
    except InputError as error:
        raise InputError(f"options: {quoted(machine)}: {error}") from None
