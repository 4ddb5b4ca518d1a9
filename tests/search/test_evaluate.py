import numpy as np
import pytest
import torch
from hypothesis import given, settings
from hypothesis import strategies as st
from torch.nn.utils.rnn import pad_sequence
from torch.utils._python_dispatch import TorchDispatchMode

from fjsp_torch import InputError, InputWarning, Instance, Shops, dispatch, evaluate, generate, read
from fjsp_torch._ops.cuda.samples import EVERY_RESOURCE, EVERY_RULE
from tests.shops import random_assignments, seeds, shops

SHOP = Instance.from_jobs([[{0: 1.5, 1: 4}, {1: 2}], [{0: 3}]])
FIELDS = ("makespan", "objective_value", "assignment", "start", "end", "slack", "critical")


@given(shops(), seeds)
def test_each_assignment_gets_its_own_schedule(instance, seed):
    assignments = random_assignments(instance, 5, seed)
    built, searched = (evaluate(instance, assignments, inner, p=2) for inner in ("insa", "tsab"))
    assert (searched.makespan <= built.makespan).all()
    for i in range(len(searched)):
        assert np.array_equal(searched.schedule(i).assignment, assignments[i])
        assert searched.schedule(i).makespan == searched.makespan[i]


@pytest.mark.parametrize("backend", ["cpu", "torch"])
@pytest.mark.parametrize("kind", [list, np.array, torch.tensor])
def test_makespans_are_in_the_users_units(kind, backend):
    found = evaluate(SHOP, kind([[0, 1, 0], [1, 1, 0]]), backend=backend)
    assert found.makespan.tolist() == [4.5, 6]


def test_an_empty_batch_is_no_error():
    assert evaluate(SHOP, torch.zeros(0, 3, dtype=torch.int64)).makespan.shape == (0,)


@pytest.mark.parametrize("backend", ["cpu", "torch"])
@pytest.mark.parametrize(
    ("assignments", "message"),
    [
        ([[0, 1, 0], [0, 0, 0]], r"assignment\[1, 1\]: 0 is not an eligible machine"),
        ([0, 1, 0], r"expected shape \[any, 3\]"),
        ([[0.0, 1.0, 0.0]], "expected integers"),
        ([[0, 2**32 + 1, 0]], "does not fit"),
        ([[0, 1], [0]], "assignments: expected"),
    ],
)
def test_bad_assignments_are_named(assignments, message, backend):
    with pytest.raises(InputError, match=message):
        evaluate(SHOP, assignments, p=1, backend=backend)


def test_a_missed_pin_is_told_and_left_out_of_the_value():
    first = {"options": {"A": 5, "B": 9}}
    shop = read(
        {"machines": ["A", "B"], "jobs": [[first, {"options": {"A": 2}, "pin": {"start": 6}}]]}
    )
    with pytest.warns(InputWarning, match="1 of 2 schedules miss a pin .* in rows .1."):
        found = evaluate(shop, [[0, 0], [1, 0]])
    assert found.objective_value.tolist() == found.makespan.tolist() == [8, 11]


def test_an_order_is_timed_with_its_slack():
    found = evaluate(SHOP, [[0, 1, 0]] * 2, "none", start=[[0, 1, 2], [1, 2, 0]])
    assert found.start.tolist() == [[0, 1.5, 1.5], [3, 4.5, 0]]
    assert found.end.tolist() == [[1.5, 3.5, 4.5], [4.5, 6.5, 3]]
    assert found.slack.tolist() == [[0, 1, 0], [0, 0, 0]]
    assert found.critical.tolist() == [[True, False, True], [True] * 3]


def test_an_operation_that_comes_too_early_is_held_back():
    shop = Instance.from_jobs([[{0: 1}, {1: 2}], [{1: 3}]])
    found = evaluate(shop, [[0, 1, 1]] * 2, "none", start=[[0.5, 0.1, 0.3], [0.2, 0.1, 0.3]])
    assert found.start.tolist() == [[0, 3, 0], [0, 1, 3]]


@settings(max_examples=15)
@given(shops(), seeds)
def test_a_schedules_starts_give_it_back_and_no_search_makes_it_worse(instance, seed):
    first = evaluate(instance, random_assignments(instance, 3, seed), "insa")
    for inner in ("none", "insa"):
        again = evaluate(instance, first.assignment, inner, start=first.start).start
        # Operations of no duration that tie may be read in another order, which can save a wait.
        assert again.equal(first.start) or not instance.option_ticks.all()
        assert (again <= first.start).all()
    for inner in ("tsab", "tabu"):
        found = evaluate(instance, first.assignment, inner, start=first.start, steps=20)
        assert (found.makespan <= first.makespan).all()
        assert found.schedule(1).makespan == found.end[1].max() == found.makespan[1]
        assert found.critical.any(1).all()


