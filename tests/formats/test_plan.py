"""schedule.csv and schedule.xlsx, as a planner gets them."""

import json
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from fjsp_torch import InputError, Instance, write
from fjsp_torch._formats.plan.json_rows import json_rows
from fjsp_torch._formats.sheets import xlsx_file
from tests.formats.support import read_schedule
from tests.plan.plans import any_plan, as_of, dated, frames, two_orders
from tests.report.shops import greedy, named
from tests.ruled_shops import resource_shop


def at(day, hour, minute=0):
    return datetime(2027, 1, day, hour, minute)


@pytest.fixture
def book_of(tmp_path):
    def book_of(schedule):
        write(schedule, tmp_path / "schedule.xlsx")
        return openpyxl.load_workbook(tmp_path / "schedule.xlsx")

    return book_of


def test_a_dated_schedule_has_dates_for_its_times(book_of, tmp_path):
    write(two_orders(), tmp_path / "schedule.csv")
    assert (tmp_path / "schedule.csv").read_text().splitlines()[:2] == [
        "job,operation,machine,start,end,As planned",
        "Axle,Cut,Saw,2027-01-04 06:00:00,2027-01-04 08:00:00,"
        "zero=2027-01-04T06:00:00 job=Axle start=0 end=120",
    ]
    book = book_of(two_orders())
    assert book.sheetnames == ["Schedule", "Orders", "Work lists", "Load", "Load by day"]
    assert list(book.active.values)[3][:5] == ("Cart", "Trim", "Saw", at(4, 8, 30), at(5, 7))


@pytest.mark.parametrize("name", ["schedule.csv", "schedule.xlsx"])
@pytest.mark.parametrize("minutes", [7, 0.1, 0.007, 1234.5678])
def test_dates_are_read_back_to_the_tick(tmp_path, name, minutes):
    schedule = greedy(dated(Instance.from_jobs([[{0: minutes}] * 9, [{0: 1}, {1: minutes}]])))
    write(schedule, tmp_path / name)
    assert read_schedule(schedule.instance, tmp_path / name) == schedule


def test_orders_come_latest_first_with_what_held_them_up(book_of):
    why = (
        "Waited 16 h for breaks of Saw, 2 h for its turn on Saw and 30 min for changeovers on Saw."
    )
    assert list(book_of(two_orders())["Orders"].values)[1:] == [
        ("Order", "Start", "Finish", "Due", "Late by (h)", "What held it up"),
        ("Cart", at(4, 8, 30), at(5, 9), at(5, 6), 3, why),
        ("Axle", at(4, 6), at(4, 10, 30), at(4, 12, 40), None, None),
    ]


def test_without_dates_the_sheets_keep_the_users_numbers(book_of):
    book = book_of(two_orders(dates=False))
    assert list(book["Orders"].values)[2][:5] == ("Cart", 150, 1620, 1440, 180)
    assert list(book["Load"].values)[2] == ("Saw", pytest.approx(540 / 660), 660, 510, 30, 120, 2)


def test_a_work_list_has_what_is_left_to_do_and_a_page_of_its_own(book_of):
    sheet = book_of(as_of(two_orders(), 120))["Work lists"]
    changeover = "to Cart: 30 min from Mon 4 Jan 08:00"
    assert [row[:8] for row in sheet.values][2:] == [
        ("Saw", "Cart", "Trim", at(4, 8, 30), at(5, 7), 390, changeover, None),
        ("Oven", "Axle", "Harden", at(4, 9), at(4, 10, 30), 90, None, None),
        ("Oven", "Cart", "Bake", at(5, 7), at(5, 9), 120, None, None),
    ]
    assert [page.id for page in sheet.row_breaks.brk] == [3]
    assert sheet.print_title_rows == "$1:$2"


def test_a_plan_that_is_all_past_has_empty_work_lists(book_of):
    assert book_of(as_of(two_orders(), 5000))["Work lists"].max_row == 2


