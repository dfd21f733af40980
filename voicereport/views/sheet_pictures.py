"""What the plots of a sheet show. Each is worked out when a layout first asks for it."""

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

from voicereport.analysis.analysis import Analysis, attempt
from voicereport.columns import Value
from voicereport.model import Floats
from voicereport.phrases import Phrase, phrase
from voicereport.views.plots import pictures
from voicereport.views.plots.pictures import RangeProfile

if TYPE_CHECKING:
    from voicereport.tasks.visit import Visit

Tracks: TypeAlias = "Analysis | Visit"  # what a report or a visit was measured on


class Pictures:
    def __init__(self, tracks: Tracks, values: Mapping[str, Value]) -> None:
        self.tracks = tracks
        self._values = values

    @cached_property
    def sound(self) -> tuple[Analysis, Phrase]:
        """The sound whose spectrogram is shown, with its caption."""
        if isinstance(self.tracks, Analysis):
            if self.tracks.sample is self.tracks:
                return self.tracks, phrase("The analysed part lies between the dashed lines")
            return self.tracks.sample, phrase("A sample of the analysed part")
        if take := self.tracks.longest_vowel:
            return take.excerpt.sample, phrase("The longest take of the vowel")
        if speech := self.tracks.sounds.speech:
            return max(speech, key=lambda take: take.length_s).excerpt.sample, phrase("The speech")
        return self.tracks.sounds.recordings[0].whole.sample, phrase("The first recording")

    @cached_property
    def mean_egg_cycle(self) -> Floats | None:
        if not isinstance(self.tracks, Analysis) and not self.tracks.sounds.vowels:
            return None
        analysis = self.sound[0]
        return attempt(lambda: pictures.mean_egg_cycle(analysis.contacts, analysis.span))

    @cached_property
    def range_profile(self) -> RangeProfile | None:
        return None if isinstance(self.tracks, Analysis) else pictures.range_profile_of(self.tracks)

    @cached_property
    def vowel_points(self) -> dict[str, tuple[float, float]]:
        """F1 and F2 of each vowel, if there are several to make a chart of."""
        if isinstance(self.tracks, Analysis):
            return {}
        from voicereport.tasks.vowel_formants import vowel_points

        points = vowel_points(self._values)
        return points if len(points) > 1 else {}

    def is_withheld(self, column: str) -> bool:
        """Tell whether a value was asked for and not given. Its contour would then only mislead."""
        return column in self._values and self._values[column] is None
