"""The quality benchmark on shops with operators, ovens and longest waits."""

import json
import runpy

import pytest

from fjsp_torch import Instance, Result, Schedule, generate, read, write
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.stated import StatedRules, with_rules
from fjsp_torch.bench import _cases, _pyjobshop, _trials
from tests.bench.tables import table

SETTING = {"time_limit": 60, "workers": 1, "seed": 0}
SIZES = {"workers": 24, "skills": 17, "operators": 26, "ovens": 25, "waits": 29, "people": 3}


@pytest.fixture
def folder(tmp_path):
    """A folder of sets, with one shop in the workers layout."""
    (tmp_path / "sets/workers").mkdir(parents=True)
    (tmp_path / "sets/workers/Tiny.fjs").write_text("2 2 1\n1 1 1 1 1 4\n1 1 2 1 1 6\n")
    (tmp_path / "sets/best.csv").write_text("set,name,lower_bound,best_known\nworkers,Tiny,,8\n")
    return tmp_path


def test_the_sets_are_those_of_the_folder(public_resources, public_instances):
    _cases.use_resources(public_resources)
    assert {name: len(_cases.names([name])) for name in SIZES} == SIZES
    assert not set(_cases.names(["resources"])) & set(_cases.names(["rules"]))
    pool = rules_of(_cases.case("ft06_p4").load(None))
    assert (pool.crews.operator.tolist(), set(pool.crew)) == ([0, 1, 2, 3], {0})
    waits = rules_of(_cases.case("ft06_w0.5").load(None)).max_wait
    assert waits[:7].tolist() == [2] * 5 + [NEVER, 3]  # the two jobs' work is 26 and 47
    people, works = (rules_of(_cases.case(name).load(None)) for name in ("people_60", "works_60"))
    assert (people.has_operators, people.has_loads, works.has_loads) == (True, False, True)


def test_a_staffed_plant_differs_only_by_an_operator_at_each_machine():
    plant, staffed = (_cases.case(name).load(None) for name in ("plant_300", "plant_300_staffed"))
    rules = rules_of(staffed)
    assert set(rules.in_force) == {*rules_of(plant).in_force, "operators"}
    assert staffed.to_jobs() == plant.to_jobs()
    assert rules.crews.operator[rules.crew].tolist() == staffed.option_machine.tolist()


def test_the_best_known_value_comes_from_the_folder(bench, folder, monkeypatch):
    monkeypatch.setattr(_pyjobshop, "solve_apart", _pyjobshop.solve)
    _, report, _ = bench("quality workers --solvers pyjobshop --resources", str(folder))
    assert table(report.split("\n\n")[0])[1:] == [
        ["tiny_workers", "8", "10"],
        ["mean gap", "", "25.00%"],
    ]


@pytest.mark.parametrize(("word", "lacking"), [("ovens", "best.csv"), ("works_60", "works.py")])
def test_what_the_folder_lacks_is_named(bench, folder, word, lacking):
    status, _, notes = bench(f"quality {word} --solvers memetic --resources", str(folder))
    assert status == 2 and lacking in notes and "--resources" in notes


def test_a_result_with_a_miss_is_shown_as_such_and_has_no_gap(bench, folder, monkeypatch):
    shop = with_rules(Instance.from_jobs([[{0: 2}, {0: 2}]]), StatedRules(max_wait={0: 0}))
    late = Result(Schedule(shop, [0, 0], [0, 3]), 4, "time_limit", 1, 1, 1, "", "", 0, ((1, 1, 5),))
    monkeypatch.setattr(_trials, "solve", lambda *_, **__: late)
    _, report, notes = bench("quality workers --solvers memetic --resources", str(folder))
    assert table(report.split("\n\n")[0])[1:] == [
        ["tiny_workers", "8", "1 unmet"],
        ["mean gap", "", "none"],
    ]
    assert "5, with 1 longest wait unmet" in notes
    assert not (folder / "records").exists()


def test_the_report_says_what_pyjobshop_has_no_model_of(bench, tmp_path):
    write(generate(2, 2, ovens=1, operators=1, shifts=(1, 2)), path := tmp_path / "shop.json")
    _, report, _ = bench("quality", str(path), "--solvers", "pyjobshop")
    assert table(report)[1][-1] == "not modelled"
    assert "not modelled (handovers, loads)" in report


@pytest.mark.parametrize(
    ("options", "makespan"),
    [
        ([{"A": 5, "B": 5}] * 3, 10),  # a pool
        ([{"A": 5, "B": 9}, {"A": 3}, {"B": 2, "A": 1}], 8),
    ],
)
def test_pyjobshop_plans_operators(options, makespan, public_resources, tmp_path):
    jobs = [[{f"M{n}": given}] for n, given in enumerate(options)]
    shop = read({"operators": ["A", "B"], "jobs": jobs})
    schedule, remark = _pyjobshop.solve(shop, Objective.of(shop), **SETTING)
    assert (schedule.makespan, remark) == (makespan, None)
    write(shop, tmp_path / "shop.json")
    faults = runpy.run_path(public_resources / "check_shop.py")["faults"]
    result = {"makespan": makespan, "schedule": schedule.rows()}
    assert faults(json.loads((tmp_path / "shop.json").read_text()), result) == []


def test_pyjobshop_keeps_a_longest_wait():
    plain = Instance.from_jobs([[{0: 10}, {1: 10}]])
    shop = with_rules(plain, StatedRules(max_wait={0: 5}, earliest={1: 100}))
    schedule, _ = _pyjobshop.solve(shop, Objective.of(shop), **SETTING)
    assert 85 <= schedule.start_ticks[0] <= 90 and schedule.makespan == 110
