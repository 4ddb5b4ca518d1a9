"""Operators and tools in tables, with their shifts and leave."""

import datetime as dt

import pytest

from fjsp_torch import InputError, read
from fjsp_torch._problem.instance import rules_of
from tests.formats.support import noticed
from tests.formats.tables.planner import (
    AXLES,
    absences,
    breaks,
    changed,
    crews,
    durations,
    table,
    times,
    tools,
    with_columns,
    with_rows,
)

DAY = 1440
MANNED = {
    "Orders": table("Order|Product|Quantity|Release\nA1|Axle|10|2027-01-04 06:00"),
    "Routings": table("""
        Product | Step | Operation | Machine | Setup (min) | Time per piece (min)
        Axle    | 10   | Cut       | Saw     | 10          | 2
        Axle    | 20   | Turn      | Turning | 30          | 60"""),
    "Machines": table(
        "Machine|Work centre|Calendar\nSaw||Long\nLathe|Turning|Long\nCNC|Turning|Long"
    ),
    "Shifts": table("""
        Calendar | Days    | From  | To
        Long     | Mon-Fri | 06:00 | 22:00
        Early    | Mon-Fri | 06:00 | 14:00
        Late     | Mon-Fri | 14:00 | 22:00
        Night    | Mon-Fri | 22:00 | 06:00"""),
    "Operators": table("Operator|Calendar|Skills\nEarly 1|Early|Saw, Turning\nLate 1|Late|CNC"),
}
CREWS = [{"Saw": ["Early 1"]}, {"CNC": ["Early 1", "Late 1"], "Lathe": ["Early 1"]}]


def test_skills_are_machines_or_work_centres(shop_of):
    shop = shop_of(MANNED)
    assert (crews(shop), times(shop, "attended")) == (CREWS, [None, None])
    assert absences(shop, "Late 1")[:2] == [(0, 480), (960, DAY + 480)]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Operators": "Name|Shift|Saw|Turning|CNC\nEarly 1|Early|x|✓|\nLate 1|Late|no|0|3"},
        {"Staff": "Worker|Calendar|Skill\nEarly 1|Early|saw\n||Turning\nLate 1|Late|cnc"},
        {"Mitarbeiter": "Name|Schicht|Maschinen\nEarly 1|Early|Saw / Turning\nLate 1|Late|CNC"},
        {
            "People": "Operator|Calendar\nEarly 1|Early\nLate 1|Late",
            "Skill matrix": "Operator|Saw|Lathe|CNC\nEarly 1|1|1|1\nLate 1|-|-|1",
        },
    ],
)
def test_other_ways_to_list_operators(shop_of, sheets):
    tables = {title: rows for title, rows in MANNED.items() if title != "Operators"}
    assert shop_of(tables | {t: table(rows) for t, rows in sheets.items()}) == shop_of(MANNED)


def test_a_count_makes_a_crew_that_all_its_options_share(shop_of):
    orders = [[f"A{n}", "Axle", 1, "2027-01-04 06:00"] for n in range(50)]
    tables = with_rows(MANNED, Orders=orders) | {
        "Operators": table("Crew|Skills|Count\nPool|all|3")
    }
    shop = shop_of(tables)
    assert crews(shop)[-2] == {"Saw": ["Pool 1", "Pool 2", "Pool 3"]}
    assert len(rules_of(shop).crews.operator) == 3


def test_a_step_wins_over_its_machine(shop_of):
    tables = with_columns(
        MANNED, "Machines", Skill=["cut", "turn", "turn"], Operator_needed=["no", "setup", "setup"]
    )
    tables = with_rows(tables, Operators=[["Early 1", "Early", "turn"], ["Late 1", "Late", "fine"]])
    shop, notices = noticed(shop_of, tables)
    assert crews(shop) == [{"Saw": []}, {"CNC": ["Early 1"], "Lathe": ["Early 1"]}]
    assert times(shop, "attended") == [None, 30]
    assert 'no machine or step needs the skill "fine"' in notices
    shop = shop_of(
        with_columns(
            tables, "Routings", Skill=["turn", "fine"], Operator_needed=["setup", "always"]
        )
    )
    assert crews(shop) == [{"Saw": ["Early 1"]}, {"CNC": ["Late 1"], "Lathe": ["Late 1"]}]
    assert times(shop, "attended") == [10, None]


def test_a_machine_that_nobody_lists_needs_nobody_and_a_misspelling_is_loud(shop_of):
    shop, notices = noticed(shop_of, changed("Operators", "Skills", "Saww, Turning", tables=MANNED))
    assert crews(shop)[0] == {"Saw": []}
    assert 'NOT take account of "Saww", which nothing needs; did you mean "Saw"?' in notices


