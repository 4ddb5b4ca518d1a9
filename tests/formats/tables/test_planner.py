"""The orders, routings, machines, shifts, downtime and changeovers of a planner's workbook."""

import datetime as dt
import io
import random
import re
from contextlib import suppress
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from fjsp_torch import InputError, read, solve
from fjsp_torch._formats.options import ROLES
from fjsp_torch._formats.reading import read_with_account
from fjsp_torch._problem.instance import rules_of
from tests.formats.support import noticed, xlsx
from tests.formats.tables.planner import (
    AXLES,
    MONDAY,
    as_folder,
    breaks,
    changed,
    changeover,
    due,
    durations,
    release,
    weights,
    with_rows,
)

ROOT = Path(__file__).parents[3]
DAY = 1440


def test_the_axles_take_3210_minutes(shop_of):
    for shop in (shop_of(AXLES), read(ROOT / "examples" / "axles")):
        assert shop._clock.start == MONDAY
        assert durations(shop) == [{"Saw": 630}, {"Oven": 120}]
        assert solve(shop, iterations=1).makespan == 3210


@pytest.mark.parametrize(("delimiter", "encoding"), [(",", "utf-8-sig"), (";", "utf-16")])
def test_a_folder_is_a_workbook(shop_of, tmp_path, delimiter, encoding):
    tables = {f"0{n}_{title.lower()}": rows for n, (title, rows) in enumerate(AXLES.items())}
    folder = as_folder(tmp_path / "week 1", tables, delimiter, encoding)
    (folder / "notes.txt").write_text("Ask about the saw.\n")
    shop = read(folder)
    assert (shop, shop.name) == (shop_of(AXLES), "week 1")


def test_dataframes_by_title_are_a_workbook(shop_of):
    frames = pd.read_excel(io.BytesIO(xlsx(**AXLES)), sheet_name=None, engine="openpyxl")
    assert read(frames) == shop_of(AXLES)


def test_the_1904_date_system(shop_of, tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(xlsx(**AXLES)))
    book.epoch = CALENDAR_MAC_1904
    book.save(tmp_path / "mac.xlsx")
    assert read(tmp_path / "mac.xlsx") == shop_of(AXLES)


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_other_kinds_of_workbook(shop_of, suffix):
    """These are AXLES, as LibreOffice saves it."""
    assert read(Path(__file__).parent / "cases" / f"axles.{suffix}") == shop_of(AXLES)


def test_a_workbook_in_german(shop_of):
    tables = {
        "Deckblatt": [["Woche 1"]],
        "Offene Aufträge": [
            ["Auftragsnr.", "Material", "Menge", "Eckstarttermin", "Liefertermin", "Gewichtung"],
            ["A1", "axle", "100 Stk.", "04.01.2027 06:00", "15.01.27", 2],
        ],
        "Arbeitsplan": [
            [
                "Material",
                "Vorgang",
                "Kurztext Vorgang",
                "Arbeitsplatz",
                "Rüstzeit",
                "Stückzeit",
                "Liegezeit",
            ],
            [None, None, None, None, "[h]", "[min]", "[h]"],
            ["Axle", "0010", "Cut", "Saw", "0,5", 6, 1],
            [None, "0020", "Harden", "Oven", None, "1,2"],
        ],
        "Maschinen": [["Maschine", "Schichtmodell"], ["Saw", "Früh"], ["Oven", "24/7"]],
        "Schichten": [["Kalender", "Tage", "Von", "Bis"], ["früh", "Mo – Fr", "6 Uhr", "14.00"]],
        "Wartung": [["Maschine", "Datum"], ["Saw", "5. Januar 2027"]],
    }
    shop, notices = noticed(shop_of, tables)
    assert shop == shop_of(AXLES)
    assert notices.endswith('ignored sheets: "Deckblatt"')


