"""Names and paths. Downloads come from a server of our own on loopback."""

import hashlib
import os
import threading
import zlib
from dataclasses import replace
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pytest

from fjsp_torch import InputError, InputWarning, read
from fjsp_torch._formats import catalogue

OURS = b"1 2 1\n1 1 2 7\n"
JOBS = [[{1: 7}]]


@pytest.fixture
def entry(monkeypatch):
    """mk01 stands for a small file of ours, and there is no data folder."""
    sha256 = hashlib.sha256(OURS).hexdigest()
    ours = replace(catalogue.lookup("mk01"), sha256=sha256, upstream_path="published.txt")
    monkeypatch.setitem(catalogue._by_name(), "mk01", ours)
    monkeypatch.delenv("FJSP_TORCH_DATA", raising=False)


@pytest.fixture
def server(entry, monkeypatch, tmp_path):
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with HTTPServer(("127.0.0.1", 0), handler) as running:
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setattr(catalogue, "ADDRESS", f"http://127.0.0.1:{running.server_port}/")
        yield running
        running.shutdown()


def test_the_catalogue():
    assert len(catalogue.entries()) == 704
    entry = catalogue.lookup("MK06")
    assert (entry.name, entry.family, entry.best_known) == ("mk06", "brandimarte", 57)
    assert all(entry.lower_bound <= entry.best_known for entry in catalogue.entries())


def test_a_download_is_kept(server, save):
    published = save(OURS, "published.txt")
    assert read("Mk01").to_jobs() == JOBS
    published.unlink()
    assert read("mk01").name == "mk01"


def test_a_damaged_cache_is_downloaded_again(server, save, cache):
    save(OURS, "published.txt")
    cache.mkdir()
    (cache / "mk01.txt").write_text("1 2 1\n1 1 2 8\n")
    assert read("mk01").to_jobs() == JOBS


def test_a_wrong_download_is_refused_and_not_kept(server, save, cache):
    save(OURS.replace(b"7", b"8"), "published.txt")
    with pytest.raises(InputError, match="wrong checksum"):
        read("mk01")
    assert not list(cache.iterdir())


def test_offline_the_message_says_where_the_file_goes(server, cache):
    server.shutdown()
    server.server_close()
    with pytest.raises(InputError, match=r"FJSP_TORCH_DATA.*demo needs no file") as refusal:
        read("mk01")
    assert str(cache / "mk01.txt") in str(refusal.value)


def test_the_data_folder_comes_first(entry, monkeypatch, save, tmp_path):
    monkeypatch.setenv("FJSP_TORCH_DATA", str(tmp_path))
    save(OURS.replace(b"\n", b"\r\n"), "Mk01.fjs")
    assert read("mk01").to_jobs() == JOBS
    save(OURS.replace(b"7", b"8"), "Mk01.fjs")
    with pytest.warns(InputWarning, match="differs from the published mk01"):
        read("mk01")


def test_there_may_be_several_data_folders(entry, monkeypatch, save, tmp_path):
    (tmp_path / "empty").mkdir()
    save(OURS, "mk01.txt")
    monkeypatch.setenv("FJSP_TORCH_DATA", os.pathsep.join([str(tmp_path / "empty"), str(tmp_path)]))
    assert read("mk01").to_jobs() == JOBS


def test_a_file_outranks_a_name_but_a_folder_does_not(monkeypatch, save, tmp_path):
    monkeypatch.chdir(tmp_path)
    save(OURS, "mk02")
    Path("mk03").mkdir()
    with pytest.warns(InputWarning, match="not the built-in instance"):
        assert read("mk02").to_jobs() == JOBS
    assert catalogue.entry_for("mk02") is None
    assert catalogue.entry_for("mk03").name == "mk03"
    assert catalogue.entry_for(Path("mk04")) is None


def test_near_names_are_suggested(save, tmp_path):
    with pytest.raises(InputError, match=r'did you mean .*"mk06"'):
        read("mk6")
    save(OURS, "plan.csv")
    with pytest.raises(InputError, match=r"no such file; did you mean .*plan\.csv"):
        read(tmp_path / "plan.cvs")


def test_paths_as_typed(monkeypatch, save, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    save(OURS, "café [1].txt")
    assert read("~/café [1].txt").name == "café [1]"


@pytest.mark.parametrize("source", ["", ".", "~nobody-at-all/x", "a\0b", "x" * 5000], ids=len)
def test_impossible_paths_are_our_error(source):
    with pytest.raises(InputError):
        read(source)


def test_the_demo_never_changes():
    demo = read("Demo")
    assert (demo.name, demo.num_jobs, demo.num_machines, demo.num_operations) == ("demo", 10, 6, 60)
    assert int(demo.option_ticks.sum()) == 1311
    assert zlib.crc32(repr(demo.to_jobs()).encode()) == 3575587316