def test_rows_of_the_routings_can_give_each_operator_a_time(save):
    rows = (
        "Job,Op,Machine,Operator,Time\nA,1,M,Novice,7\nA,1,M,Expert,5\nA,1,N,,9\nA,2,M,Novice,2\n"
    )
    shop = read(save(rows))
    assert durations(shop) == [{"M": 5, "N": 9}, {"M": 2}]
    assert crews(shop) == [{"M": ["Expert", "Novice"], "N": []}, {"M": ["Novice"]}]
    assert rules_of(shop).crews.extra.tolist() == [0, 2, 0]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (
            with_columns(MANNED, "Machines", Skill=["sawing", None, None]),
            '"Machines", row 2: no operator has the skill "sawing", which "Saw" needs',
        ),
        (
            with_columns(MANNED, "Routings", Skill=[None, "thread"]),
            '"Routings", row 3: no operator has the skill "thread", which "(CNC|Lathe)" needs',
        ),
        (
            with_columns(
                changed("Operators", "Skills", "Turning", tables=MANNED),
                "Machines",
                Operator_needed=["always", None, None],
            ),
            'no operator has the skill "Saw", which "Saw" needs',
        ),
        (
            changed("Operators", "Calendar", "Night", tables=MANNED),
            r'with the skill "Saw" \("Early 1"\) never work when "Saw" does',
        ),
        (
            with_columns(
                changed("Operators", "Skills", "Saw", row=2, tables=MANNED),
                "Routings",
                Pause=[None, "no"],
            ),
            'row 3: "Turn" of "A1" may not pause and needs an operator for 630 .*"Turning"',
        ),
    ],
)
@pytest.mark.parametrize("times", ["Time per piece (min)", "Duration (min)"])
def test_work_that_nobody_can_do_is_refused(shop_of, tables, message, times):
    with pytest.raises(InputError, match=message):
        noticed(shop_of, changed("Routings", "Time per piece (min)", times, 0, tables))


def test_what_may_not_pause_is_handed_over_or_runs_on_alone(shop_of):
    tables = with_columns(MANNED, "Routings", Pause=[None, "no"])
    assert durations(shop_of(tables))[1] == {"CNC": 630}
    alone = with_columns(tables, "Routings", Operator_needed=[None, "setup"])
    assert durations(shop_of(alone))[1] == {"CNC": 630, "Lathe": 630}
    late = with_rows(alone, Operators=[["Late 1", "Late", "Saw, Turning"]])
    with pytest.raises(InputError, match="in time for it to finish"):
        shop_of(late)


@pytest.mark.parametrize(
    "sheet",
    [
        {"Downtime": "Machine|Operator|From|To\n|Early 1|2027-01-05|2027-01-05"},
        {"Downtime": "Resource|From\nEarly 1|2027-01-05"},
        {"Sick leave": "Employee|From|To\nearly 1|2027-01-05 06:00|14:00"},
    ],
)
def test_leave_closes_no_machine(shop_of, sheet):
    shop = shop_of(MANNED | {title: table(rows) for title, rows in sheet.items()})
    assert absences(shop, "Early 1")[0] == (480, 2 * DAY)
    assert absences(shop, "Late 1")[1] == (960, DAY + 480)
    assert breaks(shop, "Saw")[0] == (960, DAY)


def test_the_leave_of_a_stranger_closes_nothing(shop_of):
    leave = {"Downtime": table("Machine|Operator|From\n|Early 9|2027-01-05")}
    shop, notices = noticed(shop_of, MANNED | leave)
    assert shop == shop_of(MANNED)
    assert 'row 2: "Early 9" is not one of the operators' in notices


def test_a_dated_shift_is_worked_once(shop_of):
    rows = [["Day", None, 6, 10], ["Day", None, None, None]]
    tables = with_rows(Shifts=[*AXLES["Shifts"][1:], *rows], Downtime=[])
    shop = shop_of(with_columns(tables, "Shifts", Date=[None, dt.date(2027, 1, 9), "2027-01-05"]))
    assert breaks(shop, "Saw")[0] == (480, 2 * DAY)
    weekends = [span for span in breaks(shop, "Saw")[1:] if span[1] - span[0] > DAY]
    assert weekends[:2] == [(5 * DAY + 240, 7 * DAY), (11 * DAY + 480, 14 * DAY)]


def test_a_shifts_date_that_lost_its_format(shop_of):
    tables = with_rows(Shifts=[*AXLES["Shifts"][1:], ["Day", None, 6, 10]])
    shop, notices = noticed(shop_of, with_columns(tables, "Shifts", Date=[None, 46396]))
    assert shop == shop_of(with_columns(tables, "Shifts", Date=[None, "2027-01-09"]))
    assert "46396 is 2027-01-09" in notices


