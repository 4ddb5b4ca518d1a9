"""What one run is asked to do, checked and read before anything is written."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any

from fjsp_torch._cli import config, outputs
from fjsp_torch._formats import catalogue
from fjsp_torch._formats.files import expanded
from fjsp_torch._formats.reading import read
from fjsp_torch._formats.results import read_schedule
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.schedule import Schedule

_SOLVER_KEYS = ("search", "inner", "p", "backend", "threads", "time_limit", "iterations", "seed")
NAMING_KEYS = ("instance", "search", "inner", "p", "seed")


@dataclass(frozen=True)
class Job:
    options: config.Options
    instance: Instance
    init: Schedule | None
    best_known: float | None
    threads: int

    @classmethod
    def checked(cls, options: config.Options) -> Job:
        source = options["instance"]
        instance = read(source, **options["read"])
        _require_instance_kept(source, options["out"])
        init = read_schedule(instance, options["init"]) if options["init"] else None
        entry = catalogue.entry_for(source)
        from fjsp_torch._search.options import Options  # last, as it waits for torch

        threads = Options.checked(**{key: options[key] for key in _SOLVER_KEYS}).threads
        return cls(options, instance, init, entry.best_known if entry else None, threads)

    def arguments(self, keys: tuple[str, ...] = _SOLVER_KEYS) -> dict[str, Any]:
        return {key: self.options[key] for key in keys}

    @property
    def params(self) -> dict[str, Any]:
        instance = self.instance
        return params(self.options) | {
            "instance": instance.name,
            "source": self.options["instance"],
            "threads": self.threads,
            "jobs": instance.num_jobs,
            "machines": instance.num_machines,
            "operations": instance.num_operations,
        }


def params(options: config.Options) -> dict[str, Any]:
    """The keys that bear on the result, flat."""
    return {
        key: value
        for key, value in config.flat(options).items()
        if key.split(".")[0] not in ("out", "overwrite", "tracking")
        and not (value is None and key.startswith(("read.", "init")))
    }


def run_name(values: dict[str, Any], swept: tuple[str, ...] = ()) -> str:
    """Such as "mk06 meta2 tsab p=128 seed=0", then whatever else a sweep varies."""
    keys = [key for key in dict.fromkeys(NAMING_KEYS + swept) if key in values]
    bare = ("instance", "search", "inner")
    return " ".join(f"{values[key]}" if key in bare else f"{key}={values[key]}" for key in keys)


def _require_instance_kept(source: str, out: str | None) -> None:
    for name in outputs.FILES if out else ():
        if os.path.realpath(expanded(source)) == os.path.realpath(expanded(out or "") / name):
            raise InputError(f"out: the run would replace its own instance, {name}; choose another")
