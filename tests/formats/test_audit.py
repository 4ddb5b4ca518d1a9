"""Checking anyone's schedule."""

import json

import pytest

from fjsp_torch import InputError, read
from tests.formats.support import check_schedule, noticed, read_schedule, xlsx
from tests.formats.test_results import SCHEDULE, SHOP, STORED

HEADER = "job,operation,machine,start,end\n"
NAMED = (
    HEADER + "=1+1,Cut,Saw,0,1.5\n=1+1,Mill,Fräse,1.5,3.5\n007,10,Fräse,0,1\n007,20,Saw,1.5,4.5\n"
)
FROM_0 = [[0, 0, 0, 0, 1.5], [0, 1, 1, 1.5, 3.5], [1, 0, 1, 0, 1], [1, 1, 0, 1.5, 4.5]]
FROM_1 = [[j + 1, o + 1, m + 1, *times] for j, o, m, *times in FROM_0]


def table(rows, header=HEADER):
    return header + "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    "content",
    [
        NAMED,
        NAMED.replace(",", ";").replace(".", ",").replace("007", "7").upper(),
        NAMED.replace("4.5", "4.500000000000001") + "Makespan,4.5\n",
        table(FROM_0),
        table(reversed(FROM_1), "Job ID,Step,Resource,Start time,Finish\n"),
        table([row[:4] for row in FROM_0], "job,op,machine,start\n"),
        json.dumps([dict(zip(HEADER[:-1].split(","), row, strict=True)) for row in FROM_1]),
        xlsx(Cover=[["Hello"]], Plan=[HEADER[:-1].split(","), *FROM_0]),
    ],
    ids=["names", "resaved", "noise", "from 0", "from 1", "no end", "json", "xlsx"],
)
def test_forms_of_one_schedule(save, content):
    assert read_schedule(SHOP, save(content)) == SCHEDULE


@pytest.mark.parametrize(
    ("old", "new", "faults"),
    [
        ("007,10,Fräse,0,1\n", "", ["job 007 operation 10 is missing"]),
        ("4.5\n", "4.5\n007,10,Fräse,0,1\n", ["row 6: job 007 operation 10 is in row 4 too"]),
        ("4.5\n", "4.5\n008,10,Saw,9,9\n", ['row 6: there is no job "008"']),
        ("4.5\n", "4.5\n007,30,Saw,9,9\n", ['row 6: job 007 has no operation "30"']),
        ("20,Saw", "20,Lathe", ['row 5: there is no machine "Lathe"']),
        ("Saw,1.5,4.5", "Fräse,5,8", ["job 007 operation 20 cannot run on Fräse"]),
        ("1.5,4.5", "1.5,4.501", ["job 007 operation 20 (1.5 to 4.501) must take 3 on Saw"]),
        ("Fräse,0,1", "Fräse,-1,0", ["job 007 operation 10 (-1 to 0) starts before time 0"]),
        (
            "1.5,4.5",
            "1.499,4.499",
            [
                "job 007 operation 20 (1.499 to 4.499) overlaps "
                "job =1+1 operation Cut (0 to 1.5) on Saw"
            ],
        ),
        (
            "Fräse,0,1",
            "Fräse,9,10",
            ["job 007 operation 20 (1.5 to 4.5) starts before job 007 operation 10 (9 to 10) ends"],
        ),
        (
            "4.5\n",
            "4.5\nmakespan,4\n",
            ["the stated makespan is 4, but the last operation ends at 4.5"],
        ),
    ],
)
def test_each_violation_is_named(save, old, new, faults):
    assert check_schedule(SHOP, save(NAMED.replace(old, new))) == faults


def test_a_missing_operation_hides_no_other_violation(save):
    content = NAMED.replace("007,10,Fräse,0,1\n", "").replace("1.5,4.5", "1,4")
    missing, overlap = check_schedule(SHOP, save(content))
    assert "is missing" in missing
    assert "overlaps" in overlap


def test_a_result_counts_from_0_and_its_fields_must_agree(save):
    result = json.loads((STORED / "result.json").read_text())
    result["makespan"] = 4
    result["schedule"][0]["machine_name"] = "Fräse"
    assert check_schedule(SHOP, save(json.dumps(result))) == [
        'schedule[0]: machine_name is "Fräse", but that machine is "Saw"',
        "the stated makespan is 4, but the last operation ends at 4.5",
    ]
    result["schedule"] = [dict(zip(HEADER[:-1].split(","), row, strict=True)) for row in FROM_1]
    assert 'schedule[2]: there is no job "2"' in check_schedule(SHOP, save(json.dumps(result)))


def test_counting_from_0_or_1_is_never_a_silent_guess(save):
    path = save(HEADER + "J1,1,1,0,5\n")
    schedule, notices = noticed(read_schedule, read([[{0: 5, 1: 6}]]), path)
    assert schedule.assignment.tolist() == [0]
    assert "machines from 1" in notices
    with pytest.raises(InputError, match="from 0 and also from 1"):
        check_schedule(read([[{0: 5, 1: 5}]]), path)


def test_times_between_ticks_are_feasible_and_round_down(save):
    path = save(NAMED.replace("1.5,4.5", "1.55,4.55"))
    assert check_schedule(SHOP, path) == []
    schedule, notices = noticed(read_schedule, SHOP, path)
    assert schedule == SCHEDULE
    assert "multiples of 0.1" in notices


def test_huge_times_are_judged_exactly_or_refused(save):
    path = save(NAMED.replace("1.5,4.5", "900000000000000.5,900000000000003.5"))
    assert check_schedule(SHOP, path) == []
    with pytest.raises(InputError, match="the limit"):
        read_schedule(SHOP, path)
    with pytest.raises(InputError, match=r"row 5: start .* beyond the limit"):
        check_schedule(SHOP, save(NAMED.replace("1.5,4.5", "1e400,1e400")))


def test_a_table_of_something_else_is_refused(save):
    with pytest.raises(InputError, match="needs the columns job, operation, machine and start"):
        check_schedule(SHOP, save("job,operation,machine,duration\n1,1,1,1\n"))
