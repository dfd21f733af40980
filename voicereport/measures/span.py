"""The part of a recording that the measures cover."""

from voicereport.model import Recording, Span


def analysed_span(recording: Recording) -> Span:
    return Span(0, recording.length_s)
