import zipfile

import pytest

from fjsp_torch import InputError, read
from fjsp_torch._problem import limits
from tests.formats.support import xlsx


def test_200_000_operations(save):
    job = "100" + " 1 3 7" * 100 + "\n"
    assert read(save("2000 5 1\n" + job * 2000)).num_operations == 200_000


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("999999999999 2\n1 1 1 1\n", "jobs from 1 to 1,000,000"),
        ("1 999999999999\n1 1 1 1\n", "machines from 1 to 100,000"),
        ("1 2 1\n999999999 1 1 1\n", "operations from 1 to 1,000,000"),
        ("1 2 1\n1 1 1 1e999\n", "over 1,000,000,000"),
        ("1 2 1\n2 1 1 600000000 1 1 600000000\n", "add up to 1,200,000,000"),
        ("1 2 1\n2 1 1 0.000001 1 1 5000\n", "round them or use a larger unit"),
    ],
)
def test_sizes_over_the_limits(save, content, message):
    with pytest.raises(InputError, match=message):
        read(save(content))


def test_a_large_file_is_refused_unread(tmp_path):
    with (tmp_path / "large").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 256 MiB"):
        read(tmp_path / "large")


def test_a_workbook_is_refused_by_its_unzipped_size(save, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNZIPPED_BYTES", 1 << 20)
    path = save(xlsx(Plan=[["job"]]))
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(1 << 20))
    with pytest.raises(InputError, match="unzipped"):
        read(path)


def test_cells_count_even_when_blank(save, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 1000)
    with pytest.raises(InputError, match="1,000 cells"):
        read(save(xlsx(Plan=[{"XFD": 1}])))
