"""Faults of the recording, as opposed to the voice. The rules are ours."""

from collections.abc import Sequence

import numpy as np

from voicereport import kernels
from voicereport.analyzers.dropouts import Dropouts, decoder_gaps
from voicereport.dsp import stats
from voicereport.dsp.frames import decibels, frames_at, hann, next_power_of_two
from voicereport.dsp.resample import normalise
from voicereport.findings.finding import Finding, finding
from voicereport.model import Floats, Recording, Signal, Span

LOWEST_RATE_HZ = 16000  # that of our working copy
TELEPHONE_RATE_HZ = 9000  # a file at a lower rate has a telephone's band
TELEPHONE_FORMANTS_HZ = (450, 3200)  # clear of the edges of its band
BASS_HZ = (70, 200, 500)  # a recording has its bass if the first of these two bands
BASS_UNDER_DB = 8  # peaks no further than this under the second
FULL_RATE_HZ = 20000  # holds the band up to 10 kHz
BAND_FRAME = 256  # samples at 16 kHz
BAND_FRAMES = 64  # spread over the recording
# A cheap resampler leaves a faint mirror image of the sound above 4 kHz, so that the formants return near 7 kHz.
# The limits were chosen on PVQD, Saarbrücken and smartphone vowels; docs/accuracy.md gives the shares found.
TELEPHONE_TOP_HZ = (2300, 3700)  # the last band that a telephone passes
BEYOND_HZ = (4900, 6300)  # clear of a resampler's transition band, and of the formants' image
IMAGE_HZ = (6300, 7500)  # up to the working copy's own roll-off
CLIFF_DB = 30  # from the top of the telephone band to beyond it
SURE_CLIFF_DB = 55  # under this, the fall must also level off, which that of formants does not
BEYOND_UNDER_PEAK_DB = 65  # a loud voice has a cliff above its fourth formant too, but no such depth
IMAGE_UNDER_PEAK_DB = 55
# For sound that was upsampled from 16 kHz.
KEPT_HZ = (6000, 7200)  # a recording at 16 kHz still holds this band,
LOST_HZ = (9750, 10100)  # and not this one; the resamplers of Opus and SciPy leave a mirror image below it
PASSED = 0.46  # of the sample rate; above it, any recording fades
EMPTY_DB = 27  # from the one to the other; nearly all PVQD and SVD recordings stay under it
STRONG = 0.7  # the quantile of the kept band above which a frame is asked; weaker ones sink into the noise
TOP_FRAME = 1024  # samples


def check_dropouts(
    silences: Dropouts, recording: Recording, spans: Sequence[Span], shortest_s: float = 0
) -> Finding | None:
    """Only a silence within the `spans` counts. Between two stretches of speech, we may have silenced a cough."""
    inside = np.any([(silences.ends > start_s) & (silences.starts < end_s) for start_s, end_s in spans], 0)
    inside &= silences.ends - silences.starts >= shortest_s
    inside &= ~decoder_gaps(recording).between(silences.starts, silences.ends)  # those have their own message
    if not inside.any():
        return None
    count = int(inside.sum())
    first_s = recording.start_s + float(silences.starts[inside][0])
    return finding("dropouts", "once" if count == 1 else "often", count=count, first_s=first_s)


def check_band(voice: Signal) -> Finding | None:
    if voice.rate < LOWEST_RATE_HZ:
        return finding("low_rate")
    return finding("narrow_band") if _has_narrow_band(voice) else None


def _has_narrow_band(signal: Signal) -> bool:
    """The signal has at least the working copy's rate. Its frames last as long at any rate, so it needs no copy."""
    size = round(BAND_FRAME * signal.rate / LOWEST_RATE_HZ)
    if signal.size < size:
        return False
    starts = np.linspace(0, signal.size - size, BAND_FRAMES).astype(np.intp)
    frames = normalise(Signal(frames_at(signal.samples, starts, size).ravel(), signal.rate), signal.extent).samples
    padded = next_power_of_two(size)
    powers = kernels.spectra.powers(frames.reshape(-1, size) * hann(size) ** 2, padded).mean(0)
    # The levels are read where the bins of the working copy would lie.
    bins = np.arange(BAND_FRAME // 2 + 1) * (LOWEST_RATE_HZ / BAND_FRAME) * (padded / signal.rate)
    levels = np.interp(bins, np.arange(powers.size), decibels(powers))

    def band(edges_hz: tuple[int, int]) -> Floats:
        return levels[slice(*(edge * BAND_FRAME // LOWEST_RATE_HZ for edge in edges_hz))]

    beyond = band(BEYOND_HZ).max()
    image = band(IMAGE_HZ)
    cliff = stats.median(band(TELEPHONE_TOP_HZ)) - beyond
    further = beyond - stats.median(image)
    is_empty = beyond < levels.max() - BEYOND_UNDER_PEAK_DB and image.max() < levels.max() - IMAGE_UNDER_PEAK_DB
    return bool(is_empty and cliff > min(max(CLIFF_DB, 2 * further), SURE_CLIFF_DB))


def is_telephone(voice: Signal, resampled: Signal) -> bool:
    """Tell whether the sound ends at about 4 kHz, whatever its sample rate."""
    return voice.rate < TELEPHONE_RATE_HZ or _has_narrow_band(resampled)


def has_bass(narrow: Signal) -> bool:
    """Tell whether the voice shows under the 300 Hz at which a telephone's band begins."""
    starts = np.linspace(0, max(narrow.size - BAND_FRAME, 0), BAND_FRAMES).astype(np.intp)
    frames = frames_at(narrow.samples, starts, BAND_FRAME) * hann(BAND_FRAME)
    levels = decibels(kernels.spectra.powers(frames, BAND_FRAME).mean(0))
    low, middle, high = (round(edge * BAND_FRAME / narrow.rate) for edge in BASS_HZ)
    return bool(levels[low:middle].max() > levels[middle:high].max() - BASS_UNDER_DB)


def top_of_band_hz(voice: Signal, resampled: Signal) -> float:
    """Return the frequency up to which the recording holds sound."""
    if is_telephone(voice, resampled):
        return min(voice.rate, TELEPHONE_RATE_HZ) / 2
    is_upsampled = voice.rate >= FULL_RATE_HZ and has_empty_top(voice)
    return LOWEST_RATE_HZ / 2 if is_upsampled else voice.rate / 2


def has_empty_top(signal: Signal) -> bool:
    """Tell whether the band above 8 kHz is empty. Each frame is asked, since a splice or a click fills the band."""
    frames = frames_at(signal.samples, np.arange(0, signal.samples.size - TOP_FRAME, 4 * TOP_FRAME), TOP_FRAME)
    powers = kernels.spectra.powers(frames * hann(TOP_FRAME), TOP_FRAME)
    lowered_hz = max(LOST_HZ[1] - round(PASSED * signal.rate), 0)
    kept_db, lost_db = (
        decibels(powers[:, low_hz * TOP_FRAME // signal.rate : high_hz * TOP_FRAME // signal.rate].mean(1))
        for low_hz, high_hz in (KEPT_HZ, [hz - lowered_hz for hz in LOST_HZ])
    )
    is_strong = kept_db >= stats.quantile(kept_db, STRONG)
    return stats.median((kept_db - lost_db)[is_strong]) > EMPTY_DB
