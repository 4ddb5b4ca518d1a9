"""Simple proofs that no plan can keep a pin or a longest wait.

Each proof returns its reason in words, or "" if it proves nothing. A reason that names another pin
shows that no plan keeps both pins.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from fjsp_torch._plan.times import Times
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.crews import NOBODY
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.rules.declarations import NEVER, WHOLE


class Proofs:
    """The proofs for one shop.

    They reason about the work that has not begun, but their arguments are numbered as in the whole
    shop.
    """

    def __init__(self, instance: Instance) -> None:
        past = instance._past
        self._whole, self._times = rules_of(instance), Times(instance)
        self._shop = past.rest if past and past.rest else instance
        self._rules = rules_of(self._shop)
        self._ahead = past.ahead if past else np.arange(instance.num_operations)
        self._now = past.now if past else 0

    def machine(self, operation: int) -> str:
        """Why the operation cannot run on its pinned machine at all."""
        i = self._place(operation)
        name = self._shop.machine_names[self._rules.pin_machine[i]]
        return "" if self._pinned_option[i] >= 0 else f"{name} cannot run it"

    def start(self, operation: int) -> str:
        """Why the operation cannot start at its pinned time.

        If it is also pinned to a machine that can run it, only that machine is considered.
        """
        i, moment = self._place(operation), self._times.moment
        pin, release = self._rules.pin_start[i], self._whole.earliest[operation]
        if pin < self._now:
            return f"it had not begun by now, {moment(self._now)}"
        if pin < release:
            return f"it is not released until {moment(release)}"
        if pin < self._heads[i]:
            return f"the work before it allows no start before {moment(self._heads[i])}"
        if pin < self._pinned_heads[i]:
            soonest = moment(self._pinned_heads[i])
            return f"a pin on the work before it allows no start before {soonest}"
        if pin > self._pinned_latest[i]:
            return "a pin on the work after it needs an earlier start"
        options = range(*self._shop.first_option[i : i + 2])
        if (pinned := int(self._pinned_option[i])) >= 0:
            options = range(pinned, pinned + 1)
        reasons = [self._closed(i, option) or self._taken(i, option) for option in options]
        return "; ".join(reasons) if all(reasons) else ""

    def wait(self, earlier: int | None, later: int) -> str:
        """Why the longest wait from `earlier` to `later` cannot be kept."""
        whole, i = self._whole, self._place(later)
        if earlier is not None and whole.overlap[earlier] == WHOLE:
            lag, most = whole.lag[earlier], whole.max_wait[earlier]
            if lag > most:
                return f"the lag of {self._times.length(lag)} is longer than the wait allowed"
        has_begun = earlier is None or self._ahead[self._place(earlier)] != earlier
        if has_begun and self._rules.latest[i] < self._heads[i]:
            soonest = self._times.moment(self._heads[i])
            return f"the work before it has begun, and it can start no sooner than {soonest}"
        return ""

    def _place(self, operation: int) -> int:
        """The operation's number among the work that has not begun."""
        return min(int(self._ahead.searchsorted(operation)), len(self._ahead) - 1)

    def _closed(self, i: int, option: int) -> str:
        """Why the option's machine cannot start operation `i` at its pin, in any plan."""
        shop, rules = self._shop, self._rules
        machine, ticks = shop.option_machine[option], shop.option_ticks[option]
        pin, name = rules.pin_start[i], shop.machine_names[machine]
        if pin < rules.machine_ready[machine]:
            return f"{name} is still at work that has begun"
        if not ticks:
            return ""
        if rules.calendars.resume(machine, pin) > pin:
            return f"{name} has a break then"
        if not rules.pauses[i] and rules.calendars.finish(machine, pin, ticks) > pin + ticks:
            return f"it may not pause, and would meet a break of {name}"
        if rules.crew[option] != NOBODY and rules.attended[i]:
            able = rules.crews.operator[rules.crews.members(rules.crew[option])]
            if (rules.operator_calendars.resume(able, pin) > pin).all():
                return f"nobody who can run it on {name} works then"
        return ""

    def _taken(self, i: int, option: int) -> str:
        """Name another operation whose pin takes the option's machine at the same time."""
        shop, rules = self._shop, self._rules
        machine, pin = shop.option_machine[option], rules.pin_start[i]
        other, on, start, end = self._fixed
        own_end = rules.calendars.finish(machine, pin, shop.option_ticks[option])
        clashes = (on == machine) & (other != i) & (start < own_end) & (pin < end)
        fits = rules.size[other] + rules.size[i] <= rules.capacity[machine]
        could_share = (rules.capacity[machine] > 0) & fits & (start == pin)
        clashes &= ~(could_share & (rules.family[other] == rules.family[i]))
        if rules.unlimited[machine] or not clashes.any():
            return ""
        first = clashes.argmax()
        when = self._times.moment(start[first])
        return f"{shop._label(other[first])} is pinned to {when} on {shop.machine_names[machine]}"

    @cached_property
    def _pinned_option(self) -> Ints:
        """[operations], the option of each pinned machine, or -1 if there is no such option."""
        return self._shop._option_on(self._rules.pin_machine)

    @cached_property
    def _fixed(self) -> tuple[Ints, Ints, Ints, Ints]:
        """The operations whose pins fix both their machine and their start.

        This gives their numbers, their machines, their starts and their earliest ends.
        """
        shop, rules = self._shop, self._rules
        has_one = (np.diff(shop.first_option) == 1) & (rules.pin_machine == ANY)
        option = np.where(has_one, shop.first_option[:-1], self._pinned_option)
        fixed = np.flatnonzero((option >= 0) & (rules.pin_start != NEVER))
        machine, start = shop.option_machine[option[fixed]], rules.pin_start[fixed]
        end = rules.calendars.finish(machine, start, shop.option_ticks[option[fixed]])
        return fixed, machine, start, end

    @cached_property
    def _step(self) -> Ints:
        """[operations], the least time from an operation's start to the start of a successor."""
        shortest = np.minimum.reduceat(self._shop.option_ticks, self._shop.first_option[:-1])
        return -(-shortest * self._rules.overlap // WHOLE) + self._rules.lag

    @cached_property
    def _heads(self) -> Ints:
        return self._rules.precedence.heads(self._rules.earliest, self._step)

    @cached_property
    def _pinned_heads(self) -> Ints:
        """The earliest starts of a plan that keeps all pins."""
        rules = self._rules
        pins = np.where(rules.pin_start == NEVER, 0, rules.pin_start)
        return rules.precedence.heads(np.maximum(rules.earliest, pins), self._step)

    @cached_property
    def _pinned_latest(self) -> Ints:
        """The latest starts of a plan that keeps all pins."""
        rules = self._rules
        least = np.where(rules.pin_start == NEVER, -(NEVER << 1), -rules.pin_start)
        return -rules.precedence.tails(least, 0 * self._step, self._step)
