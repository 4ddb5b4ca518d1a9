"""A small, filled workbook to start from, with all six tables."""

import io
from datetime import date, datetime, time, timedelta
from typing import Any

from fjsp_torch._formats.files import AnyPath, expanded
from fjsp_torch._problem.errors import InputError

Rows = list[list[Any]]

# Each table's headings, with the hint that a spreadsheet shows when one is selected.
_HEADINGS = {
    "Orders": {
        "Order": "A name of its own for each order.",
        "Product": "What it makes, as in the Routings.",
        "Quantity": "How many pieces.",
        "Release": "It cannot start earlier. The plan begins at the earliest release.",
        "Due": "A date alone is the end of that day.",
        "Weight": "How much its lateness counts. Blank: 1.",
        "After": "Orders to finish first, with commas between them.",
    },
    "Routings": {
        "Product": "What is made.",
        "Step": "Steps run in the order of their numbers. Repeat one for another machine.",
        "Operation": "A name for the step.",
        "Machine": "A machine, a work centre, or a list with commas.",
        "Setup (min)": "Once for each order.",
        "Time per piece (min)": "For the whole lot instead, head this Time per lot (min).",
        "Wait after (min)": "Cooling or transport before the next step.",
        "Family": "What changeovers go by. Blank: the product.",
        "Pause": "no: it must fit between breaks. Blank: yes.",
    },
    "Machines": {
        "Machine": "Its name.",
        "Work centre": "A group of machines that a step can name as one.",
        "Count": "How many such machines there are. Blank: 1.",
        "Calendar": "As in the Shifts. Blank: it never stops.",
        "Family": "What it is set up for at the start.",
    },
    "Shifts": {
        "Calendar": "Give a calendar a row for each shift.",
        "Days": "Such as Mon-Fri or Sat.",
        "From": "A time of day.",
        "To": "If this is earlier than From, it is on the next day.",
    },
    "Downtime": {
        "Machine": "A machine or a work centre. Blank: all.",
        "From": "A date alone is the beginning of that day.",
        "To": "A date alone is the end of that day.",
    },
    "Changeovers": {
        "Machine": "A machine or a work centre. Blank: all.",
        "From": "A family. Blank: any other.",
        "To": "A family. Blank: any other.",
        "Time (min)": "Working time between the two operations.",
    },
}
_ROUTINGS: Rows = [
    ["Axle", 10, "Cut", "Saw", 10, 1.5, None, "steel"],
    ["Axle", 20, "Turn", "Turning", 30, 6, None, "steel"],
    ["Axle", 30, "Harden", "Oven", 90, 0.5, 120, None, "no"],
    ["Axle", 40, "Grind", "Grinder", 20, 3],
    ["Bush", 10, "Cut", "Saw", 10, 0.5, None, "brass"],
    ["Bush", 20, "Turn", "CNC lathe", 30, 2, None, "brass"],
    ["Bush", 20, "Turn", "Lathe", 15, 3.5, None, "brass"],
    ["Bush", 30, "Deburr", "Bench, Grinder", None, 1],
    ["Gear", 10, "Cut", "Saw", 10, 2, None, "steel"],
    ["Gear", 20, "Turn", "Turning", 30, 4, None, "steel"],
    ["Gear", 30, "Mill teeth", "Mill", 45, 9],
    ["Gear", 40, "Harden", "Oven", 90, 0.5, 120, None, "no"],
    ["Housing", 10, "Mill faces", "Mill", 60, 12],
    ["Housing", 20, "Deburr", "Bench", None, 4],
    ["Gearbox", 10, "Assemble", "Bench", 15, 10],
    ["Gearbox", 20, "Test", "Bench", None, 3, None, None, "no"],
]
_MACHINES: Rows = [
    ["Saw", None, 1, "Day", "steel"],
    ["CNC lathe", "Turning", 1, "Two shifts", "steel"],
    ["Lathe", "Turning", 1, "Day", "brass"],
    ["Mill", None, 1, "Two shifts"],
    ["Grinder", None, 1, "Day"],
    ["Oven", None, 1],
    ["Bench", None, 2, "Day"],
]
_SHIFTS: Rows = [
    ["Day", "Mon-Fri", time(7), time(12)],
    ["Day", "Mon-Fri", time(12, 30), time(15, 30)],
    ["Two shifts", "Mon-Fri", time(6), time(22)],
    ["Two shifts", "Sat", time(6), time(12)],
]
_CHANGEOVERS: Rows = [
    ["Turning", "steel", "brass", 40],
    ["Turning", "brass", "steel", 20],
    ["Saw", None, None, 10],
]
_FORMATS = {datetime: "yyyy-mm-dd hh:mm", date: "yyyy-mm-dd", time: "hh:mm"}


def write_template(path: AnyPath) -> None:
    """Write the workbook, for the coming week, unless there is a file of that name."""
    target = expanded(path)
    if target.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the template is a workbook; end its name in .xlsx")
    today = date.today()
    content = _workbook(example_tables(today + timedelta(7 - today.weekday())))
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("xb") as file:
            file.write(content)
    except OSError as error:
        if isinstance(error, FileExistsError) and error.filename == str(target):
            raise InputError(f"{path}: this file exists already; choose another name") from None
        raise InputError(f"{path}: cannot be written ({error.strerror or error})") from None


def example_tables(monday: date) -> dict[str, Rows]:
    """A week of a small shop, by title and without the headings."""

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
    downtime: Rows = [["Mill", day(2, 6), day(2, 14)], ["Lathe", day(3), day(3)]]
    tables = (orders, _ROUTINGS, _MACHINES, _SHIFTS, downtime, _CHANGEOVERS)
    return dict(zip(_HEADINGS, tables, strict=True))


def _workbook(tables: dict[str, Rows]) -> bytes:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in tables.items():
        sheet = book.create_sheet(title)
        for row in [list(_HEADINGS[title]), *rows]:
            sheet.append(row)
        for column, hint in zip(sheet.columns, _HEADINGS[title].values(), strict=True):
            _format_column(sheet, column, hint)
        sheet.freeze_panes = "A2"
        sheet.print_options.gridLines = True
        sheet.page_setup.orientation = "landscape"
        sheet.page_setup.fitToHeight = 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def _format_column(sheet: Any, cells: tuple[Any, ...], hint: str) -> None:
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.worksheet.datavalidation import DataValidation

    heading, *below = cells
    heading.font = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
    heading.fill = PatternFill("solid", fgColor="1F4E79")
    prompt = DataValidation(prompt=hint, showInputMessage=True)
    prompt.add(heading)
    sheet.add_data_validation(prompt)
    is_number = any(isinstance(cell.value, int | float) for cell in below)
    for cell in cells:
        cell.alignment = Alignment(horizontal="right" if is_number else "left", indent=1)
        cell.number_format = _FORMATS.get(type(cell.value), "General")
    longest = max(len(str(cell.value or "")) for cell in cells)
    sheet.column_dimensions[heading.column_letter].width = max(longest + 4, 11)
