"""Shared fixtures. Public data is not in the project; CI supplies it and forbids the skips."""

import os
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


# These take long for the few tests that they hold, since they compile or start processes.
_FIRST = ("ops/test_sanitizers.py", "cuda/", "test_manual.py", "cli/")


def pytest_configure(config):
    config.option.loadscopereorder = False  # xdist would leave a file of few tests until last


def pytest_collection_modifyitems(config, items):
    """Workers take whole files, the slowest first, so that none works alone at the end."""
    if hasattr(config, "workerinput"):
        tests = Counter(item.path for item in items)

        def urgency(item):
            is_later = [not item.nodeid.startswith(f"tests/{prefix}") for prefix in _FIRST]
            return is_later, -tests[item.path], item.path

        items.sort(key=urgency)


@pytest.fixture(scope="session")
def shared_folder(tmp_path_factory, worker_id):
    """A temporary folder that is the same for all workers."""
    folder = tmp_path_factory.getbasetemp()
    return folder if worker_id == "master" else folder.parent


@pytest.fixture(autouse=True)
def no_downloads(monkeypatch):
    """A name that is missing from the data folder must fail, not reach for the internet."""
    monkeypatch.setattr("fjsp_torch._formats.catalogue.ADDRESS", "no-address/")


def unavailable(reason):
    """Skip for want of data or a tool, unless FJSP_TORCH_NO_SKIPS says that all is supplied."""
    (pytest.fail if os.environ.get("FJSP_TORCH_NO_SKIPS") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def need():
    """`need(found, reason)` gives `found`, or skips the test when it is missing."""
    return lambda found, reason: found or unavailable(reason)


def _folder(variable, holding):
    folder = os.environ.get(variable)
    if not folder or not Path(folder).is_dir():
        unavailable(f"set {variable} to a folder of {holding}")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def public_instances():
    return _folder("FJSP_TORCH_DATA", "public benchmark instances")


@pytest.fixture(scope="session")
def public_dialects():
    return _folder("FJSP_TORCH_DIALECTS", "instance files as people publish them")


@pytest.fixture(scope="session")
def public_rules():
    return _folder("FJSP_TORCH_RULES", "benchmark sets with rules, and their checker")


@pytest.fixture(scope="session")
def public_resources():
    return _folder(
        "FJSP_TORCH_RESOURCES", "benchmark sets with people and ovens, and their checker"
    )
