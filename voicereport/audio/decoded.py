"""What every decoder returns, and the limits that it checks before it allocates."""

from typing import NamedTuple

from voicereport.audio.on_disk import Store
from voicereport.errors import InputError
from voicereport.model import Samples, Span

LOWEST_RATE_HZ = 4000  # half a telephone's; less holds no voice to measure
HIGHEST_RATE_HZ = 768_000  # the highest that converters offer
MOST_CHANNELS = 64  # more is a damaged header
LONGEST_S = 6 * 3600
MOST_SAMPLES = 1_000_000_000  # over all channels; to an hour, if they are read from the file itself
LARGEST_SAMPLE = 1e12  # beyond any integer scale that a float file may have kept


class Decoded(NamedTuple):
    samples: Store  # one column to a channel
    rate: int
    truncated: bool = False
    lossy_codec: str = ""
    gaps: tuple[Span, ...] = ()  # where sound was lost, and silence keeps the time axis
    track: str = ""  # which of several was read


def check_samples(samples: Samples) -> Samples:
    if not samples.size:
        raise InputError("holds no samples")
    if not max(-float(samples.min()), float(samples.max())) < LARGEST_SAMPLE:
        raise InputError("holds samples that are NaN, infinite or absurdly large")
    return samples


def check_limits(*, rate: int, channels: int, frames: int, stays_in_file: bool = False) -> None:
    if not LOWEST_RATE_HZ <= rate <= HIGHEST_RATE_HZ:
        raise InputError(
            f"a sample rate of {rate} Hz is outside the limits of {LOWEST_RATE_HZ} to {HIGHEST_RATE_HZ} Hz"
        )
    if not 1 <= channels <= MOST_CHANNELS:
        raise InputError(f"{channels} channels are outside the limits of 1 to {MOST_CHANNELS}")
    if frames > LONGEST_S * rate:
        raise InputError(f"{frames / rate / 3600:.1f} hours are over the limit of {LONGEST_S // 3600}; split the file")
    if (min(frames, 3600 * rate) if stays_in_file else frames) * channels > MOST_SAMPLES:
        raise InputError(f"{frames * channels:,} samples are over the limit of {MOST_SAMPLES:,}; split the file")