def test_untitled_sheets_are_told_by_their_columns(shop_of):
    tables = {f"Sheet{n}": rows for n, rows in enumerate(AXLES.values())}
    shop, notices = noticed(shop_of, tables)
    assert shop == shop_of(AXLES)
    assert "this is taken for the downtime" in notices


def test_every_column_can_be_named(shop_of):
    roles = {"Order": "job", "Time per piece (min)": "piece_time", "Time (min)": "changeover"}
    roles |= {"Setup (min)": "setup", "Wait after (min)": "wait", "Work centre": "work_centre"}
    headings = sorted({heading for rows in AXLES.values() for heading in rows[0]})
    foreign = {heading: f"Sarake {n}" for n, heading in enumerate(headings)}
    tables = {t: [list(map(foreign.get, rows[0])), *rows[1:]] for t, rows in AXLES.items()}
    columns = {roles.get(heading, heading.lower()): name for heading, name in foreign.items()}
    assert shop_of(tables, columns=columns, unit="minutes") == shop_of(AXLES)


def test_columns_by_number_and_none(save):
    path = save("a,b,c,d,Due\nCam,1,Saw,4,9\n")
    columns = {"job": 1, "operation": "B", "machine": 3, "duration": 4, "due": "none"}
    shop, _ = noticed(read, path, columns=columns)
    assert (durations(shop), due(shop)) == ([{"Saw": 4}], [None])


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"jop": "Order"}, "did you mean job"),
        ({"due": "Termin"}, 'read.columns.due: no column is headed "Termin"'),
        ("job", "expected roles with headings"),
    ],
)
def test_a_wrong_name_for_a_column_is_refused(shop_of, columns, message):
    with pytest.raises(InputError, match=message):
        shop_of(AXLES, columns=columns)


def test_the_account(save):
    orders = [[*row, note] for row, note in zip(AXLES["Orders"], ["Customer", "X"], strict=True)]
    tables = AXLES | {"Orders": orders, "Transport": [["Route", "Km"], ["A", 4]]}
    (_, account), notices = noticed(read_with_account, save(xlsx(**tables)))
    lines = account.lines()
    assert lines[0].startswith('Routings ("Routings", 2 rows): Product, Step, Operation')
    assert 'setup = "Setup (min)" in minutes' in lines[0]
    assert "starts on Mon 2027-01-04 06:00 (the earliest release" in lines[-2]
    assert lines[-1] == 'Left out: sheets "Transport"'
    assert re.search('NOT take account of these sheets.*"Transport"', notices)
    assert read_with_account("demo")[1].lines() == []


def test_without_rules_a_time_per_piece_keeps_its_quantity(shop_of):
    shop, _ = noticed(shop_of, AXLES, rules="ignore", start=MONDAY)
    assert (shop._rules, shop._clock) == (None, None)
    assert durations(shop) == [{"Saw": 630}, {"Oven": 120}]


def test_orders_bring_quantities_weights_and_parts(shop_of):
    orders = [["A10", "Axle", 1, None, None, 1.5, "A2; a1"], ["A2", "Axle", 2], ["A1", "Axle", 3]]
    shop = shop_of(with_rows(Orders=orders), start=MONDAY)
    assert shop.job_names == ("A1", "A2", "A10")
    assert [options["Oven"] for options in durations(shop)[1::2]] == [3.6, 2.4, 1.2]
    assert weights(shop) == [1, 1, 1.5]
    assert rules_of(shop).precedence.between.tolist() == [[0, 2], [1, 2]]


def test_the_lines_of_one_order_are_jobs(shop_of):
    tables = with_rows(Orders=[["A1", "Axle", 1], ["A1", "Axle", 2], ["A2", "Axle", 0]])
    shop, notices = noticed(shop_of, tables, start=MONDAY)
    assert shop.job_names == ("A1 Axle", "A1 Axle (1)")
    assert "several rows" in notices
    assert 'quantity is 0: "A2"' in notices


