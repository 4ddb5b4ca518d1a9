"""The dispatching rules, against a plain statement of them."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fjsp_torch import InputError, Shops, dispatch, generate, read, solve
from fjsp_torch._ops.cuda.samples import EVERY_RESOURCE, EVERY_RULE
from tests.shops import shops

# From what is left of a job, and the time since which it has waited. The least goes first.
RULES = {
    "spt": lambda left, ready: min(left[0].values()),
    "mwkr": lambda left, ready: -sum(Fraction(sum(o.values()), len(o)) for o in left),
    "mor": lambda left, ready: -len(left),
    "fifo": lambda left, ready: ready,
}
every_rule = pytest.mark.parametrize("rule", RULES)


def by_hand(shop, rule):
    """Each operation's machine and start."""
    left = [
        [{m: round(time * 10**shop.decimals) for m, time in options.items()} for options in job]
        for job in shop.to_jobs()
    ]
    ready, free, placed = [0] * len(left), [0] * shop.num_machines, [[] for _ in left]

    def urgency(job):
        soonest = max(ready[job], min(free[machine] for machine in left[job][0]))
        return soonest, RULES[rule](left[job], ready[job])

    while any(left):
        job = min((job for job in range(len(left)) if left[job]), key=urgency)
        options = left[job].pop(0)
        end, machine = min((max(ready[job], free[m]) + ticks, m) for m, ticks in options.items())
        placed[job].append((machine, end - options[machine]))
        ready[job] = free[machine] = end
    return [pair for job in placed for pair in job]


@every_rule
@settings(max_examples=12)
@given(st.lists(shops(), min_size=1, max_size=3))
def test_a_rule_does_what_it_says_alone_and_in_a_batch(rule, instances):
    batch = dispatch(Shops(instances), rule)
    for row, shop in enumerate(instances):
        found = batch.schedule(row)
        assert list(zip(found.assignment, found.start_ticks, strict=True)) == by_hand(shop, rule)
        assert dispatch(shop, rule).schedule(0) == found


@pytest.mark.parametrize(("rule", "first"), [("spt", 1), ("mwkr", 2), ("mor", 3), ("fifo", 4)])
def test_under_rules_each_takes_its_own_from_a_queue(rule, first):
    def job(release, *durations):
        steps = [{"A" if step == 0 else "B": time} for step, time in enumerate(durations)]
        return {"release": release, "operations": [{"options": options} for options in steps]}

    jobs = [job(0, 10), job(4, 1), job(3, 30), job(2, 2, 2, 2), job(1, 5)]
    shop = read({"machines": ["A", "B"], "jobs": jobs})
    assert dispatch(shop, rule).start[0, shop.first_operation[first]] == 10


@pytest.mark.filterwarnings("ignore:.*miss")
@pytest.mark.parametrize("rules", [{}, EVERY_RULE, EVERY_RULE | EVERY_RESOURCE])
def test_as_a_search(rules):
    shop = generate(6, 4, **rules)
    for rule in RULES:
        result = solve(shop, search={"name": "dispatch", "rule": rule}, threads=1)
        assert (result.schedule, result.search) == (dispatch(shop, rule).schedule(0), "dispatch")


def test_an_unknown_rule_is_named():
    with pytest.raises(InputError, match="rule: expected one of spt, mwkr, mor, fifo"):
        dispatch(generate(2, 2), "edd")
    with pytest.raises(InputError, match=r"search\.rule: expected one of"):
        solve(generate(2, 2), search={"name": "dispatch", "rule": 1})
