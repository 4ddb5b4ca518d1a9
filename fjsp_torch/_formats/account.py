"""How a file was read, as a value that a run can print."""

from dataclasses import dataclass, field


@dataclass
class Account:
    """Filled in while reading. What may be a misreading is a warning too."""

    tables: list[str] = field(default_factory=list)  # which sheet is what, and which column
    assumed: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)

    def lines(self) -> list[str]:
        """Empty where there was nothing to interpret, as in a benchmark."""
        notes = {"Assumed": self.assumed, "Left out": self.left_out}
        return self.tables + [
            f"{title}: {'; '.join(dict.fromkeys(items))}" for title, items in notes.items() if items
        ]
