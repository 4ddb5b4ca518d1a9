"""docs/planning.md, followed as a planner would: its edits to the workbook and its commands."""

import re
import shlex
import shutil
from pathlib import Path

from openpyxl import load_workbook

from fjsp_torch._cli.run import outputs
from tests.cli.support import UNTRACKED, result_in
from tests.questions.conftest import short_iterations  # noqa: F401

PAGE = Path(__file__).parents[2] / "docs" / "planning.md"
BRIEFLY = "time_limit=null", "iterations=1", "threads=1", UNTRACKED
STEP = re.compile(
    r"```bash\n(?P<command>.*?)\n```"
    r"|the\ssheet\s(?P<sheet>\w+):\n\n(?P<table>.*?)\n\n"
    r"|delete\sthe\srows\sof\sthe\ssheet\s(?P<emptied>\w+)",
    re.S,
)


def enter(sheet, table):
    """Each row is added, but one of Machines changes the row that is there."""
    headings, _, *rows = (
        [cell.strip() for cell in line.split("|")[1:-1]] for line in table.split("\n")
    )
    columns = [cell.value for cell in sheet[1]]
    for row in rows:
        names = [cell.value for cell in sheet["A"]]
        number = 1 + (names.index(row[0]) if sheet.title == "Machines" else len(names))
        for heading, text in zip(headings, row, strict=True):
            sheet.cell(number, 1 + columns.index(heading), text or None)


def followed(cli):
    """What each command printed, by its folder or else its verb."""
    printed, path = {}, "plan.xlsx"
    for step in STEP.finditer(PAGE.read_text("utf-8")):
        words = shlex.split((step["command"] or "").replace("\\\n", ""))
        if not words:
            book = load_workbook(path)
            if step["emptied"]:
                book[step["emptied"]].delete_rows(2, 100)
            else:
                enter(book[step["sheet"]], step["table"])
            book.save(path)
        elif words[0] == "cp":
            path = shutil.copy(*words[1:])
        else:
            out = words[-1].partition("out=")[2]
            done = cli(*words[3:], *(BRIEFLY if out else ()))
            assert done.status == 0, (words, done.out, done.err)
            printed[out or words[3]] = done.err + done.out
    return printed


def test_the_week_goes_as_the_page_tells_it(cli, monkeypatch):
    monkeypatch.setattr(outputs, "_VIEWS", {"schedule.xlsx": outputs._VIEWS["schedule.xlsx"]})
    printed = followed(cli)
    assert "will NOT" not in printed["show"]
    assert '"WO-102" will be 2 short' in printed["tuesday"]

    tuesday, wednesday, thursday = map(result_in, ("tuesday", "wednesday", "thursday"))
    for earlier, later in ((tuesday, wednesday), (wednesday, thursday)):
        done = [row for row in earlier["schedule"] if row["end_time"] <= later["now_time"]]
        assert done
        assert [row for row in done if row not in later["schedule"]] == []
    for row in wednesday["schedule"]:
        if row["machine_name"] == "CNC lathe":
            assert not "2027-01-06T09:00:00" <= row["start_time"] < "2027-01-06T18:00:00"

    assert 'Order "WO-111", Product "Gear", Quantity 40, Due 2027-01-' in printed["thursday"]
    assert cli("check", "instance=plan.xlsx", "schedule=thursday/result.json").status == 0
    assert result_in("friday/two_mills")["tardiness"] < result_in("friday/plan")["tardiness"]