def test_overtime_for_all_adds_to_every_calendar_and_stops_no_machine(shop_of):
    overtime = {"Overtime": table("Date|From|To\n2027-01-09|06:00|10:00")}
    shop = shop_of(AXLES | overtime)
    assert (5 * DAY + 240, 7 * DAY) in breaks(shop, "Saw")
    assert breaks(shop, "Oven") == []
    assert (5 * DAY + 240, 7 * DAY + 480) in absences(shop_of(MANNED | overtime), "Late 1")


def test_a_roster_of_operators(shop_of):
    roster = "Operator|Date|From|To\nEarly 1|2027-01-04|06:00|18:00\nEarly 1|2027-01-06|8|12"
    tables = changed("Operators", "Calendar", None, tables=MANNED) | {"Roster": table(roster)}
    shop = shop_of(tables)
    first, (begin, end) = absences(shop, "Early 1")
    assert (first, begin) == ((720, 2 * DAY + 120), 2 * DAY + 360)
    assert end > 365 * DAY
    _, notices = noticed(shop_of, changed("Orders", "Quantity", 100, tables=tables))
    assert 'leave too little time for the work on "Lathe"' in notices


def test_the_shifts_outlast_the_work_of_a_scarce_operator(shop_of):
    tables = with_rows(MANNED, Orders=[["A1", "Axle", 500, "2027-01-04"]])
    shop = shop_of(
        changed(
            "Shifts",
            "Days",
            "Mon",
            row=2,
            tables=with_rows(tables, Operators=[["Early 1", "Early", "all"]]),
        )
    )
    weeks_of_work = 500 * 62 / 480
    assert absences(shop, "Early 1")[-1][1] > (weeks_of_work + 52) * 7 * DAY


def test_skills_that_the_operators_do_not_state_are_left_out_loudly(shop_of):
    tables = with_columns(AXLES, "Machines", Skill=["cut", None])
    shop, notices = noticed(shop_of, tables | {"Operators": table("Name|Tickets\nFitter|cut")})
    assert shop == shop_of(AXLES)
    assert 'NOT take account of the skill "cut"' in notices


def test_tools(shop_of):
    tables = with_columns(MANNED, "Routings", Fixture=["jig, Vice", "Jig + Chuck"])
    shop = shop_of(tables | {"Tools": table("Tool|Count\nJig|2\nChuck|")})
    assert tools(shop) == [{"Jig": 2, "Vice": 1}, {"Chuck": 1, "Jig": 2}]


@pytest.mark.parametrize(
    ("title", "heading", "cell", "cause"),
    [
        ("Routings", "Operators", 2, "read.columns.operator="),
        ("Routings", "Operator", "Fitter + Helper", "several operators at once"),
        ("Routings", "Tool", "yes", "read.columns.tool="),
        ("Routings", "Tool", "Jig or Vice", "a choice of tools"),
        ("Routings", "Skill", "weld", 'no sheet "Operators"'),
        ("Machines", "Operator needed", "sometimes", "not always, setup or no"),
        ("Machines", "Capacity", 3, "read.capacity=load or read.capacity=count"),
        ("Machines", "Load capacity", "large", "not a number"),
        ("Routings", "Load size", 2, '"Load capacity"'),
        ("Routings", "Max wait", "short", "not a length of time"),
        ("Routings", "Transfer batch", "a box", "not a number"),
        ("Routings", "Wait time (before)", 5, ""),
        ("Shifts", "Date", "week 3", "not a date"),
        ("Shifts", "Date", "02/03/2027", "read.dates="),
        ("Shifts", "Date", "9999-12-31", "not a date"),
        ("Routings", "Material available", "9999-12-31", 'stands for "never"'),
        ("Shifts", "Operator", "Foreman", ""),
    ],
)
def test_a_column_that_is_not_understood_is_left_out_loudly(shop_of, title, heading, cell, cause):
    cells = [cell] * (len(AXLES[title]) - 1)
    shop, notices = noticed(shop_of, with_columns(AXLES, title, **{heading: cells}))
    assert shop == shop_of(AXLES)
    assert "NOT take account" in notices
    assert cause in notices


@pytest.mark.parametrize(
    ("title", "rows"),
    [
        ("Operators", "Name|Calendar\nFitter|Day"),
        ("Operators", "Badge|Phone\n17|204"),
        ("Tools", "Tool|Count\nJig|2"),
        ("Pins", "Order|Step\nA1|10"),
        ("Leave", "Operator|From\nFitter|2027-01-05"),
        ("Operator shifts", "Operator|Days|From|To\nFitter|Mon|6|7"),
    ],
)
def test_a_sheet_that_is_not_understood_is_left_out_loudly(shop_of, title, rows):
    shop, notices = noticed(shop_of, AXLES | {title: table(rows)})
    assert shop == shop_of(AXLES)
    assert "NOT take account" in notices