def test_orders_add_to_routings_by_job(shop_of):
    routings = [["Job", "Op", "Machine", "Time"], ["J1", 1, "M", 4], ["J2", 1, "M", 5]]
    shop = shop_of({"Ops": routings, "Jobs": [["Job", "Release", "Due"], ["J2", 1, 9], ["J1", 0]]})
    assert (release(shop), due(shop), shop._clock) == ([0, 1], [None, 9], None)


def test_one_table_with_the_columns_of_orders(save):
    table = "Job,Op,Machine,Time (h),Setup (h),Due,After\nA,1,M,2,1,8,\nA,2,M,1,,,\nB,1,M,1,,3,A\n"
    shop = read(save(table))
    assert (durations(shop)[0], due(shop), shop._clock) == ({"M": 3}, [8, 3], None)
    dated = read(save(table), start="2027-01-04")
    assert (durations(dated)[0], due(dated)) == ({"M": 180}, [480, 180])


def test_start_needs_a_unit(save):
    path = save("Job,Op,Machine,Time\nA,1,M,2\n")
    shop, notices = noticed(read, path, start=MONDAY)
    assert shop._clock is None
    assert "read.unit=minutes" in notices
    assert durations(read(path, start=MONDAY, unit="hours")) == [{"M": 120}]


def test_the_start(shop_of):
    late = shop_of(AXLES, start="2027-01-17T06:00")
    assert (release(late), due(late)) == ([0], [-DAY - 360])
    today = shop_of(changed("Orders", "Release", None))._clock.start
    assert today.time() == dt.time()
    assert dt.timedelta() <= dt.datetime.now() - today < dt.timedelta(days=1, minutes=1)


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [
        *((day, 12 * DAY - 360) for day in ("2027-01-15", "15/01/2027", "1/15/27", "15.1.2027")),
        *((day, 12 * DAY - 360) for day in ("15-Jan-27", "Friday, January 15, 2027", 20270115)),
        *((day, 12 * DAY - 360) for day in ("2027年1月15日", dt.datetime(2027, 1, 15))),
        ("2027-01-15 00:00", 11 * DAY - 360),
        ("2027-01-15T14:30:00Z", 11 * DAY + 510),
        ("1/15/2027 2:30 PM", 11 * DAY + 510),
        (dt.datetime(2027, 1, 15, 14, 30, 40), 11 * DAY + 510),
        ("2 days", 2 * DAY),
        ("31.12.9999", None),
        ("00.00.0000", None),
        ("1900-01-01", None),
    ],
)
def test_due_dates_as_people_type_them(shop_of, cell, minutes):
    assert due(shop_of(changed("Orders", "Due", cell))) == [minutes]


def test_a_date_that_lost_its_format(shop_of):
    shop, notices = noticed(shop_of, changed("Orders", "Due", 46402))
    assert shop == shop_of(AXLES)
    assert "46402 is 2027-01-15" in notices


def test_day_or_month_first(shop_of):
    tables = changed("Orders", "Due", "02/03/2027")
    with pytest.raises(InputError, match=r'"Orders", row 2: .*read\.dates=day_first'):
        shop_of(tables)
    february, march = (shop_of(tables, dates=order) for order in ("month_first", "day_first"))
    assert due(march)[0] - due(february)[0] == 27 * DAY
    assert due(shop_of(changed("Downtime", "To", "01/13/2027", tables=tables))) == due(february)


def test_priorities(shop_of):
    tables = changed("Orders", "Weight", "Priority", row=0)
    orders = [[f"A{rank}", "Axle", 1, MONDAY, MONDAY, rank] for rank in (1, 2, 5)]
    with pytest.raises(InputError, match=r"read\.priority=low_first"):
        shop_of(with_rows(tables, Orders=orders))
    assert weights(shop_of(with_rows(tables, Orders=orders), priority="low_first")) == [5, 4, 1]
    assert weights(shop_of(with_rows(tables, Orders=orders), priority="high_first")) == [1, 2, 5]
    assert weights(shop_of(changed("Orders", "Priority", "Urgent", tables=tables))) == [4]


