"""The versions and hardware that every run is tagged with."""

import contextlib
import getpass
import os
import platform
import re
import sys
from importlib import metadata
from pathlib import Path


def environment() -> dict[str, str]:
    tags = {
        "mlflow.source.name": "fjsp_torch",
        "version.python": platform.python_version(),
        "hardware.system": f"{platform.system()} {platform.release()} {platform.machine()}",
        "hardware.cpu": _processor(),
        "hardware.cores": str(os.cpu_count()),
    }
    for package in ("fjsp_torch", "torch", "numpy", "hydra-core", "mlflow"):
        with contextlib.suppress(metadata.PackageNotFoundError):
            tags[f"version.{package}"] = metadata.version(package)
    with contextlib.suppress(KeyError, OSError):  # A container's user may have no name.
        tags["mlflow.user"] = getpass.getuser()
    torch = sys.modules.get("torch")
    if torch and torch.cuda.is_available():
        gpus = map(torch.cuda.get_device_name, range(torch.cuda.device_count()))
        tags |= {"hardware.gpu": ", ".join(gpus), "version.cuda": str(torch.version.cuda)}
    return tags


def _processor() -> str:
    with contextlib.suppress(OSError):
        if model := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            return model[1]
    return platform.processor() or platform.machine()
