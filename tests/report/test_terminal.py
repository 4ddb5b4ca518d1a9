import io
import os
import sys
from typing import get_args

import pytest

from fjsp_torch._problem.result import Status
from fjsp_torch._report.terminal import ProgressDisplay, print_summary
from fjsp_torch._report.text import number
from fjsp_torch._search.speedup import Speedup
from tests.plan.plans import frames, two_orders
from tests.report.shops import AWKWARD, named, result_of

SCHEDULE = named(["A"])


class Terminal(io.StringIO):
    def isatty(self):
        return True


def summary(capsys):
    return {line[:12].strip(): line[13:] for line in capsys.readouterr().out.splitlines()}


def test_without_a_terminal_progress_is_a_few_plain_lines(capsys, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    with ProgressDisplay(300, best_known=2) as progress:
        for tenth in range(3000):
            progress(result_of(SCHEDULE, seconds=tenth / 10))
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == "  0.0 s  makespan 2.5  bound 1.5  gap 25.00%  iteration 1,200"
    assert [float(line[:5]) for line in lines] == [0, 1, 2, 4, 8, 16, 32, 64, 124, 184, 244]


@pytest.mark.parametrize("time_limit", [10, None])
def test_on_a_terminal_progress_is_live_and_gives_the_cursor_back(monkeypatch, time_limit):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setattr(sys, "stdout", terminal := Terminal())
    with pytest.raises(KeyboardInterrupt), ProgressDisplay(time_limit) as progress:
        progress(result_of(SCHEDULE))
        raise KeyboardInterrupt
    shown = terminal.getvalue()
    assert "makespan 2.5" in shown
    assert shown.rindex("\x1b[?25h") > shown.rindex("\x1b[?25l")


def test_the_summary_has_every_figure_and_wraps_nothing(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "30")
    command = "mlflow ui --backend-store-uri 'sqlite:///" + "[red] long/" * 20 + "mlflow.db'"
    print_summary(result_of(SCHEDULE), 2, "runs/a b", Speedup(15, 8, 2, t_b=12), command)
    assert summary(capsys) == {
        "instance": "A (1 job, 1 machine, 1 operation)",
        "makespan": "2.5",
        "lower bound": "1.5",
        "best known": "2 (gap 25.00%)",
        "stopped": "at the time limit",
        "time": "2.00 s of meta2 on cpu: 1,200 iterations, 34,000 candidates",
        "speedup": "1.88 times p=1: 1.50 from cores, 1.25 from batching",
        "folder": "runs/a b",
        "MLflow UI": command,
    }


@pytest.mark.parametrize("status", get_args(Status))
def test_the_summary_leaves_out_what_is_unknown(capsys, status):
    print_summary(result_of(SCHEDULE, status=status, lower_bound=0), None, None, None, None)
    assert list(summary(capsys)) == ["instance", "makespan", "lower bound", "stopped", "time"]


def test_names_neither_drive_the_terminal_nor_need_its_encoding(monkeypatch):
    monkeypatch.setattr(sys, "stdout", narrow := io.TextIOWrapper(io.BytesIO(), encoding="ascii"))
    print_summary(result_of(named([*AWKWARD, "旋"])), None, None, None, None)
    first = narrow.buffer.getvalue().decode().splitlines()[0]
    assert r"[red]${title}[/blue] _bell\x07\x1b[2J next\ud800   \u65cb" in first


def test_a_reader_that_has_left_does_not_end_the_run(monkeypatch):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        print_summary(result_of(SCHEDULE), None, None, None, None)
    assert pipe.closed  # which flushed it once more


def test_a_terminal_that_was_closed_does_not_end_the_run(monkeypatch):
    window, device = os.openpty()
    with os.fdopen(device, "w") as terminal:
        os.close(window)
        monkeypatch.setattr(sys, "stdout", terminal)
        print_summary(result_of(SCHEDULE), None, None, None, None)
    assert terminal.closed


@pytest.mark.parametrize("text", ["0", "0.000000001", "0.3", "40", "1234567.89", "1000000000"])
def test_times_print_as_they_were_written(text):
    assert number(float(text)) == text


def test_the_summary_of_a_dated_shop_has_only_what_a_planner_asks(capsys):
    result = result_of(two_orders(), objective="tardiness", objective_bound=60)
    print_summary(result, None, "monday", Speedup(15, 8, 2), None)
    assert capsys.readouterr().out.splitlines() == [
        "late         1 of 2 orders, by 3 h",
        "busiest      Saw 82%, Oven 13% of working time",
        "worst        Cart is 3 h late. Waited 16 h for breaks of Saw, 2 h for its turn on Saw "
        "and 30 min for changeovers on Saw.",
        "plan         Mon 4 Jan 2027 06:00 to Tue 5 Jan 2027 09:00",
        "instance     week (2 orders, 2 machines, 4 operations)",
        "tardiness    180 (each order's minutes late, times its weight); no plan has less than 60",
        "stopped      at the time limit, after 2.0 s",
        "folder       monday",
    ]


@pytest.mark.parametrize(
    ("objective", "bound", "line"),
    [("tardiness", 0, "tardiness 180  1 late  bound 0"), ("flow_time", None, "flow time 1890")],
)
def test_progress_follows_the_objective(capsys, objective, bound, line):
    ProgressDisplay(10)(result_of(two_orders(), objective=objective, objective_bound=bound))
    assert capsys.readouterr().out == f"  2.0 s  {line}  iteration 1,200\n"


def test_the_summary_names_each_miss_and_the_busiest_operators_and_tools(capsys):
    print_summary(result_of(frames()), None, None, None, None)
    assert capsys.readouterr().out.splitlines()[:5] == [
        "unmet        1 pin",
        "             job B operation Plate (890 to 940) is pinned to start at 0. "
        "Impossible: the work before it allows no start before 160.",
        "busiest      Mill 74%, Oven 10% of working time",
        "operators    Early 100%, Late 38% of working time; all 2 together 70%",
        "tools        Jig 41% of the time",
    ]
