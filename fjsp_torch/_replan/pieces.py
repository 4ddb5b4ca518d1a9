"""Works out an operation's time when some of its pieces are already made, or were scrapped."""

import math
from collections.abc import Mapping
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

import numpy as np

from fjsp_torch._problem.carried import Interrupted
from fjsp_torch._problem.crews import NOBODY
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.ticks import decimals_of
from fjsp_torch._replan.widening import fine_enough

_ZERO, _ONE = Decimal(0), Decimal(1)
# A time that needs more decimals than this is rounded up to those of the whole duration.
_FINEST = 2


def pieces_of(instance: Instance, operation: int) -> Decimal | None:
    """Gives the pieces that reach an operation, or None if its lot has no quantity.

    A lot with no quantity counts as one piece.
    """
    return instance._book.steps[operation].pieces if instance._book else None


def options_of(instance: Instance, operation: int) -> dict[int, int]:
    """Maps each machine that can run the operation to its option."""
    options = range(*instance.first_option[operation : operation + 2])
    return {int(instance.option_machine[option]): option for option in options}


def made_in(instance: Instance, operation: int, machine: int, ticks: int) -> Decimal:
    """Gives the pieces that are made in this much working time, counted from the setup's start."""
    setup, running = _times(instance, operation, machine)
    worked = Decimal(ticks).scaleb(-instance.decimals) - setup
    share = min(max(worked / running, _ZERO), _ONE) if running else _ZERO
    made = share * (pieces_of(instance, operation) or _ONE)
    return made.quantize(Decimal("1e-12"), ROUND_FLOOR).normalize()


def open_share(instance: Instance, operation: int, made: Decimal) -> Decimal:
    return max(1 - made / (pieces_of(instance, operation) or _ONE), _ZERO)


def time_left(instance: Instance, operation: int, machine: int, state: Interrupted) -> Decimal:
    """Gives the remaining time in the user's unit. On another machine, it includes a new setup."""
    setup, running = _times(instance, operation, machine)
    setup *= instance.machine_names[machine] != state.machine
    return _rounded(setup + running * open_share(instance, operation, state.made), running)


def without_scrap(instance: Instance, scrap: Mapping[int, Decimal]) -> Instance:
    """Scrap lowers the quantity of an order's later steps, and with it their time per piece."""
    if not (instance._book and any(scrap.values())):
        return instance
    steps, times = [*instance._book.steps], dict[int, Decimal]()
    for operation, pieces in scrap.items():
        counted = {steps[operation][:2]}
        for i in range(instance.first_operation[instance.job[operation] + 1] - 1, operation, -1):
            step = steps[i]
            # Only the step's last load gets fewer pieces.
            if not step.pieces or (step.load and step[:2] in counted):
                continue
            counted.add(step[:2])
            steps[i] = step._replace(pieces=step.pieces - (lost := min(pieces, step.pieces)))
            for machine, option in options_of(instance, i).items():
                each = step.piece_times.get(instance.machine_names[machine], _ZERO)
                whole = times.get(option, _time_of(instance, option))
                times[option] = _rounded(max(whole - each * lost, _ZERO), whole)
    return replace(_with_times(instance, times), _book=replace(instance._book, steps=tuple(steps)))


def with_remainders(instance: Instance, interrupted: Mapping[int, Interrupted]) -> Instance:
    """Gives the shop in which each interrupted operation is replaced by what remains of it."""
    if not interrupted:
        return instance
    times = {
        option: time_left(instance, i, machine, state)
        for i, state in interrupted.items()
        for machine, option in options_of(instance, i).items()
    }
    instance = _with_times(instance, times)
    rules = rules_of(instance)
    if not rules.has_operators:
        return instance
    crews, crew = rules.crews, rules.crew.copy()
    for i, state in interrupted.items():
        for machine, option in options_of(instance, i).items():
            members, share = crews.members(crew[option]), open_share(instance, i, state.made)
            if instance.machine_names[machine] == state.machine and rules.attended[i] != NEVER:
                crew[option] = NOBODY  # It needed an operator only for its setup.
            elif crews.most_extra[crew[option]]:
                extra = [math.ceil(ticks * share) for ticks in crews.extra[members].tolist()]
                crews = crews.with_crew(crews.operator[members], np.array(extra))
                crew[option] = len(crews.first) - 2
    return replace(instance, _rules=replace(rules, crews=crews, crew=crew))


def _with_times(instance: Instance, times: Mapping[int, Decimal]) -> Instance:
    instance = fine_enough(instance, times.values())
    ticks = instance.option_ticks.copy()
    ticks[list(times)] = [math.ceil(time.scaleb(instance.decimals)) for time in times.values()]
    return replace(instance, option_ticks=ticks)


def _times(instance: Instance, operation: int, machine: int) -> tuple[Decimal, Decimal]:
    """Gives the setup time and the running time. An ineligible machine gets the first option's."""
    options = options_of(instance, operation)
    machine = machine if machine in options else next(iter(options))
    whole = _time_of(instance, options[machine])
    setups = instance._book.steps[operation].setups if instance._book else {}
    setup = min(setups.get(instance.machine_names[machine], _ZERO), whole)
    return setup, whole - setup


def _time_of(instance: Instance, option: int) -> Decimal:
    return Decimal(int(instance.option_ticks[option])).scaleb(-instance.decimals)


def _rounded(time: Decimal, like: Decimal) -> Decimal:
    """The result does not depend on the shop's ticks, so that `check` arrives at the same time."""
    time = round(time, 6)
    if decimals_of(time) <= _FINEST:
        return time
    digits = min(max(decimals_of(like), 0), _FINEST + 1)
    return time.quantize(Decimal(1).scaleb(-digits), ROUND_CEILING)
