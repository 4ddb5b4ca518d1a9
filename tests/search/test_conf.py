"""conf/ holds the defaults, and Python reads them as Hydra does."""

import inspect
from pathlib import Path

import pytest
from hydra import compose, initialize_config_dir

from fjsp_torch import evaluate, generate, solve
from fjsp_torch._ops.task import TsabParameters
from fjsp_torch._search.core.parameters import choose
from fjsp_torch._search.driver.options import INNERS, SEARCHES, Options, default_search

CONF = Path(__file__).parents[2] / "conf"


def composed(*overrides):
    with initialize_config_dir(str(CONF), version_base="1.3"):
        return compose("config", list(overrides))


@pytest.mark.parametrize(("group", "choices"), [("search", SEARCHES), ("inner", INNERS)])
def test_each_choice_has_its_file(group, choices):
    assert {path.stem for path in (CONF / group).glob("*.yaml")} == set(choices)
    for name in choices:
        assert composed(f"{group}={name}")[group] == vars(choose(group, name, choices))


def test_the_full_tsab_has_the_operators_published_parameters():
    assert composed("inner=tsab_full").inner == {"name": "tsab_full", **vars(TsabParameters())}


@pytest.mark.parametrize("function", [solve, evaluate, Options.checked])
def test_python_has_the_command_lines_defaults(function):
    config, keywords = composed(), inspect.signature(function).parameters
    shared = {key: config[key] for key in keywords if key in config and key != "instance"}
    assert {"inner", "p", "backend", "threads"} <= set(shared)
    for key, value in shared.items():
        if (function, key) == (solve, "search"):  # which depends on the shop
            assert (keywords[key].default, value.name) == (None, default_search(generate(2, 2)))
            continue
        if (function, key) == (evaluate, "p"):  # it takes a whole batch in one call
            assert keywords[key].default is None
            continue
        assert getattr(value, "name", value) == keywords[key].default
