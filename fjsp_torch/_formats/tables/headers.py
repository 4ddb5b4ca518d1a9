"""What a column's heading says about its content."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

from fjsp_torch._formats.grid import Cell

SEARCHED_ROWS = 100  # how far down the header may stand

# Without spaces or accents. Where several columns fit a role, the earlier word wins.
_SYNONYMS = {
    "job": """job workorder wo productionorder manufacturingorder shoporder order auftrag
        fertigungsauftrag zlecenie zadanie commande ordre orden pedido trabajo commessa
        part product item lot batch teil artikel produkt piece pieza""",
    "operation": """operation op oper task activity process arbeitsgang vorgang operacja operacion
        operazione operacao tache tarea""",
    "step": """step sequence seq operationsequence opseq opsequence operationorder oporder
        routingstep processstep stage position pos schritt reihenfolge krok etape paso fase""",
    "machine": """machine mach mc resource workcenter workcentre wc workstation station equipment
        eligiblemachine maschine arbeitsplatz ressource maszyna stanowisko maquina macchina""",
    "duration": """duration processingtime processtime proctime operationtime optime runtime
        machiningtime machinetime standardtime stdtime standardhours stdhours
        dur pt processing time cycletime minutes mins hours hrs seconds
        dauer bearbeitungszeit zeit czas czastrwania duree temps duracion tiempo durata tempo""",
    "start": "start starttime begin from beginn debut inicio",
    "end": "end endtime finish finishtime completion completiontime stop to ende fin koniec",
}
_ROLES = {
    word: (role, rank)
    for role, words in _SYNONYMS.items()
    for rank, word in enumerate(words.split())
}
_NUMBERING = "number|num|no|nr|nummer|numer|index|idx|id"
_AFFIXED = re.compile(
    rf"(?:{_NUMBERING})?(.+?)s?(?:{_NUMBERING}|name|code|label|"
    r"(?:in)?(?:minutes?|minuten|mins?|hours?|hrs?|h|seconds?|secs?|days?))?"
)

# Columns and sheets that would make it another problem, and those that merely describe.
_CONSTRAINT = re.compile(
    r"set ?up|changeover|rust(?:zeit|en)|release|ready|arrival|earliest|"
    r"due\b|duedate|deadline|quantity|qty|menge|"
    r"stuck|pieces|pcs|(?:lot|batch) ?size|amount|priority|prio|weight|predecessor|successor|"
    r"preceden|depends|transport|transfer|travel|wait|lags?\b|queue|calendar|shifts?\b|downtime|"
    r"maintenance|availab|capacity|operator|worker|alt(?:ernat\w*)?\b"
)
_FIGURE = re.compile(r"\b(?:total|cost|price|unnamed)")
_DESCRIPTIVE = re.compile(
    r"(?:note|comment|remark|desc|description|bemerkung|beschreibung|customer|client|material|"
    r"status|sum|summe|gesamt|min|minimum|max|maximum|mean|average|avg|count|index|row|id|no|nr|"
    r"name|date|time|unit|uom|of)s?"
)


def columns_for(role: str, header: Sequence[Cell]) -> list[int]:
    """The columns that fit a role, the likeliest first."""
    fits = ((found[1], i) for i, cell in enumerate(header) if (found := _role(cell))[0] == role)
    return [column for _, column in sorted(fits)]


def count_roles(cells: Iterable[Cell]) -> int:
    return len({_role(cell)[0] for cell in cells} - {None})


def role_when_numbered(heading: Cell) -> str | None:
    """The role of a heading such as "Machine 2"."""
    stem = str(heading).rstrip("0123456789")
    return _role(stem)[0] if stem != heading else None


def is_numbering(heading: Cell) -> bool:
    return bool(re.search(rf"(?:{_NUMBERING})$", " ".join(words(heading)))) or "#" in str(heading)


def changes_problem(heading: Cell) -> bool:
    return bool(re.search(rf"\b(?:{_CONSTRAINT.pattern})", " ".join(words(heading))))


def could_be_machine(heading: Cell) -> bool:
    """Unlike a setup time or a note. A numbered worker is a resource like any other."""
    text = " ".join(words(heading))
    if re.fullmatch(r"(?:worker|operator) ?\w{0,2}\d+|", text):
        return True
    other = changes_problem(heading) or _FIGURE.search(text)
    return not other and not all(map(_DESCRIPTIVE.fullmatch, text.split()))


def words(heading: Cell) -> list[str]:
    """In lower case, without accents, and without a unit in brackets."""
    text = re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", str(heading)[:100])
    text = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)).casefold()
    return re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", text))


@lru_cache(maxsize=4096)
def _role(heading: Cell) -> tuple[str | None, int]:
    key = "".join(words(heading))
    affixed = _AFFIXED.fullmatch(key)
    stems = (key, affixed[1], affixed[1] + "s") if affixed else ()
    return next((_ROLES[stem] for stem in stems if stem in _ROLES), (None, 0))
