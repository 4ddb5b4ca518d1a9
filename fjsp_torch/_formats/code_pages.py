"""Guesses the code page of a text that is not Unicode.

All code pages agree on digits and separators, so a wrong guess can only spoil names.
"""

import re
from contextlib import suppress

from fjsp_torch._formats.place import Place, option, quoted
from fjsp_torch._formats.tables import headers

_WESTERN = "cp1252"
_LATIN = {_WESTERN: "Western European", "cp1250": "Central European", "cp1254": "Turkish"}
_OTHERS = {
    "gb18030": "Chinese",
    "cp950": "Traditional Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
    "cp1251": "Cyrillic",
    "koi8_r": "Cyrillic",
    "cp866": "Cyrillic",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
}
# For the symbols and common letters of each code page: the least and the greatest first byte, and
# the least second byte.
_COMMON = {
    "gb18030": (0xA1, 0xD7, 0xA1),
    "cp950": (0xA1, 0xC6, 0x40),
    "cp932": (0x81, 0x98, 0x40),
    "cp949": (0xA1, 0xC8, 0xA1),
}
_ACCENT = re.compile(
    rb"(?i)[a-z]?[\x80\x84-\xff][a-z]?|[a-z][\x84-\xff]{2,3}[a-z]?|[\x84-\xff]{2}[a-z]"
)
_CENTRAL = re.compile(rb"[A-Za-z][\xb3\xb9\xbe\xbf][a-z]")  # as in Wa³ek, which is Wałek
_SAMPLE = 1 << 16  # bytes
_LINES = 200


def guess_text(content: bytes, place: Place) -> str:
    """Decode the text in the likeliest code page, and warn with a sample of the result."""
    _refuse_mixture(content, place)
    page = _likeliest(b"\n".join(content[:_SAMPLE].splitlines()[:_LINES]))
    text = content.decode(page, errors="surrogateescape")
    text = text.translate({0xDC00 + byte: 0x100 + byte for byte in range(0x80, 0x100)})
    letter = re.search(r"[^\0-\x7f\xa0]", text)
    if letter and "\0" not in text:
        sample = " ".join(text[max(letter.start() - 10, 0) : letter.end() + 10].split())
        place.warn(
            f"not UTF-8, so read as {(_LATIN | _OTHERS)[page]} ({page}): {quoted(sample)}. If that "
            f"looks wrong, name the code page, as in {option('encoding', 'cp1250')}, or cp1251, "
            "cp1252, gbk, big5, cp932 or cp949"
        )
    return text


def _refuse_mixture(content: bytes, place: Place) -> None:
    lenient = content.decode("utf-8", errors="replace")
    if len(re.findall(r"[^\0-\x7f\ufffd]", lenient)) > lenient.count("\ufffd"):
        line = lenient.count("\n", 0, lenient.index("\ufffd")) + 1
        raise place.at(f"line {line}").error(
            "a character is not UTF-8, though most are; retype it, "
            f"or name the file's code page, as in {option('encoding', 'gbk')}"
        )


def _likeliest(sample: bytes) -> str:
    """The likeliest code page.

    Known headings are the best evidence. Without any, charset-normalizer tells the script.
    """
    texts = {}
    for page in (*_LATIN, *_OTHERS):
        with suppress(UnicodeError):
            texts[page] = sample.decode(page)
    cells = {page: re.split(r'[,;\t|"\n]', text[:1000]) for page, text in texts.items()}
    known = {page: headers.count_roles(some) for page, some in cells.items()}
    best = [page for page in texts if known[page] == max(known.values())]
    others = [page for page in best if page in _OTHERS and _is_in_common_use(texts[page], page)]
    if not others or (best[0] in _LATIN and _is_latin(sample)):
        unheaded = "cp1250" if _CENTRAL.search(sample) else _WESTERN
        return best[0] if best and known[best[0]] > min(known.values()) else unheaded
    # The East Asian code pages rarely fit by chance, so they are preferred.
    others = [page for page in others if page in _COMMON] or others
    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_isolation=others, threshold=0.5).best()
    return match.encoding if match and match.encoding in others else others[0]


def _is_latin(sample: bytes) -> bool:
    """Whether the text is in a Latin script.

    There, accented letters stand alone or in pairs among plain ones, while other scripts fill whole
    words with bytes above 127.
    """
    runs = re.findall(rb"[A-Za-z]?[\x80-\xff]+[A-Za-z]?", sample)
    votes = [bool(_ACCENT.fullmatch(run)) for run in runs]
    return 3 * sum(votes) >= 2 * len(votes)


def _is_in_common_use(text: str, page: str) -> bool:
    """Whether nearly all of the text's characters are common ones in this code page.

    Most pairs of bytes mean something in every East Asian code page, but often something rare.
    """
    if page not in _COMMON:
        return True
    pairs = [pair for letter in set(text) if len(pair := letter.encode(page, "ignore")) > 1]
    low, high, least_second = _COMMON[page]
    common = sum(low <= pair[0] <= high and pair[1] >= least_second for pair in pairs)
    return bool(pairs) and 10 * common >= 9 * len(pairs)
