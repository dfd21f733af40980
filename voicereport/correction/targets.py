"""The measures that are corrected, and the columns of their estimates."""

from typing import NamedTuple

from voicereport.columns import Column


class Target(NamedTuple):
    plain: str  # its column as measured; a visit puts `vowel_` before those of the vowel
    stem: str
    unit: str  # as the columns' names end
    label: str
    decimals: int
    is_ratio: bool = False  # a recording multiplies it, and adds to the others

    @property
    def names(self) -> tuple[str, str, str]:
        """The columns of the estimate, and of the ends of its interval."""
        stem = f"{self.stem}_close"
        return f"{stem}{self.unit}", f"{stem}_low{self.unit}", f"{stem}_high{self.unit}"

    @property
    def columns(self) -> tuple[Column, ...]:
        estimate, low, high = self.names
        meaning = f"{self.label} as a close microphone in a quiet room would have given it."
        return (
            Column(estimate, f"{self.label}, corrected", meaning, self.decimals),
            Column(low, "  at least", "The lower end of its 95 % interval.", self.decimals),
            Column(high, "  at most", "The upper end.", self.decimals),
        )


AVQI = Target("avqi", "avqi", "", "AVQI", 2)
OLDER_AVQI = AVQI._replace(label="AVQI 02.03")
ABI = Target("abi", "abi", "", "ABI", 2)
SPEECH_CPPS = Target("speech_cpps_db", "speech_cpps", "_db", "Speech CPPS", 1)
CPPS = Target("cpps_span_db", "cpps", "_db", "CPPS", 1)
HNR = Target("hnr_db", "hnr", "_db", "HNR", 1)
SHIMMER = Target("shimmer_local_pct", "shimmer", "_pct", "Shimmer", 2, is_ratio=True)

OF_INDICES = (AVQI, OLDER_AVQI, ABI)
OF_SPEECH = (SPEECH_CPPS,)
OF_VOWEL = (CPPS, HNR, SHIMMER)
TARGETS = (*OF_INDICES, *OF_SPEECH, *OF_VOWEL)  # in the order of the model's outputs
