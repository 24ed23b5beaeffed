"""One cell's text as a date, in any of the ways that people write one."""

from __future__ import annotations

import datetime as dt
import re
import unicodedata
from enum import Enum, auto
from typing import NamedTuple

EPOCH = dt.date(1970, 1, 1)

MISSING_WORDS = frozenset(
    "|na|n/a|n.a.|n/d|nd|nan|nat|null|none|#n/a|<na>|-|--|---|?|??|.|ー|unknown|unk|not known"
    "|missing|pending|not available|not applicable|inconnu|inconnue|desconocido|desconocida"
    "|desconhecido|ignorado|unbekannt|k.a.|不明|調査中|確認中|非公表|非公開|不詳".split("|")
)

_MONTH_NAMES = [
    "january janvier enero janeiro januar janner",
    "february fevrier febrero fevereiro februar",
    "march mars marzo marco marz maerz mrz",
    "april avril abril",
    "may mai mayo maio",
    "june juin junio junho juni",
    "july juillet julio julho juli",
    "august aout agosto",
    "september septembre septiembre setiembre setembro",
    "october octobre octubre outubro oktober",
    "november novembre noviembre novembro",
    "december decembre diciembre dezembro dezember",
]
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, len(name))
    if name[:length] != "jui"  # juin or juillet
}
_ERAS = {"令和": 2018, "r": 2018, "平成": 1988, "h": 1988, "昭和": 1925, "s": 1925}

# Used by Python's and by Polars's regular expressions alike.
TIME_OF_DAY = (
    r"(?i)(?:t|,?\s+(?:at\s+)?)\d{1,2}(?::\d{2}(?::\d{2}(?:[.,]\d+)?)?\s*(?:[ap]\.?m\.?)?"
    r"|h\d{2}|\s*[ap]\.?m\.?)\s*(?:[a-z]{1,5})?\s*(?:[+-]\d{1,2}:?(?:\d{2})?)?\s*$"
)
_TIME = re.compile(TIME_OF_DAY)
_WEEKDAY = re.compile(
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?:lun|mar|mercre|jeu|vendre|same)di|dimanche"
    r"|lunes|martes|miercoles|jueves|viernes|sabado|domingo|[a-z]+-feira|[a-z]+tag|mittwoch)"
    r"\.?,? |\s?\([月火水木金土日](?:曜日?)?\)"
)
_GAP = r" ?[-/. ] ?"


class Form(Enum):
    MISSING = auto()
    UNREADABLE = auto()
    DATE = auto()  # parts: year, month, day
    NAMED = auto()  # year (two digits, or -1 if none), month, day
    EITHER_ORDER = auto()  # first, second, year (or -1 if none)
    NUMBER = auto()  # a day number
    SERIAL = auto()  # a spreadsheet's serial
    WEEK = auto()  # year, ISO week
    PERIOD = auto()  # year, first month of a month or quarter


_PLAIN_ISO = re.compile(r"([1-8][0-9]{3})-([0-9]{2})-([0-9]{2})")


class Spelling(NamedTuple):
    form: Form
    parts: tuple[int, ...] = ()


def fold(text: str) -> str:
    """Lower case, with plain digits, spaces and dashes, and Latin letters without accents."""
    if not text.isascii():
        text = re.sub(
            r"[\u0300-\u036f\u200b-\u200f\ufeff]", "", unicodedata.normalize("NFKD", text)
        )
        text = re.sub(r"[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFC", text))
    return " ".join(text.lower().split())


def day_number(year: int, month: int, day: int) -> int | None:
    """Days since 1970-01-01, or None if there is no such date."""
    try:
        return (dt.date(year, month, day) - EPOCH).days
    except ValueError:
        return None


def looks_like_date(text: str) -> bool:
    return spell(text).form not in (Form.MISSING, Form.UNREADABLE, Form.NUMBER, Form.SERIAL)


def is_value(text: str) -> bool:
    """Whether a cell is a date or a number, and so not a header."""
    return looks_like_date(text) or bool(
        re.fullmatch(r"[-+(]?\.?\d[\d,.'’ ]*(?:e[-+]?\d+|[%)])?", fold(text[:40]))
    )


