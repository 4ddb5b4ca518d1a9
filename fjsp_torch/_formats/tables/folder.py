"""A folder of CSV files, as a workbook whose sheets have the files' names."""

from dataclasses import replace
from pathlib import Path

from fjsp_torch._formats import files
from fjsp_torch._formats.account import Account
from fjsp_torch._formats.grid import Grid, tidy
from fjsp_torch._formats.place import Place, listed
from fjsp_torch._formats.tables.delimited import find_delimiter, has_header, read_delimited
from fjsp_torch._formats.tables.workbook import is_workbook, read_workbook

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".xlsb", ".ods")


def read_folder(folder: Path, place: Place, encoding: str | None, account: Account) -> list[Grid]:
    """Read each CSV file, and each workbook that has a single sheet, as one table."""
    try:
        paths = sorted(path for path in folder.iterdir() if path.is_file())
    except OSError as error:
        raise place.error(f"cannot be read: {error.strerror}") from None
    grids: dict[str, Grid] = {}
    others = []
    for path in (
        path for path in paths if not path.name.startswith((".", "~$"))
    ):  # ~$ marks a lock
        found = _read_file(path, encoding) if path.suffix.lower() in _SUFFIXES else []
        if len(found) == 1:
            title = tidy(path.name if tidy(path.stem) in grids else path.stem)
            grids[title] = replace(found[0], title=title)
        else:
            others.append(path.name)
    if not grids:
        beside = f"; name one of its files instead, such as {listed(others, 3)}" if others else ""
        raise place.error(f"this folder has no CSV files{beside}")
    if others:
        account.left_out.append(f"files {listed(others)}")
    return list(grids.values())


def _read_file(path: Path, encoding: str | None) -> list[Grid]:
    place = Place(str(path))
    content = files.load(path, place)
    if is_workbook(content):
        return [sheet for sheet in read_workbook(content, place) if sheet.rows]
    if not content.strip(b" \t\r\n\0\xef\xbb\xbf\xfe\xff"):  # an empty sheet, however it was saved
        place.warn("the file is empty")
        return []
    text = files.decode(content, place, encoding)
    delimiter = find_delimiter(text)
    if path.suffix.lower() == ".txt" and not (delimiter and has_header(text, delimiter)):
        return []  # A text file without a header holds notes.
    return [read_delimited(text, delimiter or ",", place)]
