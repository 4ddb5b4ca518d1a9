"""What a sweep varies, read from its overrides before any run starts."""

from __future__ import annotations

import math
from dataclasses import dataclass

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override

from fjsp_torch._cli.common import config
from fjsp_torch._problem.errors import InputError


@dataclass(frozen=True)
class Space:
    swept: dict[str, str]  # each swept key, with its values as typed
    batch: int  # runs that the sweeper hands to the launcher at a time
    first: config.Configuration  # one run's, which proves that the keys exist

    @classmethod
    def of(cls, composer: config.Composer) -> Space:
        sweeper = composer.whole.hydra.sweeper
        words = [f"{key}={values}" for key, values in (sweeper.get("params") or {}).items()]
        parser = OverridesParser.create(composer.hydra.config_loader)
        parsed = parser.parse_overrides(words + composer.overrides(sweep=True))
        latest = {override.key_or_group: override for override in parsed}
        swept = {key: override for key, override in latest.items() if override.is_sweep_override()}
        for key in swept:
            if key.split(".")[0] in ("out", "overwrite", "tracking"):
                raise InputError(f"{key}: has one value for the whole sweep")
        samples = {key: _samples(override) for key, override in latest.items()}
        first = config.resolved(composer.compose([words[0] for words in samples.values()]))
        runs = math.prod(map(len, samples.values()))
        return cls(
            {key: override.get_value_string() for key, override in swept.items()},
            sweeper.get("n_jobs") or min(runs, sweeper.get("max_batch_size") or runs),
            first,
        )


def _samples(override: Override) -> list[str]:
    """An override for each value, or for one end of an interval."""
    if not override.is_sweep_override():
        return [str(override.input_line)]
    if override.is_interval_sweep():
        values = [override.value().start]  # type: ignore[union-attr]
    elif not (values := list(override.sweep_string_iterator())):
        raise InputError(f"{override.input_line}: holds no value")
    return [f"{override.get_key_element()}={value}" for value in values]
