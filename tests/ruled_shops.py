"""Small awkward shops with rules in any mix, for property tests."""

import numpy as np
from hypothesis import strategies as st

from fjsp_torch import Instance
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
    """They may overlap, touch, be empty or begin at 0, and machines may share them."""

    def calendar():
        begins = rng.integers(5 * unit, size=rng.integers(5) + 1).tolist()
        return [[begin, begin + int(rng.integers(unit + 1))] for begin in begins]

    shared = calendar()
    for machine in _some(rng, range(plain.num_machines), 0.8):
        stated.breaks[machine] = shared if rng.random() < 0.4 else calendar()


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
