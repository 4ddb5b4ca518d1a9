"""Shared fixtures. Public data is not in the project; CI supplies it and forbids the skips."""

import gc
import os
import sys
from collections import Counter
from contextlib import ExitStack
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests import fork_server

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


# A worker of `pytest -n` takes a whole group of tests at a time. A group is a file, or else all
# the tests that use one of these fixtures, which in two workers would only wait for each other.
_GROUPING_FIXTURES = ("crowd", "build_emulator")
# These groups take long for the few tests that they hold, since they compile or start processes.
_SLOW = (
    *_GROUPING_FIXTURES,
    "cuda/test_compile.py",
    "ops/test_sanitizers.py",
    "test_manual.py",
    "cli/",
)


def pytest_configure(config):
    config.option.loadscopereorder = False  # xdist would leave a group of few tests until last
    if config.getoption("numprocesses") and sys.platform == "linux":  # but not in its workers
        stack = ExitStack()
        stack.enter_context(fork_server.serving())
        config.add_cleanup(stack.close)


@pytest.hookimpl(tryfirst=True)  # before xdist reads the marks
def pytest_collection_modifyitems(config, items):
    """The slowest groups come first, so that no worker is left alone at the end."""
    if hasattr(config, "workerinput"):
        groups = {item: _group_of(item) for item in items}
        sizes = Counter(groups.values())

        def urgency(item):
            group = groups[item]
            return [not group.startswith(slow) for slow in _SLOW], -sizes[group], group

        items.sort(key=urgency)
        for item, group in groups.items():
            item.add_marker(pytest.mark.xdist_group(group))


def _group_of(item):
    file = item.nodeid.partition("::")[0].removeprefix("tests/")
    return next((name for name in _GROUPING_FIXTURES if name in item.fixturenames), file)


def pytest_collection_finish():
    gc.freeze()  # all that is loaded by now lives to the end, and need not be searched for garbage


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
def public_large():
    return _folder("FJSP_TORCH_LARGE", "large job shops, with their best.csv")


@pytest.fixture(scope="session")
def public_rules():
    return _folder("FJSP_TORCH_RULES", "benchmark sets with rules, and their checker")


@pytest.fixture(scope="session")
def public_resources():
    return _folder(
        "FJSP_TORCH_RESOURCES", "benchmark sets with people and ovens, and their checker"
    )
