"""What is typed reaches the run as it was meant, or is refused in a line."""

import io
from pathlib import Path

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from fjsp_torch._cli.common import arguments, config
from fjsp_torch._cli.main import main
from tests.cli.support import QUICK, UNTRACKED, ended, names_in, result_in, write_shop


def test_help_describes_this_program_without_loading_the_heavy_libraries(start):
    done = ended(start("--help", python=["-X", "importtime"]))
    assert done.status == 0
    assert done.out.split("examples:")[1].count("python -m fjsp_torch") == 4
    for key in ("instance", "time_limit", "init", "overwrite", "uri", "memetic", "tsab_full"):
        assert key in done.out
    imported = {line.split("|")[-1].strip() for line in done.err.splitlines()}
    assert "fjsp_torch" in imported
    assert not imported & {"torch", "mlflow", "hydra", "matplotlib"}


def test_the_defaults_are_the_documented_ones(cli):
    shown = config.flat(yaml.safe_load(cli("--cfg", "job").out))
    expected = {"instance": "demo", "p": 128, "search": "meta2", "inner": "tsab", "seed": 0}
    expected |= {"backend": "auto", "threads": None, "time_limit": 10, "iterations": None}
    assert {key: shown[key] for key in expected} == expected


def test_a_sweep_shows_its_first_job(cli):
    shown = yaml.safe_load(cli("-m", "p=8,32", "search=paper,memetic", "--cfg", "job").out)
    assert (shown["p"], shown["search"]["name"]) == (8, "paper")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("tme_limit=3", "did you mean time_limit?"),
        ("+tme_limit=3", "did you mean time_limit?"),
        ("+read.shet=3", "did you mean read.sheet?"),
        ("tracking=off", "tracking.enabled"),
        ("search=tabu", "expected one of dispatch, exact, memetic, meta2, paper"),
        ("search=null", "take a name"),
        ("search.tenur=3", "not a key of the chosen search"),
        ("+search.tenur=3", "search.tenur"),
        ("~search", "search: needs a value"),
        ("p=0", "p: expected a whole number"),
        ("p=many", "p: expected a whole number"),
        ("p=(", 'cannot read "p=("'),
        ("p=${nothing}", "'nothing' not found"),
        ("p=8,16", "add -m"),
        ("time_limit=0,5", "decimals as 0.5"),
        ("instance=mk01,mk06", "add -m"),
        ("instance=missing.fjs", "missing.fjs"),
        ("instance=null", "instance: expected text"),
        ("instance=", "needs a value"),
        ("init=missing.json", "missing.json"),
        ("freeze=8h", "freeze: "),
        ("days=0", "days: "),
        ("now=5", "now: needs init"),
        ("objective=cost", "expected one of auto, makespan"),
        ("read.columns.jbo=A", "did you mean read.columns.job?"),
        ("template", "template plan.xlsx"),
        ("template shop.fjs", "shop.fjs"),
        ("overwrite=yes", "expected true or false"),
        ("mk06", "instance=mk06"),
        ("--verbose", "see --help"),
        ("--config-name nothing", 'no configuration "nothing"'),
        ("--config-dir nowhere", "not a folder"),
        ("-m sede=1,2", "did you mean seed?"),
        ("-m seed=range(3,1)", "holds no value"),
        ("-m overwrite=true,false", "one value for the whole sweep"),
        ("-m seed=0,1 resume=true", "resume: needs out"),
        ("resume=true out=plan", "resume: is for a sweep"),
        ("-m hydra/launcher=slurm", "expected one of basic"),
        ("check instance=shop.fjs", "check takes"),
        ("check instance=shop.fjs schedule=x p=1", "check takes"),
        ("check instance=shop.fjs schedule=missing.csv", "missing.csv"),
    ],
)
def test_bad_options_cost_one_line_and_leave_nothing(words, message, cli, folder):
    done = cli(*words.split())
    assert done.status == 2
    assert message in done.err
    assert len(done.err.splitlines()) == 1
    assert names_in(folder) == {"shop.fjs"}


@settings(max_examples=15)
@given(st.text("ab1_ é~#&,()[]{}$\\'\"=:.-", min_size=1, max_size=12).map(lambda text: f"x{text}"))
def test_any_path_survives_hydra_and_the_saved_config(path):
    with config.composing(arguments.parse([f"out={path}"])) as composer:
        options = composer.one_run()
    assert options["out"] == path
    assert config.resolved(config.OmegaConf.create(config.to_yaml(options))) == options


@pytest.mark.parametrize("name", ["10_5", "true", "1e3", "[a]", "${p}", "\\${p}\\", "it's", "'a"])
def test_paths_that_hydra_would_take_for_something_else(name):
    with config.composing(arguments.parse([f"{key}={name}" for key in ("instance", "init")])) as c:
        assert c.one_run()["instance"] == c.one_run()["init"] == name


