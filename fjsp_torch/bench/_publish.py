"""How a benchmark's report reaches the terminal, its folder and MLflow."""

import argparse
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

import torch

from fjsp_torch._formats import atomic
from fjsp_torch._ops.backend import Backend
from fjsp_torch._report.figure import Picture
from fjsp_torch._report.terminal import say
from fjsp_torch._report.text import counted
from fjsp_torch._report.tracking import log_run
from fjsp_torch._report.tracking.environment import environment


def markdown_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """The cells are padded, so that the table reads well as plain text too."""
    widths = [max(3, *map(len, column)) for column in zip(header, *rows, strict=True)]
    rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]

    def line(cells: Sequence[str]) -> str:
        padded = [cells[0].ljust(widths[0]), *map(str.rjust, cells[1:], widths[1:])]
        return f"| {' | '.join(padded)} |"

    return "\n".join(map(line, [header, rule, *rows]))


def processor() -> str:
    """The CPU's model name."""
    return environment()["hardware.cpu"]


def hardware(backend: str, threads: int) -> str:
    """Describes the back end that would run, and its processor or GPU."""
    chosen = Backend.choose(backend, threads)
    if chosen.name == "cuda":
        return f"backend=cuda on {torch.cuda.get_device_name(chosen.device)}"
    return f"backend={chosen.name} on {counted(threads, 'thread')} of {processor()}"


def note(text: str) -> None:
    """Progress goes to standard error, so that standard output is the report alone."""
    print(text, file=sys.stderr, flush=True)


def publish(
    name: str,
    arguments: argparse.Namespace,
    report: str,
    metrics: Mapping[str, float],
    picture: Picture | None = None,
    attachments: Sequence[Path] = (),
) -> None:
    """Print the report, save it as <out>/<name>.md with its picture, and log both."""
    say(report)
    saved = [arguments.out.expanduser() / f"{name}.md"]
    atomic.write(f"{report}\n".encode(), saved[0])
    picture_path = saved[0].with_suffix(".png")
    picture_path.unlink(missing_ok=True)  # An old picture belongs to an earlier report.
    if picture:
        picture.write(picture_path)
        saved.append(picture_path)
    note(f"saved {' and '.join(map(str, saved))}")
    if arguments.no_tracking:
        return

    unlogged = ("run", "no_tracking", "tracking_uri")  # An address may hold a password.
    params = {
        option: " ".join(map(str, value)) if isinstance(value, list) else str(value)
        for option, value in vars(arguments).items()
        if option not in unlogged and value is not None
    }
    ui_command = log_run(
        f"bench {name}",
        params=params,
        metrics=metrics,
        artifacts=[*saved, *attachments],
        uri=arguments.tracking_uri,
        experiment="fjsp_torch benchmarks",
    )
    if ui_command:
        note(f"MLflow UI: {ui_command}")
