"""Kinds of file that were misread in silence, or refused for the wrong cause.

The optima are model-labelled, and checked here by brute force.
"""

import io
import re
import zipfile
from collections import Counter
from pathlib import Path

import openpyxl
import pytest

from fjsp_torch import InputError, read
from fjsp_torch._formats.grid import Row, from_rows
from fjsp_torch._formats.place import Place
from fjsp_torch._formats.reading import read_with_account
from fjsp_torch._formats.tables.workbook import read_workbook
from fjsp_torch._formats.tables.xls import xlsb_sheets
from fjsp_torch._problem.instance import rules_of
from tests.brute_force import optimum
from tests.formats.support import noticed, xlsx
from tests.formats.tables.planner import AXLES, breaks, changed, due, durations, table, with_columns

CASES = Path(__file__).parent / "cases" / "kinds"
LOUD = "NOT take account"


def case(name):
    [path] = CASES.glob(f"{name}_*")
    return path


@pytest.mark.parametrize(
    ("name", "options", "makespan", "notice"),
    [
        ("a2", {}, 25, 'ignored columns: "Setup (EUR)"'),
        ("a3", {}, 35, ""),
        ("a4", {"format": "flow"}, 10, 'ignored columns: "Height", "Depth"'),
        ("a5", {}, 60, '"time"'),
        ("b1", {}, 35, ""),
        ("b2", {}, 465, ""),
        ("b3", {}, 1560, ""),
        ("b5", {}, 105, ""),
        ("b7", {"rows": "alternatives"}, 3, ""),
        ("b9", {}, 102.5, "minutes:seconds"),
        ("c1", {}, 480, '"7.5" is 07:30'),
        ("c4", {}, 10, ""),
        ("c5", {}, 25, "order of their rows"),
        ("c6", {}, 10, ""),
        ("c7", {}, 10, ""),
        ("d1", {"columns": {"job": 1, "machine": 2, "duration": 3}}, 12.5, "each row is the next"),
        ("d2", {"columns": {"job": 1, "duration": "Horas da tarefa"}}, 7.5, "ignored totals"),
        ("d3", {"columns": {"duration": "Carga prevista"}}, 7.5, "Nota de venda"),
        ("d4", {"columns": {"machine": "needs"}}, 22, ""),
        ("d5", {}, 10, '"schedule"'),
        ("w1", {}, 135, ""),
        ("w4", {}, 1560, ""),
    ],
)
def test_cases_that_read(name, options, makespan, notice):
    shop, notices = noticed(read, case(name), **options)
    assert shop.time(optimum(shop)[1]) == makespan
    assert notice in notices if notice else not notices


@pytest.mark.parametrize(
    ("name", "tardiness", "makespan"),
    [("a3", 10, 35), ("b1", 10, 35), ("b11", 0, 90), ("c7", 1, 10)],
)
def test_cases_with_due_dates(name, tardiness, makespan):
    shop = read(case(name))
    assert "due dates" in rules_of(shop).in_force
    assert optimum(shop, "tardiness") == (tardiness, makespan)


@pytest.mark.parametrize("name", ["a3", "b1"])
def test_following_the_advice_keeps_every_order(name, tmp_path):
    for file in case(name).iterdir():
        (tmp_path / file.name).write_text(file.read_text().replace("Style", "Malli"))
    with pytest.raises(InputError) as refusal:
        read(tmp_path)
    [advised] = re.findall(r"read\.columns\.(\w+)=HEADING", str(refusal.value))
    for role in (advised, "product"):
        assert optimum(read(tmp_path, columns={role: "Malli"}), "tardiness") == (10, 35)


@pytest.mark.parametrize(
    ("machines", "message"),
    [
        ("Hub | 10 | L1", 'row 3: "Hub", "20" stands above too, or has no machine'),
        ("Hub | 10 | L1 \n Hub | 20 | L1 \n Pin | 10 | L2", 'row 4: "Pin", "10" has no time'),
    ],
)
def test_routings_in_two_tables_lose_no_step(shop_of, machines, message):
    times = table("Product | Step | Duration \n Hub | 10 | 4 \n Hub | 20 | 6")
    with pytest.raises(InputError, match=message):
        shop_of({"Tasks": times, "Where": table(f"Product | Step | Machine \n {machines}")})


def test_rows_that_share_one_orders_routing_are_pointed_out(shop_of):
    _, notices = noticed(
        shop_of,
        {
            "Orders": table("Order | Due \n A | 5 \n A | 5"),
            "Routings": table("Order | Step | Machine | Duration \n A | 1 | Saw | 4"),
        },
    )
    assert "planned ONCE" in notices


