"""Files of numbers with setup times or a precedence graph."""

import pytest

from fjsp_torch import InputError, read
from fjsp_torch._formats.nested import to_nested
from tests.formats.support import noticed

JOBS = "2 2\n2 1 1 4 1 1 6\n1 2 1 3 2 5\n"
BY_JOB = JOBS + "1 2\n3 0\n" + "0 7\n8 0\n"
BY_OPERATION = JOBS + "\n9 1 2\n3 9 4\n5 0 9\n" + "1000000 1000000 1000000\n" * 2 + "-1 -1 9\n"
GRAPH = "5 3 2\n4 0\n2 0\n1 3\n1 0 5\n1 1 6\n2 0 4 1 7\n1 0 2\n1 1 1\n"


def changeovers(instance):
    return [tuple(entry.values()) for entry in to_nested(instance)["changeovers"]]


def test_setups_between_jobs_go_from_the_row_to_the_column(save):
    expected = [("M1", "J1", "J1", 1), ("M1", "J1", "J2", 2), ("M1", "J2", "J1", 3)]
    assert changeovers(read(save(BY_JOB))) == expected


def test_setups_between_operations_leave_out_the_diagonal_and_placeholders(save):
    assert [entry[1:] for entry in changeovers(read(save(BY_OPERATION)))] == [
        ("J1-1", "J1-2", 1),
        ("J1-1", "J2-1", 2),
        ("J1-2", "J1-1", 3),
        ("J1-2", "J2-1", 4),
        ("J2-1", "J1-1", 5),
    ]


def test_setups_can_be_ignored(save):
    instance, notices = noticed(read, save(BY_JOB), rules="ignore")
    assert instance == read(save(JOBS))
    assert "line 4: the setup times from here are left out" in notices


@pytest.mark.parametrize(
    "content",
    [
        GRAPH,
        "# ours\n" + GRAPH.replace("\n", " \r\n"),
        GRAPH.replace("4 0\n2 0\n1 3", "4 0 0\n2 0 0\n1 3 1"),
        GRAPH.replace("3 2\n", "4 2\n2 0\n"),
    ],
)
def test_a_job_is_a_connected_part_in_any_order(save, content):
    first, second = (job["operations"] for job in to_nested(read(save(content)))["jobs"])
    assert first == [
        {"name": "0", "options": {"M0": 5}, "after": ["2", "4"]},
        {"name": "2", "options": {"M0": 4, "M1": 7}, "after": []},
        {"name": "4", "options": {"M1": 1}, "after": []},
    ]
    assert second == [{"name": "1", "options": {"M1": 6}}, {"name": "3", "options": {"M0": 2}}]


def test_a_graph_of_chains_is_a_plain_shop(save):
    assert read(save("2 0 2\n1 0 5\n1 1 6\n")).to_jobs() == [[{0: 5}], [{1: 6}]]
    chain = read(save("2 1 2\n0 1\n1 0 5\n1 1 6\n"), rules="ignore", format="graph")
    assert (chain.to_jobs(), chain._rules) == ([[{0: 5}, {1: 6}]], None)


def test_a_graph_cannot_be_ignored(save):
    with pytest.raises(InputError, match="a precedence graph cannot be ignored"):
        read(save(GRAPH), rules="ignore")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (BY_JOB.replace("3 0", "-3 0"), 'line 5: .*"-3" is negative'),
        (BY_JOB.replace("3 0", "3"), "line 5: 1 setup times, where other lines have 2"),
        (BY_JOB[:-4], "line 4: 3 lines of 2 .*a square matrix for each of the 2 machines"),
        (GRAPH.replace("2 0\n", "0 4\n"), "cycle.*operation 4 -> job J1 operation 0"),
        (GRAPH.replace("2 0\n", "2 2\n"), "line 3: .*wait for itself"),
        (GRAPH.replace("2 0\n", "2 5\n"), "line 3: expected an operation from 0 to 4"),
        (GRAPH.replace("2 0\n", ""), "line 1: .*declares 3 arcs and 5 operations, but 2 lines"),
        (GRAPH.replace("1 1 6", "1 1 6 6"), 'line 6: "6" is left over'),
        (GRAPH.replace("1 1 6", "1 7 6"), "line 6: expected a machine"),
    ],
)
def test_refusals_name_the_cause(save, content, message):
    with pytest.raises(InputError, match=message):
        read(save(content))