def test_more_machines_than_a_sheet_has_page_breaks_go_on_in_another(book_of):
    book = book_of(greedy(Instance.from_jobs([[{m: 1}] for m in range(1030)])))
    breaks = [len(book[title].row_breaks.brk) for title in ("Work lists", "Work lists 2")]
    assert breaks == [999, 29]


def test_names_stay_text_on_every_sheet(book_of):
    names = ["=1+1", "{=A1}", "http://localhost/", "<r><t>x</t></r>", "#N/A", "007", "R&D &P"]
    for sheet in book_of(named(names)):
        cells = sheet["A"][-len(names) :]
        assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in names]


def test_more_rows_than_a_sheet_holds_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx_file, "MAX_ROWS", 4)
    with pytest.raises(InputError, match=r"4 rows of Schedule are more than a sheet holds.*\.csv"):
        write(two_orders(), tmp_path / "schedule.xlsx")
    assert not list(tmp_path.iterdir())


def test_the_schedule_names_operators_turns_tools_and_loads(tmp_path):
    write(frames(), tmp_path / "schedule.csv")
    lines = (tmp_path / "schedule.csv").read_text().splitlines()
    assert [line.rpartition(",")[0] for line in lines[:3]] == [
        "job,operation,machine,start,end,Operator,Turns,Tools,Load",
        "A,Rough,Mill,0,660,Early; Late,Early: 0 to 480; Late: 540 to 660,Jig,",
        "A,Harden,Oven,790,890,,,,1",
    ]


def test_turns_have_dates_in_a_dated_shop(book_of):
    book = book_of(replace(frames(), instance=dated(frames().instance)))
    assert book["Schedule"]["G5"].value == "Late: 2027-01-04 17:00:00 to 2027-01-04 17:50:00"


@pytest.mark.parametrize("name", ["schedule.csv", "schedule.xlsx"])
@pytest.mark.parametrize("seed", range(8))
def test_turns_are_read_back(tmp_path, name, seed):
    shop = resource_shop(seed, kinds=["operators", "shifts", "changeovers", "loads", "tools"])
    schedule = any_plan(dated(shop) if seed % 2 else shop, seed)
    write(schedule, tmp_path / name)
    assert read_schedule(schedule.instance, tmp_path / name) == schedule


@pytest.mark.parametrize("seed", range(6))
def test_the_lines_of_result_json_are_the_schedules_rows(seed):
    shop = resource_shop(seed, kinds=["operators", "shifts", "loads"])
    for schedule in (any_plan(dated(shop) if seed % 2 else shop, seed), named(['"Öl"\\', "\n"])):
        assert json_rows(schedule) == list(map(json.dumps, schedule.rows()))


def test_each_operator_has_a_work_list_and_a_load(book_of):
    book = book_of(frames())
    assert [row[:11] for row in book["Operator lists"].values][2:] == [
        ("Early", "Mill", "A", "Rough", 0, 480, None, 480, "Late takes over", "Jig", None),
        ("Late", "Mill", "A", "Rough", 540, 660, None, 120, None, "Jig", None),
        ("Late", "Mill", "B", "Rough", 660, 710, 30, 20, "runs on alone", None, None),
    ]
    assert [page.id for page in book["Operator lists"].row_breaks.brk] == [3]
    assert list(book["Operator load"].values)[2] == ("Early", 1, 480, 480, 0, 0, 1)
    assert list(book["Tool load"].values)[2] == ("Jig", pytest.approx(810 / 1980), 2, 810, 3)
    assert list(book["Load"].values)[3][-3:] == (2, 1, 0.8)  # lots, loads, and how full


def test_a_workbook_opens_at_what_is_unmet(book_of):
    sheet = book_of(frames()).active
    *figures, words = list(sheet.values)[2]
    assert (sheet.title, figures) == ("Unmet", ["B", "Plate", "pin", 890])
    assert words.endswith("Impossible: the work before it allows no start before 160.")
