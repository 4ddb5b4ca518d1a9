"""The instance that a command names, with the account of how it was read."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from fjsp_torch._formats.account import Account
from fjsp_torch._formats.reading import read_with_account
from fjsp_torch._problem.instance import Instance
from fjsp_torch._replan.now import time_of_now


@dataclass(frozen=True)
class Source:
    options: dict[str, Any]
    instance: Instance
    account: Account

    @classmethod
    def read(cls, options: dict[str, Any]) -> Source:
        keywords = options["read"] | {"start": options["start"]}
        return cls(options, *read_with_account(options["instance"], **keywords))

    @property
    def now(self) -> Decimal | None:
        """The option `now`, counted from time 0 in the instance's unit."""
        now, order = self.options["now"], self.options["read"]["dates"]
        return None if now is None else time_of_now(self.instance, now, order)

    def reaching_back_to(self, time: Decimal | None) -> Source:
        """Read tables again with `time` as their start, if a later start was only assumed."""
        clock = self.instance._clock
        is_assumed = self.options["start"] is None and self.account.tables
        if not (clock and is_assumed) or time is None or time >= 0:
            return self
        return Source.read(self.options | {"start": clock.text(time)})