@pytest.mark.parametrize(
    ("heading", "cells", "advice"),
    [
        ("Due", ("03/04/2027", "04/04/2027"), "read.dates="),
        ("Due", ("asap", "soon"), "read.columns.due=none"),
        ("Priority", (1, 2), "read.priority="),
        ("Setup", ("red", "blue"), "read.columns.setup=none"),
        ("After", ("B", "A"), "cycle"),
    ],
)
def test_a_simple_table_is_read_without_the_rules_that_are_in_doubt(save, heading, cells, advice):
    path = save("Job,Op,Machine,Time,{}\nA,1,M,2,{}\nB,1,M,3,{}\n".format(heading, *cells))
    shop, notices = noticed(read, path)
    assert shop == noticed(read, path, rules="ignore")[0]
    assert advice in notices
    assert "NOT take account" in notices


def test_work_centres_counts_and_lists(shop_of):
    machines = [["Saw", "Cutting", 2], ["Laser", "Cutting"], ["Oven"], ["Kiln"], ["Spare"]]
    routings = [["Axle", 1, "Cut", "Laser", 0, 1], ["Axle", 1, "Cut", "cutting", 0, 2]]
    routings.append(["Axle", 2, "Harden", "Oven, Kiln", 0, 3])
    tables = with_rows(Machines=machines, Routings=routings, Shifts=[])
    shop = shop_of(with_rows(tables, Downtime=[["Saw 2", MONDAY, dt.time(7)]]))
    cutting = {"Laser": 100, "Saw 1": 200, "Saw 2": 200}
    assert durations(shop) == [cutting, {"Kiln": 300, "Oven": 300}]
    assert (breaks(shop, "Saw 1"), breaks(shop, "Saw 2")) == ([], [(0, 60)])


@pytest.mark.parametrize(
    ("shifts", "expected"),
    [
        ([("Mon-Fri", "06:00", "14:00")], [(480, DAY), (DAY + 480, 2 * DAY)]),
        ([("weekdays", "6 am", "2 pm")], [(480, DAY), (DAY + 480, 2 * DAY)]),
        ([("1-5", 600, 1400), ("Sat", None, None)], [(480, DAY), (DAY + 480, 2 * DAY)]),
        ([("Mon, Wed", 6, 14)], [(480, 2 * DAY), (2 * DAY + 480, 7 * DAY)]),
        ([("Sun-Mon", "22:00", "07:00")], [(60, 960), (DAY + 60, 6 * DAY + 960)]),
        ([("Mon", 6, 10), (None, 9, "24:00")], [(1080, 7 * DAY), (7 * DAY + 1080, 14 * DAY)]),
        ([("Tue", 0.25, 0.25)], [(0, DAY), (2 * DAY, 8 * DAY)]),
        ([("daily", 6, 18), ("daily", 18, 6)], []),
    ],
)
def test_shifts(shop_of, shifts, expected):
    shop = shop_of(with_rows(Shifts=[["Day", *shift] for shift in shifts], Downtime=[]))
    assert breaks(shop, "Saw")[:2] == expected
    assert breaks(shop, "Oven") == []


def test_shifts_without_calendars_hold_for_all(shop_of):
    tables = {title: AXLES[title] for title in ("Orders", "Routings")}
    ticked = [["From", "To", "Mon", "Tue"], ["06:00", "14:00", "x", "no"]]
    assert breaks(shop_of(tables | {"Shifts": ticked}), "Oven")[0] == (480, 7 * DAY)


