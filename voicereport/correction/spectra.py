"""What fine spectra tell of a room. Its echoes ripple the response within a few hertz, which no vocal tract does."""

from collections.abc import Sequence

import numpy as np

from voicereport import kernels
from voicereport.correction.evidence import Surroundings
from voicereport.correction.levels import Features, mean_of
from voicereport.dsp.frames import decibels, frames_at, hann
from voicereport.model import Floats, Span

RATE_HZ = 16000
SPEECH_WINDOW = 2048
RIPPLE_BANDS_HZ = np.array([150, 500, 1000, 2000, 3500, 5500, 7200])
RIPPLE_SCALES = (1, 5, 17, 65)  # bins of 7.8 Hz; each smoothing is held against the next
RIPPLE_GROUPS = 6
VOWEL_WINDOW = 1024
HARMONIC_BANDS_HZ = np.array([0, 600, 1300, 2500, 4000, 6500])
MOST_FRAMES = 400


def _spectra_db(place: Surroundings, spans: Sequence[Span], window: int, step: int, size: int) -> Floats:
    middles = np.concatenate([np.arange(start_s * RATE_HZ, end_s * RATE_HZ + 1, step) for start_s, end_s in spans])
    starts = middles[:MOST_FRAMES].astype(np.intp) - window // 2
    frames = frames_at(place.signal.samples, starts, window)
    frames *= hann(window)
    powers = kernels.spectra.powers(frames, size)
    return decibels(powers + np.float32(1e-9) * powers.mean())


def _smoothed(rows: Floats, bins: int) -> Floats:
    padded = rows.take(np.arange(-(bins // 2) - 1, rows.shape[1] + bins // 2), 1, mode="clip")
    sums = np.cumsum(padded, 1, dtype=float)
    return (sums[:, bins:] - sums[:, :-bins]) / bins


def ripple_features(places: Sequence[Surroundings]) -> Features:
    """The ripple that different words share is the room's, and its depth follows the echoes (Jetzt 1979)."""
    spectra_db = np.concatenate(
        [_spectra_db(each, each.own, SPEECH_WINDOW, SPEECH_WINDOW // 2, SPEECH_WINDOW) for each in places]
    )
    edges = RIPPLE_BANDS_HZ * SPEECH_WINDOW // RATE_HZ
    count = max(min(RIPPLE_GROUPS, len(spectra_db)), 2)
    groups = np.array([mean_of(each) for each in np.array_split(spectra_db, count)])
    smooth = [_smoothed(groups, bins) for bins in RIPPLE_SCALES]
    found = {}
    for bins, finer, coarser in zip(RIPPLE_SCALES, smooth, smooth[1:], strict=False):
        ripples = (finer - coarser)[:, : edges[-1]]
        shared = (ripples.sum(0) ** 2 - (ripples**2).sum(0)) / (count * (count - 1))
        variances = np.add.reduceat(shared, edges[:-1]) / np.diff(edges)
        found[f"ripple_{bins}"] = np.log(variances.clip(0) + 0.1)
    return found


def harmonic_features(place: Surroundings, f0_hz: float) -> Features:
    """In a room the harmonics of a vowel are uneven, and each swells and fades by itself."""
    start_s = place.own[0].start_s
    end_s = place.own[-1].end_s
    middle = Span(start_s + (end_s - start_s) / 8, end_s - (end_s - start_s) / 8)
    spectra_db = _spectra_db(place, [middle], VOWEL_WINDOW, VOWEL_WINDOW // 2, 2 * VOWEL_WINDOW)
    numbers = np.arange(1, HARMONIC_BANDS_HZ[-1] // f0_hz + 2)
    edges = np.rint((numbers - 0.5) * f0_hz * 2 * VOWEL_WINDOW / RATE_HZ).astype(int)
    held_db = spectra_db[:, : edges[-1]]
    peaks_db = np.maximum.reduceat(held_db, edges[:-1], 1)
    means_db = np.add.reduceat(held_db, edges[:-1], 1) / np.diff(edges)
    bands = np.searchsorted(HARMONIC_BANDS_HZ, numbers[:-1] * f0_hz).clip(1, HARMONIC_BANDS_HZ.size - 1) - 1

    counts = np.bincount(bands, minlength=HARMONIC_BANDS_HZ.size - 1)

    def by_band(of_harmonics: Floats) -> Floats:
        return np.bincount(bands, of_harmonics, counts.size) / np.where(counts, counts, np.nan)

    lasting_db = peaks_db.mean(0, keepdims=True)
    changes = peaks_db[2:] - peaks_db[:-2]
    return {
        "harmonic_height": by_band((peaks_db - means_db).mean(0)),
        "harmonic_unevenness": by_band(np.abs(lasting_db - _smoothed(lasting_db, 3))[0]),
        "harmonic_flutter": np.log(by_band(mean_of(np.abs(changes))) + 0.05),
        "harmonic_own_flutter": np.log(by_band(mean_of(np.abs(changes - _smoothed(changes, 3)))) + 0.05),
        "first_harmonics": (lasting_db[0, :3] - lasting_db.max()).clip(-40),
    }