@settings(max_examples=8)
@given(st.lists(shops(), min_size=2, max_size=4), seeds)
def test_a_batch_of_shops_gives_the_schedules_of_one_at_a_time(instances, seed):
    instances, rng = [*instances, SHOP], np.random.default_rng(seed)
    rows = [torch.tensor(random_assignments(shop, 1, seed)[0]) for shop in instances]
    assignments = pad_sequence(rows, batch_first=True, padding_value=99)
    times = rng.random(assignments.shape)
    for inner, start in [("insa", None), ("tabu", None), ("none", times), ("tsab", times)]:
        options = {"inner": inner, "steps": 30, "seed": seed}
        batch = evaluate(Shops(instances), assignments, start=start, p=3, **options)
        for i, (shop, row) in enumerate(zip(instances, rows, strict=True)):
            own = None if start is None else start[i : i + 1, : len(row)]
            alone = evaluate(shop, row[None], start=own, **options)
            assert batch.schedule(i) == alone.schedule(0)
            assert batch.makespan[i] == batch.objective_value[i] == alone.makespan
            for name in FIELDS[2:]:
                real, padding = getattr(batch, name)[i].tensor_split([len(row)])
                assert real.tolist() == getattr(alone, name)[0].tolist()
                assert (padding == (-1 if name == "assignment" else 0)).all()


def test_one_operator_call_serves_all_the_shops():
    class Counting(TorchDispatchMode):
        def __torch_dispatch__(self, operator, types, arguments=(), keywords=None):
            called.append(operator.namespace)
            return operator(*arguments, **keywords or {})

    called, batch = [], Shops([SHOP, generate(3, 2)] * 100)
    assignments = dispatch(batch).assignment
    with Counting():
        evaluate(batch, assignments)
    assert called.count("fjsp_torch") == 1


def test_tabu_changes_machines_and_follows_each_rows_seed():
    shop = generate(8, 4, options=(2, 4))
    assignments = random_assignments(shop, 1, 0).repeat(3, 0)
    found = evaluate(shop, assignments, "tabu", steps=200, seed=[5, 6, 5])
    assert found.start[0].equal(found.start[2]) and not found.start[0].equal(found.start[1])
    assert found.start[1].equal(evaluate(shop, assignments, "tabu", steps=200, seed=6).start[0])
    assert found.makespan.max() < evaluate(shop, assignments[:1], "tsab_full").makespan


@pytest.mark.filterwarnings("ignore:.*miss a pin")
@pytest.mark.parametrize("objective", ["makespan", "tardiness"])
@pytest.mark.parametrize(
    "rules",
    [{"due": (1, 2)}, EVERY_RULE, {"due": (1, 2), "ovens": 2}, EVERY_RULE | EVERY_RESOURCE],
    ids=["due dates", "rules", "ovens", "resources"],
)
def test_under_rules(rules, objective):
    shop = generate(8, 4, operations=(3, 4), **rules)
    first = evaluate(shop, random_assignments(shop, 3, 0), "insa", objective=objective)
    options = {"objective": objective, "steps": 300}
    better = evaluate(shop, first.assignment, "tabu", **options)
    assert (better._schedules.cost < first._schedules.cost).all()
    for row in range(3):
        assert better.schedule(row).end_ticks.tolist() == better.end[row].tolist()
    assert (better.end + better.slack <= better.makespan[:, None]).all()
    assert better.critical.any(1).all() and not better.critical.all()
    again = evaluate(shop, better.assignment, "none", start=better.start, **options)
    if "operators" not in rules:  # they are chosen anew
        assert again.start.equal(better.start)


@pytest.mark.parametrize("rows", [2, 11_000], ids=["in this thread", "in another"])
@pytest.mark.parametrize("objective", ["makespan", "flow_time"])
def test_autograd_takes_every_result(objective, rows):
    shop = Instance.from_jobs([[{0: 1, 1: 4}, {1: 2}], [{0: 3}]])
    found = evaluate(shop, torch.tensor([[0, 1, 0]] * rows), "insa", objective=objective, threads=1)
    for name in FIELDS:
        weight, values = torch.ones((), requires_grad=True), getattr(found, name)
        (weight * values).sum().backward()
        assert weight.grad == values.sum()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"inner": "none"}, "needs `start`"),
        ({"inner": "taboo"}, "inner: expected one of .*none, tabu"),
        ({"inner": {"name": "tabu", "tenure": 0}}, "inner.tenure"),
        ({"start": [0, 1, 2]}, r"start: expected numbers of shape \[2, 3\]"),
        ({"start": [[0, 1, 2], [0, np.nan, 1]]}, r"start\[1, 1\]: nan"),
        ({"steps": -1}, "steps: expected"),
        ({"inner": "tabu", "seed": [1, 2, 3]}, r"seed: expected a number or shape \[2\]"),
        ({"objective": "flow_time"}, "only the makespan"),
        ({"backend": "torch"}, "one shop at a time"),
        ({"assignments": [[0, 1, 0]]}, r"expected shape \[2, 3\]"),
        ({"assignments": [[0, 1, 0], [0, 0, 0]]}, r"assignment\[1, 1\]: 0 is not an eligible"),
        ({"assignments": [[0, 1, 0], [0, 0, 0]], "inner": "tabu"}, r"assignment\[1, 1\]"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        evaluate([SHOP, SHOP], **{"assignments": [[0, 1, 0]] * 2} | options)