@pytest.mark.parametrize(
    ("word", "value"),
    [
        ("instance='a b.fjs'", "a b.fjs"),
        ("out=null", None),
        ("read.sheet=Zlecenia (maj)", "Zlecenia (maj)"),
        ("read.sheet=2", 2),
        ("read.impossible=#N/A", "#N/A"),
        ("read.impossible=1000", 1000),
        ("read.impossible=9.999", "9.999"),
        ("read.sheet=1.10", "1.10"),
        ("read.columns.duration=Czas [min], na szt. (1)", "Czas [min], na szt. (1)"),
        ("read.columns.job=range(工单)", "range(工单)"),
        ("read.columns.job=3", 3),
        ("start=2027-01-04T06:00", "2027-01-04T06:00"),
        ("now=Jan 5, 2027 10:00", "Jan 5, 2027 10:00"),
        ("now=480", 480),
        ("freeze=8h", "8h"),
        ("freeze=1.5 days", "1.5 days"),
        ("stability=0.5", 0.5),
    ],
)
def test_values_keep_their_kind(word, value):
    with config.composing(arguments.parse([word])) as composer:
        assert config.flat(composer.one_run())[word.split("=")[0]] == value


def test_a_date_and_its_time_need_no_quotes():
    assert arguments.parse(["now=2027-01-05", "10:00", "p=2"]).words[0] == "now=2027-01-05 10:00"


@pytest.mark.parametrize(
    ("words", "file", "is_named"),
    [
        ("p=4", None, False),
        ("search=meta2", None, True),
        ("search.tenure=2", None, True),
        ("-m search=meta2,paper", None, True),
        ("", "defaults: [config, _self_]\np: 7", False),
        ("", "defaults: [config, _self_]\nsearch: {tenure: 2}", True),
        ("", "defaults: [config, {override search: meta2}]", True),
    ],
)
def test_whether_the_user_names_a_search(words, file, is_named):
    if file:
        Path("mine.yaml").write_text(file)
        words = "--config-dir . --config-name mine"
    with config.composing(arguments.parse(words.split())) as composer:
        assert composer.names_search == is_named


def test_a_config_of_format_1_takes_the_keys_that_it_lacks():
    stored = Path(__file__).parents[1] / "formats" / "format_1"
    words = ["--config-dir", str(stored), "now=60", "read.columns.job=Order"]
    with config.composing(arguments.parse(words)) as composer:
        values = config.flat(composer.one_run())
        assert composer.names_search
    expected = {"objective": "auto", "start": None, "now": 60, "read.columns.job": "Order"}
    assert {key: values[key] for key in expected} == expected


def test_awkward_paths_from_instance_to_check(cli, folder, monkeypatch):
    monkeypatch.setenv("HOME", str(folder))
    name = "plan é (1), [a] #2 & ${b}"
    write_shop(f"{name}.fjs")
    given = f"instance=~/{name}.fjs", "iterations=1", UNTRACKED
    assert cli(*given, f"out=~/{name}").status == 0
    assert cli(*given, "out=10_5", f"init=~/{name}/schedule.csv").status == 0
    assert result_in("10_5")["makespan"] <= result_in(name)["makespan"]
    assert cli("check", given[0], f"schedule=~/{name}/result.json").status == 0


def test_a_runs_config_repeats_it(cli):
    cli(*QUICK, "search=paper", "search.tenure=3", "seed=5", "out=first", UNTRACKED)
    assert cli("--config-dir", "first", "out=second").status == 0
    assert result_in("second")["search"] == "paper"
    assert result_in("second")["schedule"] == result_in("first")["schedule"]


def test_a_runs_config_does_not_pass_on_leave_to_overwrite(cli):
    cli(*QUICK, "out=first", "overwrite=true", UNTRACKED)
    done = cli("--config-dir", "first", "seed=1")
    assert (done.status, result_in("first")["seed"]) == (2, 0)
    assert "add overwrite=true" in done.err


def test_a_users_config_builds_on_ours(cli):
    Path("mine.yaml").write_text("defaults: [config, _self_]\np: 7\n")
    shown = yaml.safe_load(cli("--config-dir", ".", "--config-name", "mine", "--cfg", "job").out)
    assert (shown["p"], shown["search"]["name"]) == (7, "meta2")


def test_the_config_prints_in_a_narrow_code_page(monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr("sys.stdout", console)
    assert main(["--cfg", "job", "instance=Łódź.fjs"]) == 0
    assert "instance: \\u0141ód\\u017a.fjs" in console.buffer.getvalue().decode("cp1252")
