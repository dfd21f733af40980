"""Published cut-offs of AVQI and ABI. Each holds for one language, text and version, and stands in the named source."""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from voicereport.assessment.assessment import Assessment


class CutOff(NamedTuple):
    value: float
    source: str


class SpeechLanguage(NamedTuple):
    name: str
    avqi: CutOff  # of version 03.01
    abi: CutOff | None = None


_PERSIAN = "Aghajanzadeh and others, J Voice 2023"
_KOREAN = "Kim, Barsties v. Latoszek and Lee, PubMed 31708369"
LANGUAGES = {
    "nl": SpeechLanguage("Dutch", CutOff(2.43, "doi 10.1177/0003489416636131")),
    "fa": SpeechLanguage("Persian", CutOff(1.63, _PERSIAN), CutOff(2.97, _PERSIAN)),
    "fi": SpeechLanguage(
        "Finnish", CutOff(1.83, "journal.fi/pk, article 101516"), CutOff(2.68, "doi 10.3390/jcm12247607")
    ),
    "it": SpeechLanguage("Italian", CutOff(2.35, "PubMed 33773894")),
    "ja": SpeechLanguage("Japanese", CutOff(1.41, "doi 10.1016/j.jvoice.2017.10.003")),
    "ko": SpeechLanguage("Korean", CutOff(3.154, _KOREAN), CutOff(3.685, _KOREAN)),
    "tr": SpeechLanguage("Turkish", CutOff(2.345, "doi 10.1016/j.jvoice.2024.08.030")),
}
USUAL = "nl"  # whose AVQI cut-off is quoted where no language is given
OLDER_AVQI = CutOff(2.91, "the script for AVQI 02.03")


def cut_off_for(measure: str, now: "Assessment") -> CutOff | None:
    """Return the published cut-off of a measure for the language of the speech, if one is known."""
    code = now.conditions.language
    if measure == "avqi" and now.values.get("avqi_version") == "02.03":
        return OLDER_AVQI
    if measure == "avqi" and (language := LANGUAGES.get(code or USUAL)):
        return language.avqi
    return LANGUAGES[code].abi if measure == "abi" and code in LANGUAGES else None


def language_code(given: str) -> str:
    """Return the language alone, as `pt` of `pt_BR`."""
    return given.lower().replace("_", "-").partition("-")[0][:8]