@pytest.mark.parametrize(
    ("name", "notices"),
    [
        ("a6", ['"4.50012E+12" has lost digits']),
        ("b6", ['rows "2", "3" are taken as ALTERNATIVES']),
        ("b7", ["read.rows=alternatives"]),
        ("b12", ["row 3: this row repeats"]),
    ],
)
def test_cases_that_are_pointed_out(name, notices):
    given = noticed(read, case(name))[1]
    assert all(notice in given for notice in notices)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("c3", "Only JSON can say"),
        ("d1", 'among "Attrezzo", "Pressa", "Giornate".*read.columns'),
        ("d2", "no job and no duration column"),
        ("d3", 'machine in "Centro trabalho", but no duration column'),
        ("d4", "but no machine column"),
    ],
)
def test_a_refusal_names_the_cause(name, message):
    with pytest.raises(InputError, match=message):
        noticed(read, case(name))


@pytest.mark.parametrize(
    ("heading", "duration", "notice"),
    [
        ("Setup (min)", 6, ""),
        ("Setup (planned, min per lot)", 6, ""),
        ("Setup [€]", 4, "ignored columns"),
        ("Setup (%)", 4, LOUD),
        ("Wait (before)", 4, LOUD),
        ("Setup (offline)", 6, '"offline" is not understood'),
    ],
)
def test_a_heading_is_read_with_its_brackets(save, heading, duration, notice):
    shop, notices = noticed(read, save(f"job;op;machine;time (min);{heading}\nA;1;M;4;2\n"))
    assert durations(shop) == [{"M": duration}]
    assert notice in notices if notice else not notices


@pytest.mark.parametrize(
    ("title", "heading", "cell", "is_loud"),
    [
        ("Orders", "Drawing no", "D-17", False),
        ("Orders", "Unit price", 12, False),
        ("Orders", "Order date", "2026-12-01", False),
        ("Orders", "Material ETA", "2027-01-08", True),
        ("Orders", "Hold", "yes", True),
        ("Shifts", "Type", "Training", True),
        ("Shifts", "Description", "Lunch", True),
        ("Shifts", "Comment", "as agreed", False),
        ("Downtime", "Reason", "Service", False),
        ("Downtime", "Repeats", "weekly", True),
    ],
)
def test_only_what_is_known_to_be_harmless_is_quiet(shop_of, title, heading, cell, is_loud):
    _, notices = noticed(shop_of, with_columns(AXLES, title, **{heading: [cell]}))
    assert (LOUD in notices) == is_loud
    assert (heading in notices) == (is_loud or title != "Orders")


@pytest.mark.parametrize(
    ("title", "rows", "is_loud"),
    [
        ("Price list", "Item | EUR \n Axle | 4", False),
        ("Sheet2", "Ask about the saw", False),
        ("Sheet2", "Constraint | Limit \n Power | 40", True),
    ],
)
def test_only_harmless_sheets_are_quiet(shop_of, title, rows, is_loud):
    _, notices = noticed(shop_of, AXLES | {title: table(rows)})
    assert (LOUD in notices, title in notices) == (is_loud, True)


def test_weekdays_from_0(shop_of):
    shifts = table("Calendar | Day of week | Work from | Work to \n Day | 0 | 6.0 | 13.75")
    shop, notices = noticed(shop_of, AXLES | {"Shifts": shifts})
    assert (breaks(shop, "Saw")[0], "day 0 is Monday" in notices) == ((465, 7 * 1440), True)


@pytest.mark.parametrize("zone", ["Z", "+01", "+01:00", "-05"])
def test_a_due_date_at_midnight_is_that_day_in_any_zone(shop_of, zone):
    assert due(shop_of(changed("Orders", "Due", f"2027-01-15T00:00:00{zone}"))) == due(
        shop_of(AXLES)
    )


@pytest.mark.parametrize(
    ("first", "second", "is_mixed"),
    [
        ("Z", "+01", True),
        ("+01:00", "+0200", True),
        ("+01", "+01:00", False),
        ("Z", "+00:00", False),
    ],
)
def test_mixed_time_zones_are_pointed_out_in_tables_and_json(first, second, is_mixed):
    job = {"release": f"2027-01-04T06:00:00{first}", "due": f"2027-01-04T09:00:00{second}"}
    as_table = [{"job": "A", "step": 1, "machine": "Saw", "duration (min)": 5, **job}]
    as_json = {"start": "2027-01-04T06:00", "jobs": [{"operations": [{"Saw": 5}], **job}]}
    for source in (as_table, as_json):
        shop, notices = noticed(read, source)
        assert (due(shop), "different time zones" in notices) == ([180], is_mixed)


def test_json_says_what_a_due_date_at_midnight_means():
    job = {"operations": [{"Saw": 5}], "due": "2027-01-08T00:00:00Z"}
    shop, notices = noticed(read, {"start": "2027-01-07", "jobs": [job]})
    assert (due(shop), "BEGINNING of that day" in notices) == ([1440], True)


