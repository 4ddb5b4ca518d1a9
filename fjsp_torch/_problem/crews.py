"""A crew is the operators who can take an option, each with a speed. Options share crews."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fjsp_torch._problem import limits
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.ticks import Exact

if TYPE_CHECKING:
    from fjsp_torch._problem.instance import Instance
    from fjsp_torch._problem.stated import StatedRules

NOBODY = -1  # in place of a crew or an operator

Members = tuple[tuple[int, int], ...]  # the extra ticks and the number of each operator, sorted


class Crew(NamedTuple):
    """A crew as a reader states it. If it has no operators, the option needs nobody."""

    operators: Sequence[int]
    times: Sequence[Exact] | None = None  # of each; the option's own duration must be the least
    skill: str = ""


@dataclass(frozen=True, eq=False)
class Crews:
    """All crews of a shop, as flat arrays.

    An option's duration is that of its fastest operator, and the others take some ticks extra.
    Where skills go by machine, all options on a machine therefore have one crew.
    """

    first: Ints  # [crews + 1], where each crew's members begin
    operator: Ints  # [members], the fastest of a crew first
    extra: Ints  # [members], ticks

    @classmethod
    def of(cls, crews: Sequence[Members]) -> Crews:
        members = np.array([each for crew in crews for each in crew], np.int64).reshape(-1, 2)
        limits.require_at_most(len(members), limits.MAX_CREW_MEMBERS, "entries of who can run what")
        return cls(np.cumsum([0, *map(len, crews)]), members[:, 1].copy(), members[:, 0].copy())

    def scaled(self, factor: int) -> Crews:
        return replace(self, extra=self.extra * factor)

    def with_crew(self, operator: Ints, extra: Ints) -> Crews:
        """The crews with one more at the end. Its fastest member must be given first."""
        first = np.append(self.first, self.first[-1] + len(operator))
        return Crews(first, np.append(self.operator, operator), np.append(self.extra, extra))

    def members(self, crew: int) -> slice:
        """The crew's places in `operator` and `extra`."""
        return slice(0) if crew == NOBODY else slice(*self.first[crew : crew + 2].tolist())

    @cached_property
    def of_member(self) -> Ints:
        """[members], the crew of each."""
        return np.repeat(np.arange(len(self.first) - 1), np.diff(self.first))

    @cached_property
    def most_extra(self) -> Ints:
        """[crews + 1], the extra ticks of each crew's slowest member, and a last 0 for NOBODY."""
        return np.append(self.extra[self.first[1:] - 1], 0)

    def extra_of(self, crew: Ints, operator: Ints) -> Ints:
        """The operator's extra ticks, or -1 for one who is not in the crew."""
        keys, extra = self._by_key
        wanted = crew << 32 | operator
        place = np.searchsorted(keys[:-1], wanted)
        return np.where(keys[place] == wanted, extra[place], -1)

    @cached_property
    def _by_key(self) -> tuple[Ints, Ints]:
        keys = self.of_member << 32 | self.operator
        in_order = keys.argsort()
        return np.append(keys[in_order], -1), np.append(self.extra[in_order], -1)


def stated_crews(
    plain: Instance, stated: StatedRules, ticks: Callable[[Iterable[Exact]], Ints]
) -> dict[str, Any]:
    """The fields of `Rules` that hold crews, numbered in the order in which options use them."""
    if not (stated.machine_crew or stated.option_crew):
        return {}
    given = [Crew(()), *stated.machine_crew.values()]
    of_machine = np.zeros(plain.num_machines, np.int64)
    of_machine[list(stated.machine_crew)] = np.arange(1, len(given))
    source = of_machine[plain.option_machine]  # [options], a place in `given`
    if stated.option_crew:
        distinct = {id(crew): crew for crew in stated.option_crew.values()}
        place = {key: n for n, key in enumerate(distinct, len(given))}
        given += distinct.values()
        keys = plain.option_operation << 32 | plain.option_machine
        wanted = np.array([i << 32 | machine for i, machine in stated.option_crew])
        option = keys.searchsorted(wanted).clip(max=len(keys) - 1)
        places = np.array([place[id(crew)] for crew in stated.option_crew.values()])
        source[option[keys[option] == wanted]] = places[keys[option] == wanted]

    numbers: dict[Members, int] = {(): NOBODY}
    skills = {"": 0}
    crew, skill = np.zeros((2, len(given)), np.int64)
    used, first_use = np.unique(source, return_index=True)
    for n in used[first_use.argsort()].tolist():
        operators, times, name = given[n]
        durations = ticks(times or ())
        extra = (durations - durations.min()).tolist() if times else [0] * len(operators)
        members = tuple(sorted(set(zip(extra, operators, strict=True))))
        crew[n] = numbers.setdefault(members, len(numbers) - 1)
        skill[n] = skills.setdefault(name, len(skills))
    return {
        "crews": Crews.of(list(numbers)[1:]),
        "crew": crew[source],
        "skill": skill[source],
        "skill_names": tuple(skills),
    }
