"""The accuracy tables from outside the booth: rooms, noise, clinicians' ratings and clipping."""

from collections.abc import Callable
from itertools import compress
from pathlib import Path

import numpy as np
import peers
import soundfile
import soxr
from peers import Array
from scenes import (
    TUNING_ROOMS,
    TUNING_SPEAKERS,
    TUNING_STRIDE,
    clean_egg_jitter,
    labelled,
    scenes_of,
    sounds_in,
    without_bass,
)
from scipy import signal
from scipy.stats import mannwhitneyu, spearmanr
from tables import column, recording_of, sound_of, spread, table

import voicereport
from voicereport import Recording
from voicereport.measures.clipping import check_clipping
from voicereport.measures.quality import check_band

DRAWS = 4


def covered(reports: list[dict], name: str, truth: Array) -> float:
    """The percentage of intervals that hold the truth; a missing one does not."""
    return 100 * float(
        np.mean((column(reports, f"{name}_low_pct") <= truth) & (truth <= column(reports, f"{name}_high_pct")))
    )


def scenes(vowels: list[Recording], corpora: Path) -> None:
    unseen = [each for each in vowels if Path(each.file).name.partition("-")[0] not in TUNING_SPEAKERS]
    pairs = [(sound_of(each)[0], jitter) for each in unseen if (jitter := clean_egg_jitter(each)) > 0]
    rate, random = unseen[0].voice.rate, np.random.default_rng(0)
    plays = scenes_of(
        sounds_in(corpora / "rooms", rate, TUNING_ROOMS), sounds_in(corpora / "noises", rate), rate, random
    )
    truth, jitters, doubts, booth = np.repeat([jitter for _, jitter in pairs], DRAWS), [], [], []
    for name, play in plays.items():
        heard = [play(voice, draw) for voice, _ in pairs for draw in range(DRAWS)]
        both = (
            [voicereport.report(recording_of(each, rate)) for each in heard],
            [peers.praat_report(each, rate) for each in heard],
        )
        found, shimmers = ([column(each, f"{kind}_local_pct") for each in both] for kind in ("jitter", "shimmer"))
        booth = booth or shimmers
        ranks = [spearmanr(np.nan_to_num(each), truth)[0] for each in found]
        errors = zip(*(spread(100 * (each / truth - 1)) for each in found), strict=True)
        jitters.append([name, "{:.2f} ({:.2f})".format(*ranks), *("{:.0f} ({:.0f})".format(*each) for each in errors)])
        changes = [spread(100 * (now / before - 1))[0] for now, before in zip(shimmers, booth, strict=True)]
        is_ok = np.array([each["status"] == "ok" for each in both[0]])
        is_far = np.abs(np.log2(found[0] / truth)) > 1
        shares = 100 * is_ok.mean(), 100 * np.mean(is_ok & is_far), covered(both[0], "jitter", truth)
        is_known = np.isfinite(booth[0])
        shares += (covered([*compress(both[0], is_known)], "shimmer", booth[0][is_known]),)
        doubts.append([name, *shares, "{:.0f} ({:.0f})".format(*changes)])
    title = f"Jitter against the EGG: {len(pairs)} vowels of unseen speakers in unseen rooms (Praat in brackets)"
    table(title, ["scene", "rank correlation", "error %, median", "90th pct"], jitters)
    header = [
        "scene",
        "no warning %",
        "off by 2 with no warning %",
        "jitter interval covers %",
        "shimmer interval covers %",
        "shimmer change %, median",
    ]
    table("Warnings and shimmer on the same recordings", header, doubts)


def perturbations(recordings: list[Recording]) -> dict[str, list[Array]]:
    """Jitter and shimmer, ours and Praat's. No answer ranks as the most perturbed."""
    both = {
        "`default`": map(voicereport.report, recordings),
        "Praat": (peers.praat_report(*sound_of(each)) for each in recordings),
    }
    return {
        way: [np.nan_to_num(column(rows, f"{kind}_local_pct"), nan=np.inf) for kind in ("jitter", "shimmer")]
        for way, rows in ((way, list(rows)) for way, rows in both.items())
    }


