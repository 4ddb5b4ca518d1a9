"""Cutting a text file into sections: runs of number lines, with titles between them."""

import re
from dataclasses import dataclass, field

from fjsp_torch._formats.place import Place, quoted
from fjsp_torch._formats.text.layouts import Line

_COMMENT = re.compile(r"#.*|//.*|^\s*[%;].*")
_ONLY_NUMBERS = re.compile(r"[\d\s.-]*")
_DECORATION = re.compile(r"\W*(?:(?:eof|end)\W*)?", re.IGNORECASE)
_MATRIX_LABEL = re.compile(r"(?:times|machines) ?:?", re.IGNORECASE)  # Taillard's
_INSTANCE_NAME = re.compile(r"instance\s+(\S+)", re.IGNORECASE)


@dataclass
class Section:
    titles: list[Line] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)  # the header, then the jobs
    labels: list[str] = field(default_factory=list)

    @property
    def name(self) -> str | None:
        """As OR-Library's collections state it."""
        matches = (_INSTANCE_NAME.fullmatch(title.text) for title in reversed(self.titles))
        return next((match[1] for match in matches if match), None)


def split(text: str, place: Place) -> list[Section]:
    sections = [Section()]
    for number, raw in enumerate(text.replace("\u200b", "").split("\n"), 1):
        line = Line(number, _COMMENT.sub("", raw).strip())
        if _DECORATION.fullmatch(line.text):
            continue
        if _is_numbers(line.text):
            sections[-1].lines.append(line)
        elif _MATRIX_LABEL.fullmatch(line.text):
            sections[-1].labels.append(line.text.lower().rstrip(" :"))
        elif sections[-1].lines:
            sections.append(Section([line]))
        else:
            sections[-1].titles.append(line)
    if len(sections) > 1 and not sections[-1].lines:
        last = sections.pop().titles[0]
        raise place.at(f"line {last.number}").error(
            f"{quoted(last.text)} is not a line of numbers; delete it or put # in front"
        )
    return sections if sections[0].lines else []


def _is_numbers(text: str) -> bool:
    """Mostly numbers: a job's line with a slip of the finger must not pass for a title."""
    if _ONLY_NUMBERS.fullmatch(text):
        return True
    tokens = text.split()
    return 2 * sum(not token.strip("0123456789.,-") for token in tokens) > len(tokens)
