"""The words that tables are written in."""

import re
import unicodedata


def folded(text: str) -> str:
    """In lower case and without accents."""
    if text.isascii():
        return text.lower()
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text).casefold())
    return unicodedata.normalize("NFC", plain).translate(_STROKED)


_STROKED = str.maketrans("łıøđ", "liod")


def _numbered(first: int, *lines: str) -> dict[str, int]:
    return {word: n for n, line in enumerate(lines, first) for word in folded(line).split()}


MONTHS = _numbered(
    1,
    "january jan januar jänner janvier janv enero ene gennaio gen janeiro januari",
    "february feb februar février févr fév febrero febbraio fevereiro februari",
    "march mar märz mrz mars marzo março maart mrt",
    "april apr avril avr abril abr aprile",
    "may mai mayo maggio mag maio mei",
    "june jun juni juin junio giugno giu junho",
    "july jul juli juillet juil julio luglio lug julho",
    "august aug août agosto ago augustus",
    "september sep sept septembre septiembre settembre set setembro",
    "october oct oktober okt octobre octubre ottobre ott outubro out",
    "november nov novembre noviembre novembro",
    "december dec dezember dez décembre diciembre dic dicembre dezembro",
)
WEEKDAYS = _numbered(
    0,
    "monday mon mo montag lundi lun lunes lunedì segunda seg maandag poniedziałek pon pn пн 周一 月",
    "tuesday tue tues tu dienstag di mardi mar martes martedì terça ter dinsdag wtorek wt вт 周二 火",
    "wednesday wed we mittwoch mi mercredi mer miércoles mié mercoledì quarta qua śr ср 周三 水",
    "thursday thu thur thurs th donnerstag do jeudi jeu jueves jue giovedì gio quinta qui czw чт 周四 木",
    "friday fri fr freitag vendredi ven viernes vie venerdì sexta sex vrijdag vr piątek pt пт 周五 金",
    "saturday sat sa samstag samedi sam sábado sáb sabato zaterdag za sobota sob сб 周六 土",
    "sunday sun su sonntag so dimanche dim domingo dom domenica zondag zo niedziela nd вс 周日 日",
)
