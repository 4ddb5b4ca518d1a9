"""Our stored results. The files in format_1/ stand for users' own: never regenerate them."""

import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from fjsp_torch import InputError, Result, Schedule, read, solve
from fjsp_torch._formats.atomic import replacing
from fjsp_torch._formats.plan.writing import write_schedule
from fjsp_torch._formats.results import write_result
from fjsp_torch._formats.writing import write
from tests.formats.support import check_schedule, read_schedule

STORED = Path(__file__).with_name("format_1")
SHOP = read(STORED / "shop.json")
SCHEDULE = Schedule(SHOP, np.array([0, 1, 1, 0]), np.array([0, 15, 0, 15]))
RESULT = Result(
    SCHEDULE,
    lower_bound=4.5,
    status="optimal",
    seconds=0.25,
    iterations=3,
    evaluations=12,
    search="meta2",
    backend="cpu",
    seed=0,
    history=((0.0, 0, 5.5), (0.125, 3, 4.5)),
)


@pytest.mark.parametrize("file", ["result.json", "schedule.csv"])
def test_format_1_opens(file):
    assert read_schedule(SHOP, STORED / file) == SCHEDULE


def test_a_result_keeps_every_field_of_format_1(tmp_path):
    write_result(RESULT, tmp_path / "result.json", {"best_known": None})
    written = json.loads((tmp_path / "result.json").read_text())
    stored = json.loads((STORED / "result.json").read_text())
    stored["history"] = [at | {"objective_value": at["makespan"]} for at in stored["history"]]
    added = {"objective": "makespan", "objective_value": 4.5, "objective_bound": None}
    assert written == stored | added | {"best_known": None, "unmet": []}


def test_a_newer_format_is_refused(save):
    with pytest.raises(InputError, match=r'format "2".*upgrade'):
        check_schedule(SHOP, save('{"format": 2, "plan": []}'))


def test_names_never_become_formulas(tmp_path):
    write_schedule(SCHEDULE, tmp_path / "schedule.csv")
    assert "'=1+1,Mill,Fräse,1.5,3.5\n" in (tmp_path / "schedule.csv").read_text("utf-8-sig")
    write_schedule(SCHEDULE, tmp_path / "schedule.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "schedule.xlsx").active
    cells = [(sheet[at].value, sheet[at].data_type) for at in ("A2", "A4", "E2")]
    assert cells == [("=1+1", "s"), ("007", "s"), (1.5, "n")]


def test_a_failed_write_leaves_the_old_file_alone(save, tmp_path):
    path = save("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as temporary:
        temporary.write_text("ne")
        raise KeyboardInterrupt
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]


def test_write_makes_its_folder_or_says_why_not(save, tmp_path):
    write(SHOP, tmp_path / "new" / "shop.json")
    assert read(tmp_path / "new" / "shop.json") == SHOP
    with pytest.raises(InputError, match=r"shop\.xlsx: cannot be written"):
        write(SHOP, save("a file") / "shop.xlsx")
    with pytest.raises(InputError, match=r"takes an Instance.*not list"):
        write([], tmp_path / "plan.csv")


def test_write_saves_results_and_schedules_too(tmp_path):
    result = solve(SHOP, iterations=0)
    for what, name in ((result, "a.json"), (result, "b.xlsx"), (result.schedule, "c.csv")):
        write(what, tmp_path / name)
        assert read_schedule(SHOP, tmp_path / name) == result.schedule
    with pytest.raises(InputError, match="is for instances"):
        write(result, tmp_path / "d.json", format="csv")
