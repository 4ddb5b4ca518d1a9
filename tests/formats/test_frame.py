"""Schedules as pandas DataFrames, and back as `init`."""

from datetime import datetime, timedelta
from pathlib import Path

import pandas
import pytest

from fjsp_torch import InputError, generate, read, solve, write

AT_ONCE = {"time_limit": None, "iterations": 0, "threads": 1}
MONDAY = datetime(2027, 1, 4, 6)
SHOPS = {
    "plain": generate(4, 3),
    "dated": read(Path(__file__).parents[2] / "examples/axles", start=MONDAY),
    "operators": generate(4, 3, operators=2),
}


def test_a_dated_shop_gives_real_dates():
    schedule = solve(SHOPS["dated"], **AT_ONCE).schedule
    frame = schedule.to_frame()
    assert frame["start"].dtype.kind == frame["end"].dtype.kind == "M"
    assert frame["end"].max() == MONDAY + timedelta(minutes=schedule.makespan)


@pytest.mark.parametrize("name", SHOPS)
def test_a_frame_is_schedule_csv_and_gives_the_schedule_back(name, tmp_path):
    schedule = solve(SHOPS[name], **AT_ONCE).schedule
    write(schedule, tmp_path / "schedule.csv")
    frame = schedule.to_frame()
    assert list(frame) == list(pandas.read_csv(tmp_path / "schedule.csv"))
    shuffled = frame.sample(frac=1, random_state=0)
    again = solve(SHOPS[name], init=shuffled, now=schedule.makespan, **AT_ONCE).schedule
    assert again.rows() == schedule.rows()


def test_a_frame_without_starts_is_refused():
    frame = solve(SHOPS["plain"], **AT_ONCE).schedule.to_frame()
    with pytest.raises(InputError, match="needs the columns"):
        solve(SHOPS["plain"], init=frame.drop(columns="start"))