@pytest.mark.parametrize(("orders", "quantity"), [(1, 100_000), (200, 500)])
def test_the_shifts_outlast_the_work_by_a_year(shop_of, orders, quantity):
    shop = shop_of(with_rows(Orders=[[n, "Axle", quantity, MONDAY] for n in range(orders)]))
    weeks_of_work = orders * (30 + 6 * quantity) / (5 * 480)
    assert breaks(shop, "Saw")[-1][1] > (weeks_of_work + 52) * 7 * DAY


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ([None, "2027-01-05", "2027-01-06"], [(1080, 1080 + 2 * DAY)]),
        (["Oven", "2027-01-05"], [(1080, 1080 + DAY)]),
        (["all", dt.datetime(2027, 1, 5), dt.datetime(2027, 1, 6)], [(1080, 1080 + DAY)]),
        (["Oven", dt.datetime(2027, 1, 5), dt.datetime(2027, 1, 5)], [(1080, 1080 + DAY)]),
        (["Saw, Oven", "2026-12-24", "2027-01-04 07:00"], [(0, 60)]),
        (["Oven", "2026-12-24", "2026-12-26"], []),
    ],
)
def test_downtime(shop_of, row, expected):
    assert breaks(shop_of(with_rows(Downtime=[row])), "Oven") == expected


def test_changeovers_go_by_family_or_else_by_product(shop_of):
    routings = [
        ["Axle", 1, "Cut", "Saw", 0, 1, None, "Steel"],
        ["Bush", 1, "Cut", "Saw, Oven", 0, 1],
    ]
    tables = with_rows(Orders=[["A", "Axle", 1, MONDAY], ["B", "Bush", 1]], Routings=routings)
    tables = changed("Machines", "Family", "steel", tables=tables)
    shop = shop_of(with_rows(tables, Changeovers=[["Saw", "STEEL", "Bush", 20], [*"***", 5]]))
    pairs = [("Saw", "Steel", "Bush"), ("Saw", "Bush", "Steel"), ("Oven", "Steel", "Bush")]
    assert [changeover(shop, *pair) for pair in pairs] == [20, 5, 5]
    assert rules_of(shop).machine_family.tolist() == [-1, 0]
    matrix = [["From \\ to (h)", "Steel", "Bush"], ["Steel", "-", 1], ["Bush", 0.5, None]]
    shop = shop_of(tables | {"Changeovers": matrix})
    assert [changeover(shop, *pair) for pair in pairs] == [60, 30, 60]


def test_what_may_not_pause_avoids_short_shifts(shop_of):
    tables = changed("Routings", "Machine", "Saw, Oven", tables=changed("Routings", "Pause", "no"))
    shop = shop_of(tables)
    assert (durations(shop)[0], rules_of(shop).pauses.tolist()) == ({"Oven": 630}, [False, True])


def test_times_that_do_not_end_are_rounded_as_a_whole(save):
    tables = changed("Routings", "Time per piece (min)", 1 / 3)
    shop, account = read_with_account(save(xlsx(**tables)))
    assert durations(shop)[0] == {"Saw": 63.333}
    assert "rounded to 3 decimals" in account.lines()[-1]
    many = with_rows(tables, Orders=[["A", "Axle", 1_000_000, MONDAY]])
    assert durations(read(save(xlsx(**many))))[0] == {"Saw": 333363.33}


