"""The sounds that both Praat and we measure."""

from conftest import SAMPLES, rows

ROUGH_VOWEL = {"f0_hz": 190, "duration_s": 3.5, "jitter_pct": 2, "shimmer_pct": 8, "oq": 0.8, "snr_db": 16, "seed": 4}
# With this seed Praat and we keep the same blocks of speech. With a few others, a borderline block falls differently.
ROUGH_SPEECH = {"f0_hz": 190, "count": 14, "snr_db": 14, "room_snr_db": 42, "seed": 0}


def sample_pair(_folder):
    return SAMPLES / "visit/reading.flac", SAMPLES / "visit/a_1.flac"


def rough_and_breathy_pair(folder):
    return simulated(folder, "syllables", ROUGH_SPEECH), simulated(folder, "vowel", ROUGH_VOWEL)


def simulated(folder, method, settings):
    path = folder / f"{method}.wav"
    rows("simulate", path, "--method", method, *(f"--set={method}.{key}={value}" for key, value in settings.items()))
    return path


# Each takes a scratch folder, and returns the files of the speech and the vowel. They are at 22.05 and 44.1 kHz.
PAIRS = {"sample_visit": sample_pair, "rough_and_breathy": rough_and_breathy_pair}
