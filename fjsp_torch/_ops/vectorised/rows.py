"""State that has a row for each candidate still at work."""

from torch import Tensor


class Rows:
    """Every tensor attribute has the batch first, so finished candidates can drop out."""

    def keep(self, rows: Tensor) -> None:
        for name, value in vars(self).items():
            if isinstance(value, Tensor):
                setattr(self, name, value[rows])
            elif isinstance(value, Rows):
                value.keep(rows)