@pytest.mark.parametrize(
    ("title", "heading", "value", "message"),
    [
        ("Orders", "Product", "Axel", '"Orders", row 2: .*"Axel"'),
        ("Orders", "Quantity", -5, 'row 2: Quantity "-5" is negative'),
        ("Orders", "Quantity", "1.000", "read.decimal"),
        ("Orders", "Quantity", "=1+1", "row 2: .*formula has no value"),
        ("Orders", "Quantity", 10**9, "row 2: .*over 1,000,000,000"),
        ("Orders", "Due", "2027-02-30", 'row 2: Due "2027-02-30" is neither a date'),
        ("Orders", "After", "A2", 'row 2: After "A2" is not one of the orders'),
        ("Orders", "After", "A1", "cycle"),
        ("Routings", "Pause", "no", '"Routings", row 2: "Cut" of "A1" may not pause.* 480'),
        ("Routings", "Pause", "maybe", "neither yes nor no"),
        ("Routings", "Setup (min)", "long", "row 2: .* not a length of time"),
        ("Machines", "Count", 1.5, "row 2: .* not a whole number"),
        ("Machines", "Count", 0, "row 2: no machine can run"),
        ("Machines", "Calendar", "Days", 'row 2: calendar "Days" .*did you mean "Day"'),
        ("Shifts", "Days", "Mon-Frie", '"Shifts", row 2: "Mon-Frie" is not a day'),
        ("Shifts", "To", "25:00", "row 2: .* not a time of day"),
        ("Downtime", "Machine", "Sav", '"Downtime", row 2: "Sav" is not a machine'),
        ("Downtime", "To", "2027-01-03", "row 2: the downtime ends before it begins"),
    ],
)
def test_a_fault_is_refused_at_its_row(shop_of, title, heading, value, message):
    with pytest.raises(InputError, match=message):
        noticed(shop_of, changed(title, heading, value))


def test_totals_remarks_and_repeated_headers_are_skipped(shop_of):
    tables = {title: [*rows, rows[0], ["Total", None, 7]] for title, rows in AXLES.items()}
    tables["Shifts"].append(["As agreed in May"])
    del tables["Routings"][-1]
    shop, notices = noticed(shop_of, tables)
    assert shop == shop_of(AXLES)
    assert 'ignored the total or remark "As agreed in May"' in notices


ODD_CELLS = [None, "x", "-", 0, -1, 1e-7, 1e20, "1,5", "9:99", "Saw", "[]", "#N/A", "Total", True]
ODD_CELLS += ["5 h", "0001-01-01", "9999-12-31", dt.time(0), MONDAY, "Mon", "1e999", "min", ","]


def test_a_workbook_with_odd_cells_is_read_or_refused():
    rng, shops = random.Random(0), 0
    for _ in range(300):
        tables = with_rows(Changeovers=[["Saw", None, "Axle", 5]])
        for title in rng.choices(list(tables), k=rng.randint(1, 2)):
            row, heading = rng.randrange(len(tables[title])), rng.choice(tables[title][0])
            tables = changed(title, heading, rng.choice(ODD_CELLS), row, tables)
        frames = {t: pd.DataFrame(rows[1:], None, rows[0], object) for t, rows in tables.items()}
        with suppress(InputError):
            shops += noticed(read, frames)[0].num_operations > 0
    assert shops > 50


def test_a_full_workbook_of_durations_says_how_to_plan_without_its_rules(shop_of):
    tables = changed("Routings", "Time per piece (min)", "Duration (min)", row=0)
    tables = changed("Orders", "Due", "asap", tables=tables)
    with pytest.raises(InputError, match=r'"asap".*read\.rules=ignore'):
        shop_of(tables)
    assert durations(noticed(shop_of, tables, rules="ignore")[0]) == [{"Saw": 6}, {"Oven": 1.2}]


def test_a_titled_table_says_which_column_it_lacks(shop_of):
    with pytest.raises(InputError, match=r'"Shifts", row 1: found from .*read\.columns\.to='):
        shop_of(changed("Shifts", "To", "Loppu", row=0))


def test_the_manual_and_the_config_have_every_role(save):
    page = (ROOT / "docs" / "tables.md").read_text("utf-8")
    config = (ROOT / "conf" / "read" / "default.yaml").read_text("utf-8")
    assert tuple(re.findall(r"^  (\w+): null", config, re.MULTILINE)) == ROLES
    assert all(f"`{role}`" in page for role in ROLES)
    long, matrix = (read(save(text)) for text in re.findall(r"```text\n(.*?)```", page, re.DOTALL))
    assert long == matrix
