"""No test here can reach the real address or the user's cache, and no warning goes unasserted."""

import warnings

import pytest

from fjsp_torch import InputWarning
from fjsp_torch._formats import catalogue


@pytest.fixture(autouse=True)
def cache(monkeypatch, tmp_path):
    folder = tmp_path / "cache"
    monkeypatch.setattr(catalogue, "ADDRESS", "no-address/")
    monkeypatch.setattr("pooch.os_cache", lambda _: folder)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return folder


@pytest.fixture(autouse=True)
def warnings_are_errors():
    with warnings.catch_warnings():
        warnings.simplefilter("error", InputWarning)
        yield


@pytest.fixture
def save(tmp_path):
    """`save(text or bytes)` gives a path whose suffix tells nothing."""

    def saved(content, name="shop.dat"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return saved
