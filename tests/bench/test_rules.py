import csv
import json
import runpy

from hypothesis import given, settings
from hypothesis import strategies as st

from fjsp_torch import Instance, generate, read, solve, write
from fjsp_torch._problem.bounds import cost_bound
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.stated import Changeover, StatedRules, with_rules
from fjsp_torch.bench import _cases, _pyjobshop, _trials
from fjsp_torch.bench._journal import Journal, Run, Trial
from tests.bench.tables import table
from tests.brute_force import optimum
from tests.formats.support import read_schedule
from tests.ruled_shops import KINDS, tiny_ruled_shops

SETTING = {"time_limit": 60, "workers": 1, "seed": 0}


def add(journal, solver, instance, value, objective="makespan", limit=10, remark=None):
    workers, backend = (1, None) if solver == "pyjobshop" else (None, "cpu")
    history = [] if value is None else [(1, value)]
    trial = Trial(solver, instance, limit, 0, 1, workers, backend)
    journal.add(Run(trial, history, 0, limit, "an abacus", objective, remark))


def test_the_report_follows_the_objective_and_sums_up_each_set(bench, tmp_path):
    journal = Journal(tmp_path / "quality.jsonl")
    for solver, values in [("memetic", (773, 858, 2299, 0)), ("pyjobshop", (773, None, 4598, 7))]:
        add(journal, solver, "yfjs01", values[0])
        add(journal, solver, "yfjs02", values[1])
        add(journal, solver, "la01_due", values[2], "tardiness")
        add(journal, solver, "plant_60", values[3], "tardiness", remark="timed again")
    _, report, _ = bench("quality --report-only")
    instances, sets = map(table, report.split("\n\n")[:2])
    assert instances[2:6] == [
        ["yfjs02", "825", "**858**", "no schedule"],
        ["la01_due", "2299", "**2299**", "4598"],
        ["plant_60", "", "**0**", "7"],
        ["mean gap", "", "1.33%", "50.00% on 2"],
    ]
    assert instances[-1] == ["won/tied/lost against PyJobShop 10 s", "", "3/1/0", ""]
    assert sets[1:] == [
        ["yfjs", "2", "2.00%", "1 of 2", "0.00% on 1", "1 of 2"],
        ["tardiness", "1", "0.00%", "1 of 1", "100.00%", "0 of 1"],
    ]
    assert "Mean makespan or tardiness" in report and "1 timed again." in report


def test_a_longer_run_of_pyjobshop_does_not_stand_for_a_shorter_one(bench, tmp_path):
    add(Journal(tmp_path / "quality.jsonl"), "pyjobshop", "yfjs01", 773, limit=30)
    status, _, notes = bench("quality --report-only --solvers pyjobshop@10")
    assert status == 2 and "no runs of pyjobshop" in notes


def test_the_sets_are_the_published_ones_and_no_bound_is_above_them(public_rules, public_instances):
    with (public_rules / "sets/best.csv").open() as file:
        published = [int(row["best_known"]) for row in csv.DictReader(file)]
    cases = list(map(_cases.case, _cases.names(["rules"])))
    rated = [case for case in cases if case.best_known]
    assert [case.best_known for case in rated] == published
    for case in rated[::3]:
        shop = case.load(public_rules)
        assert rules_of(shop).in_force
        assert cost_bound(shop, Objective.of(shop)) <= case.best_known


def test_lawrence_gets_the_due_dates_and_weights_of_singer_and_pinedo(public_instances):
    rules = rules_of(_cases.case("la01_due").load(None))
    assert rules.weight.tolist() == [4, 4, 2, 2, 2, 2, 2, 2, 1, 1]
    assert rules.due[:2].tolist() == [335, 241]  # their work is 258 and 186


def test_a_plant_has_every_rule():
    assert len(rules_of(_cases.case("plant_60").load(None)).in_force) == 6


def test_a_missing_set_names_the_option(bench, tmp_path):
    status, _, notes = bench("quality hurink_setups --solvers memetic --rules", str(tmp_path))
    assert status == 2 and "hurink_setups/la01.fjs is not in" in notes and "--rules" in notes


