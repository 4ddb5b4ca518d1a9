"""What one run is asked to do, checked and read before anything is written."""

from __future__ import annotations

import os
import sys
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from fjsp_torch._cli.common import config
from fjsp_torch._cli.common.loading import loading
from fjsp_torch._cli.common.source import Source
from fjsp_torch._cli.run import outputs
from fjsp_torch._formats import catalogue
from fjsp_torch._formats.files import expanded
from fjsp_torch._plan.days import checked_days
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.objective import Objective
from fjsp_torch._replan.resuming import Resumed, resumed
from fjsp_torch._replan.steady import require_terms
from fjsp_torch._search.driver.users_code import TARGET
from fjsp_torch._search.islands.cluster import require_ray

_SOLVER_KEYS = (
    *("search", "objective", "inner", "p", "backend", "threads", "islands"),
    *("time_limit", "iterations", "target", "seed"),
)
_REPLANNING_KEYS = ("stability", "freeze")
_NAMING_KEYS = ("instance", "search", "inner", "p", "seed")
_LOGGED_IF_SET = (
    *("read", "init", "start", "now", "stability", "freeze"),
    *("days", "target", "islands", "out"),
)


@dataclass(frozen=True)
class Request:
    options: config.Configuration  # The shop has settled its search, objective and start.
    instance: Instance
    init: Resumed | None
    best_known: float | None  # It is a makespan.
    threads: int | None  # It is None if islands work it out from the cluster.
    notes: list[str]  # They say how the instance was read, and what was chosen for it.

    @classmethod
    def checked(cls, options: config.Configuration, names_search: bool) -> Request:
        source = Source.read(options)
        source = source.reaching_back_to(source.now)
        instance, account = source.instance, source.account
        require_instance_kept(options["instance"], options["out"])
        checked_days(options["days"], instance)
        order = options["read"]["dates"]
        init = resumed(instance, options["init"], options["now"], order, options["progress"])
        options = options | {"objective": Objective.of(instance, options["objective"]).name}
        if instance._clock:
            options["start"] = instance._clock.start.isoformat()
        with loading():  # This comes last, because it waits for torch to load.
            from fjsp_torch._search.driver.options import Options, default_search
            from fjsp_torch._search.driver.own import Own

        planned = init.schedule.instance if init else instance  # `init` may add pins to the shop.
        require_terms(planned, options["stability"], options["freeze"])
        notes = [*account.lines(), *(init.notes if init else ())]
        suited = default_search(planned, options["objective"])
        if not names_search and suited != options["search"]["name"]:
            options["search"] = {"name": suited}
            notes.append(_why_chosen(suited, planned, options["objective"]))
        if TARGET in options["search"] and str(Path.cwd()) not in sys.path:
            sys.path.append(str(Path.cwd()))  # `python -m` adds it, but a launcher may not.
        checked = Options.checked(**{key: options[key] for key in _SOLVER_KEYS})
        # Its defaults are saved too, so that they can be edited.
        if isinstance(checked.search, Own):
            options["search"] = checked.search.defaults | options["search"]
        else:
            options["search"] = asdict(checked.search)
        if checked.islands > 1:
            require_ray()
        threads = checked.given_threads if checked.islands > 1 else checked.threads
        return cls(options, instance, init, _best_known(options, init), threads, notes)

    def arguments(self, keys: tuple[str, ...] = _SOLVER_KEYS + _REPLANNING_KEYS) -> dict[str, Any]:
        return {key: self.options[key] for key in keys}

    @property
    def params(self) -> dict[str, Any]:
        instance = self.instance
        replans = bool(self.init and self.init.schedule.instance._past)
        return params(self.options, replans) | {
            "instance": instance.name,
            "source": self.options["instance"],
            "threads": self.threads,
            "jobs": instance.num_jobs,
            "machines": instance.num_machines,
            "operations": instance.num_operations,
        }


def params(options: config.Configuration, replans: bool = False) -> dict[str, Any]:
    """Return the options that bear on the run, by their dotted keys.

    `replans` says that the run has a `now`, which it may have taken from `init`.
    """
    idle = ["overwrite", "resume", "tracking"]
    if not replans and options["now"] is None:
        idle += ["progress", *_REPLANNING_KEYS]
    return {
        key: value
        for key, value in config.flat(options).items()
        if (group := key.split(".")[0]) not in idle
        and not (value is None and group in _LOGGED_IF_SET)
    }


def run_name(values: dict[str, Any], swept: tuple[str, ...] = ()) -> str:
    """Return a name such as "mk06 meta2 tsab p=128 seed=0", with any swept keys or `out`."""
    keys = [key for key in dict.fromkeys((*_NAMING_KEYS, *swept, "out")) if key in values]
    keys = [key for key in keys if key != f"search.{TARGET}"]  # `search` already names it.
    bare = ("instance", "search", "inner")
    return " ".join(f"{values[key]}" if key in bare else f"{key}={values[key]}" for key in keys)


def _why_chosen(search: str, instance: Instance, objective: str) -> str:
    if kinds := rules_of(instance).in_force:
        return f"The shop has {', '.join(kinds)}: running search={search}, the strongest for rules"
    task = "planning again" if instance._past else f"objective={objective}"
    return f"Running search={search}, the strongest for {task}"


def _best_known(options: config.Configuration, init: Resumed | None) -> float | None:
    """The catalogue's figure is for the least makespan from a fresh start."""
    entry = catalogue.entry_for(options["instance"])
    has_past = init and init.schedule.instance._past
    applies = options["objective"] == "makespan" and not has_past
    return entry.best_known if entry and applies else None


def is_built_in(source: str) -> bool:
    """Whether it names a benchmark or the demo. A file of that name comes first, but no folder."""
    return catalogue.is_name(source) and bool(catalogue.lookup(source) or source.lower() == "demo")


def require_instance_kept(source: str, out: str | None) -> None:
    if not out or is_built_in(source):
        return
    instance = os.path.realpath(expanded(source))
    if instance == os.path.realpath(expanded(out)):
        raise InputError("out: that folder holds the instance's tables; choose another")
    for name in outputs.FILES:
        if instance == os.path.realpath(expanded(out) / name):
            raise InputError(f"out: the run would replace its own instance, {name}; choose another")
