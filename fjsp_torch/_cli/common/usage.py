"""`--help`, with the options as conf/ describes them."""

from textwrap import indent

from fjsp_torch._conf import CONF

_HELP = """\
Schedules a flexible job shop for the least makespan, tardiness or flow time. A run writes a
folder with the schedule and its Gantt chart, and is tracked in MLflow.

usage:
  python -m fjsp_torch [KEY=VALUE ...]                      solve
  python -m fjsp_torch -m KEY=VALUE,VALUE ...               sweep over every combination
  python -m fjsp_torch check instance=FILE schedule=FILE    verify anyone's schedule
  python -m fjsp_torch show instance=FILE                   say how a file is read
  python -m fjsp_torch template FILE.xlsx                   write a workbook to fill in
  python -m fjsp_torch promise instance=FILE init=FILE product=NAME quantity=N
                                                            say when a new order can be done
  python -m fjsp_torch compare FILE FILE ...                set versions of a shop side by side

examples:
  python -m fjsp_torch instance=mk06 p=128
  python -m fjsp_torch "instance=my shop.xlsx" start=2027-01-04T06:00 time_limit=60 out=plan
  python -m fjsp_torch "instance=my shop.xlsx" init=plan/result.json now=2027-01-05T10:00
  python -m fjsp_torch -m instance=mk01,mk06 p=8,32,128 seed=0,1,2 hydra/launcher=joblib

keys and their defaults (a nested key is written tracking.uri=...):
  search: meta2       # {search}; a shop with rules gets the strongest
  inner: tsab         # {inner}
{keys}

flags:
  -m, --multirun      sweep
  --cfg job           print the configuration and stop; shows the keys search.*, inner.*, read.*
  --config-name NAME  start from another configuration, such as tune
  --config-dir DIR    also look for configurations in DIR
  --version, --help

Ctrl-C stops the search and keeps its best schedule."""


def help_text() -> str:
    keys = (CONF / "config.yaml").read_text(encoding="utf-8").split("\n\n")[1]
    return _HELP.format(keys=indent(keys, "  "), search=_choices("search"), inner=_choices("inner"))


def _choices(group: str) -> str:
    return ", ".join(sorted(file.stem for file in (CONF / group).glob("*.yaml")))
