"""Small awkward shops with rules in any mix, for property tests."""

from decimal import Decimal

import numpy as np
from hypothesis import strategies as st

from fjsp_torch import Instance
from fjsp_torch._problem.crews import Crew
from fjsp_torch._problem.stated import Changeover, StatedRules, with_rules
from tests.shops import seeds, shops


@st.composite
def ruled_shops(draw, jobs=6, operations=5, machines=4, *, kinds=None, most=None):
    """A shop of `shops` with some of KINDS (or all of `kinds`), and at most `most` operations."""
    plain = draw(shops(jobs, operations, machines))
    rng = np.random.default_rng(draw(seeds))
    if most:
        plain = _trimmed(plain, most)
    if kinds is None:
        share = rng.choice([0.25, 0.6, 1])
        kinds = [kind for kind in KINDS if rng.random() < share]
    stated = StatedRules()
    unit = max(2, int(plain.option_ticks.max()))  # keeps the rules' times near the durations
    for kind in kinds:
        KINDS[kind](stated, plain, rng, unit)
    return with_rules(plain, stated)


def tiny_ruled_shops(kinds=None):
    """Shops that `brute_force.optimum` solves in a moment."""
    return ruled_shops(3, 3, 3, kinds=kinds, most=5) | ruled_shops(5, 2, 2, kinds=kinds, most=5)


def resource_shops(jobs=6, operations=5, machines=4, *, kinds=None, without=()):
    """The strategy that draws a `resource_shop`."""
    sizes = jobs, operations, machines
    return seeds.map(lambda seed: resource_shop(seed, *sizes, kinds=kinds, without=without))


def tiny_resource_shops(kinds=None, without=()):
    return seeds.map(lambda seed: tiny_resource_shop(seed, kinds, without))


def tiny_resource_shop(seed, kinds=None, without=()):
    """One that `brute_force_ticks.best_plan` solves in a moment."""
    return resource_shop(seed, 3, 3, 3, kinds=kinds, without=without, most=4, longest=3)


def resource_shop(
    seed, jobs=6, operations=5, machines=4, *, kinds=None, without=(), most=None, longest=9
):
    """A shop with some of KINDS and RESOURCE_KINDS (or all of `kinds`), but none of `without`.

    It has at most `most` operations. JSON can state it if it is without "work begun".
    """
    rng = np.random.default_rng(seed)
    machines = int(rng.integers(machines, size=2).max()) + 1
    durations = [0] * rng.choice([0, 0, 1, longest]) + [*range(1, longest + 1)]
    flexibility = rng.integers(machines) + 1

    def operation():
        eligible = rng.choice(machines, rng.integers(flexibility) + 1, replace=False)
        return {int(machine): int(rng.choice(durations)) for machine in eligible}

    lengths = rng.integers(operations, size=rng.integers(jobs, size=3).max() + 1) + 1
    plain = Instance.from_jobs(
        [[operation() for _ in range(n)] for n in lengths], machines=machines
    )
    if most:
        plain = _trimmed(plain, most)
    known = KINDS | RESOURCE_KINDS
    if kinds is None:
        kinds = _some(rng, KINDS, rng.choice([0.1, 0.4, 1]))
        kinds += _some(rng, RESOURCE_KINDS, rng.choice([0.3, 0.6, 1]))
    assert {*kinds, *without} <= known.keys()
    stated = StatedRules()
    for kind, add in known.items():  # in this order, since the later ones build on the earlier
        if kind in kinds and kind not in without:
            add(stated, plain, rng, max(2, int(plain.option_ticks.max())))
    return with_rules(plain, stated)


def _trimmed(plain, most):
    jobs = plain.to_jobs()[:most]
    while sum(map(len, jobs)) > most:
        max(jobs, key=len).pop()
    return Instance.from_jobs(jobs, machines=plain.num_machines)


def _some(rng, among, share=0.5):
    return [each for each in among if rng.random() < share]


def _times(rng, count, longest, share=0.5):
    return {place: int(rng.integers(longest + 1)) for place in _some(rng, range(count), share)}


