"""The interactive Gantt chart: one HTML file that needs nothing else."""

import html
import json
import zlib
from importlib.resources import files as package_files
from string import Template

from fjsp_torch._formats import atomic
from fjsp_torch._formats.files import AnyPath, collection_paused
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._report.page.plan import described
from fjsp_torch._report.text import headline, printable, size

# They become one script. Those from "view" on set the page up, in this order.
_SCRIPTS = (
    *("plan", "times", "rows", "find", "filter"),  # what there is to show
    *("chart", "sides", "axis", "due", "bars", "labels", "marks"),  # the drawing
    *("elements", "facts", "details", "changes"),  # the texts
    *("view", "history", "actions", "pointer", "keyboard", "print", "controls"),
)


@collection_paused()
def write_page(schedule: Schedule, path: AnyPath) -> None:
    """Write the chart with its styles, script and schedule inside it."""
    instance, plan = schedule.instance, described(schedule)
    text = json.dumps(plan, separators=(",", ":"), check_circular=False)
    page = Template(_asset("page.html")).substitute(
        title=html.escape(f"{printable(instance.name)}: {headline(schedule)}"),
        size=size(instance).replace("job", plan["noun"]),
        noun=plan["noun"],
        style=_asset("page.css"),
        checksum=zlib.crc32(text.encode()),
        # With no "<" in it, no name can end the script element that holds it.
        plan=text.replace("<", "\\u003c"),
        script="\n".join(_asset(f"{name}.js") for name in _SCRIPTS),
    )
    atomic.write(page.encode(), path)


def _asset(name: str) -> str:
    return (package_files("fjsp_torch._report") / "assets" / name).read_text(encoding="utf-8")
