"""JSON, Python lists and DataFrames."""

import json

import pandas as pd
import pytest

from fjsp_torch import InputError, read
from tests.formats.support import WORKSHOP, by_names, noticed

JOBS = [[{"Saw": 3}, {"Saw": 1.5, "Mill": 2}], [{"Mill": 4}]]


def test_lists_and_json_may_name_what_they_like(save):
    assert by_names(read(JOBS))["J1"] == [("1", {"Saw": 3}), ("2", {"Saw": 1.5, "Mill": 2})]
    assert read(save(json.dumps(JOBS))) == read(JOBS)
    assert read([[{0: 3}, {2: 1}]]).machine_names == ("M1", "M2", "M3")
    shop = {"jobs": [{"name": "A", "operations": [{"name": "Cut", "options": {"Saw": 3}}]}]}
    assert by_names(read(shop)) == {"A": [("Cut", {"Saw": 3})]}


def test_unknown_keys_are_named():
    _, notices = noticed(read, {"jobs": [{"quantity": 5, "operations": JOBS[0]}], "author": "me"})
    assert 'change the problem: "quantity"' in notices
    assert 'ignored keys: "author"' in notices


def test_keys_that_may_not_be_machines_are_questioned():
    jobs = [[{"id": 1, "step": 1, "Saw": 3}, {"saw ": 2}]]
    _, notices = noticed(read, jobs)
    assert '"id", "step" taken as machines' in notices
    assert '"Saw", "saw " are taken as different machines' in notices
    declared = {"machines": ["Station", "Time"], "jobs": [[{"Station": 1, "Time": 2}]]}
    assert read(declared).to_jobs() == [[{0: 1, 1: 2}]]


def test_a_table_as_a_frame_as_records_and_as_rows(save):
    frame, instance = pd.read_csv(WORKSHOP), read(WORKSHOP)
    assert read(frame) == instance
    assert read(frame.convert_dtypes().sample(frac=1, random_state=0)) == instance
    assert read(frame.to_dict("records")) == instance
    assert read(save(frame.to_json(orient="records"))) == instance
    assert read([list(frame.columns), *frame.to_numpy().tolist()]) == instance
    matrix = frame.pivot(index=["Job", "Step", "Operation"], columns="Machine")["Duration (min)"]
    assert read(matrix) == instance


def test_a_frame_of_float32_keeps_its_decimals():
    frame = pd.DataFrame({"job": [1], "op": [1], "machine": [1], "time": [0.1]}, dtype="float32")
    assert by_names(read(frame)) == {"1": [("1", {"1": 0.1})]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"jobs": [[{"Saw": 1, "Saw": 2}]]}', '"Saw" stands twice'),
        ('{"jobs": [[{"Saw": -1}]]}', r"jobs\[0\]\[0\].*negative"),
        ('{"jobs": [[{"Saw": true}]]}', "not a number"),
        ('{"jobs": [[{"Saw": 1}]], "machines": ["Mill"]}', "no machine 'Saw'"),
        ('{"jobs": [[[0, 3]]]}', "expected {machine: duration}"),
        ('// ours\n{"jobs": []}', "line 1: invalid JSON"),
        pytest.param(f'// {"long " * 300}\n{{"name": 1}}', "line 1: invalid JSON", id="long"),
        ('[[{"Maschine": 1, "Dauer": 3}]]', "would be two machines"),
        ('{"Job list": []}', 'an object without "jobs"; it has "Job list"'),
        ('{"jobs": [{"name": "A", "operatons": []}]}', 'job "A": .*did you mean "operations"'),
        ('[[{"name": "Cut", "optons": {"Saw": 1}}]]', 'operation "Cut": .*did you mean "options"'),
        ('[[{"Saw": 1, "after": []}]]', 'operation "1": this is an object without "options"'),
        ('[{"name": "A", "operations": [{"Saw": -1}]}]', 'job "A", operation "1": .* is negative'),
        (
            '{"machines": ["Saw"], "jobs": [{"name": "A", "operations": [{"saw": 1}]}]}',
            'job "A", operation "1": options: there is no machine "saw"; did you mean "Saw"',
        ),
        ('{"machines": [{"breaks": []}], "jobs": [[{"Saw": 1}]]}', 'needs a "name"'),
        ('{"jobs": 3}', "expected a list"),
        ('{"format": 1, "schedule": []}', "a schedule, not an instance"),
        ('{"jobs":\n[,]}', "line 2: invalid JSON"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
    ],
)
def test_refusals_name_the_cause(save, content, message):
    with pytest.raises(InputError, match=message):
        read(save(content))


@pytest.mark.parametrize("source", [None, 5, b"mk01", [], [5], [["job"], 5], [{"job": 1}, 5]])
def test_other_objects_are_refused(source):
    with pytest.raises(InputError):
        read(source)
