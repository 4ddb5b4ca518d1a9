"""The workbooks that are written besides a plan: the template, and an instance as one sheet."""

import datetime as dt
import errno
from unittest.mock import Mock

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from fjsp_torch import InputError, Instance, generate, read, solve, write
from fjsp_torch._cli.main import main
from fjsp_torch._formats.sheets import xlsx_file
from fjsp_torch._formats.tables.example import HEADINGS, example_tables
from fjsp_torch._formats.tables.template import write_template
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.rules import RULES
from tests.formats.tables.planner import AXLES, MONDAY


def test_the_template_solves_with_every_rule_and_a_late_order(tmp_path):
    write_template(path := tmp_path / "new" / "plan.xlsx")
    shop = read(path)
    titles = {*AXLES, "Operators", "Tools", "Pins", "Progress"}
    assert set(openpyxl.load_workbook(path).sheetnames) == titles
    assert (shop._book.progress, shop._book.lots[0].details) == (
        None,
        (("Customer", "Lift works"),),
    )
    kinds = {kind for rule in RULES for kind in rule.kinds(rules_of(shop))}
    assert kinds - set(rules_of(shop).in_force) == {"work begun"}
    assert dt.date.today() < shop._clock.start.date()
    assert solve(shop, iterations=1).tardiness > 0


def test_the_template_has_its_values_and_hints_for_any_reader(tmp_path):
    write_template(path := tmp_path / "plan.xlsx", MONDAY.date())
    book, other_reader = openpyxl.load_workbook(path), CalamineWorkbook.from_path(path)
    for title, rows in example_tables(MONDAY.date()).items():
        expected = [["" if value is None else value for value in row] for row in rows]
        assert other_reader.get_sheet_by_name(title).to_python() == [[*HEADINGS[title]], *expected]
        hints = [each.prompt for each in book[title].data_validations.dataValidation]
        assert hints == list(HEADINGS[title].values())
    due = {cell.number_format for cell in book["Orders"]["E"][1:]}
    assert due == {"yyyy-mm-dd", "yyyy-mm-dd hh:mm"}
    assert book["Orders"]["A2"].number_format == "General"


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_awkward_names_of_an_instance_stay_text(tmp_path, suffix):
    names = ["=1+1", "-1", 'a "b", c', "<R&D>", "_x0041_", "Öl"]
    shop = Instance.from_jobs([[{0: 1.234}]] * len(names), job_names=names)
    write(shop, path := tmp_path / f"shop.{suffix}")
    again = read(path)
    assert (sorted(again.job_names), again.to_jobs()) == (sorted(names), shop.to_jobs())


def test_the_template_can_be_for_a_given_week(tmp_path):
    assert main(["template", str(path := tmp_path / "plan.xlsx"), "start=2027-01-06"]) == 0
    assert read(path)._clock.start == MONDAY


def test_the_template_never_overwrites(save):
    path = save("mine", "plan.xlsx")
    with pytest.raises(InputError, match="exists already"):
        write_template(path)
    assert path.read_text() == "mine"


def test_the_template_on_a_full_disk_is_an_error_and_leaves_no_file(tmp_path, monkeypatch):
    monkeypatch.setattr(
        xlsx_file, "fill_in", Mock(side_effect=OSError(errno.ENOSPC, "No space left"))
    )
    with pytest.raises(InputError, match=r"plan.xlsx: cannot be written \(No space left\)"):
        write_template(tmp_path / "plan.xlsx")
    assert not (tmp_path / "plan.xlsx").exists()


def test_more_rows_than_a_sheet_holds_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx_file, "MAX_ROWS", 4)
    with pytest.raises(InputError, match="rows of Operations are more than a sheet holds"):
        write(generate(3, 3), tmp_path / "shop.xlsx")
    assert not list(tmp_path.iterdir())
