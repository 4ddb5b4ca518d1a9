"""What our searches, CP-SAT and PyJobShop reach in a given time on the same cores.

Every run is added to a results file and never repeated, so a benchmark can be interrupted, and
extended with other solvers, times and seeds. A longer CP-SAT run also gives its earlier figures.

  quality hard --solvers memetic@1 memetic@10 --seeds 0 1 2
  quality hard --solvers cpsat@10 cpsat@60 --workers 2 4
  quality mk06 mk10 --solvers memetic@1 cpsat@60 --report-only

Shops with rules are judged by their own objective: tardiness where there are due dates. "rules"
stands for the sets fattahi_setups, hurink_setups, yfjs, dafjs, tardiness and plants.

  quality rules --rules FOLDER --solvers memetic --save schedules
  quality la01_setups fattahi_setup_20 dafjs09 la21_due plant_60 shop.json --rules FOLDER

"resources" stands for the sets workers, skills, operators, ovens and waits, and the plants of
"people" and "works". "staffed" is two plants, each also with an operator at every machine.

  quality resources --resources FOLDER --save schedules
  quality kacem4_workers mk01_skills la21_p7 random01_ovens la16_w0.5 works_60 --resources FOLDER
"""

import argparse
import os
from collections.abc import Iterable
from dataclasses import replace
from itertools import product
from pathlib import Path

from fjsp_torch._ops.cores import available_threads
from fjsp_torch._plan.unmet import tally
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.result import Result
from fjsp_torch._report.text import gap
from fjsp_torch.bench import _arguments, _cases, _quality_report, _trials
from fjsp_torch.bench._columns import Column, gather
from fjsp_torch.bench._journal import CPSAT, PYJOBSHOP, RIVALS, Journal, Run, Trial
from fjsp_torch.bench._publish import note, publish

Contender = tuple[str, float]  # a solver and its seconds


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "instances",
        nargs="*",
        help='names, families, sets such as "paper", or files (default: hard)',
    )
    add(
        "--solvers",
        nargs="+",
        type=_solver,
        metavar="NAME[@SECONDS]",
        help="searches, cpsat and pyjobshop (default: meta2 memetic cpsat, or memetic pyjobshop "
        "with sets that have rules and with files)",
    )
    add("--seconds", nargs="+", type=_arguments.seconds, help="time limits (default: 10)")
    add("--seeds", nargs="+", type=int, help="(default: run 0, report all in the results file)")
    add(
        "--workers",
        nargs="+",
        type=_arguments.count,
        help="worker counts of CP-SAT and PyJobShop, of which the better is reported; on Linux "
        "they share --threads cores (default: run one a thread, report all in the results file)",
    )
    add(
        "--rules",
        type=Path,
        metavar="FOLDER",
        default=os.environ.get("FJSP_TORCH_RULES") or None,
        help="holds fattahi_setups/, hurink_setups/ and assembly/ (default: $FJSP_TORCH_RULES)",
    )
    add(
        "--resources",
        type=Path,
        metavar="FOLDER",
        default=os.environ.get("FJSP_TORCH_RESOURCES") or None,
        help="holds best.csv, workers/, skills/, ovens/ and works.py "
        "(default: $FJSP_TORCH_RESOURCES)",
    )
    add("--save", type=Path, metavar="FOLDER", help="keep each new run's schedule and its shop")
    add("--results", type=Path, help="the results file (default: OUT/quality.jsonl)")
    add("--report-only", action="store_true", help="run nothing; by default report the whole file")
    _arguments.add_shared(parser, backend="cpu")


def run(arguments: argparse.Namespace) -> None:
    arguments.threads = arguments.threads or available_threads()
    _cases.use_resources(arguments.resources)
    journal = Journal((arguments.results or arguments.out / "quality.jsonl").expanduser())
    if arguments.report_only:
        held = [run.trial for run in _selected(journal, arguments)]
        instances = _cases.names(arguments.instances) or list(
            dict.fromkeys(t.instance for t in held)
        )
        contenders = _contenders(arguments, [(trial.solver, trial.time_limit) for trial in held])
    else:
        instances = _cases.names(arguments.instances or ["hard"])
        has_rules = any(_cases.case(name).set for name in instances)
        usual = ("memetic", PYJOBSHOP) if has_rules else ("meta2", "memetic", CPSAT)
        contenders = _contenders(arguments, [(solver, 10) for solver in usual])
        trials = _missing(journal, _planned(instances, contenders, arguments))
        _run_all(trials, journal, arguments)

    runs = [run for run in _selected(journal, arguments) if run.trial.instance in instances]
    columns = _columns(contenders, runs)
    if not columns:
        raise InputError(
            f"{journal.path} has no such runs with --threads {arguments.threads} and "
            f"--backend {arguments.backend}; choose others, or leave out --report-only"
        )
    metrics = {f"mean_gap/{c.solver}_{c.seconds:g}s": c.mean_gap(c.solved) for c in columns}
    publish(
        "quality",
        arguments,
        _quality_report.table(columns, instances),
        {name: value for name, value in metrics.items() if value is not None},
        _quality_report.plot(columns, instances),
        attachments=[journal.path],
    )


