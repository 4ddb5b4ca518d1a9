import re
from importlib.util import find_spec


def test_both_tables_and_cp_sats_time(bench, need):
    need(find_spec("ortools"), "install the exact extra")
    status, report, _ = bench("shops --shops 3 --sample 2 --seconds 0.01 --repeats 1")
    cells = [re.split(r" *\| *", line)[1:-1] for line in report.splitlines() if line[:2] == "| "]
    rows = {row[0]: row for row in cells}
    assert (
        status == 0 and [rows[inner][4] for inner in ("none", "insa", "tsab", "tabu")] == ["3"] * 4
    )
    assert (rows["solve_many"][1], rows["solve_many"][4]) == ("2", "1.0")
    assert re.search(r"CP-SAT matched its label on [01] of 1", report)
