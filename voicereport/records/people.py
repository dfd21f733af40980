"""Sex and age, as people's tables give them. A code that can mean either sex is never guessed."""

import math
import re
from collections.abc import Iterable, Mapping
from datetime import date
from typing import NamedTuple

from voicereport.assessment.person import OLDEST, Sex
from voicereport.errors import ConfigError
from voicereport.records.dates import DateOrder
from voicereport.text import unaccented

# Headers, as `heading_key` spells them; of two in one table, the earlier counts.
SEX_HEADERS = ("sex", "gender", "geschlecht", "geslacht", "sexe", "genre", "sexo", "genero", "sesso")
AGE_HEADERS = ("age", "ageyears", "ageinyears", "ageatvisit", "alter", "leeftijd", "edad", "eta", "idade")
BIRTH_HEADERS = (
    *("dob", "dateofbirth", "birthdate", "birthday", "birth", "born", "birthyear", "yearofbirth", "geburtsdatum"),
    *("geburtsjahr", "geboortedatum", "datedenaissance", "fechadenacimiento", "datadinascita", "datadenascimento"),
)
_WORDS: dict[Sex, str] = {
    "f": "f w female woman girl weiblich frau vrouw femme feminin mujer femenino femmina donna mulher feminino",
    "m": "m h male man boy mannlich maennlich mann homme masculin hombre varon masculino maschio uomo homem",
}
_SEX_OF = {word: sex for sex, words in _WORDS.items() for word in words.split()}
_DUTCH: dict[str, Sex] = {"v": "f"}  # in Spanish, a V is a man
# Beside these, or alone under one of these headers, an M may be a mujer or a mulher.
_IBERIAN = {"h", "v", "hombre", "varon", "homem"}
_IBERIAN_HEADERS = ("sexo", "genero")
_AGE = re.compile(r"(\d{1,3})(?:[.,](\d+)|[;:](\d\d?))?\+? ?(?:y|yo|yrs?|years?|j|jahre|jaar|ans|anos|anni)?\.?")


class Spelling(NamedTuple):
    """What the user has said of how their tables and folders are written."""

    encoding: str | None = None
    sex_codes: str | None = None  # such as "M=f,H=m"
    date_order: DateOrder | None = None


def heading_key(header: str) -> str:
    """`Date of birth (d/m/y)` gives `dateofbirth`."""
    return re.sub(r"[\W_]+", "", re.sub(r"[(\[].*", "", unaccented(header)))


def sexes_of(codes: Iterable[str], header: str, given: str | None, where: str) -> dict[str, Sex]:
    """Return the sex for each of a column's codes that is understood."""
    keys = {code: _code_key(code) for code in codes}
    said = _given_codes(given)
    used = set(keys.values())
    known = {**_SEX_OF, **(_DUTCH if heading_key(header) == "geslacht" else {}), **said}
    doubtful = {key for key in used if key.isdigit() or (key == "v" and key not in known)}
    has_woman = any(known.get(key) == "f" for key in used)
    if "m" in used and not has_woman and (used & _IBERIAN or heading_key(header) in _IBERIAN_HEADERS):
        doubtful |= {"m", *used & _IBERIAN}
    unsaid = doubtful - set(said)
    if unsaid and not (said and all(map(str.isdigit, unsaid))):  # a third number stands for something else
        named = sorted({key: code for code, key in keys.items() if key in unsaid}.values())[:4]
        example = ",".join(f"{code}={sex}" for code, sex in zip(named, "mf" if named[1:] else "f", strict=False))
        raise ConfigError(
            f"{where}: in the column {header}, {' and '.join(named)} can mean either sex; "
            f"say which, in the form --sex-codes {example}"
        )
    return {code: known[key] for code, key in keys.items() if key in known}


def age_in(text: str) -> float:
    """Read an age in years, or return NaN. Speech therapists write eight and a half as `8;6`."""
    if not (found := _AGE.fullmatch(unaccented(text).strip())):
        return math.nan
    years = float(f"{found[1]}.{found[2] or 0}") + int(found[3] or 0) / 12
    return years if 0 < years <= OLDEST else math.nan


def age_on(day: date, birth: date) -> float:
    years = day.year - birth.year - ((day.month, day.day) < (birth.month, birth.day))
    return years if 0 <= years <= OLDEST else math.nan


def _code_key(code: str) -> str:
    return re.sub(r"(?<=\d)[.,]0+$|\.$", "", unaccented(code).strip())


def _given_codes(given: str | None) -> Mapping[str, Sex]:
    codes: dict[str, Sex] = {}
    for pair in given.split(",") if given else ():
        code, _, word = pair.partition("=")
        if _code_key(word) not in ("f", "m", "female", "male") or not code.strip():
            raise ConfigError(f"--sex-codes needs the form M=f,H=m, not {given}")
        codes[_code_key(code)] = _SEX_OF[_code_key(word)]
    return codes
