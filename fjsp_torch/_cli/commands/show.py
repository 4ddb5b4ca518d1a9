"""The commands `show`, which prints how a file is read, and `template`, which writes a sample."""

from collections.abc import Iterator
from datetime import MAXYEAR

import numpy as np

from fjsp_torch._cli.commands import progress_lines, rule_lines
from fjsp_torch._cli.common import config
from fjsp_torch._cli.common.arguments import Command
from fjsp_torch._cli.common.messages import tell
from fjsp_torch._cli.common.source import Source
from fjsp_torch._formats.tables.dates import typed_moment
from fjsp_torch._formats.tables.template import write_template
from fjsp_torch._plan.times import Times
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._report.text import counted, moment, number, size

_START = "start="
_JOBS, _OPERATIONS, _OPTIONS = 5, 10, 4  # the most that are shown


def show(command: Command) -> int:
    if command.multirun:
        raise InputError("show takes one instance, and no -m")
    with config.composing(command) as composer:
        source = Source.read(composer.one_run())
    instance = source.instance
    tell(*source.account.lines(), *_overview(instance), "")
    for job in range(min(_JOBS, instance.num_jobs)):
        tell(*_job(instance, job))
    if instance.num_jobs > _JOBS:
        tell(f"and {counted(instance.num_jobs - _JOBS, 'more job')}")
    return 0


def template(command: Command) -> int:
    paths = [word for word in command.words if not word.startswith(_START)]
    starts = [word.removeprefix(_START) for word in command.words if word.startswith(_START)]
    if len(paths) != 1:
        raise InputError("template takes the name of a new workbook, as in: template plan.xlsx")
    day = typed_moment(starts[-1], "start").date() if starts else None
    if day and not 1970 < day.year < MAXYEAR:
        raise InputError(f"start: the year {day.year} is out of range")
    write_template(path := paths[0], day)
    word = f'"instance={path}"' if " " in path else f"instance={path}"
    tell(f"wrote {path}; fill it in, then run: python -m fjsp_torch {word}")
    return 0


def _overview(instance: Instance) -> Iterator[str]:
    yield f"{instance.name}: {size(instance)}"
    yield f"Rules: {', '.join(rules_of(instance).in_force) or 'none'}"
    if instance._clock:
        yield f"Times are minutes from {moment(instance, 0)}"
    yield from rule_lines.of_shop(instance)
    yield from progress_lines.of_shop(instance)


def _job(instance: Instance, job: int) -> Iterator[str]:
    rules = rules_of(instance)
    parts = rules.precedence.between[rules.precedence.between[:, 1] == job, 0]
    weight = rules.weight[job] / 10**rules.weight_decimals
    times, is_due = Times(instance), rules.due[job] != NEVER
    facts = {
        f"release {times.moment(rules.release[job], year=True)}": rules.release[job] > 0,
        f"due {times.due(rules.due[job], year=True) if is_due else ''}": is_due,
        f"weight {number(weight)}": weight != 1,
        "after " + ", ".join(instance.job_names[part] for part in parts[:_JOBS]): len(parts) > 0,
    }
    yield _with_facts(instance.job_names[job], facts)
    operations = range(*instance.first_operation[job : job + 2])
    yield from (f"  {_operation(instance, operation)}" for operation in operations[:_OPERATIONS])
    if len(operations) > _OPERATIONS:
        yield f"  and {counted(len(operations) - _OPERATIONS, 'more operation')}"


def _operation(instance: Instance, operation: int) -> str:
    rules, names = rules_of(instance), instance.operation_names
    options = range(*instance.first_option[operation : operation + 2])
    shown = [
        f"{number(instance.time(instance.option_ticks[option]))} on "
        + instance.machine_names[instance.option_machine[option]]
        + rule_lines.crew_of(instance, option)
        for option in options[:_OPTIONS]
    ]
    shown += [f"{len(options) - _OPTIONS:,} more"] if len(options) > _OPTIONS else []
    before = rules.precedence.within[rules.precedence.within[:, 1] == operation, 0]
    is_first = operation in instance.first_operation
    follows = np.array_equal(before, [] if is_first else [operation - 1])
    facts = {
        "after " + (", ".join(names[i] for i in before[:_OPERATIONS]) or "none"): not follows,
        f"family {rules.family_names[rules.family[operation]]}": bool(rules.changeovers),
        "no pause": not rules.pauses[operation],
        f"then wait {number(instance.time(rules.lag[operation]))}": rules.lag[operation] > 0,
    }
    facts |= dict.fromkeys(rule_lines.of_operation(instance, operation), True)
    return _with_facts(f"{names[operation]}: {' or '.join(shown)}", facts)


def _with_facts(text: str, facts: dict[str, bool]) -> str:
    true = "; ".join(fact for fact, holds in facts.items() if holds)
    return f"{text} ({true})" if true else text
