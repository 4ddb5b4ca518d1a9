"""A baseline rather than a search: the one schedule that a dispatching rule gives."""

from dataclasses import dataclass, field, replace

from fjsp_torch._search.core.context import Context, Search
from fjsp_torch._search.core.large import is_large
from fjsp_torch._search.core.priorities import RULES, dispatching_by


@dataclass(frozen=True)
class Dispatch(Search):
    rule: str = field(metadata={"among": RULES})

    def search(self, context: Context) -> None:
        task = dispatching_by(self.rule, context.shop)
        # Only in a large shop does it take long enough for a limit to matter.
        context.at_once(
            replace(task, halt=context.evaluator.halt) if is_large(context.shop) else task
        )
        if not context.progress.best:
            context.first_schedule()

    @property
    def needs_compiled_kernels(self) -> bool:
        return True
