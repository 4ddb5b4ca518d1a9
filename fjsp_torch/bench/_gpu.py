"""Check every operator on a GPU against the CPU, then print the paper's speedup table.

The exit status is 1 if any result differs. With --resources, which needs NVRTC but no GPU, print
instead the registers, shared memory and occupancy that the kernels are calculated to have.
"""

import argparse
import re
from typing import Any

import torch

from fjsp_torch._formats.reading import read
from fjsp_torch._ops import cpu
from fjsp_torch._ops.batch import Batch
from fjsp_torch._ops.cuda import nvrtc, resources
from fjsp_torch._ops.cuda.launch import INT_BYTES
from fjsp_torch._ops.cuda.modules import function_name, module_for
from fjsp_torch._ops.cuda.samples import EVERY_RULE, sample_tasks
from fjsp_torch._ops.cuda.selfcheck import differences, named_device
from fjsp_torch._ops.task import Task
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.generator import generate
from fjsp_torch._problem.instance import Instance
from fjsp_torch._report.terminal import say
from fjsp_torch.bench import _arguments, _speedup
from fjsp_torch.bench._publish import markdown_table, note

# The shops are generated, so the check needs no download. Each entry has the arguments of
# `generate`, the number of candidates and the number of steps.
CHECKS = {
    "one operation": ((1, 1, (1, 1), (1, 9)), 3, 10),
    "many zero durations": ((10, 4, (3, 8), (0, 2)), 512, 300),
    "240 operations": ((20, 15, (12, 12), (1, 20)), 128, 1000),
    "1,200 operations": ((120, 20, (10, 10), (1, 99)), 16, 100),  # above 48 KiB of shared memory
    "6,000 operations": ((300, 20, (20, 20), (1, 99)), 2, 20),  # above any GPU's shared memory
}
# These shops have every rule. One lane does all of a candidate's work, so they are smaller.
RULED_CHECKS = {
    "one operation, rules": ((1, 1, (1, 1), (1, 9)), 3, 10),
    "many zero durations, rules": ((10, 4, (3, 8), (0, 2)), 512, 100),
    "360 operations, rules": ((30, 15, (12, 12), (1, 20)), 16, 50),  # above 48 KiB of shared memory
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "instances",
        nargs="*",
        help="names or families for the table (default: mk01 to mk10; or mk10 and behnke60)",
    )
    add("--backend", default="cuda", help="cuda or cuda:N (default: %(default)s)")
    add("--resources", action="store_true", help="print the calculated resources instead")
    add("--rules", action="store_true", help="with --resources: those of the kernels for rules")


def run(arguments: argparse.Namespace) -> int:
    default = ["mk10", "behnke60"] if arguments.resources else ["paper"]
    names = _arguments.instance_names(arguments.instances or default)
    if arguments.resources:
        objective = "flow_time" if arguments.rules else "auto"  # A sum needs the kernels for rules.
        say(_resource_table([read(name) for name in names], objective))
        return 0
    if not re.fullmatch(r"cuda(:\d+)?", arguments.backend):
        raise InputError(f"--backend: expected cuda or cuda:N, found {arguments.backend!r}")
    if not _agrees_with_cpu(named_device(arguments.backend)):
        return 1
    _speedup.print_table(arguments.backend, names)
    return 0


def _agrees_with_cpu(device: torch.device) -> bool:
    verdicts = _compare(device, CHECKS, {}), _compare(device, RULED_CHECKS, EVERY_RULE)
    say(
        f"Results on {device} ({torch.cuda.get_device_name(device)}) against the CPU's, with "
        f"torch {torch.__version__} and NVRTC {_nvrtc_version()}.\n"
    )
    return all(verdicts)


def _compare(device: torch.device, checks: dict[str, Any], rules: dict[str, Any]) -> bool:
    """Prints a table of shops and calls, and says whether all agree."""
    rows, agrees = [], True
    for shop, ((jobs, machines, operations, durations), candidates, steps) in checks.items():
        note(f"checking {shop}")
        instance = generate(jobs, machines, operations=operations, durations=durations, **rules)
        tasks = sample_tasks(instance, candidates, steps)
        faults = [next(differences(task, device), None) for task in tasks.values()]
        rows.append([shop, *(f"DIFFERS in {fault}" if fault else "same" for fault in faults)])
        agrees &= not any(faults)
    say(f"{markdown_table(['shop', *tasks], rows)}\n")
    return agrees


def _resource_table(instances: list[Instance], objective: str) -> str:
    architectures = [known for known in resources.MULTIPROCESSORS if known in nvrtc.architectures()]
    rows = []
    for instance in instances:
        tasks = sample_tasks(instance, candidates=1, steps=1, objective=objective)
        for entry, task in {task.entry: task for task in tasks.values()}.items():
            hot_bytes = cpu.scratch_ints(entry, Batch(task))[0] * INT_BYTES
            cells = [_occupancy(architecture, task, hot_bytes) for architecture in architectures]
            rows.append([instance.name, entry, f"{hot_bytes / 1024:.1f}", *cells])
    header = ["instance", "kernel", "shared KiB", *(f"sm_{known}" for known in architectures)]
    return (
        f"{markdown_table(header, rows)}\n\n"
        f"Calculated, not measured, with NVRTC {_nvrtc_version()}. Shared memory is per candidate. "
        "Each architecture has\nregisters per lane / candidates resident on a multiprocessor / "
        "occupancy."
    )


def _occupancy(architecture: int, task: Task, hot_bytes: int) -> str:
    multiprocessor = resources.MULTIPROCESSORS[architecture]
    shared = multiprocessor.fits(hot_bytes)
    usage = resources.usage(module_for(task.shop), architecture)
    registers = usage[function_name(task.entry, shared)].registers
    resident = multiprocessor.resident(registers, hot_bytes if shared else 0)
    figures = f"{registers} / {resident} / {resident / multiprocessor.warps:.0%}"
    return figures if shared else f"{figures} (global memory)"


def _nvrtc_version() -> str:
    return "{}.{}".format(*nvrtc.version())
