"""Cutting a text file into sections: runs of number lines, with titles between them."""

import re
from dataclasses import dataclass, field

from fjsp_torch._formats.place import Place, quoted
from fjsp_torch._formats.text.layouts import Line

_COMMENT = re.compile(r"#.*|//.*|^\s*[%;].*")
_ONLY_NUMBERS = re.compile(r"[\d\s.-]*")
_DECORATION = re.compile(r"\W*(?:(?:eof|end)\W*)?", re.IGNORECASE)
_MATRIX_LABEL = re.compile(r"(?:times|machines) ?:?", re.IGNORECASE)  # Taillard's
_MATRIX_ROW = re.compile(r"(?:(?:\d+(?:\.\d+)?|[-–—x*]+|inf|nan|n/a)\s+){2,}", re.IGNORECASE)
_INSTANCE_NAME = re.compile(r"instance\s+(\S+)", re.IGNORECASE)


@dataclass
class Section:
    titles: list[Line] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)  # the header, then the jobs
    labels: list[str] = field(default_factory=list)

    @property
    def name(self) -> str | None:
        """The name in a title such as "instance abz5", which OR-Library's collections have."""
        matches = (_INSTANCE_NAME.fullmatch(title.text) for title in reversed(self.titles))
        return next((match[1] for match in matches if match), None)


def split(text: str, place: Place) -> list[Section]:
    raws = enumerate(text.replace("\u200b", "").split("\n"), 1)
    lines = [Line(number, _COMMENT.sub("", raw).strip()) for number, raw in raws]
    lines = [line for line in lines if not _DECORATION.fullmatch(line.text)]
    if _is_bare_matrix(lines):
        raise place.error(
            "this looks like a matrix of durations, which needs headings and job labels: a first "
            "row such as job,operation,M1,M2, and each row's job and operation in front, "
            "with commas between the cells"
        )
    sections = [Section()]
    for line in lines:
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


def _is_bare_matrix(lines: list[Line]) -> bool:
    """Whether the lines are equally long, and mix numbers with marks for "cannot run here"."""
    if len(lines) < 2 or not all(_MATRIX_ROW.fullmatch(line.text + " ") for line in lines[:100]):
        return False
    rows = [line.text.split() for line in lines[:100]]
    has_marks = any(not cell[-1].isdecimal() for row in rows for cell in row)
    return has_marks and len(set(map(len, rows))) == 1


def _is_numbers(text: str) -> bool:
    """Whether a line is mostly numbers, so that a job with one typo is not taken for a title."""
    if _ONLY_NUMBERS.fullmatch(text):
        return True
    tokens = text.split()
    return 2 * sum(not token.strip("0123456789.,-") for token in tokens) > len(tokens)