def test_a_missing_file_is_called_one(bench):
    status, _, notes = bench("quality shpo.json")
    assert status == 2 and "shpo.json: there is no such file" in notes


def test_a_file_is_run_again_when_it_changes(bench, tmp_path):
    for ticks in (3, 5):
        shop = with_rules(Instance.from_jobs([[{0: ticks}]]), StatedRules(due={0: 1}))
        write(shop, path := tmp_path / "my shop.json")
        _, report, _ = bench("quality", str(path), "--solvers", "cpsat")
        assert table(report)[1:] == [[str(path), "", str(ticks - 1)]]


def test_saved_schedules_pass_the_independent_checker(bench, tmp_path, public_rules):
    rules = {"due": (1, 1), "changeovers": (1, 5), "breaks": (3, 9), "lags": (0, 3)}
    write(generate(3, 2, operations=(2, 2), **rules), path := tmp_path / "shop.json")
    saved = tmp_path / "saved"
    bench("quality", str(path), "--save", str(saved), "--solvers", "cpsat", "pyjobshop")
    [shop] = saved.glob("*/shop.json")
    results = [json.loads(file.read_text()) for file in sorted(shop.parent.glob("*seed0.json"))]
    faults = runpy.run_path(public_rules / "check_rules.py")["faults"]
    assert read(shop) == read(path)
    assert [faults(json.loads(shop.read_text()), result) for result in results] == [[], []]
    assert [result["objective"] for result in results] == ["tardiness"] * 2


@settings(max_examples=30)
@given(
    st.sampled_from(["breaks", "changeovers"])
    .flatmap(lambda kind: tiny_ruled_shops([k for k in KINDS if k not in (kind, "work begun")]))
    .filter(lambda shop: shop.option_ticks.min() > 0),
    st.sampled_from(["makespan", "tardiness", "flow_time"]),
)
def test_pyjobshop_gets_an_exact_model_of_what_it_can_express(shop, name):
    objective = Objective.of(shop, name)
    schedule, remark = _pyjobshop.solve(shop, objective, **SETTING)
    assert (objective.cost(schedule._job_end_ticks), remark) == (optimum(shop, name)[0], None)


def test_a_changeover_that_pyjobshop_puts_in_a_break_is_timed_again():
    stated = StatedRules(changeovers=[Changeover(None, None, None, 3)], breaks={0: [[2, 10]]})
    shop = with_rules(Instance.from_jobs([[{0: 2}], [{0: 2}]]), stated)
    schedule, remark = _pyjobshop.solve(shop, Objective.of(shop), **SETTING)
    assert (schedule.makespan, remark) == (15, "infeasible until timed again")


def test_pyjobshop_is_stopped_if_it_takes_too_long_to_build(monkeypatch):
    monkeypatch.setattr(_pyjobshop, "BUILDING_SECONDS", 0)
    shop = generate(100, 10)
    answer = _pyjobshop.solve_apart(shop, Objective.of(shop), **SETTING | {"time_limit": 0})
    assert answer == (None, "stopped 0 s after its limit")


def test_without_pyjobshop_the_error_names_the_extra(bench, monkeypatch):
    monkeypatch.setattr(_pyjobshop, "find_spec", lambda name: None)
    status, _, notes = bench("quality plant_60")
    assert status == 2 and '"bench" extra' in notes


def test_a_record_does_not_give_its_shop_away(tmp_path):
    shop = with_rules(Instance.from_jobs([[{0: 3}, {1: 4}]]), StatedRules(due={0: 5}))
    trial = Trial("memetic", "shop", 1, 0, 1, None, "cpu")
    path = _trials.save_record(trial, solve(shop, iterations=1, threads=1), tmp_path)
    stored = json.loads(path.read_text())
    assert "as_planned" not in stored and not any("end" in row for row in stored["schedule"])
    assert read_schedule(shop, path).tardiness == stored["tardiness"] == 2