def ratings(corpora: Path) -> None:
    sittings = labelled(corpora / "pvqd")
    vowels = [voicereport.load(path, start=float(row["a_start"]), end=float(row["a_end"])) for path, row in sittings]
    roughness = [float(row["capev_roughness"]) for _, row in sittings]
    rows = [[way, *(spearmanr(each, roughness)[0] for each in found)] for way, found in perturbations(vowels).items()]
    table(f"Rank correlation with rated roughness: {len(vowels)} PVQD vowels", ["pipeline", "jitter", "shimmer"], rows)


def visits(corpora: Path) -> None:
    sittings = labelled(corpora / "pvqd")
    found, rows = [voicereport.visit(path) for path, _ in sittings], []
    for name, quality in (("avqi", "severity"), ("abi", "breathiness")):
        values, rated = column(found, name), [float(row[f"capev_{quality}"]) for _, row in sittings]
        rows.append([name.upper(), quality, np.isfinite(values).sum(), spearmanr(values, rated, nan_policy="omit")[0]])
    table(f"Visits: {len(sittings)} uncut PVQD sittings", ["index", "rated", "answered", "rank correlation"], rows)


def patients(corpora: Path) -> None:
    unseen = [each for at, each in enumerate(labelled(corpora / "svd_speakers")) if at % TUNING_STRIDE]
    healthy = np.array([row["status"] == "healthy" for _, row in unseen])
    rows = [
        [way, *(mannwhitneyu(each[~healthy], each[healthy])[0] / (healthy.sum() * (~healthy).sum()) for each in found)]
        for way, found in perturbations([voicereport.load(path) for path, _ in unseen]).items()
    ]
    title = f"How often a patient reads higher than a healthy speaker: {len(unseen)} unseen Saarbrücken speakers"
    table(title, ["pipeline", "jitter", "shimmer"], rows)


def bands(corpora: Path) -> None:
    """How often a vowel gets `narrow_band`, as it is and after a round trip through 8 kHz."""
    ways: dict[str, Callable[[Array, int], Array]] = {
        "as recorded": lambda voice, _: voice,
        "through 8 kHz by soxr": lambda voice, rate: soxr.resample(soxr.resample(voice, rate, 8000), 8000, rate),
        "by SciPy's resample_poly": lambda x, rate: signal.resample_poly(
            signal.resample_poly(x, 8000, rate), rate, 8000
        ),
    }

    def is_found(voice: Array, rate: int) -> bool:
        heard = recording_of(np.round(16000 * voice / np.abs(voice).max()), rate).voice
        return check_band(heard) is not None

    vowels = [soundfile.read(path) for path, _ in labelled(corpora / "svd_speakers")]
    rows = [[name, 100 * np.mean([is_found(way(*each), each[1]) for each in vowels])] for name, way in ways.items()]
    table(f"Telephone band: {len(vowels)} Saarbrücken vowels", ["sound", "flagged %"], rows)


def clipping(vowels: list[Recording]) -> None:
    afterwards: dict[str, Callable[[Array, int], Recording]] = {
        "nothing": recording_of,
        "resampling to 16 kHz": lambda samples, rate: recording_of(soxr.resample(samples, rate, 16000), 16000),
        "a high-pass at 30 Hz": lambda samples, rate: recording_of(without_bass(samples, rate, 30), rate),
        "a high-pass at 80 Hz": lambda samples, rate: recording_of(without_bass(samples, rate, 80), rate),
    }
    sounds = [(samples / np.abs(samples).max(), rate) for samples, rate in map(sound_of, vowels)]

    def flagged(then: Callable[[Array, int], Recording], over_db: float) -> float:
        cut = [then(np.clip(samples * 10 ** (over_db / 20), -1, 1), rate) for samples, rate in sounds]
        return 100 * float(np.mean([check_clipping(each.voice) is not None for each in cut]))

    rows = [[name, *(flagged(then, over_db) for over_db in (0, 3, 6, 12))] for name, then in afterwards.items()]
    table(
        f"Flagged `clipped`, %: {len(vowels)} vowels", ["followed by", "unclipped", "3 dB over", "6 dB", "12 dB"], rows
    )
