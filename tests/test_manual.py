"""The examples in the README and docs/ work.

A `shell` block cannot run here: it installs (.ci/run runs those), serves, or needs a cluster, a GPU
or minutes of a quiet machine.
"""

import re
import shlex
import shutil
import subprocess
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import pytest

from fjsp_torch._cli.main import main
from fjsp_torch.bench.__main__ import _parser
from tests.report.tracking_support import experiment, store_file  # noqa: F401

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PROGRAM = "python -m fjsp_torch "
SHORTER = {
    r"time_limit=[\d.]+": "time_limit=0.2",
    r"p=8,32,128 seed=0,1,2": "p=8,128",
    r"--config-name tune(?!.*n_trials)": r"\g<0> hydra.sweeper.n_trials=2",
    r"(n_trials|n_jobs)=\d+": r"\1=2",
}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language):
    """tests/cli/test_week.py follows planning.md, and makes its edits to the workbook too."""
    found = [page for page in PAGES if blocks(page, language) and page.name != "planning.md"]
    return pytest.mark.parametrize("page", found, ids=[page.name for page in found])


def shortened(code):
    for long, short in SHORTER.items():
        code = re.sub(long, short, code)
    return code


@pytest.fixture
def text_of(request, tmp_path, monkeypatch):
    """A page's examples, to be run in a folder that holds only examples/."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)

    def joined(page, language):
        code = "\n".join(blocks(page, language))
        if re.search(r"mk\d\d", code):
            folder = request.getfixturevalue("public_instances")
            monkeypatch.setenv("FJSP_TORCH_DATA", str(folder))
        return code

    return joined


@pages_with("python")
def test_python_examples_run(page, text_of):
    exec(compile(shortened(text_of(page, "python")), str(page), "exec"), {})


def words_of(arguments):
    """As a shell passes them on."""
    printed = subprocess.check_output(["bash", "-ec", rf"printf '%s\0' - {arguments}"], text=True)
    return printed.split("\0")[1:-1]


@pages_with("bash")
def test_commands_run(page, text_of, need, experiment):  # noqa: F811
    """In this process and with one store, since loading torch and MLflow takes seconds."""
    commands = text_of(page, "bash").replace("\\\n", "")
    if "hydra" in commands:
        for plugin in ("joblib_launcher", "optuna_sweeper"):
            need(find_spec(f"hydra_plugins.hydra_{plugin}"), "install the test extra")
    untimed = r"^python -m fjsp_torch(?! (check|show|template|.*time_limit))( promise| compare)? "
    script = shortened(re.sub(untimed, r"\g<0>time_limit=10 ", commands, flags=re.M))
    for line in script.splitlines():
        if line.startswith(PROGRAM):
            assert main(words_of(line.removeprefix(PROGRAM))) == 0, line
        else:
            subprocess.run(["bash", "-ec", line], check=True)
    if "joblib" in script:  # a later sweep would get these workers, which stay in this folder
        import_module("joblib.externals.loky").get_reusable_executor().shutdown()
    assert list(Path().rglob("result.json" if "time_limit" in script else "*.xlsx"))


def test_the_cluster_command_is_understood(need, capsys):
    need(find_spec("hydra_plugins.hydra_ray_launcher"), "install the ray extra")
    text = "\n".join(blocks(ROOT / "docs/tracking.md", "shell")).replace("\\\n", "")
    [command] = re.findall(r"^python -m fjsp_torch (.*)", text, re.M)
    assert main([*shlex.split(command), "--cfg", "job"]) == 0  # which contacts nothing
    assert "uri: https://mlflow.example.org" in capsys.readouterr().out


def test_benchmark_commands_are_understood():
    text = "\n".join(block for page in PAGES for block in blocks(page, "shell"))
    commands = re.findall(r"^python -m fjsp_torch\.bench (.*)", text.replace("\\\n", ""), re.M)
    assert commands
    for command in commands:
        assert _parser().parse_args(shlex.split(command, comments=True)).run


@pytest.mark.parametrize("page", PAGES, ids=[page.name for page in PAGES])
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_files_that_the_architecture_names_exist():
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    named = re.findall(r"`((?:_\w+|bench|tests|conf|docs)/[\w/.]*)`", page)
    places = ROOT, ROOT / "fjsp_torch"
    assert len(named) > 40
    assert [name for name in named if not any((place / name).exists() for place in places)] == []
