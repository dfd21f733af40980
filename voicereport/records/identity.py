"""What a path says of who was recorded, and of when. The rules are ours."""

import re
import unicodedata
from pathlib import PurePosixPath

from voicereport.audio.sources import AUDIO_SUFFIXES
from voicereport.records import dates
from voicereport.text import unaccented

# In order of time.
STAGES = (
    "pre preop before baseline initial intake first old earlier prae vorher voor avant antes prima",
    "mid middle during second",
    "post postop after final last new later now today nachher apres despues dopo depois",
    "followup fu",
)
_STAGE_OF = {word: rank for rank, words in enumerate(STAGES) for word in words.split()}
_COUNTERS = "visit|session|ses|week|month|day|time|tp|termin|sitzung|bezoek|visite|visita|seance|sesion"
_COUNTED = re.compile(
    rf"(?<![a-z])(?:(?:{_COUNTERS}|{'|'.join(_STAGE_OF)})[-_ ]?\d\d?|[tv]\d|\d\d?[-_ ]?(?:weeks?|months?))(?![\da-z])"
)
_BIDS_SESSION = re.compile(r"(?<![a-z])ses-[^_]+")
_NO_NAMES = {
    *_STAGE_OF,
    *_COUNTERS.split("|"),
    *" ".join(dates.MONTHS).split(),
    *("op", "therapy", "treatment", "spring", "summer", "autumn", "winter", "sub", "audio", "voice", "vowel"),
}
_ID = re.compile(r"([^\W\d_]+)(\d+)")

When = tuple[str, tuple[int, ...]]  # a kind of label, and a place in time among labels of that kind


def patient_key(name: str) -> str:
    """Letter case and the `sub-` of BIDS make no difference."""
    return unicodedata.normalize("NFC", name).strip().casefold().removeprefix("sub-")


def parts_of(path: str) -> list[str]:
    parts = [part for part in PurePosixPath(path.replace("\\", "/")).parts if part not in ("/", "..")]
    if parts and PurePosixPath(parts[-1]).suffix.lower() in AUDIO_SUFFIXES:
        parts[-1] = PurePosixPath(parts[-1]).stem
    return parts


def names_in(path: str) -> tuple[str, ...]:
    """Return the path's parts, less the words that tell when. `pre/P01` and `P01_post.wav` both give `p01`."""
    return tuple(filter(None, map(name_in, parts_of(path))))


def name_in(part: str) -> str:
    text = re.sub(r"follow[-_ ]up", "followup", _BIDS_SESSION.sub(" ", unaccented(part)))
    words = re.findall(r"[^\W\d_]+\d*|\d+", _COUNTED.sub(" ", dates.without_dates(text)))
    words = words[:-1] if words[-1:] == ["a"] and (len(words) == 1 or _ID.fullmatch(words[-2])) else words
    return " ".join(word for word in words if word not in _NO_NAMES)


def tells_only_when(part: str) -> bool:
    return not name_in(part) and when_of(part) is not None


def ids_in(names: tuple[str, ...]) -> set[str]:
    """Return the words like `p01`."""
    return {word for name in names for word in name.split() if _ID.fullmatch(word)}


def are_rival_ids(first: tuple[str, ...], second: tuple[str, ...]) -> bool:
    """Tell whether the last of each one's ids are of one series and differ, as `p01` and `p02` do."""
    ids = [[found for name in names for found in _ID.finditer(name)][-1:] for names in (first, second)]
    return all(ids) and ids[0][0][1] == ids[1][0][1] and ids[0][0][2] != ids[1][0][2]


def when_of(label: str) -> When | None:
    """Place a label in time by a date, or else by a word such as `pre`, or else by a number. None if nothing gives it
    an order.
    """
    if day := dates.sure_date(label):
        return "date", (day.toordinal(),)
    text = re.sub(r"follow[-_ ]up", "followup", unaccented(label))
    numbers = tuple(int(digits[:18]) for digits in re.findall(r"\d+", text))
    if ranks := [_STAGE_OF[word] for word in re.findall(r"[a-z]+", text) if word in _STAGE_OF]:
        return "stage", (max(ranks), *numbers)
    shape = re.sub(r"\d+", "0", text)
    return (shape, numbers) if numbers and len(re.findall(r"[a-z]+", text)) <= 2 else None


def date_in(path: str) -> str | None:
    """The last sure one, in ISO form."""
    days = filter(None, map(dates.sure_date, reversed(parts_of(path))))
    return next((day.isoformat() for day in days), None)
