"""The sheets that are handed round: work lists, the load by day, and what has changed."""

from dataclasses import replace
from datetime import datetime

import numpy as np
import openpyxl
import pytest

from fjsp_torch import InputError, Instance, plot, write
from fjsp_torch._plan.days import DailyLoad
from fjsp_torch._plan.load import Load
from fjsp_torch._plan.stretches import totals
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._plan.times import Times
from fjsp_torch._problem.earlier import EarlierPlan
from fjsp_torch._replan.resuming import resumed
from tests.formats.support import read_schedule
from tests.plan.plans import WEEK, any_plan, as_of, dated, frames, two_orders, week
from tests.report.shops import greedy, named
from tests.ruled_shops import resource_shop

THURSDAY, MONDAY = (datetime(2027, 1, day, 23, 59, 59) for day in (7, 11))


@pytest.fixture
def book_of(tmp_path):
    def book_of(schedule, **options):
        write(schedule, tmp_path / "schedule.xlsx", **options)
        return openpyxl.load_workbook(tmp_path / "schedule.xlsx")

    return book_of


def under(sheet, *headings):
    """Each row's cells under these headings."""
    _, own, *rows = sheet.values
    return [tuple(row[own.index(heading)] for heading in headings) for row in rows]


def test_lists_say_what_is_made_for_whom_by_when_and_where_it_goes(book_of, tmp_path):
    book = book_of(week(tmp_path))
    facts = ("Order", "Product", "Quantity", "Due", "Customer")
    axles, carts = ("A1", "Axle", 14, THURSDAY, "Rail works"), ("C1", "Cart", 10, MONDAY, None)
    assert under(book["Work lists"], *facts, "Operator", "Next machine") == [
        (*axles, "Turner", "Mill"),
        (*carts, "Turner", None),
        (*axles, None, None),
    ]
    lists = set(under(book["Operator lists"], *facts, "Next machine"))
    assert lists == {(*axles, "Mill"), (*carts, None)}
    assert under(book["Orders"], *facts) == [axles, carts]


def test_a_due_date_shows_a_time_or_a_year_only_where_it_is_needed(book_of, tmp_path):
    assert book_of(week(tmp_path))["Orders"]["D3"].number_format == "ddd d mmm"
    assert book_of(two_orders())["Orders"]["D3"].number_format == "ddd d mmm hh:mm"
    far = week(tmp_path, Orders=WEEK["Orders"].replace("2027-01-11", "2028-01-07"))
    assert book_of(far)["Orders"]["D3"].number_format == "ddd d mmm yyyy"
    times = Times(two_orders().instance)
    assert [times.due(18 * 60), times.due(60)] == ["Mon 4 Jan", "Mon 4 Jan 07:00"]


def test_further_columns_stay_text_and_those_beyond_the_page_are_named(book_of, tmp_path):
    plan = week(tmp_path)
    details = [("End", "=1+1"), ("<r>x</r>", "R&D <b>")]
    details += [(f"=Remark {n}", "A-long-reference") for n in range(12)]
    lots = tuple(replace(lot, details=tuple(details)) for lot in plan.instance._book.lots)
    shop = replace(plan.instance, _book=replace(plan.instance._book, lots=lots))
    sheet = book_of(replace(plan, instance=shop))["Work lists"]
    assert under(sheet, "End (Orders)", "=Remark 11")[0] == ("=1+1", "A-long-reference")
    assert {cell.data_type for row in sheet["L2:Y3"] for cell in row} == {"s"}
    assert sheet.page_setup.scale >= 60 and sheet.print_area
    assert sheet.oddFooter.left.text.startswith("Not printed, for want of room: =Remark")


def test_names_that_look_like_markup_are_read_back(tmp_path):
    plan = named(["_x0041_", "A", "<b>&amp;", "{0}"])
    write(plan, tmp_path / "schedule.xlsx")
    assert read_schedule(plan.instance, tmp_path / "schedule.xlsx") == plan


def test_a_column_of_orders_does_not_make_a_list_pass_for_a_schedule(tmp_path):
    plan = week(tmp_path, Orders=WEEK["Orders"].replace("Customer", "Machine type"))
    write(plan, tmp_path / "schedule.xlsx")
    assert read_schedule(plan.instance, tmp_path / "schedule.xlsx") == plan


@pytest.mark.parametrize(
    ("now", "days", "last", "orders"),
    [
        (None, 1, "Thu 7 Jan", ["A1"]),
        (None, 2, "Fri 8 Jan", ["A1", "C1", "A1"]),
        (600, 1, "Fri 8 Jan", ["A1", "C1", "A1"]),  # Thursday's shift is over
    ],
)
def test_days_limit_the_lists_which_say_so(book_of, tmp_path, now, days, last, orders):
    plan = week(tmp_path)
    book = book_of(as_of(plan, now) if now else plan, days=days)
    assert under(book["Work lists"], "Order") == [(order,) for order in orders]
    until = datetime.strptime(f"{last} 2027 14:00", "%a %d %b %Y %H:%M")
    assert max(under(book["Operator lists"], "From")) < (until,)
    for title in ("Work lists", "Operator lists"):
        assert book[title]["A1"].value.startswith(f"Only what begins by {last} 2027 24:00")
    assert book["Schedule"].max_row == 4


