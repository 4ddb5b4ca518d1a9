"""docs/formats.md and conf/read/ say what the code does."""

import inspect
import re
from pathlib import Path

from omegaconf import OmegaConf

from fjsp_torch import read
from fjsp_torch._problem import limits

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "formats.md").read_text("utf-8")


def test_each_example_reads(save):
    examples = re.findall(r"```(?:text|json)\n(.*?)```", PAGE, re.DOTALL)
    long, matrix, *others = (read(save(example)) for example in examples)
    assert long == matrix
    assert [instance.num_operations for instance in others] == [4, 6, 5, 3]


def test_each_keyword_is_a_config_key_and_is_documented():
    _, *keywords = inspect.signature(read).parameters
    assert OmegaConf.load(ROOT / "conf" / "read" / "default.yaml") == dict.fromkeys(keywords)
    assert all(f"| `{keyword}` |" in PAGE for keyword in keywords)


def test_each_limit_is_stated():
    for name in filter(str.isupper, dir(limits)):
        limit = getattr(limits, name)
        assert (f"{limit >> 20} MiB" if name.endswith("BYTES") else f"| {limit:,} ") in PAGE