def _releases(stated, plain, rng, unit):
    stated.release = _times(rng, plain.num_jobs, 2 * unit)


def _due_dates(stated, plain, rng, unit):
    due = _times(rng, plain.num_jobs, 4 * unit, 0.85)
    stated.due = {job: time - unit // 2 for job, time in due.items()}


def _weights(stated, plain, rng, unit):
    stated.weight = _times(rng, plain.num_jobs, 4, 0.7)


def _graphs(stated, plain, rng, unit):
    """Arcs follow a shuffled order, so a predecessor may well be listed later."""
    for job in _some(rng, range(plain.num_jobs), 0.8):
        order = rng.permutation(range(*plain.first_operation[job : job + 2])).tolist()
        stated.after |= {later: _some(rng, order[:place]) for place, later in enumerate(order)}


def _assemblies(stated, plain, rng, unit):
    order = rng.permutation(plain.num_jobs).tolist()
    stated.parts = {job: _some(rng, order[:place], 0.3) for place, job in enumerate(order)}


def _lags(stated, plain, rng, unit):
    stated.lag = _times(rng, plain.num_operations, unit)


def _changeovers(stated, plain, rng, unit):
    """Entries of every kind, often 0 and sometimes long, which breaks the triangle inequality."""
    named = ["a", "b", "c"][: rng.integers(1, 4)]
    with_family = _some(rng, range(plain.num_operations), rng.choice([0, 0.7, 1]))
    stated.family = {operation: str(rng.choice(named)) for operation in with_family}
    of_jobs = {plain.job_names[j] for i, j in enumerate(plain.job) if i not in stated.family}
    families = sorted(of_jobs | set(stated.family.values()))
    machines = range(plain.num_machines)
    stated.machine_family = {m: str(rng.choice([*families, "z"])) for m in _some(rng, machines)}

    def one_or_any(among):
        return None if rng.random() < 0.3 else among[rng.integers(len(among))]

    def time():
        return int(rng.choice([0, 1, rng.integers(unit) + 1, 3 * unit]))

    stated.changeovers = [Changeover(None, None, None, time())] if rng.random() < 0.5 else []
    stated.changeovers += [
        Changeover(one_or_any(machines), one_or_any(families), one_or_any(families), time())
        for _ in range(rng.integers(2 * len(families) ** 2) + 1)
    ]


def _breaks(stated, plain, rng, unit):
    shared = _calendar(rng, unit)
    for machine in _some(rng, range(plain.num_machines), 0.8):
        stated.breaks[machine] = shared if rng.random() < 0.4 else _calendar(rng, unit)


def _calendar(rng, unit):
    """Its breaks may overlap, touch, be empty or begin at 0."""
    begins = rng.integers(5 * unit, size=rng.integers(5) + 1).tolist()
    return [[begin, begin + int(rng.integers(unit + 1))] for begin in begins]


def _no_pauses(stated, plain, rng, unit):
    stated.pauses = dict.fromkeys(_some(rng, range(plain.num_operations), 0.4), False)


def _work_begun(stated, plain, rng, unit):
    stated.earliest = _times(rng, plain.num_operations, 2 * unit, 0.25)
    stated.machine_ready = _times(rng, plain.num_machines, 2 * unit)


KINDS = {
    "releases": _releases,
    "due dates": _due_dates,
    "weights": _weights,
    "graphs": _graphs,
    "assemblies": _assemblies,
    "lags": _lags,
    "changeovers": _changeovers,
    "breaks": _breaks,
    "no pauses": _no_pauses,
    "work begun": _work_begun,
}


def _eligible(plain, operation):
    return plain.option_machine[slice(*plain.first_option[operation : operation + 2])].tolist()


def _crew(stated, rng):
    """Some of the shop's operators, who are hired on first use."""
    stated.operators = stated.operators or [f"P{n + 1}" for n in range(rng.choice([1, 2, 2, 3]))]
    everyone = range(len(stated.operators))
    return _some(rng, everyone, 0.7) or [int(rng.choice(everyone))]


def _operators(stated, plain, rng, unit):
    for machine in _some(rng, range(plain.num_machines), 0.8):
        stated.machine_crew[machine] = Crew(_crew(stated, rng))


def _own_speeds(stated, plain, rng, unit):
    for option in _some(rng, range(len(plain.option_machine))):
        crew = _crew(stated, rng)
        extra = rng.choice([0, 0, 1, unit], len(crew))
        times = (plain.option_ticks[option] + extra - extra.min()).tolist()
        place = int(plain.option_operation[option]), int(plain.option_machine[option])
        stated.option_crew[place] = Crew(crew, times)


def _shifts(stated, plain, rng, unit):
    """Often one operator comes just as another goes, which calls for a handover."""
    change = int(rng.integers(2 * unit)) + 1
    shifts = [[change, change + 2 * unit]], [[0, change]]
    for operator in _some(rng, range(len(stated.operators)), 0.8):
        is_on_shift = rng.random() < 0.5
        stated.operator_breaks[operator] = (
            shifts[operator % 2] if is_on_shift else _calendar(rng, unit)
        )


def _attendance(stated, plain, rng, unit):
    stated.attended = _times(rng, plain.num_operations, rng.choice([1, unit]))


def _tools(stated, plain, rng, unit):
    stated.tools = [f"T{n + 1}" for n in range(rng.integers(2) + 1)]
    tools = range(len(stated.tools))
    stated.tool_count = {tool: int(rng.choice([1, 1, 2, 3])) for tool in tools}
    stated.needs = {i: some for i in range(plain.num_operations) if (some := _some(rng, tools))}


def _loads(stated, plain, rng, unit):
    """Most operations in an oven get one family, or few could share a load."""
    ovens = _some(rng, range(plain.num_machines), 0.4) or [int(plain.option_machine[0])]
    stated.capacity = {machine: int(rng.integers(4)) + 1 for machine in ovens}
    for i in range(plain.num_operations):
        if room := [stated.capacity[m] for m in _eligible(plain, i) if m in ovens]:
            stated.size[i] = int(rng.choice([1, rng.integers(min(room)) + 1]))
            if rng.random() < 0.8:
                stated.family[i] = "a"


def _unlimited(stated, plain, rng, unit):
    others = [m for m in range(plain.num_machines) if m not in stated.capacity]
    stated.unlimited = dict.fromkeys(_some(rng, others, 0.4), True)
    stated.changeovers = [one for one in stated.changeovers if one.machine not in stated.unlimited]


def _overlaps(stated, plain, rng, unit):
    for i in _some(rng, range(plain.num_operations), 0.6):
        stated.overlap[i] = Decimal(str(rng.choice(["0.01", "0.25", "0.5", "0.6", "1"])))


def _longest_waits(stated, plain, rng, unit):
    """Most leave room for the lag, so that they can be kept."""
    for i, wait in _times(rng, plain.num_operations, rng.choice([0, unit]), 0.6).items():
        stated.max_wait[i] = wait + (stated.lag.get(i, 0) if rng.random() < 0.9 else 0)


def _own_releases(stated, plain, rng, unit):
    stated.earliest |= _times(rng, plain.num_operations, 2 * unit, 0.25)


def _pins(stated, plain, rng, unit):
    for i in _some(rng, range(plain.num_operations), 0.3):
        parts = rng.choice(["machine", "start", "machine and start"])
        if "machine" in parts:
            stated.pin_machine[i] = int(rng.choice(_eligible(plain, i)))
        if "start" in parts:
            stated.pin_start[i] = int(rng.integers(4 * unit + 1))


RESOURCE_KINDS = {
    "operators": _operators,
    "own speeds": _own_speeds,
    "shifts": _shifts,  # of the operators that the two kinds above hire
    "attendance": _attendance,
    "tools": _tools,
    "loads": _loads,
    "unlimited machines": _unlimited,
    "overlaps": _overlaps,
    "longest waits": _longest_waits,
    "own releases": _own_releases,
    "pins": _pins,
}
