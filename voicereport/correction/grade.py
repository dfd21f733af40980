"""How good a recording is, and what would improve it most. The rules are ours."""

import math
from collections.abc import Collection
from typing import Annotated, ClassVar

from voicereport.columns import Shown, Values

FAINTEST_ECHOES_DB = 25  # under the direct sound; the model was trained to tell no fainter ones apart
FAINTEST_NOISE_DB = 55  # under the voice; the same
FAIR_ECHOES_DB = 3  # about as at 50 cm in an office
FAIR_NOISE_DB = 22
HARMLESS_ECHOES_DB = 17  # these move AVQI about as much
HARMLESS_NOISE_DB = 38  # as this does,
NOISE_DB_AS_ECHO_DB = 1.5  # and it takes this much more noise to match a decibel of echoes

CLOSER = "Hold the microphone closer, about 10 cm from the mouth."
QUIETER = "Turn off fans and other noise, or find a quieter room."
LOSSLESS = "Save the recording uncompressed, as WAV or FLAC."
UNPROCESSED = "Turn off noise suppression and automatic gain, or use a better microphone."
FULL_BAND = "Use a recorder at 44.1 kHz, and not a call or a Bluetooth headset."
# The faults that make a recording poor whatever its room, and the advice for each, the most pressing first.
CURES = {
    "clipped": "Lower the recording level, so that loud sounds are not cut off.",
    "low_rate": FULL_BAND,
    "narrow_band": FULL_BAND,
    "dropouts": "Use another recorder or app, since this one loses sound.",
}
# These matter most where there are few echoes and little noise.
LESSER_CURES = {
    "hum": "Run the recorder on batteries, away from mains cables.",
    "empty_band": FULL_BAND,
    "lossy": LOSSLESS,
}
ADVICE = (CLOSER, QUIETER, UNPROCESSED, *CURES.values(), *LESSER_CURES.values())


class Grading(Values, frozen=True):
    title: ClassVar[str] = "Recording quality"
    is_listed: ClassVar[bool] = False
    recording_grade: Annotated[
        str | None, Shown("Grade", "`good` (left as it is), `fair` (corrected) or `poor` (corrected roughly, or not).")
    ] = None
    direct_over_echoes_db: Annotated[
        float, Shown("Voice over echoes", "The direct sound over the room's echoes, estimated; at most 25.", 0)
    ] = math.nan
    voice_over_noise_db: Annotated[
        float, Shown("Voice over noise", "The whole sound over the background, estimated; at most 55.", 0)
    ] = math.nan
    recording_advice: Annotated[
        str | None, Shown("Advice", "The one change that would help most; empty for a good recording.")
    ] = None


def grading_of(direct_db: float, snr_db: float, faults: Collection[str], *, is_corrected: bool) -> Grading:
    """`faults` are the codes of the recording's findings. The two levels are NaN where a fault hides them."""
    direct_db, snr_db = min(direct_db, FAINTEST_ECHOES_DB), min(snr_db, FAINTEST_NOISE_DB)
    if cures := [cure for word, cure in CURES.items() if word in faults]:
        return Grading("poor", direct_db, snr_db, cures[0])
    if math.isnan(direct_db):
        return Grading()
    if not is_corrected and "hum" not in faults:
        return Grading("good", direct_db, snr_db)
    grade = "fair" if direct_db >= FAIR_ECHOES_DB and snr_db >= FAIR_NOISE_DB else "poor"
    return Grading(grade, direct_db, snr_db, _advice(direct_db, snr_db, faults))


def _advice(direct_db: float, snr_db: float, faults: Collection[str]) -> str:
    echoes = HARMLESS_ECHOES_DB - direct_db
    noise = (HARMLESS_NOISE_DB - snr_db) / NOISE_DB_AS_ECHO_DB
    if max(echoes, noise) > 0:
        return CLOSER if echoes > noise else QUIETER
    return next((cure for word, cure in LESSER_CURES.items() if word in faults), UNPROCESSED)
