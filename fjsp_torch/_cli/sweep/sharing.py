"""Shares out cores and GPUs among the runs that a launcher has going at once."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import Any

from omegaconf import DictConfig, OmegaConf

from fjsp_torch._cli.common import signals
from fjsp_torch._problem.errors import InputError
from fjsp_torch._search.islands import cluster

_RAY = "hydra.launcher.ray"


@dataclass(frozen=True)
class Share:
    """What each run gets unless it sets `threads` itself."""

    launcher: str  # It is also "basic" if joblib has one worker, and so stays in this process.
    threads: int | None = None  # With None, a run takes all the cores that it finds.
    overrides: list[str] = field(default_factory=list)  # They make the launcher reserve the share.
    workers: int = 1  # This is the number of joblib's processes.


def share(config: DictConfig, runs: int) -> Share:
    """`runs` is how many the sweeper hands to the launcher at a time."""
    launcher = config.hydra.runtime.choices["hydra/launcher"]
    if launcher == "joblib":
        return _among_processes(config.hydra.launcher.n_jobs, config.threads, runs)
    if launcher == "ray":
        return _on_ray(config)
    return Share(launcher)


def join_named_cluster(config: DictConfig) -> None:
    """Let the islands of a single run use the cluster that the launcher's settings name."""
    if config.hydra.runtime.choices["hydra/launcher"] == "ray":
        _joined(config)


def start_workers(config: DictConfig, workers: int) -> None:
    """Start the pool that the launcher will reuse. Its workers ignore Ctrl-C as they load."""
    import joblib

    same = ("prefer", "require", "verbose", "temp_folder", "max_nbytes", "mmap_mode")
    settings = {key: config.hydra.launcher[key] for key in same}
    pool = joblib.Parallel(workers, "loky", return_as="generator", **settings)
    with signals.ignoring():
        started = pool([joblib.delayed(int)()])
    list(started)


def keep_to_one_gpu(slot: int) -> None:
    """Hide the other GPUs from this process, which has not used CUDA yet."""
    import torch

    if (count := torch.cuda.device_count()) > 1:
        listed = os.environ.get("CUDA_VISIBLE_DEVICES")
        visible = listed.split(",") if listed else [str(gpu) for gpu in range(count)]
        os.environ["CUDA_VISIBLE_DEVICES"] = visible[slot % count]


def _among_processes(n_jobs: int, threads: Any, runs: int) -> Share:
    import joblib

    if n_jobs == 0:
        raise InputError("hydra.launcher.n_jobs: expected a number of processes, or -1; found 0")
    cores = joblib.cpu_count()
    if n_jobs == -1 and isinstance(threads, int) and threads > 0:
        n_jobs = max(1, cores // threads)
    workers = min(joblib.effective_n_jobs(n_jobs), runs)
    return Share(
        "joblib" if workers > 1 else "basic",
        max(1, cores // workers),
        [f"hydra.launcher.n_jobs={workers}"],
        workers,
    )


def _joined(config: DictConfig) -> dict[str, Any]:
    """Connect to the Ray launcher's cluster, and return the launcher's settings."""
    settings: Any = OmegaConf.to_container(OmegaConf.select(config, _RAY), resolve=True)
    cluster.connect(settings["init"], f"{_RAY}.init")
    return settings


def _on_ray(config: DictConfig) -> Share:
    """Ray places the runs, and shows each its own GPU, if we tell it what a run needs."""
    settings = _joined(config)
    wants_gpu = "num_gpus" not in settings["remote"] and cluster.offers_gpu(config.backend)
    needs = {"num_cpus": config.threads or 1, "num_gpus": int(wants_gpu)} | settings["remote"]
    overrides = [f"++{_RAY}.remote.{key}={needs[key]}" for key in ("num_cpus", "num_gpus")]
    return Share("ray", max(1, int(needs["num_cpus"])), overrides)
