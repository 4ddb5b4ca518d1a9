"""Tables as other programs export them, and as people lay them out."""

import warnings

import pytest

from fjsp_torch import InputError, InputWarning, read
from fjsp_torch._formats.reading import read_with_account
from tests.formats.support import xlsx
from tests.formats.tables.planner import (
    AXLES,
    as_folder,
    breaks,
    changed,
    due,
    durations,
    with_rows,
)

ROUTINGS = [["Part", "Op", "Machine", "Time"], ["Cam", 10, "Press", 4], ["Nut", 10, "Oven", 3]]


@pytest.fixture(autouse=True)
def _without_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        yield


def rows(*lines):
    return [line.split(";") for line in lines]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (rows("Auftrag;Vorgang;Maschine;Std;Min", "A;1;Saw;1;30"), 90),
        (rows("job;op;machine;speed (m/min);qty", "A;1;Saw;4;10"), 2.5),
        (rows("job;op;machine;time (min/m);qty", "A;1;Saw;4;10"), 40),
        (rows("Order;Activity;Work center;Machine;Unit", "A;10;Saw;2;H"), 2),
        (rows("Order;Activity;Work center;Machine (min)", "A;10;Saw;20"), 20),
        (rows("JobNum;OprSeq;ResourceGrpID;EstProdHours", "A;10;Saw;3"), 3),
        (rows("Auftrag;Vorgang;Werk;Kostenstelle;Saw;Mill", "A;1;1000;4711;40;"), 40),
    ],
)
def test_the_time_on_the_saw(table, expected):
    assert durations(read(table)) == [{"Saw": expected}]


def test_odoos_work_orders_are_the_operations_of_a_manufacturing_order():
    heading = "Manufacturing Order;Work Order;Work Center;Expected Duration"
    shop = read(rows(heading, "MO1;Cut;Saw;60", "MO1;Glue;Bench;30"))
    assert (shop.job_names, shop.operation_names) == (("MO1",), ("Cut", "Glue"))


def test_a_demand_is_the_quantity_unless_there_is_another(save):
    alone = read(save(xlsx(Routings=ROUTINGS, Demand=rows("Item;Demand", "Cam;3"))))
    beside = read(save(xlsx(Routings=ROUTINGS, Demand=rows("Item;Demand;Qty", "Cam;3;5"))))
    assert (alone.job_names, durations(alone)) == (("Cam",), [{"Press": 12}])
    assert (beside.job_names, durations(beside)) == (("3",), [{"Press": 20}])


def test_two_grids_may_have_german_titles(save):
    grids = {"Zeiten": rows("Auftrag;1;2", "A;4;6"), "Maschinen": rows("Auftrag;1;2", "A;P;O")}
    assert durations(read(save(xlsx(**grids)))) == [{"P": 4}, {"O": 6}]


def test_a_flow_shops_first_job_is_never_its_header():
    table = rows("Job;Machine 1;Time 1;Machine 2;Time 2", "A;1;4;2;6", "B;2;3;1;5")
    with pytest.raises(InputError, match="pairs of columns"):
        read(table, format="flow")


def test_a_refusal_counts_a_rare_heading_as_found():
    with pytest.raises(InputError, match='machine in "ARBPL", but no duration column'):
        read(rows("AUFNR;VORNR;ARBPL;VGW02", "1;10;Saw;4"))


def test_polish_names_under_english_headings(tmp_path):
    path = tmp_path / "shop.csv"
    path.write_text("job,operation,machine,duration\nWałek,10,Piła,4\n", "cp1250")
    assert read(path).job_names == ("Wałek",)


def test_shifts_may_have_a_column_for_each_weekday(save):
    shifts = rows("Calendar;Mon;Tue;Wed;Thu;Fri", "Day;06:00-14:00;off;6 - 12, 13 - 17;24h;22-6")
    shop = read(save(xlsx(**with_rows(Downtime=[]) | {"Shifts": shifts})))
    hours = [(begin / 60 + 6, end / 60 + 6) for begin, end in breaks(shop, "Saw")[:5]]
    assert hours == [(14, 54), (60, 61), (65, 72), (96, 118), (126, 174)]