def test_days_that_cover_the_plan_leave_nothing_out(book_of, tmp_path):
    limited, whole = (book_of(week(tmp_path), days=days)["Work lists"] for days in (3, None))
    assert list(limited.values) == list(whole.values)  # the weekend does not count


@pytest.mark.parametrize("days", [0, -1, 1.5, "2d", True])
def test_days_are_a_whole_number(tmp_path, days):
    with pytest.raises(InputError, match="days: expected a whole number from 1"):
        write(two_orders(), tmp_path / "schedule.xlsx", days=days)


def test_days_need_dates_and_a_workbook(tmp_path):
    with pytest.raises(InputError, match="days: this shop has no dates"):
        write(frames(), tmp_path / "schedule.xlsx", days=2)
    with pytest.raises(InputError, match=r"only \.xlsx"):
        write(two_orders(), tmp_path / "schedule.csv", days=2)


def test_the_load_by_day_has_shares_and_hours(book_of, tmp_path):
    book, off = book_of(week(tmp_path)), (None,) * 3
    first, second = datetime(2027, 1, 4), datetime(2027, 1, 11)
    assert list(book["Load by day"].values)[2:4] == [
        (first, "Lathe", *off, 1, 1, None, None, *off, 8, 8, None, None),
        (first, "Mill", *off, 0, 0.25, None, None, *off, 0, 2, None, None),
    ]
    assert under(book["Operator load by day"], "Week of", "Mon", "Mon (h)", "Fri (h)") == [
        (first, None, None, 8),
        (second, 3 / 8, 3, 0),
    ]


@pytest.mark.parametrize("seed", range(6))
def test_the_days_add_up_to_the_whole_load(seed):
    shop = resource_shop(
        seed, kinds=["operators", "shifts", "loads" if seed % 2 else "changeovers"]
    )
    plan = any_plan(dated(shop, datetime(2027, 1, 10, 23, 45, 10)), seed)
    timeline = Timeline(as_of(plan, 5) if seed % 2 else plan)
    for load in (Load.of(timeline), Load.of_operators(timeline)):
        daily = DailyLoad.of(load, Times(plan.instance))
        by_days = totals(daily.resource, daily.busy.sum(1), len(load.names))
        assert by_days.tolist() == (load.work + load.changeovers).tolist()
        assert (daily.busy <= daily.working_time).all()


def test_running_work_shows_what_is_left_of_it(book_of):
    book = book_of(as_of(frames(), 400))
    assert under(book["Work lists"], "Running", "Left")[:2] == [("yes", 200), (None, None)]
    assert under(book["Operator lists"], "Running", "Left")[:2] == [("yes", 80), (None, None)]


def test_reported_work_is_left_out_or_shows_its_open_pieces(book_of, tmp_path):
    progress = "Order,Step,Status,Quantity done\nA1,Cut,done,14\nA1,Mill,running,10"
    plan = resumed(week(tmp_path, Progress=progress).instance, None).schedule
    assert under(book_of(plan)["Work lists"], "Order", "Running", "Left (min)", "Pieces left") == [
        ("C1", None, None, None),
        ("A1", "yes", 120, 4),
    ]


def test_a_plan_whose_work_is_all_reported_done_can_be_printed(book_of, tmp_path):
    progress = "Order,Step,Status\nA1,Mill,done\nC1,Cut,done"
    plan = resumed(week(tmp_path, Progress=progress).instance, None).schedule
    book = book_of(plan, days=1)
    assert under(book["Work lists"], "Order") == under(book["Load by day"], "Machine") == []
    assert under(book["Load"], "Operations") == [(0,), (0,)]
    assert plot(plan).axes


def test_changes_have_a_sheet_and_are_marked_in_the_lists(book_of):
    jobs = [[{"Saw": 60}], [{"Saw": 30}], [{"Saw": 20}], [{"Saw": 10}]]
    shop = Instance.from_jobs(jobs, machines=["Saw", "Mill"], job_names=["A", "B", "C", "Rush"])
    earlier = EarlierPlan(
        is_planned=np.array([True, True, True, False]),
        machine_names=("Saw", "Mill"),
        machine=np.array([0, 1, 0, 0]),
        start=np.array([0, 0, 150, 0]),
        end=np.array([60, 30, 170, 0]),
        gone=(("D", "1"),),
        gone_orders=("D",),
    )
    book = book_of(greedy(replace(shop, _earlier=earlier)))
    headings = ("Order", "Change", "Old finish", "New finish", "Later by", "Was on", "New place")
    assert under(book["Changes"], *headings) == [
        ("Rush", "new order", None, 120, None, None, None),
        ("Rush", "new", None, None, None, None, 4),
        ("D", "order gone", None, None, None, None, None),
        ("D", "gone", None, None, None, None, None),
        ("B", "later", 30, 90, 60, None, None),
        ("B", "reordered", None, None, None, "Mill", 2),
        ("A", "same finish", 60, 60, None, None, None),
        ("C", "earlier", 170, 110, -60, None, None),
    ]
    assert under(book["Work lists"], "Change") == [(None,), ("moved from Mill",), (None,), ("new",)]
