"""One patient's headline measures over time."""

import math
import textwrap
from collections.abc import Sequence
from datetime import date

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from voicereport.assessment.assessment import Assessment
from voicereport.findings.finding import codes_of
from voicereport.judging.change import are_comparable, change_of
from voicereport.judging.judge import Judgement, judge, on_scale_of
from voicereport.judging.ranges import Ranges
from voicereport.phrases import ENGLISH, Language, phrase
from voicereport.records.history import date_of
from voicereport.records.identity import parts_of
from voicereport.text import printable
from voicereport.views import notes, wording
from voicereport.views.measure_lines import ends_of
from voicereport.views.pdf.headlines import BAND
from voicereport.views.pdf.paper import A4, GREY
from voicereport.views.plots.drawing import INK, Drawing
from voicereport.views.plots.fonts import lettered

ACROSS = 3  # panels
PANEL_HEIGHT = 1.9  # inches
FRAME_HEIGHT = 1.6  # for the heading and the key
MOST_TICKS = 6
LABEL_LETTERS = 14
KEY = phrase(
    "● a visit, with its 95 % interval where one is known; values are corrected for the room where they can be.  "
    "▲▼ changed since the visit before.  × cannot be compared with the last visit."
)


def draw_course(visits: Sequence[Assessment], ranges: Ranges | None, say: Language = ENGLISH) -> Figure:
    """`visits` are those that have measures, oldest first. The ranges are those that judge the last."""
    last = visits[-1]
    shown = [
        judgement
        for judgement in judge(last, ranges).values()
        if (measure := judgement.measurement.measure).is_headline
        if any(visit.measurement(measure).has_value for visit in visits)
    ]
    rows = max(math.ceil(len(shown) / ACROSS), 1)
    figure = Drawing(figsize=(A4[0], FRAME_HEIGHT + PANEL_HEIGHT * rows), layout="constrained")
    who = wording.person_words(last.person._replace(date=None), say) or wording.subject_of(last.file)
    title = textwrap.fill(say("Course over time: {who}", who=who), 70, max_lines=2)
    figure.suptitle("", weight="bold").set(**lettered(title))
    places, labels = _time_axis(visits)
    for at, judgement in enumerate(shown, 1):
        axes = figure.add_subplot(rows, ACROSS, at)
        _panel(axes, judgement, visits, places, as_measured=bool(ranges and ranges.are_of_measured_values))
        label = ", ".join(filter(None, (say(judgement.measurement.measure.label), judgement.measurement.column.unit)))
        axes.set_title("", size=8.5, loc="left", pad=3).set(**lettered(label))
        _label_time(axes, places, labels)
    doubted = [
        label for label, visit in zip(labels, visits, strict=True) if "other_patient" in codes_of(visit.findings)
    ]
    texts = [
        say("Warning: the visit before {visit} may be another person's.", visit=doubted[0]) if doubted else "",
        say(KEY),
        f"{say('Grey: the reference range.')} {notes.on_ranges(ranges, last.person, say).text}" if ranges else "",
        say(wording.DISCLAIMER),
    ]
    lines = [line for text in texts for line in textwrap.wrap(text, 160, max_lines=5)]
    figure.supxlabel("", size=6, color=GREY, x=0.02, ha="left").set(**lettered("\n".join(lines)))
    return figure


def _time_axis(visits: Sequence[Assessment]) -> tuple[list[float], list[str]]:
    """To scale if every visit has a date, and else evenly."""
    days = list(map(date_of, visits))
    labels = [
        printable(day or visit.person.date or "/".join(parts_of(visit.file)[-2:]))[-LABEL_LETTERS:]
        for day, visit in zip(days, visits, strict=True)
    ]
    if all(days) and len(set(days)) == len(days):
        return [date.fromisoformat(day or "").toordinal() for day in days], labels
    return list(range(len(visits))), labels


def _label_time(axes: Axes, places: list[float], labels: list[str]) -> None:
    """A label that would run into the one after it is left out."""
    span = places[-1] - places[0]
    ticks = [len(places) - 1]
    for at in reversed(range(len(places))):
        if places[ticks[-1]] - places[at] >= span / MOST_TICKS:
            ticks.append(at)
    axes.set_xticks([places[at] for at in ticks], [""] * len(ticks))
    style = lettered("".join(labels[at] for at in ticks))
    del style["text"]
    axes.set_xticklabels([lettered(labels[at])["text"] for at in ticks], rotation=35, ha="right", **style)
    axes.set_xlim(places[0] - 0.08 * span, places[-1] + 0.08 * span)
    axes.tick_params(labelsize=6, pad=1.5)


def _panel(
    axes: Axes, judgement: Judgement, visits: Sequence[Assessment], places: list[float], *, as_measured: bool
) -> None:
    measure = judgement.measurement.measure
    last = next(visit for visit in reversed(visits) if visit.measurement(measure).has_value)
    estimates = np.array([on_scale_of(last, measure, visit, as_measured=as_measured) for visit in visits])
    values, times = estimates[:, 0], np.array(places)
    are_alike = np.array([are_comparable(measure, visit, last) for visit in visits]) & np.isfinite(values)
    axes.plot(times[are_alike], values[are_alike], color=INK, linewidth=0.8)
    for at in np.flatnonzero(np.isfinite(values)).tolist():
        change = change_of(measure, visits[at - 1], visits[at]) if at else None
        marker = {"higher": "^", "lower": "v"}.get(change or "", "o") if are_alike[at] else "x"
        axes.plot(times[at], values[at], marker, color=INK, markersize=4 if marker == "o" else 6.5)
        axes.plot([times[at]] * 2, estimates[at, 1:], color=INK, linewidth=0.6, marker="_", markersize=4)
    if ends := ends_of(judgement.measurement.column, judgement.range, estimates.ravel().tolist()):
        axes.set_ylim(*ends)
        if judgement.range:
            low, high = judgement.range.bounds
            axes.axhspan(max(low, ends[0]), min(high, ends[1]), color=BAND, linewidth=0, zorder=0)
    axes.spines[["top", "right"]].set_visible(False)