def _solver(text: str) -> tuple[str, float | None]:
    name, at, seconds = text.lower().partition("@")
    return name, _arguments.seconds(seconds) if at else None


def _contenders(arguments: argparse.Namespace, defaults: list[Contender]) -> list[Contender]:
    """A solver given without a time takes --seconds, or else its times among the defaults."""
    contenders = []
    for solver, own in arguments.solvers or [(solver, None) for solver, _ in defaults]:
        usual = sorted({limit for name, limit in defaults if name == solver}) or [10]
        contenders += [(solver, limit) for limit in ([own] if own else arguments.seconds or usual)]
    return list(dict.fromkeys(contenders))


def _planned(
    instances: list[str], contenders: list[Contender], arguments: argparse.Namespace
) -> list[Trial]:
    """List the trials seed by seed, so that an interrupted benchmark has whole rounds."""
    trials, checksums = [], {name: _cases.checksum(name) for name in instances}
    for seed, instance, (solver, limit) in product(arguments.seeds or [0], instances, contenders):
        trial = Trial(solver, instance, limit, seed, arguments.threads, None, arguments.backend)
        trial = replace(trial, checksum=checksums[instance])
        if solver in RIVALS:
            counts = arguments.workers or [arguments.threads]
            trials += [replace(trial, workers=workers, backend=None) for workers in counts]
        else:
            trials.append(trial)
    return list(dict.fromkeys(trials))


def _missing(journal: Journal, planned: list[Trial]) -> list[Trial]:
    """Our searches adapt to their time limit and need a run for each; CP-SAT needs the longest."""
    longest: dict[Trial, float] = {}
    for trial in [*journal.runs, *planned]:
        untimed = replace(trial, time_limit=0)
        longest[untimed] = max(trial.time_limit, longest.get(untimed, 0))
    return [
        trial
        for trial in planned
        if trial not in journal.runs
        and (trial.solver != CPSAT or trial.time_limit == longest[replace(trial, time_limit=0)])
    ]


def _run_all(trials: list[Trial], journal: Journal, arguments: argparse.Namespace) -> None:
    if not trials:
        return
    for trial in trials:
        _trials.require_runnable(trial)
    names = dict.fromkeys(trial.instance for trial in trials)
    instances = {name: _cases.case(name).load(arguments.rules) for name in names}
    journal.require_writable()
    if arguments.save:
        _trials.save_shops(instances.values(), arguments.save.expanduser())
    note(f"{len(trials)} to run, in {sum(t.time_limit for t in trials) / 60:.1f} minutes at most")
    for number, trial in enumerate(trials, 1):
        run, result = _trials.run_trial(trial, instances[trial.instance])
        outcome = _kept(trial, result, arguments) if result else run.remark or "no schedule"
        journal.add(run)
        solver = trial.solver + f" with {trial.workers} workers" * bool(trial.workers)
        setting = f"{trial.instance}, {solver}, {trial.time_limit:g} s, seed {trial.seed}"
        note(f"[{number}/{len(trials)}] {setting}: {outcome}")


def _kept(trial: Trial, result: Result, arguments: argparse.Namespace) -> str:
    """Save what is to be kept of a result, and say how good it is."""
    if arguments.save:
        _trials.save_result(trial, result, arguments.save.expanduser())
    best, value = _cases.case(trial.instance).best_known, result.objective_value
    if misses := result.schedule._misses:
        return f"{value}, with {tally(misses)} unmet"
    if not best:
        return str(value)
    outcome = f"{value} (gap {gap(value, best):.2f}%)"
    if value < best:
        path = _trials.save_record(trial, result, arguments.out.expanduser() / "records")
        outcome += f", a new best: {path}"
    return outcome


def _selected(journal: Journal, arguments: argparse.Namespace) -> list[Run]:
    checksums = {name: _cases.checksum(name) for name in {t.instance for t in journal.runs}}

    def among(value: int | None, chosen: list[int] | None) -> bool:
        return value is None or chosen is None or value in chosen

    return [
        run
        for trial, run in journal.runs.items()
        if trial.threads == arguments.threads
        and trial.backend in (None, arguments.backend)
        and checksums[trial.instance] in (None, trial.checksum)
        and among(trial.seed, arguments.seeds)
        and among(trial.workers, arguments.workers)
    ]


def _columns(contenders: Iterable[Contender], runs: list[Run]) -> list[Column]:
    columns = []
    for solver, seconds in contenders:
        if column := gather(solver, seconds, runs):
            columns.append(column)
        else:
            note(f"no runs of {solver} for {seconds:g} s or more on these instances")
    return columns
