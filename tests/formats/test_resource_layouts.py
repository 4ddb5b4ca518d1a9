"""Files of numbers with workers or with ovens."""

import pytest

from fjsp_torch import InputError, read
from fjsp_torch._formats.nested import to_nested
from fjsp_torch._problem.instance import rules_of
from tests.formats.support import noticed

WORKERS = "2 2 3\n2  1 1 2 1 4 3 6  2 1 1 2 5 2 1 3 7\n1  1 2 2 2 8 3 8\n"
OVENS = "2 2 2\nTWT\n1 20 3 2 0 1\n0 30 1 1 1\n4\n1\n1 0 9\n2 0 7 1 5\n0 2\n6 1\n"


def test_workers_have_their_own_durations(save):
    shop = to_nested(read(save(WORKERS)))
    assert shop["operators"] == ["W1", "W2", "W3"]
    assert shop["machines"] == [
        {"name": "M1", "operators": ["W2"]},
        {"name": "M2", "operators": ["W3"]},
    ]
    assert [step["options"] for job in shop["jobs"] for step in job["operations"]] == [
        {"M1": {"W1": 4, "W3": 6}},
        {"M1": 5, "M2": 7},
        {"M2": {"W2": 8, "W3": 8}},
    ]


@pytest.mark.parametrize(
    "text",
    [
        WORKERS.replace("  ", "\n"),
        WORKERS.replace(" ", "\t").replace("\n", "\r\n"),
        WORKERS.replace(" 6", " 6.0"),
    ],
)
def test_other_ways_to_write_workers(save, text):
    assert read(save(text)) == read(save(WORKERS)) == read(save(text), format="workers")


def test_workers_may_count_from_0(save):
    rules = rules_of(read(save("1 1 2\n1 1 0 2 0 4 1 6\n")))
    assert (rules.operator_names, rules.crews.extra.tolist()) == (("W0", "W1"), [0, 2])


def test_numbers_that_also_make_an_fjs_file_stay_one(save):
    both = save("1 4 4\n2 2 1 1 2 5 4 1 4 2 1 3 1 4 5\n")
    assert read(both)._rules is None
    assert rules_of(read(both, format="workers")).has_operators


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2 8 3 8", "2 8 4 8", 'line 3: expected a worker from 0 to 3, found "4"'),
        ("2 8 3 8", "2 8 2 9", "line 3: worker 2 has two durations"),
        ("2 8 3 8", "2 8 3", "line 3: the numbers end where a duration should follow"),
        ("2 8 3 8", "0 8 3 8", "workers 0 and 3 both occur"),
        ("3 6", "3 -6", 'line 2: duration "-6" is negative'),
        ("3 7", "3 7 1", 'line 2: "1" is left over'),
        ("2 2 3\n", "1 2 3\n", "line 3: .* is left over after the 1 jobs"),
    ],
)
def test_a_damaged_workers_file_is_told_its_fault(save, old, new, message):
    with pytest.raises(InputError, match=message):
        read(save(WORKERS.replace(old, new)))


def test_ovens_have_capacities_families_and_changeovers(save):
    shop = to_nested(read(save(OVENS)))
    assert shop["machines"] == [{"name": "M0", "capacity": 4}, "M1"]
    changeovers = {tuple(entry.values()) for entry in shop["changeovers"]}
    assert changeovers == {("F0", "F1", 2), ("F1", "F0", 6), ("F1", "F1", 1)}
    assert shop["jobs"][0] == {
        **{"name": "J1", "family": "F0", "release": 1, "due": 20, "weight": 3},
        "operations": [
            {"name": "1", "options": {"M0": 9}},
            {"name": "2", "options": {"M0": 7, "M1": 5}, "family": "F1"},
        ],
    }
    assert read(save(OVENS), format="ovens") == read(save(OVENS))


def test_the_objective_of_an_ovens_file_decides_its_due_dates(save):
    assert rules_of(read(save(OVENS.replace("TWT", "TWC")))).due.tolist() == [0, 0]
    assert not rules_of(read(save(OVENS.replace("TWT", "Makespan")))).has_due_dates


def test_of_two_durations_on_one_oven_the_shorter_counts(save):
    instance, notices = noticed(read, save(OVENS.replace("1 0 9", "2 0 9 0 11")))
    assert instance == read(save(OVENS))
    assert "line 7: the family has two durations on machine 0" in notices


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2 0 1\n", "2 0 2\n", 'line 3: expected a family from 0 to 1, found "2"'),
        ("1 20 3", "1 20 -3", 'line 3: weight "-3" is negative'),
        ("\n4\n", "\n0\n", "line 5: expected a capacity from 1"),
        ("1 0 9", "1 2 9", 'line 7: expected a machine from 0 to 1, found "2"'),
        ("6 1\n", "6 1 1\n", 'line 10: "1" is left over after 2 changeovers'),
        ("6 1\n", "", "take 8 lines after the objective, but 7 follow"),
        ("TWT", "Lateness", "line 2: .*TWT, TWC or Makespan"),
    ],
)
def test_a_damaged_ovens_file_is_told_its_fault(save, old, new, message):
    with pytest.raises(InputError, match=message):
        read(save(OVENS.replace(old, new)))


@pytest.mark.parametrize("text", [WORKERS, OVENS])
def test_the_rules_of_a_layout_can_be_ignored(save, text):
    instance, notices = noticed(read, save(text), rules="ignore")
    assert (instance._rules, instance.to_jobs()) == (None, read(save(text)).to_jobs())
    assert "left out" in notices


@pytest.mark.parametrize(
    ("folder", "kind"), [("workers", "operators"), ("skills", "operators"), ("ovens", "loads")]
)
def test_published_files_are_detected(public_resources, folder, kind):
    paths = sorted((public_resources / "sets" / folder).iterdir())[3::4]
    assert len(paths) > 3
    for path in paths:
        instance, _ = noticed(read, path)
        assert kind in rules_of(instance).in_force
        assert instance.num_jobs == int(path.read_text().split()[0])