def test_the_night_on_which_clocks_change_is_as_long_as_any():
    job = {"release": "2027-03-27T22:00+01:00", "due": "2027-03-28T06:00+02:00"}
    shop, _ = noticed(read, {"jobs": [{"operations": [{"Saw": 5}], **job}]})
    assert due(shop) == [8 * 60]


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_xls_and_ods_are_read_like_xlsx(suffix):
    """LibreOffice saved these files from an xlsx with the cells that the comments name."""
    path = CASES.parent / f"midnight.{suffix}"
    (shop, account), notices = noticed(read_with_account, path)
    # Shifts Mon-Sun from 06:00 to 24:00 as hh:mm. The Saw, in a merged cell, is down until
    # 5 January 00:00 with its time shown, and on 7 January with the date alone.
    assert breaks(shop, "Saw")[:3] == [(360, 1440), (2520, 2880), (3960, 5760)]
    assert breaks(shop, "Mill")[:3] == [(1080, 1440), (2520, 2880), (3960, 4320)]
    assert 'hidden rows are read like any other: "3"' in notices
    assert 'the hidden sheet "Shifts" counts like any other' in account.assumed
    assert "a formula has no value" in notices  # The Weight is =NA().


def test_hidden_rows_are_pointed_out(save):
    book = openpyxl.load_workbook(io.BytesIO(xlsx(**AXLES)))
    book["Routings"].row_dimensions[3].hidden = True
    book.save(content := io.BytesIO())
    shop, notices = noticed(read, save(content.getvalue()))
    assert (shop.num_operations, 'hidden rows are read like any other: "3"' in notices) == (2, True)


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_read_and_mentioned(save, shop_of, state):
    book = openpyxl.load_workbook(io.BytesIO(xlsx(**AXLES)))
    book["Downtime"].sheet_state = state
    book.save(content := io.BytesIO())
    shop, account = read_with_account(save(content.getvalue()))
    assert 'the hidden sheet "Downtime" counts like any other' in account.assumed
    assert shop == shop_of(AXLES)


@pytest.mark.parametrize(
    ("stream", "cause"), [("EncryptedPackage", "has a password"), ("Workbook", "is damaged")]
)
def test_a_password_is_told_from_damage(save, stream, cause):
    """Only the signature of a compound file and the name of its stream, and no real encryption."""
    content = bytes.fromhex("d0cf11e0a1b11ae1").ljust(1024, b"\0") + stream.encode("utf-16-le")
    with pytest.raises(InputError, match=f"the workbook {cause}"):
        read(save(content))


def test_a_formula_saved_as_0_without_calculation_is_refused(save):
    content = xlsx(Plan=[["job", "op", "machine", "time"], ["A", 1, "M", "=2+2"]])
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(new := io.BytesIO(), "w") as z,
    ):
        for name in old.namelist():
            z.writestr(name, re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>0</v>", old.read(name)))
    assert b"<v>0</v>" in new.getvalue()
    with pytest.raises(InputError, match="formula was saved without its value"):
        read(save(new.getvalue()))


def test_an_ods_with_a_password_is_not_called_damaged(save):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("META-INF/manifest.xml", "<manifest><encryption-data/></manifest>")
        archive.writestr("content.xml", b"\x9f\x02")
    with pytest.raises(InputError, match="has a password"):
        read(save(content.getvalue()))


def test_the_reader_of_xlsb_keeps_24_hours_and_names_its_limits():
    """An xls file stands in for an xlsb file, which the test libraries cannot write."""
    content = (CASES.parent / "midnight.xls").read_bytes()
    sheets, notices = noticed(list, xlsb_sheets(content, Place("shop.xlsb")))
    assert from_rows(Place("shop"), sheets[1].rows).rows[1].cells[2] == "24:00:00"
    assert "save it as xlsx" in notices


def test_a_blank_machine_column_in_changeovers_takes_no_more_work(shop_of, monkeypatch):
    """Each of the first 100 rows is tried as a header, which must not scan all the rows below."""
    families = [f"F{number}" for number in range(50)]
    routings = [["Job", "Step", "Machine", "Time (min)"], *([f, 1, "Saw", 5] for f in families)]
    cell, counts = Row.cell, Counter()
    for machine in ("Saw", None):
        monkeypatch.setattr(Row, "cell", lambda *at, m=machine: counts.update([m]) or cell(*at))
        rows = [[machine, before, after, 3] for before in families for after in families]
        shop_of({"Routings": routings, "Changeovers": [AXLES["Changeovers"][0], *rows]})
    assert counts[None] < 10 * counts["Saw"]


def test_merged_cells_of_an_ods_are_filled_in():
    cell = '<table:table-cell office:value-type="string" {}><text:p>{}</text:p></table:table-cell>'
    rows = [
        '<table:table-cell table:number-columns-repeated="2"/>'
        + cell.format('table:number-rows-spanned="2"', "Saw"),
        cell.format('table:number-columns-repeated="2"', "x") + "<table:covered-table-cell/>",
    ]
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><table:table table:name="Downtime">'
            '<table:table-row table:number-rows-repeated="3"><table:table-cell/></table:table-row>'
            + "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
            + "</table:table></office:document-content>",
        )
    [sheet] = read_workbook(content.getvalue(), Place("shop.ods"))
    assert sheet.rows == [(4, ["", "", "Saw"]), (5, ["x", "x", "Saw"])]
