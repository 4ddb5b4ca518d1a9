import json
import random

import numpy as np
import pytest

from fjsp_torch import InputError, generate, read
from fjsp_torch._formats.nested import to_nested
from fjsp_torch._problem.instance import rules_of

RULES = {
    "releases": {"releases": (1, 30)},
    "due dates": {"due": (1.2, 2), "weights": (1, 4)},
    "precedence graphs": {"branches": 0.3, "assemblies": 0.3},
    "lags": {"lags": (0, 3)},
    "changeovers": {"changeovers": (1, 5), "families": 3},
    "breaks": {"breaks": (3, 9), "no_pause": 0.2},
}
EVERY_RULE = {key: value for keywords in RULES.values() for key, value in keywords.items()}
MORE_RULES = {
    "overlaps": {"overlaps": 0.3},
    "longest waits": {"max_waits": (0, 30)},
    "pins": {"pins": 0.1},
    "releases": {"operation_releases": (0, 50)},
    "unlimited machines": {"unlimited": 1},
    "loads": {"ovens": 1},
    "operators": {"operators": 3, "shifts": (5, 30), "speeds": (1, 2), "unattended": 0.3},
    "tools": {"tools": 2},
}
EVERY_OTHER = {key: value for keywords in MORE_RULES.values() for key, value in keywords.items()}


def test_the_seed_decides_the_shop():
    assert generate(6, 4, seed=3) == generate(6, 4, seed=3) != generate(6, 4, seed=4)


def test_covers_each_range_with_both_its_ends():
    instance = generate(60, 7, operations=(2, 4), options=(2, 5), durations=(0, 3))
    assert (instance.num_jobs, instance.num_machines) == (60, 7)
    assert set(np.diff(instance.first_operation)) == {2, 3, 4}
    assert set(np.diff(instance.first_option)) == {2, 3, 4, 5}
    assert set(instance.option_ticks) == {0, 1, 2, 3}
    assert set(instance.option_machine) == set(range(7))


def test_options_are_capped_by_the_machines():
    assert generate(3, 2, options=(5, 9)).flexibility == 2


def test_unused_machines_still_count():
    assert generate(1, 50, operations=(1, 1)).num_machines == 50


@pytest.mark.parametrize(
    "wrong",
    [
        {"jobs": 0},
        {"machines": 0},
        {"machines": 2.5},
        {"operations": 5},
        {"durations": (0.5, 2)},
        {"operations": (0, 3)},
        {"operations": (4, 3)},
        {"options": (0, 1)},
        {"durations": (-1, 5)},
        {"durations": (5, 1)},
        {"releases": (-1, 5)},
        {"releases": (0, 10**30)},
        {"due": 1.5},
        {"due": (2, 1.5)},
        {"due": (1, float("inf"))},
        {"lags": (0.5, 1)},
        {"families": 0},
        {"no_pause": 1.5},
        {"branches": "some"},
        {"operators": -1},
        {"skills": (2, 1)},
        {"speeds": (0, 1), "operators": 1},
        {"shifts": (1, 2)},
        {"unattended": 0.5},
        {"tools": 1.5},
        {"pins": 2},
    ],
    ids=str,
)
def test_a_bad_range_is_named(wrong):
    with pytest.raises(InputError, match=f"^{next(iter(wrong))}: "):
        generate(**{"jobs": 2, "machines": 2} | wrong)


def test_numpys_integers_give_the_same_shop():
    assert generate(np.int64(3), np.int64(2), seed=np.int64(5)) == generate(3, 2, seed=5)


@pytest.mark.parametrize(("kind", "keywords"), [*RULES.items(), *MORE_RULES.items()])
def test_a_rule_comes_alone_and_leaves_the_jobs(kind, keywords):
    plain, ruled = generate(12, 3, seed=2), generate(12, 3, seed=2, **keywords)
    assert plain._rules is None
    assert rules_of(ruled).in_force == (kind,)
    assert ruled.to_jobs() == plain.to_jobs()
    assert read(to_nested(ruled)) == ruled


def test_rules_mix_and_keep_to_their_ranges():
    rules = rules_of(generate(60, 4, **EVERY_RULE))
    assert rules.in_force == tuple(RULES)
    assert (set(rules.weight), set(rules.lag)) == ({1, 2, 3, 4}, {0, 1, 2, 3})
    assert set(rules.changeovers.entries[:, 3]) == {1, 2, 3, 4, 5}
    assert (len(rules.family_names), len(rules.changeovers.entries)) == (3, 4 * 3 * 2)
    assert set(np.diff(rules.calendars.breaks(0)).ravel()) == set(range(3, 10))
    assert 0.1 < 1 - rules.pauses.mean() < 0.3
    assert len(rules.precedence.between) > 0
    assert (rules.release == rules_of(generate(60, 4, releases=(1, 30))).release).all()


@pytest.mark.parametrize("seed", range(20))
def test_every_mix_comes_back_from_json(seed):
    rng = random.Random(seed)
    groups = [
        keywords for keywords in (*RULES.values(), *MORE_RULES.values()) if rng.random() < 0.7
    ]
    keywords = {key: value for group in groups for key, value in group.items()}
    keywords |= {"skills": (0, 3), "speeds": keywords.get("speeds") if seed % 2 else None}
    shop = generate(5, 4, seed=seed, **keywords)
    assert read(json.loads(json.dumps(to_nested(shop)))) == shop


def test_people_and_processes_keep_to_their_ranges():
    rules = rules_of(generate(40, 12, **EVERY_RULE | EVERY_OTHER))
    assert set(rules.in_force) == {*RULES, *MORE_RULES}
    assert set(np.diff(rules.crews.first)) == {1, 2, 3}
    assert 0 < rules.crews.extra.max() <= 20
    assert set(rules.max_wait - rules.lag) == set(range(31))
    assert (np.flatnonzero(rules.capacity).tolist(), set(rules.size)) == ([0], {1, 2, 3, 4})
    assert np.flatnonzero(rules.unlimited).tolist() == [11]


def test_a_machine_cannot_be_both_an_oven_and_unlimited():
    with pytest.raises(InputError, match="2 and 1 are more than the 2 machines"):
        generate(2, 2, ovens=2, unlimited=1)


def test_a_job_is_due_a_multiple_of_its_work_after_its_release():
    shop = generate(5, 2, operations=(3, 3), durations=(4, 4), releases=(7, 7), due=(1.5, 1.5))
    assert rules_of(shop).due.tolist() == [7 + 18] * 5


def test_too_many_changeovers_are_refused_before_they_are_drawn():
    with pytest.raises(InputError, match="changeovers are more than the limit"):
        generate(500, 100, operations=(1, 1), changeovers=(1, 2), families=10_000)
