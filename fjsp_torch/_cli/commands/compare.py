"""`compare`: versions of a shop, side by side."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack
from itertools import count
from pathlib import Path

from fjsp_torch._cli.commands.asking import BUDGET_KEYS, options_of, saved
from fjsp_torch._cli.commands.comparison import comparison
from fjsp_torch._cli.common import signals
from fjsp_torch._cli.common.arguments import Command
from fjsp_torch._cli.common.messages import dispensable, tell
from fjsp_torch._cli.run import claim
from fjsp_torch._cli.run.execution import UNMET_STATUS
from fjsp_torch._cli.run.outputs import FILES
from fjsp_torch._cli.run.request import Request, require_instance_kept
from fjsp_torch._formats import atomic
from fjsp_torch._formats.files import expanded
from fjsp_torch._problem.errors import InputError

_REPORT = "comparison.txt"


def compare(command: Command) -> int:
    if len(command.files) < 2:
        raise InputError("compare takes two or more files, as in: compare today.xlsx overtime.xlsx")
    options, _ = options_of(command, ("objective",))
    names = _names(command.files)
    for file in command.files:
        for folder in (".", *names) if options["out"] else ():
            require_instance_kept(file, str(Path(options["out"], folder)))
    requests = [
        Request.checked(
            options | {"instance": file, "out": None, "stability": 0}, names_search=False
        )
        for file in command.files
    ]
    from fjsp_torch._questions.budget import Budget
    from fjsp_torch._questions.compare import compared

    stop, overwrite = signals.Stop(), options["overwrite"]
    with stop.stopping(), ExitStack() as claims:
        title = f"compare {' '.join(names)}"
        out = claims.enter_context(claim.claimed(options["out"], title, overwrite, [_REPORT]))
        folders = [
            claims.enter_context(claim.claimed(str(out / name), name, overwrite, FILES))
            for name in names
        ]
        tell(*dict.fromkeys(note for each in requests if each.init for note in each.init.notes))
        budget = Budget(stop, len(names), **requests[0].arguments(BUDGET_KEYS))
        shops, firsts = [each.instance for each in requests], [each.init for each in requests]
        versions = compared(names, shops, firsts, options["objective"], budget)
        results = [version.result for version in versions]
        outputs = list(map(saved, results, requests, folders))
        tell(*(lines := comparison(versions)), "", f"The plans are in {out}")
        with dispensable(_REPORT):
            atomic.write("\n".join([*lines, ""]).encode(errors="replace"), out / _REPORT)
        for output, result in zip(outputs, results, strict=True):
            output.draw(result)
    if stop.is_set():
        return stop.exit_status
    return UNMET_STATUS if any(result.unmet for result in results) else 0


def _names(files: Sequence[str]) -> list[str]:
    """Names each version after its file. A name that is taken gets a number, as in plan-2."""
    paths = [
        expanded(file).resolve() if Path(file).name in ("", "..") else Path(file) for file in files
    ]
    stems = [(path.name if path.is_dir() else path.stem).strip(". ") or "shop" for path in paths]
    names: list[str] = []
    for stem in stems:
        taken = {name.casefold() for name in (*names, _REPORT)}
        others = taken | {each.casefold() for each in stems}
        numbered = (f"{stem}-{n}" for n in count(2) if f"{stem}-{n}".casefold() not in others)
        names.append(next(numbered) if stem.casefold() in taken else stem)
    return names
