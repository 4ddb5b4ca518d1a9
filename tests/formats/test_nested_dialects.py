"""JSON as other programs write it."""

import json

import pytest

from fjsp_torch import InputError, read
from fjsp_torch._problem.instance import rules_of
from tests.formats.support import noticed

PAIRS = [[(0, 4), (1, 6)], [(1, 3), (0, 5)]]
MACHINES, TIMES = [[0, 1], [1, 0]], [[4, 6], [3, 5]]
CLASSIC = [[{0: 4}, {1: 6}], [{1: 3}, {0: 5}]]
FLEXIBLE = [[{0: 4, 1: 7}, {1: 6}]]


def records(machine="machine", duration="duration", first=0):
    return [[{machine: m + first, duration: time} for m, time in job] for job in PAIRS]


@pytest.mark.parametrize(
    "shop",
    [
        {"name": "tiny", "duration_matrix": TIMES, "machines_matrix": MACHINES},
        {"times": TIMES, "machines": [[1, 2], [2, 1]]},
        {"jobs": 2, "processingTimes": TIMES, "machineSequence": MACHINES},
        {"durations": [[4, 6, -1], [3, 5, -1]], "machines": [[0, 1, -1], [1, 0, -1]]},
        {"jobs": [{"id": j, "operations": job} for j, job in enumerate(records())]},
        {"machines": 2, "jobs": records("machine_id", "processing_time", first=1)},
        {"machines": [1, 2], "jobs": records(first=1)},
        {"machines": ["Saw", "Oven"], "jobs": records()},
        {"Jobs": [{"job_id": j, "tasks": job} for j, job in enumerate(records("Machine", "Time"))]},
        {"jobs": {"Cam": records()[0], "Rod": {"steps": records()[1]}}},
        records(),
        [{"tasks": job} for job in records()],
        [{"machines": m, "durations": times} for m, times in zip(MACHINES, TIMES, strict=True)],
        [[("Saw", 4), ("Oven", 6)], [(3, "Oven"), (5, "Saw")]],
    ],
    ids=lambda shop: str(shop)[:50],
)
def test_forms_of_a_classic_job_shop(save, shop):
    assert read(shop).to_jobs() == CLASSIC
    assert read(save(json.dumps(shop))).to_jobs() == CLASSIC


@pytest.mark.parametrize(
    "operation",
    [
        [{"machine": 0, "duration": 4}, {"machine": 1, "duration": 7}],
        {"alternatives": [{"machine": 0, "time": 4}, {"machine": 1, "time": 7}]},
        {"name": "Cut", "options": [{"machine": 0, "time": 4}, {"machine": 1, "time": 7}]},
        {"eligible_machines": [{"machine_id": 0, "time": 4}, {"machine_id": 1, "time": 7}]},
        {"machines": [0, 1], "durations": [4, 7]},
        {"op_id": 1, "processing_times": {0: 4, 1: 7}},
    ],
    ids=str,
)
def test_forms_of_a_choice_of_machines(operation):
    assert read([[operation, {"machine": 1, "duration": 6}]]).to_jobs() == FLEXIBLE


def test_a_flat_list_of_records_is_gathered_by_job_and_step():
    rows = [(5, 2, 1, 6), (5, 1, 0, 4), (5, 1, 1, 7)]
    data = [
        dict(zip(("job", "operation", "machine", "duration"), row, strict=True)) for row in rows
    ]
    assert read({"jobs": 1, "machines": 2, "data": data}).to_jobs() == FLEXIBLE
    data = [{"job_id": j, **record} for j, job in enumerate(records()) for record in job]
    assert read({"operations": data}).to_jobs() == CLASSIC
    with pytest.raises(InputError, match=r'operations\[4\]: its "job_id" is null'):
        read({"operations": [*data, {}]})


def test_pairs_of_numbers_need_the_option(save):
    for source in (PAIRS, save(json.dumps(PAIRS))):
        with pytest.raises(InputError, match=r"read\.pairs=machine_first or .*duration_first"):
            read(source)
        assert read(source, pairs="machine_first").to_jobs() == CLASSIC
    assert read([[[(4, 0), (7, 1)], [(6, 1)]]], pairs="duration_first").to_jobs() == FLEXIBLE


def test_numbers_and_ids_become_names():
    instance = read({"jobs": [{"id": 7, "operations": records(first=101)[0]}]})
    assert (instance.job_names, instance.machine_names) == (("7",), ("M101", "M102"))
    machines = [{"id": 2, "name": "Oven"}, {"id": 1, "name": "Saw"}]
    instance = read({"machines": machines, "jobs": records(first=1)})
    assert instance.machine_names[instance.option_machine[0]] == "Saw"


def test_in_our_own_form_an_id_is_no_name():
    instance, notices = noticed(read, {"jobs": [{"id": 7, "operations": [{"Saw": 1}]}]})
    assert (instance.job_names, notices) == (("J1",), 'dict: ignored keys: "id"')


def test_rules_are_read_and_other_keys_named():
    choice = [{"machine": 2, "duration": 6, "setup": 9}]
    job = {"due": 9, "tasks": [{"machine": 1, "duration": 4, "lag": 2}, choice]}
    shop = {"jobs": [job], "changeovers": [{"machine": 1, "time": 3}]}
    instance, notices = noticed(read, shop)
    rules = rules_of(instance)
    assert (rules.due.tolist(), rules.lag.tolist()) == ([9], [2, 0])
    assert instance.machine_names[rules.changeovers.entries[0, 0]] == "M1"
    assert 'change the problem: "options.setup"' in notices


@pytest.mark.parametrize(
    ("shop", "message"),
    [
        ({"times": TIMES, "machines": [[0, 1]]}, "a list of 1, and the durations of 2"),
        ({"times": TIMES, "machines": [[0, 1], [1]]}, r"jobs\[1\]: the machines are a list of 1"),
        ([[[{"machine": 0, "time": 1}, {"machine": 0, "time": 2}]]], "two durations on machine"),
        ([[[{"machine": 0}]]], r'jobs\[0\]\[0\]: .*a "machine" and a "duration" in each'),
        ([[{"machine": -1, "time": 1}]], "whole and from 0, unlike -1"),
        ([[{"machine": None, "time": 1}]], "name or number, found null"),
        ([[[0, 4, 5]]], "or a pair, found a list of 3"),
        ({"machines": 1, "jobs": records()}, "no machine"),
    ],
)
def test_refusals_name_the_cause(shop, message):
    with pytest.raises(InputError, match=message):
        read(shop)
