"""A routing's operation on the real machines: its times there, and who can do it."""

from collections import defaultdict

from fjsp_torch._formats.place import listed, quoted
from fjsp_torch._formats.tables.labels import Names
from fjsp_torch._formats.tables.rows.routing import Operation
from fjsp_torch._formats.tables.shop.facts import Facts
from fjsp_torch._formats.tables.shop.scale import Scale
from fjsp_torch._formats.tables.shop.staff import Staff
from fjsp_torch._formats.tables.shop.steps import Duty, Recipe
from fjsp_torch._formats.tables.shop.work import Timing
from fjsp_torch._problem.crews import Crew


def make_recipe(
    operation: Operation, machines: Names[list[str]], facts: Facts, staff: Staff, scale: Scale
) -> Recipe:
    """Resolve an operation's work centres to machines.

    A machine's own row wins over its centre's.
    """
    groups = [
        ([name] if (group := machines.get(name)) is None else group, name)
        for name in operation.options
    ]
    groups.sort(key=lambda pair: -len(pair[0]))
    timings: dict[str, Timing] = {}
    for group, name in groups:
        timings.update(dict.fromkeys(group, facts.work.timing(operation.options[name], scale)))
    if not timings:
        raise facts.table.place.row(operation.rows[0]).error(
            f"no machine can run {quoted(operation.name)}: "
            f"the count of {listed(operation.options)} is 0"
        )
    if paces := facts.plant.paces:
        timings = {m: facts.work.at_pace(each, paces.get(m), scale) for m, each in timings.items()}
    recipe = Recipe(operation, facts.settings.of(operation, scale), timings, {}, {})
    if staff.names:
        others = defaultdict(list)
        for name, option in operation.with_others:
            others[name].append(facts.work.timing(option, scale))
        for machine, name in {machine: name for group, name in groups for machine in group}.items():
            further = (facts.work.at_pace(each, paces.get(machine), scale) for each in others[name])
            _add_duty(recipe, machine, [timings[machine], *further], staff)
    return recipe


def _add_duty(recipe: Recipe, machine: str, timings: list[Timing], staff: Staff) -> None:
    """Note who can run the step on a machine. Several rows give different operators' times."""
    duties = [(duty, timing) for timing in timings if (duty := staff.duty(machine, timing.row))]
    if len(duties) == 1:
        recipe.duties[machine], recipe.timings[machine] = duties[0]
    elif duties:
        speeds = {n: timing for duty, timing in duties for n in duty.crew.operators}
        stays = any(duty.stays for duty, _ in duties)
        recipe.duties[machine] = Duty(Crew(tuple(speeds)), stays)
        recipe.speeds[machine] = speeds