def spell(cell: str) -> Spelling:
    if len(cell) > 200:
        return Spelling(Form.UNREADABLE)
    if found := _PLAIN_ISO.fullmatch(cell):  # most cells are this, or a small whole number
        return _made(Form.DATE, *found.groups())
    if len(cell) < 5 and cell.isascii() and cell.isdigit():
        return _made(Form.NUMBER, cell)
    text = fold(cell)
    if text in MISSING_WORDS:
        return Spelling(Form.MISSING)
    text = re.sub(r"(?<=[a-z]{3}\d{4}):[\d:]{5,8}$| [\d:]{8}(?: [a-z]{1,5})?(?= \d{4}$)", "", text)
    text = _WEEKDAY.sub("", _TIME.sub("", text.removeprefix("'")))
    if found := re.fullmatch(rf"(\d{{4}}){_GAP}(\d\d?){_GAP}(\d\d?)\.?z?", text):
        return _made(Form.DATE, *found.groups())
    if found := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:\.0+|t\d{4,6}z?)?", text):
        return _made(Form.DATE, *found.groups())
    if found := re.fullmatch(r"(-?\d{1,5})(?:[.,](\d+))?", text):
        below_zero = found[1].startswith("-") and int(found[2] or 0) > 0
        number = int(found[1]) - below_zero
        return _made(Form.SERIAL if number >= 10_000 else Form.NUMBER, number)
    if found := re.fullmatch(rf"(\d\d?){_GAP}(\d\d?){_GAP}(\d{{4}}|\d\d)\.?", text):
        return _made(Form.EITHER_ORDER, *found.groups())
    if found := re.fullmatch(r"(\d\d?) ?/ ?(\d\d?)|(\d\d?)\.(\d\d?)\.", text):
        return _made(Form.EITHER_ORDER, *filter(None, found.groups()), -1)
    if found := re.fullmatch(r"(\d{4})(?:[-_/ ]?k?w|_)(\d\d?)", text):
        return _made(Form.WEEK, *found.groups())
    if found := re.fullmatch(r"(\d{4})[- ]?q([1-4])", text):
        return _made(Form.PERIOD, found[1], 3 * int(found[2]) - 2)
    if found := re.fullmatch(r"(\d{4})[-/](\d\d)", text):
        return _made(Form.PERIOD, *found.groups())
    return _japanese(text.replace(" ", "")) or _with_month_name(text)


def _made(form: Form, *parts: str | int) -> Spelling:
    return Spelling(form, tuple(map(int, parts)))


def _japanese(text: str) -> Spelling | None:
    if found := re.fullmatch(
        r"(令和|平成|昭和|[rhs])(元|\d\d?)[年./-](\d\d?)[月./-](\d\d?)日?", text
    ):
        year = _ERAS[found[1]] + int(found[2].replace("元", "1"))
        return _made(Form.DATE, year, found[3], found[4])
    if found := re.fullmatch(r"(?:(\d{4})年)?(\d\d?)月(\d\d?)日(?:\d\d?時(?:\d\d?分)?)?", text):
        return _made(Form.DATE if found[1] else Form.NAMED, found[1] or -1, found[2], found[3])
    return None


def _with_month_name(text: str) -> Spelling:
    words = re.findall(r"\d+|[^\W\d]+|[^\s,./'-]", re.sub(r"(?<=\d)(st|nd|rd|th|er|o)\b", "", text))
    words = [word for word in words if word not in ("de", "del", "of", "the")]
    months = [_MONTHS[word] for word in words if word in _MONTHS]
    numbers = [word for word in words if word.isascii() and word.isdigit()]
    if len(months) == 1 and len(words) == len(numbers) + 1:
        match [len(number) for number in numbers]:
            case [1 | 2, 4]:
                return _made(Form.DATE, numbers[1], months[0], numbers[0])
            case [4, 1 | 2]:
                return _made(Form.DATE, numbers[0], months[0], numbers[1])
            case [1 | 2, 2]:
                return _made(Form.NAMED, numbers[1], months[0], numbers[0])
            case [1 | 2]:
                return _made(Form.NAMED, -1, months[0], numbers[0])
            case [4]:
                return _made(Form.PERIOD, numbers[0], months[0])
    return Spelling(Form.UNREADABLE)
