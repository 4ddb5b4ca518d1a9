"""An oven's loads: each operation leads one, or joins one that is at least as long."""

from collections.abc import Iterator

from fjsp_torch._problem.rules import Rules
from fjsp_torch._search.exact.cpsat.modes import Mode
from fjsp_torch._search.exact.cpsat.variables import Variables, weighted_sum


def add_loads(new: Variables, rules: Rules, modes: list[Mode]) -> Iterator[None]:
    """Fills in `leads` and `followers` for the modes of one oven, in small steps."""
    cp, modes = new.cp, sorted(modes, key=lambda mode: -mode.ticks)
    hinted_leader: dict[int, Mode] = {}  # by the start of its load
    for place, mode in enumerate(modes):
        is_hinted = new.hinted(mode.chosen)
        hinted = hinted_leader.setdefault(mode.start.hinted, mode) if is_hinted else None
        mode.leads = new.flag(hinted is mode)
        places = [mode.leads]
        for leader in modes[:place]:
            if leader.operation == mode.operation:
                continue
            # It holds the oven for no time, but what starts with it is its load.
            if not mode.ticks:
                apart = mode.start.variable != leader.start.variable
                cp.add(apart).only_enforce_if(mode.leads, leader.leads)
            lacks_operator = mode.operators and not leader.operators and leader.ticks
            if lacks_operator and rules.attended[mode.operation]:
                continue
            if rules.family[leader.operation] == rules.family[mode.operation]:
                joins = new.flag(hinted is leader)
                cp.add_implication(joins, leader.leads)
                cp.add(mode.start.variable == leader.start.variable).only_enforce_if(joins)
                cp.add(mode.end.variable == leader.end.variable).only_enforce_if(joins)
                leader.followers.append((mode, joins))
                places.append(joins)
        cp.add_exactly_one([*places, ~mode.chosen])
        yield
    for leader in modes:
        sizes = [(is_in, int(rules.size[mode.operation])) for mode, is_in in leader.load]
        cp.add(weighted_sum(sizes) <= int(rules.capacity[leader.machine]))
