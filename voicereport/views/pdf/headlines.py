"""A sheet's headline measures: each a point with its interval, on its reference band, beside the earlier visits."""

import math

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from voicereport.views.measure_lines import Ends, MeasureLine, Scale
from voicereport.views.pdf.paper import GREY, LEFT, LINE, Paper
from voicereport.views.plots.drawing import FAINT, INK
from voicereport.views.wording import CORRECTED

ROW = 0.0235  # of the page's height
# Positions across the page.
VALUE = 0.275
SCALE = 0.315
WORDS = 0.735
COURSE_WIDTH = 0.115
BAND = "0.82"  # a grey


def draw_headlines(paper: Paper) -> None:
    sheet, say = paper.sheet, paper.say
    has_course = len(sheet.earlier) > 1
    end = WORDS - 0.02 - has_course * (COURSE_WIDTH + 0.02)
    for line in [*filter(None, [sheet.severity]), *sheet.headlines]:
        middle = paper.top - 0.3 * ROW
        _numbers(paper, line, middle)
        if ends := line.scale.ends:
            _scale(paper.figure.add_axes((SCALE, middle - 0.2 * ROW, end - SCALE, 0.45 * ROW)), line.scale, ends)
        if ends := line.scale.course_ends:
            _course(
                paper.figure.add_axes((end + 0.02, middle - 0.45 * ROW, COURSE_WIDTH, 0.85 * ROW)), line.scale, ends
            )
        paper.top -= ROW
    paper.top -= LINE / 4
    if others := "; ".join(line.label for line in sheet.also_outside):
        paper.line(say("Also outside the reference range: {measures}.", measures=others)[:150], 6.5, weight="bold")
    if sheet.headlines:
        paper.line(_key(paper), 6, color=GREY)
    if any(line.measured for line in sheet.headlines):
        lead = say("Where a measured value is named, the large one is corrected.")
        paper.line(f"{lead} {say(CORRECTED)}", 6, color=GREY)


def _key(paper: Paper) -> str:
    sheet, say = paper.sheet, paper.say
    parts = {
        say("● now, with its 95 % interval where one is known"): True,
        say("grey: the reference range"): sheet.ranged is not None,
        say("○ the visit before"): bool(sheet.earlier),
        say("right: all visits, in order"): len(sheet.earlier) > 1,
        say("? doubtful: see the warnings"): any(line.is_doubtful for line in sheet.headlines),
    }
    return "     ".join(part for part, is_drawn in parts.items() if is_drawn)


def _numbers(paper: Paper, line: MeasureLine, y: float) -> None:
    paper.write(LEFT, y + 0.15 * ROW * bool(line.measured), line.label, 8.5, va="center")
    if line.measured:
        measured = paper.say("measured {value}", value=line.measured)
        paper.write(LEFT, y - 0.3 * ROW, measured, 5.5, va="center", color=GREY)
    paper.write(VALUE, y, line.marked_value, 9.5, va="center", ha="right", weight="bold")
    paper.write(VALUE + 0.005, y, line.unit, va="center")
    words = [(line.verdict, line.is_outside), *([(line.change.text, line.change.is_marked)] if line.change else [])]
    words = [(text, is_bold) for text, is_bold in words if text]
    for at, (text, is_bold) in enumerate(words):
        height = y + 0.4 * ROW * ((len(words) - 1) / 2 - at)
        paper.write(WORDS, height, text[:44], 6.5, va="center", weight="bold" if is_bold else "normal")


def _scale(axes: Axes, scale: Scale, ends: Ends) -> None:
    before = scale.earlier[-1] if scale.earlier else math.nan
    low, high = ends
    if scale.band:
        axes.axvspan(max(scale.band[0], low), min(scale.band[1], high), color=BAND, linewidth=0)
    axes.plot(scale.interval, [0, 0], color=INK, linewidth=1, marker="|", markersize=4)
    axes.plot(before, 0, "o", color="white", markeredgecolor=INK, markersize=6.5, clip_on=False)
    axes.plot(scale.value, 0, "o", color=INK, markersize=4.5, clip_on=False)
    axes.set(xlim=(low, high), ylim=(-1, 1), yticks=[])
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.tick_params(length=1.5, color=FAINT, labelcolor=GREY)
    axes.spines[["top", "left", "right"]].set_visible(False)
    axes.spines["bottom"].set_color(FAINT)


def _course(axes: Axes, scale: Scale, ends: Ends) -> None:
    values = [*scale.earlier, scale.value]
    low, high = ends
    if scale.band:
        axes.axhspan(max(scale.band[0], low), min(scale.band[1], high), color=BAND, linewidth=0)
    axes.plot(values, "o-", color=INK, markerfacecolor="white", markersize=2.5, linewidth=0.6, markeredgewidth=0.6)
    axes.plot(len(values) - 1, scale.value, "o", color=INK, markersize=2.5)
    axes.set(xlim=(-0.4, len(values) - 0.6), ylim=(low, high), xticks=[], yticks=[])
    axes.spines[:].set(color=FAINT, linewidth=0.4)
