import datetime
import io
import zipfile

import openpyxl
import pytest

from fjsp_torch import InputError, read
from tests.formats.support import noticed, xlsx

HEADER = ["Job", "Operation", "M1", "M2"]
TABLE = [HEADER, ["A", 1, 2.5, None], ["A", 2, 1.234, 4]]
JOBS = [[{0: 2.5}, {0: 1.234, 1: 4}]]


def edited(content, old, new):
    """The workbook with its XML changed, for what only Excel itself would write."""
    with zipfile.ZipFile(io.BytesIO(content)) as source:
        members = {name: source.read(name) for name in source.namelist()}
    assert any(old in xml for xml in members.values())
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as target:
        for name, xml in members.items():
            target.writestr(name, xml.replace(old, new))
    return buffer.getvalue()


def test_stored_numbers_need_no_decimal_mark(save):
    rows = [["Plan"], [], HEADER, ["A", 1.0, "2,5"], ["A", 2, 1.234, 4.000000000000001]]
    assert read(save(xlsx(Plan=rows))).to_jobs() == JOBS


def test_merged_cells_count_wherever_they_reach(save):
    rows = [["Job", "Operation", "Time"], [None, None, "M1", "M2"], ["A", 1, 7], [None, 2, None, 4]]
    content = xlsx(Plan=rows, merged=["A1:A2", "B1:B2", "C1:D1", "A3:A4", "C3:D3"])
    assert read(save(content)).to_jobs() == [[{0: 7, 1: 7}, {1: 4}]]


def test_wrongly_stated_dimensions_lose_nothing(save):
    assert read(save(edited(xlsx(Plan=TABLE), b"A1:D3", b"A1:B2"))).to_jobs() == JOBS


def test_formulas_count_by_their_saved_values(save):
    content = edited(xlsx(Plan=[HEADER, ["A", 1, "=2+3", 4]]), b"<v />", b"<v></v>")
    with pytest.raises(InputError, match="row 2: a formula was saved without its value"):
        read(save(content))
    assert read(save(edited(content, b"<v></v>", b"<v>5</v>"))).to_jobs() == [[{0: 5, 1: 4}]]
    blank = edited(content, b'<c r="C2"', b'<c r="C2" t="str"')
    assert read(save(blank)).to_jobs() == [[{1: 4}]]


def test_times_are_durations_and_dates_are_not(save):
    row = ["A", 1, datetime.time(1, 30), datetime.timedelta(hours=25)]
    assert noticed(read, save(xlsx(Plan=[HEADER, row])))[0].to_jobs() == [[{0: 90, 1: 1500}]]
    with pytest.raises(InputError, match=r'sheet "Plan", row 2: .* a date'):
        read(save(xlsx(Plan=[HEADER, ["A", 1, datetime.date(2026, 5, 1), 3]])))


@pytest.mark.parametrize(
    ("number_format", "duration"), [('0.0 "days"', 1.5), ("[Red]0.00", 1.5), ("[mm]", 2160)]
)
def test_a_number_format_tells_a_time_from_a_number(tmp_path, number_format, duration):
    book = openpyxl.load_workbook(io.BytesIO(xlsx(Plan=[HEADER, ["A", 1, 1.5]])))
    book.active["C2"].number_format = number_format
    book.save(tmp_path / "plan.xlsx")
    assert noticed(read, tmp_path / "plan.xlsx")[0].to_jobs() == [[{0: duration}]]


def test_formatted_text_and_cells_without_addresses(save):
    runs = b"<r><t>Ax</t></r><r><t>le</t></r><rPh><t>hint</t></rPh>"
    content = edited(xlsx(Plan=TABLE), b"<t>A</t>", runs)
    instance = read(save(edited(content, b'<c r="B2"', b"<c")))
    assert (instance.job_names, instance.to_jobs()) == (("Axle",), JOBS)


def test_other_sheets_are_named(save):
    instance, notices = noticed(read, save(xlsx(Cover=[["Hello"]], May=TABLE, Setups=[[1]], E=[])))
    assert instance.to_jobs() == JOBS
    assert 'using sheet "May"' in notices
    assert 'ignored sheets: "Cover"\n' in notices + "\n"
    assert 'change the problem: "Setups"' in notices


def test_two_tables_need_the_option_unless_a_title_tells(save):
    other = [HEADER, ["B", 1, 8, 9]]
    path = save(xlsx(May=other, June=TABLE))
    with pytest.raises(InputError, match=r'"May", "June".*read\.sheet='):
        read(path)
    assert read(path, sheet="june").to_jobs() == read(path, sheet=2).to_jobs() == JOBS
    with pytest.raises(InputError, match='no sheet "July"'):
        read(path, sheet="July")
    assert noticed(read, save(xlsx(Power=other, Durations=TABLE)))[0].to_jobs() == JOBS


def test_a_sheets_title_outranks_its_number(save):
    path = save(xlsx(**{"2": TABLE, "3": [HEADER, ["B", 1, 8, 9]]}))
    instance, notices = noticed(read, path, sheet=2)
    assert instance.to_jobs() == read(path, sheet="2").to_jobs() == JOBS
    assert 'not sheet number 2, which is titled "3"' in notices


def test_damage_is_our_error(save):
    content = xlsx(Plan=TABLE)
    for damaged in (content[:-200], edited(content, b"</sheetData>", b"")):
        with pytest.raises(InputError, match="damaged"):
            read(save(damaged))
