"""One A4 page, filled from the top: who and when, the warnings, the headline measures, plots, and the small print."""

import textwrap
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import GridSpec
from rich.cells import chop_cells

from voicereport.views.plots.drawing import Drawing
from voicereport.views.plots.fonts import lettered
from voicereport.views.sheet import Sheet
from voicereport.views.value_groups import side_by_side

A4 = (8.27, 11.69)  # inches
LEFT = 0.08  # of the page's width
RIGHT = 0.95
TOP = 0.968  # of the page's height
BOTTOM = 0.028
LINE = 0.0118  # for text of 7.5 points
SMALL_LINE = 0.0088  # and of 6
GREY = "0.25"  # of the small print
TITLE_LETTERS = 56  # to a line
LETTERS = 112
SMALL_LETTERS = 160
MOST_WARNING_LINES = 9
LEAST_PLOTS = 0.23  # of the page's height
SIDES = 4  # of the small print's numbers


class Paper:
    """What is still free lies between `bottom` and `top`."""

    def __init__(self, sheet: Sheet) -> None:
        self.figure = Drawing(figsize=A4)
        self.sheet = sheet
        self.say = sheet.say
        self.top, self.bottom = TOP, BOTTOM

    def write(self, x: float, y: float, text: str, size: float = 7.5, **style: Any) -> None:
        self.figure.text(x, y, "", size=size, va="top").set(**style | lettered(text))

    def line(self, text: str, size: float = 7.5, **style: Any) -> None:
        self.write(LEFT, self.top, text, size, **style)
        self.top -= LINE * size / 7.5

    def heading(self) -> None:
        sheet = self.sheet
        lines = chop_cells(sheet.title, TITLE_LETTERS)
        for line in lines if len(lines) <= 2 else [lines[0], lines[1][:-1] + "…"]:
            self.line(line, 13, weight="bold")
        about = chop_cells(sheet.subject if sheet.title == sheet.kind else f"{sheet.kind}: {sheet.subject}", LETTERS)
        about = about if len(about) <= 2 else ["…" + about[-2][1:], about[-1]]
        about += chop_cells(sheet.patient, LETTERS)[:1] if sheet.title != sheet.patient else []
        for line in about + [line for text in sheet.about for line in textwrap.wrap(text, 125, max_lines=3)]:
            self.line(line)
        self.top -= LINE / 2
        notices = self._notice_lines(is_brief=False)
        for line, is_grave in notices if len(notices) <= MOST_WARNING_LINES else self._notice_lines(is_brief=True):
            self.line(line, weight="bold" if is_grave else "normal")
        if sheet.all_clear:
            self.line(sheet.all_clear)
        self.top -= LINE

    def _notice_lines(self, *, is_brief: bool) -> list[tuple[str, bool]]:
        """Return each line, and whether it is grave. In brief, the notices of one label run on."""
        paragraphs = [(notice.label, notice.text, notice.is_grave) for notice in self.sheet.notices]
        if is_brief:
            paragraphs = [
                (
                    label,
                    " ".join(dict.fromkeys(each.brief for each in self.sheet.notices if each.label == label)),
                    is_grave,
                )
                for label, is_grave in {label: is_grave for label, _, is_grave in paragraphs}.items()
            ]
        return [
            (line, is_grave)
            for label, text, is_grave in paragraphs
            for line in textwrap.wrap(f"{label}: {text}", LETTERS - 4, subsequent_indent="    ")
        ]

    def small_print(self) -> None:
        """The footnotes, and every value if that leaves room for the plots."""
        notes = self.sheet.footnotes
        for line in reversed([line for note in notes for line in textwrap.wrap(note, SMALL_LETTERS, max_lines=5)]):
            self.bottom += SMALL_LINE
            self.write(LEFT, self.bottom, line, 6, color=GREY)
        sides = side_by_side(self.sheet.values, SIDES)
        height = SMALL_LINE * max(sum(len(group.lines) + 1.4 for group in side) for side in sides)
        if self.top - self.bottom - height < LEAST_PLOTS:
            self.bottom += SMALL_LINE
            self.write(
                LEFT, self.bottom, self.say("The other values are in the table; this page has no room for them."), 6
            )
            return
        self.bottom += height
        if self.sheet.corrections:
            self.write(
                LEFT, self.bottom + 1.9 * SMALL_LINE, self.say("As measured, with no correction:"), 6, color=GREY
            )
        width = (RIGHT - LEFT + 0.015) / SIDES
        for at, side in enumerate(sides):
            x = LEFT + at * width
            y = self.bottom + SMALL_LINE / 2
            for title, lines in side:
                self.write(x, y, title, 6, weight="bold", color=GREY)
                for label, value, unit, _ in lines:
                    y -= SMALL_LINE
                    self.write(x, y, label, 6, color=GREY)
                    self.write(x + width - 0.035, y, value, 6, ha="right", color=GREY)
                    self.write(x + width - 0.032, y, unit, 6, color=GREY)
                y -= 1.4 * SMALL_LINE
        self.bottom += SMALL_LINE

    def grid(self, rows: int, columns: int, **shape: Any) -> GridSpec:
        """Return a grid for plots, in all that is free."""
        top = self.top - 1.5 * LINE
        bottom = self.bottom + 3.5 * LINE
        return self.figure.add_gridspec(rows, columns, left=LEFT + 0.03, right=RIGHT, top=top, bottom=bottom, **shape)

    def caption(self, axes: Axes, text: str) -> None:
        axes.set_title("", size=7, loc="left", pad=3).set(**lettered(text))

    def finished(self) -> Figure:
        for axes in self.figure.axes:
            axes.tick_params(labelsize=6, pad=1.5)
            for text in (axes.xaxis.label, axes.yaxis.label):
                text.set(fontsize=6.5, **lettered(text.get_text()))
            axes.xaxis.labelpad = axes.yaxis.labelpad = 2
        return self.figure