@pytest.mark.parametrize(
    "shifts",
    [
        rows("Machine;Days;Hours", "Saw;Mon-Fri;06:00-14:00"),
        rows("Shift;Days;Start;End", "Early;Mon-Fri;06:00;10:00", "Late;Mon-Fri;10:00;14:00"),
    ],
)
def test_shifts_without_a_table_of_machines(save, shifts):
    shop = read(save(xlsx(Orders=AXLES["Orders"], Routings=AXLES["Routings"], Shifts=shifts)))
    assert breaks(shop, "Saw")[0] == (480, 1440)


@pytest.mark.parametrize(
    "downtime",
    [
        rows("Machine;Date;From;To", "Oven;2027-01-05;08:00;12:00"),
        rows("Machine;From;To;Date", "Oven;8;12;2027-01-05"),
        rows(
            "Machine;Start date;Start time;End date;End time", "Oven;5.1.2027;8:00;5.1.2027;12:00"
        ),
    ],
)
def test_downtime_may_have_its_date_in_another_column(save, downtime):
    assert breaks(read(save(xlsx(**AXLES | {"Downtime": downtime}))), "Oven") == [(1560, 1800)]


def test_downtime_with_one_date_may_run_into_the_next_day(save):
    downtime = rows("Machine;Date;From;To", "Oven;2027-01-04;22:00;02:00")
    assert breaks(read(save(xlsx(**AXLES | {"Downtime": downtime}))), "Oven") == [(960, 1200)]


@pytest.mark.parametrize("heading", ["Routing ID", "Version"])
def test_two_routings_of_one_product_get_the_loud_warning(heading):
    table = rows(f"Product;{heading};Step;Machine;Time", "Cam;1;10;Saw;4", "Cam;2;10;Mill;5")
    with pytest.warns(InputWarning, match=f'NOT take account of "{heading}": "Cam" has several'):
        read(table)


def test_a_due_date_may_have_its_time_in_the_next_column(save):
    orders = rows(
        "Order;Product;Due date;Due time", "1;Axle;2027-01-05;12:00", "2;Axle;2027-01-05;"
    )
    assert due(read(save(xlsx(**AXLES | {"Orders": orders})), start="2027-01-05")) == [720, 1440]


def test_a_weekday_without_hours_is_refused(save):
    with pytest.raises(InputError, match='row 2: "8" is not a day\'s hours'):
        read(save(xlsx(**AXLES | {"Shifts": rows("Calendar;Mon;Tue", "Day;8;8")})))


def test_the_account_names_a_dropped_zone(save):
    tables = changed("Orders", "Release", "2027-01-04T06:00+01:00")
    _, account = read_with_account(save(xlsx(**tables)))
    assert any("time zones" in line and "+01:00" in line for line in account.lines())


def test_a_cycle_of_orders_is_blamed_on_the_orders(tmp_path):
    with pytest.raises(InputError, match=r"Orders.*row 2: .*cycle"):
        read(as_folder(tmp_path, changed("Orders", "After", "A1")))


@pytest.mark.parametrize(
    "fault",
    [
        {"Orders": rows("Order;Product", "1;Bolt")},
        {"Machines": rows("Machine;Count", "Press;many")},
        {"Shifts": rows("Calendar;Hours", "Day;8")},
    ],
)
def test_a_refused_rule_names_the_way_to_plan_without_it(save, fault):
    orders, machines = rows("Order;Product", "1;Cam"), rows("Machine;Count", "Press;2")
    path = save(xlsx(**{"Routings": ROUTINGS, "Orders": orders, "Machines": machines} | fault))
    with pytest.raises(InputError, match=r"read\.rules=ignore"):
        read(path)
    assert durations(read(path, rules="ignore")) == [{"Press": 4}, {"Oven": 3}]


def test_a_bare_number_among_dates_is_questioned(tmp_path):
    orders = [["Order", "Product", "Quantity", "Due"], ["A-1", "Axle", 100, 202703]]
    folder = as_folder(tmp_path, AXLES | {"Orders": orders})
    with pytest.warns(InputWarning, match='row 2: "Due" 202703 is a time from the start'):
        read(folder, start="2027-01-04T06:00")
