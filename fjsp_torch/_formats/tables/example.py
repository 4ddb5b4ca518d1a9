"""The content of the template: a week of a small shop, with every table and column."""

from datetime import date, datetime, time, timedelta
from typing import Any

Rows = list[list[Any]]

# Each table's headings, with the hint that a spreadsheet shows when one is selected.
HEADINGS = {
    "Orders": {
        "Order": "A name of its own for each order.",
        "Product": "What it makes, as in the Routings.",
        "Quantity": "How many pieces.",
        "Release": "It cannot start earlier. The plan begins at the earliest release.",
        "Due": "A date alone is the end of that day.",
        "Weight": "How much its lateness counts. Blank: 1.",
        "After": "Orders to finish first, with commas between them.",
        "Customer": "This column, and any that you add, is shown on the work lists.",
    },
    "Routings": {
        "Product": "What is made.",
        "Step": "Steps run in the order of their numbers. Repeat one for another machine.",
        "Operation": "A name for the step.",
        "Machine": "A machine, a work centre, or a list with commas.",
        "Setup (min)": "Once for each order.",
        "Time per piece (min)": "Multiplied by the order's quantity.",
        "Duration (min)": "For a time that does not depend on the quantity, as in an oven.",
        "Wait after (min)": "Cooling or transport before the next step.",
        "Family": "What changeovers go by. Blank: the product.",
        "Pause": "no: it must fit between breaks. Blank: yes.",
        "Skill": "What its operator must have. Blank: as for the machine.",
        "Operator needed": "always, setup or no. Blank: as for the machine.",
        "Tool": "A fixture or mould that it holds, or a list with commas.",
        "Load size": "What one piece takes up in an oven. Blank: the whole lot counts 1.",
        "Transfer batch": "The next step can start after so many pieces. Blank: after all.",
        "Max wait (min)": "The longest wait before the next step. Blank: no limit.",
    },
    "Machines": {
        "Machine": "Its name.",
        "Work centre": "A group of machines that a step can name as one.",
        "Count": "How many such machines there are. Blank: 1.",
        "Calendar": "As in the Shifts. Blank: it never stops.",
        "Family": "What it is set up for at the start.",
        "Skill": "What its operator must have. Blank: its name or work centre.",
        "Operator needed": "always, setup or no. Blank: always, if anyone has the skill.",
        "Load capacity": "What an oven takes in one load. For an outside supplier: unlimited.",
    },
    "Operators": {
        "Operator": "The name of a person or of a crew.",
        "Skills": "Machines, work centres or skills, with commas between them.",
        "Calendar": "As in the Shifts. Blank: always there.",
        "Count": "How many people a crew has. Blank: 1.",
    },
    "Tools": {
        "Tool": "As in the Routings.",
        "Count": "How many there are. Blank: 1.",
    },
    "Shifts": {
        "Calendar": "Give a calendar a row for each shift.",
        "Days": "Such as Mon-Fri or Sat.",
        "Date": "In place of Days, for a shift on one day only.",
        "From": "A time of day.",
        "To": "If this is earlier than From, it is on the next day.",
    },
    "Downtime": {
        "Machine": "A machine or a work centre. With no operator either: all machines.",
        "Operator": "In place of a machine, for leave or sickness.",
        "From": "A date alone is the beginning of that day.",
        "To": "A date alone is the end of that day.",
    },
    "Changeovers": {
        "Machine": "A machine or a work centre. Blank: all.",
        "From": "A family. Blank: any other.",
        "To": "A family. Blank: any other.",
        "Time (min)": "Working time between the two operations.",
    },
    "Pins": {
        "Order": "As in the Orders.",
        "Step": "Its number or its name.",
        "Machine": "It must run on this machine. Blank: on any.",
        "Start": "It must start just then. Blank: at any time.",
    },
    "Progress": {
        "Order": "Leave this sheet empty if work goes as planned. Once it has a row, work that it "
        "does not report has not begun, unless you run with progress=exceptions.",
        "Step": "Its number or its name. The order's earlier steps count as done.",
        "Status": "done or running. Blank: as the quantity shows.",
        "Machine": "Where it ran or runs. Blank: as planned.",
        "Start": "When it began, if you know.",
        "End": "When it ended or, while it runs, when it should.",
        "Quantity done": "The good pieces so far.",
        "Scrap": "Spoilt pieces, which the later steps will not get.",
    },
}
# A row's cells from the left. A dict at its end has further cells, by heading.
_STEEL, _BRASS = {"Family": "steel"}, {"Family": "brass"}
_HARDEN = {"Duration (min)": 120, "Wait after (min)": 120, "Pause": "no", **_STEEL}
_ROUTINGS: Rows = [
    ["Axle", 10, "Cut", "Saw", 10, 1.5, _STEEL],
    ["Axle", 20, "Turn", "Turning", 30, 6, _STEEL],
    ["Axle", 30, "Harden", "Oven", 15, {"Load size": 1, **_HARDEN}],
    ["Axle", 40, "Grind", "Grinder", 20, 3],
    ["Bush", 10, "Cut", "Saw", 10, 0.5, {"Transfer batch": 40, **_BRASS}],
    ["Bush", 20, "Turn", "CNC lathe", 30, 2, _BRASS],
    ["Bush", 20, "Turn", "Lathe", 15, 3.5, _BRASS],
    ["Bush", 30, "Deburr", "Bench, Grinder", None, 1],
    ["Gear", 10, "Cut", "Saw", 10, 2, _STEEL],
    ["Gear", 20, "Turn", "Turning", 30, 4, _STEEL],
    ["Gear", 30, "Mill teeth", "Mill", 45, 9],
    ["Gear", 40, "Harden", "Oven", 15, {"Load size": 2, **_HARDEN}],
    ["Housing", 10, "Mill faces", "Mill", 60, 12, {"Tool": "Housing jig"}],
    ["Housing", 20, "Deburr", "Bench", None, 4, {"Tool": "Housing jig", "Max wait (min)": 240}],
    ["Housing", 30, "Anodise", "Supplier", {"Duration (min)": 1440}],
    ["Gearbox", 10, "Assemble", "Bench", 15, 10],
    ["Gearbox", 20, "Test", "Bench", None, 3, {"Pause": "no", "Skill": "testing"}],
]
_MACHINES: Rows = [
    ["Saw", None, 1, "Day", "steel"],
    ["CNC lathe", "Turning", 1, "Two shifts", "steel"],
    ["Lathe", "Turning", 1, "Day", "brass"],
    ["Mill", None, 1, "Two shifts", None, None, "setup"],
    ["Grinder", None, 1, "Day"],
    ["Oven", None, 1, None, None, "hardening", "setup", 150],
    ["Bench", None, 2, "Day"],
    ["Supplier", None, 1, {"Load capacity": "unlimited"}],
]
_OPERATORS: Rows = [
    ["Early machinist", "Turning, Mill, hardening", "Early"],
    ["Late machinist", "Turning, Mill, hardening", "Late"],
    ["Day machinist", "Saw, Turning, Grinder, Mill", "Day"],
    ["Fitter", "Bench, Saw, Grinder, testing", "Day", 2],
]
_TOOLS: Rows = [["Housing jig", 1]]
_SHIFTS: Rows = [
    ["Day", "Mon-Fri", None, time(7), time(12)],
    ["Day", "Mon-Fri", None, time(12, 30), time(15, 30)],
    ["Two shifts", "Mon-Fri", None, time(6), time(22)],
    ["Early", "Mon-Fri", None, time(6), time(14)],
    ["Late", "Mon-Fri", None, time(14), time(22)],
]
_CHANGEOVERS: Rows = [
    ["Turning", "steel", "brass", 40],
    ["Turning", "brass", "steel", 20],
    ["Saw", None, None, 10],
]


