"""What a sweep varies, read from its overrides before any run starts."""

from __future__ import annotations

import math
from dataclasses import dataclass

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, RangeSweep
from omegaconf import OmegaConf

from fjsp_torch._cli.common import config
from fjsp_torch._problem.errors import InputError


@dataclass(frozen=True)
class Space:
    swept: dict[str, str]  # It holds each swept key, with its values as they were typed.
    batch: int  # The sweeper hands this many runs to the launcher at a time.
    first: config.Configuration  # Composing the first run's options proves that the keys exist.
    overrides: list[str]  # These are passed to the sweeper.

    @classmethod
    def of(cls, composer: config.Composer) -> Space:
        sweeper = composer.whole.hydra.sweeper
        words = composer.sweeper_params()
        parser = OverridesParser.create(composer.hydra.config_loader)
        parsed = parser.parse_overrides(words + composer.overrides(sweep=True))
        latest = {override.key_or_group: override for override in parsed}
        swept = {key: override for key, override in latest.items() if override.is_sweep_override()}
        for key in swept:
            if key.split(".")[0] in ("out", "overwrite", "resume", "tracking"):
                raise InputError(f"{key}: has one value for the whole sweep")
        samples = {key: _samples(override) for key, override in latest.items()}
        first = config.resolved(composer.compose([words[0] for words in samples.values()]))
        runs = math.prod(map(len, samples.values()))
        # The sweeper's own parameters go to it as words too, so that all are treated alike.
        sampler = str(OmegaConf.select(sweeper, "sampler._target_"))
        includes_ends = sampler.startswith("optuna") and not sampler.endswith("GridSampler")
        overrides = [_ending_early(o) if includes_ends else str(o.input_line) for o in parsed]
        return cls(
            {key: override.get_value_string() for key, override in swept.items()},
            sweeper.get("n_jobs") or min(runs, sweeper.get("max_batch_size") or runs),
            first,
            overrides + ["hydra.sweeper.params=null"] * bool(sweeper.get("params")),
        )


def _ending_early(override: Override) -> str:
    """Hydra's `range` leaves out its end, but Optuna's sweeper takes it in, except in a grid."""
    sweep = override.value()
    if not isinstance(sweep, RangeSweep) or sweep.shuffle:
        return str(override.input_line)
    values = list(sweep.range())
    return f"{override.get_key_element()}=range({min(values)},{max(values)},{abs(sweep.step)})"


def _samples(override: Override) -> list[str]:
    """Return an override for each value, or for one end of an interval."""
    if not override.is_sweep_override():
        return [str(override.input_line)]
    if override.is_interval_sweep():
        values = [override.value().start]  # type: ignore[union-attr]
    elif not (values := list(override.sweep_string_iterator())):
        raise InputError(f"{override.input_line}: holds no value")
    return [f"{override.get_key_element()}={value}" for value in values]
