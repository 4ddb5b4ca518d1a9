"""How a file was read, as a value that a run can print."""

from dataclasses import dataclass, field


@dataclass
class Account:
    """What a reader took, assumed and left out.

    The reader fills it in as it goes. Anything that may be a misreading also gets a warning.
    """

    tables: list[str] = field(default_factory=list)  # which sheet is what, and which column
    assumed: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)

    def lines(self) -> list[str]:
        """The account as text. It is empty if nothing needed interpreting, as in a benchmark."""
        notes = {"Assumed": self.assumed, "Left out": self.left_out}
        return self.tables + [
            f"{title}: {'; '.join(dict.fromkeys(items))}" for title, items in notes.items() if items
        ]
