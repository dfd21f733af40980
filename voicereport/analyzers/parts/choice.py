"""Which parts a report measures, and how much of the recording goes with them."""

from collections.abc import Callable, Iterable, Sequence

from voicereport.model import Part, Span

PAUSE_S = 1.0  # on each side, where the background and hum are measured
RINGING_S = 0.1  # of a pause belongs to the neighbouring sound
TOUCHING_S = 0.1  # a sound this near to a held one belongs to it, as the flute-like top of a glide does,
LONGEST_TOUCHING_S = 1.0  # unless it is speech and longer than this

_PREFERRED: tuple[Callable[[Part], bool], ...] = (
    lambda part: part.kind == "vowel" and part.vowel == "a",
    lambda part: part.kind == "vowel",
    lambda part: part.kind == "speech",
    lambda part: part.kind == "glide",
    lambda part: True,
)


def chosen(parts: Sequence[Part]) -> list[Part]:
    """Return the longest [a], else the longest vowel, else all the speech, else the longest glide or other sound."""
    for is_wanted in _PREFERRED:
        if found := [part for part in parts if is_wanted(part)]:
            return found if found[0].kind == "speech" else [max(found, key=lambda part: part.span.length_s)]
    return []


def extent_of(parts: Sequence[Part]) -> Span:
    return Span(parts[0].span.start_s, parts[-1].span.end_s)


def with_pauses(span: Span, parts: Sequence[Part], length_s: float) -> Span:
    """The span and the quiet on both sides of it, up to the next of the `parts`."""
    before = [part.span.end_s for part in parts if part.span.end_s <= span.start_s]
    after = [part.span.start_s for part in parts if part.span.start_s >= span.end_s]
    starts = [min(end_s + RINGING_S, (end_s + span.start_s) / 2) for end_s in before]
    ends = [max(start_s - RINGING_S, (start_s + span.end_s) / 2) for start_s in after]
    return Span(max(0, span.start_s - PAUSE_S, *starts), min(length_s, span.end_s + PAUSE_S, *ends))


def touching(parts: Iterable[Part]) -> list[list[Part]]:
    """Runs of parts with no real pause between them. Speech joins only if it is brief, as a failing vowel may seem."""
    groups: list[list[Part]] = []
    for part in parts:
        if part.kind != "speech" or part.span.length_s <= LONGEST_TOUCHING_S:
            if not groups or part.span.start_s - groups[-1][-1].span.end_s > TOUCHING_S:
                groups.append([])
            groups[-1].append(part)
    return groups
