"""docs/formats.md, docs/rules.md and conf/read/ say what the code does."""

import inspect
import re
from pathlib import Path

import pytest
from omegaconf import OmegaConf

from fjsp_torch import generate, read
from fjsp_torch._problem import limits
from fjsp_torch._problem.instance import rules_of
from tests.brute_force import optimum
from tests.brute_force_ticks import best_plan

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "formats.md").read_text("utf-8")
RULES = (ROOT / "docs" / "rules.md").read_text("utf-8")


def test_each_example_reads(save):
    examples = re.findall(r"```(?:text|json)\n(.*?)```", PAGE, re.DOTALL)
    assert [read(save(example)).num_operations for example in examples] == [4, 6, 5, 3, 4, 3, 3, 3]


@pytest.mark.parametrize(
    ("example", "objective", "value"),
    re.findall(r"```json\n(.*?)```.*?\*\*(\w+) (\d+)\*\*", RULES, re.DOTALL),
    ids=lambda text: text if len(text) < 20 else "",
)
def test_each_rules_example_has_the_stated_optimum(save, example, objective, value):
    shop = read(save(example))
    if shop._clock:  # its hundreds of minutes are too many to go through one by one
        assert optimum(shop, objective)[0] == int(value)
    else:
        assert best_plan(shop, objective).figures[:2] == (0, int(value))


def test_the_example_file_has_every_rule():
    assert len(rules_of(read(ROOT / "examples" / "carts.json")).in_force) == 6


def test_each_rule_of_the_generator_is_documented():
    keywords = list(inspect.signature(generate).parameters)
    assert all(f"`{keyword}`" in RULES for keyword in keywords[keywords.index("seed") + 1 :])


def test_each_keyword_is_a_config_key_and_is_documented():
    _, *keywords = inspect.signature(read).parameters
    config = OmegaConf.to_container(OmegaConf.load(ROOT / "conf" / "read" / "default.yaml"))
    assert not any(config["columns"].values())
    assert config | {"columns": None, "start": None} == dict.fromkeys(keywords)
    pages = PAGE + (ROOT / "docs" / "tables.md").read_text("utf-8")
    assert all(f"| `{keyword}` |" in pages for keyword in keywords)


def test_each_limit_is_stated():
    for name in filter(str.isupper, dir(limits)):
        limit = getattr(limits, name)
        assert (f"{limit >> 20} MiB" if name.endswith("BYTES") else f"| {limit:,} ") in PAGE
