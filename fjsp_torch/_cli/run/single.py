"""A run on its own, with its progress and summary in the terminal."""

from fjsp_torch._cli.common import config, signals
from fjsp_torch._cli.common.messages import tell
from fjsp_torch._cli.run import claim
from fjsp_torch._cli.run.changes import change_lines
from fjsp_torch._cli.run.execution import UNMET_STATUS, execute
from fjsp_torch._cli.run.outputs import FILES, Outputs
from fjsp_torch._cli.run.request import Request, run_name
from fjsp_torch._report import terminal
from fjsp_torch._report.tracking import Store, TrackedRun


def single(options: config.Configuration, names_search: bool, store: Store | None) -> int:
    TrackedRun.prepare(store)
    request = Request.checked(options, names_search)
    name, stop = run_name(request.params), signals.Stop()
    with stop.stopping(), claim.claimed(options["out"], name, options["overwrite"], FILES) as out:
        tell(*request.notes)
        tracked = TrackedRun(store, name, request.params)
        Outputs.prepare()  # while a new store is being created
        progress = terminal.ProgressDisplay(options["time_limit"], request.best_known)
        done = execute(request, out, tracked, stop, progress)
        if request.init and done.result.schedule.instance._past:
            changed = change_lines(request.init.kept, done.result)
            tell(*(f"{title:<12} {text}" for title, text in changed.items()), "")
        terminal.print_summary(
            done.result, request.best_known, out, done.speedup, tracked.ui_command
        )
    if done.result.status == "interrupted":
        return stop.exit_status
    return UNMET_STATUS if done.result.unmet else 0