def example_tables(monday: date) -> dict[str, Rows]:
    """Return the rows of each table by its title, without the headings."""

    def day(number: int, hour: int | None = None) -> date:
        whole = monday + timedelta(number)
        return whole if hour is None else datetime.combine(whole, time(hour))

    orders: Rows = [
        ["WO-101", "Axle", 60, day(0, 6), day(2), 1],
        ["WO-102", "Gear", 40, day(0, 6), day(2), 1],
        ["WO-103", "Housing", 20, day(0, 6), day(2), 1],
        ["WO-104", "Gearbox", 20, None, day(3), 3, "WO-101, WO-102, WO-103"],
        ["WO-105", "Bush", 200, day(0, 6), day(1), 2],
        ["WO-106", "Gear", 80, day(1), day(2), 1],
        ["WO-107", "Axle", 80, day(1), day(4), 1],
        ["WO-108", "Housing", 60, day(1), day(3), 1],
        ["WO-109", "Bush", 120, day(2), day(4), 1],
        ["WO-110", "Gear", 50, day(2), day(3, 12), 2],
    ]
    customers = ["Lift works"] * 4 + ["Pump works", "Stock"] * 3
    orders = [[*row, {"Customer": name}] for row, name in zip(orders, customers, strict=True)]
    overtime: Rows = [[name, None, day(5), time(6), time(12)] for name in ("Two shifts", "Early")]
    downtime: Rows = [
        ["Mill", None, day(2, 6), day(2, 14)],
        ["Lathe", None, day(3), day(3)],
        [None, "Fitter 2", day(4), day(4)],
    ]
    pins: Rows = [["WO-109", 10, None, day(2, 10)], ["WO-109", 20, "CNC lathe"]]
    progress: Rows = []  # so that a replan takes the work as planned
    tables = (
        *(orders, _ROUTINGS, _MACHINES, _OPERATORS, _TOOLS),
        *(_SHIFTS + overtime, downtime, _CHANGEOVERS, pins, progress),
    )
    return {
        title: [_in_full(row, list(headings)) for row in rows]
        for (title, headings), rows in zip(HEADINGS.items(), tables, strict=True)
    }


def _in_full(row: list[Any], headings: list[str]) -> list[Any]:
    named = row[-1] if isinstance(row[-1], dict) else {}
    cells = dict(zip(headings, row[:-1] if named else row, strict=False)) | named
    return [cells.get(heading) for heading in headings]
