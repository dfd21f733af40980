"""Dates as people write them, in the names of folders and in tables. One that can be read two ways is never guessed."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from typing import Literal

from voicereport.errors import ConfigError
from voicereport.text import unaccented

DateOrder = Literal["dmy", "mdy", "ymd"]
# English, German, Dutch, French, Spanish, Italian and Portuguese, without accents.
MONTHS = (
    "january januar januari janvier enero gennaio janeiro",
    "february februar februari fevrier febrero febbraio fevereiro",
    "march marz maerz maart mars marzo",
    "april avril abril aprile",
    "may mai mei mayo maggio maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august augustus aout agosto",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_MONTH_OF = {word: number for number, words in enumerate(MONTHS, 1) for word in words.split()}
_MONTH_OF |= {word[:3]: number for word, number in _MONTH_OF.items() if word[:3] != "jui"} | {"sept": 9, "mrz": 3}
_MONTH = "|".join(sorted(_MONTH_OF, key=len, reverse=True))
_GAP = r"[-_./ ]"
PATTERN = (
    rf"(?<!\d)(?:\d{{4}}{_GAP}\d\d?{_GAP}\d\d?|\d\d?{_GAP}\d\d?{_GAP}(?:\d{{4}}|\d\d)|(?:19|20)\d{{6}}|\d{{4}}(?:19|20)\d\d"
    rf"|\d\d?\.?{_GAP}?(?:{_MONTH})\.?{_GAP}?(?:\d{{4}}|\d\d)|(?:{_MONTH})\.?{_GAP}\d\d?,?{_GAP}\d{{4}})(?!\d)"
)
_DATE = re.compile(PATTERN)


def readings_of(text: str) -> dict[str, date]:
    """Return the possible meanings of the first date in the text: by the order of its parts, or under "" if its form
    settles that.
    """
    if not (found := _DATE.search(unaccented(text))):
        return {}
    parts = re.findall(r"\d+|[a-z]+", found[0])
    if len(parts) == 1:
        if first := _valid([parts[0][:4], parts[0][4:6], parts[0][6:]], "ymd"):
            return {"": first}
        parts = [parts[0][:2], parts[0][2:4], parts[0][4:]]
    if len(parts[0]) == 4 and parts[0].isdigit():
        orders = ["ymd"]
    elif parts[0].isalpha():
        orders = ["mdy"]
    elif parts[1].isalpha():
        orders = ["dmy"]
    else:
        orders = ["dmy", "mdy", *(["ymd"] if len(parts[2]) == 2 else [])]
    readings = {order: day for order in orders if (day := _valid(parts, order))}
    if len(orders) == 1 or ("." in found[0] and "dmy" in readings and "ymd" not in readings):
        return {"": readings[orders[0]]} if readings else {}
    return readings


def sure_date(text: str) -> date | None:
    days = set(readings_of(text).values())
    return days.pop() if len(days) == 1 else None


def read_dates(texts: Iterable[str], order: DateOrder | None, where: str) -> dict[str, date]:
    """Read those of the texts that hold a date. They are taken to be written alike, so one can settle the rest."""
    readings = {text: found for text in texts if (found := readings_of(text))}
    open_ones = {text: found for text, found in readings.items() if "" not in found}
    orders = {order} if order else {"dmy", "mdy", "ymd"}.intersection(*open_ones.values())
    dates = {text: found[""] for text, found in readings.items() if "" in found}
    for text, found in open_ones.items():
        days = {found[each] for each in orders if each in found} or set(found.values())
        if len(days) > 1:
            meanings = " or ".join(day.isoformat() for day in sorted(days))
            raise ConfigError(f"{where}: {text} may be {meanings}; say which with --date-order dmy, mdy or ymd")
        dates[text] = days.pop()
    return dates


def without_dates(text: str) -> str:
    return _DATE.sub(lambda found: " " if readings_of(found[0]) else found[0], text)


def _valid(parts: list[str], order: str) -> date | None:
    day, month, year = (parts[order.index(letter)] for letter in "dmy")
    full_year = int(year)
    if len(year) <= 2:  # neither a birth nor a visit lies ahead
        full_year += 2000 if 2000 + full_year <= date.today().year else 1900
    with suppress(ValueError):
        return date(full_year, _MONTH_OF.get(month) or int(month), int(day))
    return None
