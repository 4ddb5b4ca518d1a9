"""The operators, tools and ovens of a random shop. `generate` says what each setting means."""

from random import Random

import numpy as np

from fjsp_torch._problem import limits
from fjsp_torch._problem.crews import Crew
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.stated import StatedRules

Range = tuple[int, int]  # inclusive

_LARGEST_SIZE = 4  # and the least capacity, so that every operation fits in every oven


def train(stated: StatedRules, plain: Instance, rng: Random, count: int, skills: Range) -> None:
    limits.require_at_most(count, limits.MAX_OPERATORS, "operators")
    stated.operators = [f"W{number}" for number in range(1, count + 1)]
    for machine in range(plain.num_machines):
        able = rng.sample(range(count), min(rng.randint(*skills), count))
        stated.machine_crew[machine] = Crew(able)


def set_speeds(
    stated: StatedRules, plain: Instance, rng: Random, between: tuple[float, float]
) -> None:
    """Give the operators speeds. A machine's fastest takes the duration that was drawn."""
    speed = [rng.uniform(*between) for _ in stated.operators]
    options = np.column_stack([plain.option_operation, plain.option_machine, plain.option_ticks])
    for operation, machine, ticks in options.tolist():
        if able := stated.machine_crew[machine].operators:
            fastest = max(speed[operator] for operator in able)
            times = [min(ticks * (fastest / speed[each]), limits.MAX_TOTAL_TICKS) for each in able]
            stated.option_crew[operation, machine] = Crew(able, list(map(round, times)))


def leave_unattended(stated: StatedRules, plain: Instance, rng: Random, share: float) -> None:
    shortest = np.minimum.reduceat(plain.option_ticks, plain.first_option[:-1])
    for operation, ticks in enumerate(shortest.tolist()):
        if rng.random() < share:
            stated.attended[operation] = rng.randint(0, ticks // 2)


def hand_out_tools(stated: StatedRules, plain: Instance, rng: Random, kinds: int) -> None:
    limits.require_at_most(kinds, limits.MAX_TOOLS, "tools")
    stated.tools = [f"T{number}" for number in range(1, kinds + 1)]
    stated.tool_count = {tool: rng.randint(1, 2) for tool in range(kinds)}
    for operation in range(plain.num_operations):
        if needed := rng.choices((0, 1, 2), (6, 3, 1))[0]:
            stated.needs[operation] = rng.sample(range(kinds), min(needed, kinds))


def build_ovens(stated: StatedRules, plain: Instance, rng: Random, count: int) -> None:
    stated.capacity = {m: rng.randint(_LARGEST_SIZE, 3 * _LARGEST_SIZE) for m in range(count)}
    stated.size = {i: rng.randint(1, _LARGEST_SIZE) for i in range(plain.num_operations)}
