"""The table of many recordings: one line each, printed as it comes, then a key to the marks and flags that occurred."""

from collections import Counter
from collections.abc import Sequence

from rich.cells import cell_len
from rich.table import Table
from rich.text import Text

from voicereport.columns import Column, Result
from voicereport.findings.table import RULES
from voicereport.output.sink import Sink
from voicereport.output.writer import TableShape
from voicereport.text import printable
from voicereport.views.assessed import Assessed
from voicereport.views.summary_line import SummaryLine
from voicereport.views.terminal.tables import TableWriter, tail_of
from voicereport.views.wording import shared_folder, subject_of

# The first that holds follows a value.
MARKS = {"*": "Outside the reference range.", "?": "Doubtful; the flags say why."}
CORRECTED = "The line shows estimates for a close microphone in a quiet room. A CSV has the measured values too."
CHANGED = "A measure has changed since the patient's last visit. A CSV says which, and by how much."
SEGMENT_ROOM = 14  # characters, for a label that is not known yet
LEAST_NAME = 8
LEAST_FLAGS = 11  # a short word, and a count of the rest
AMPLE_FLAGS = 16  # nearly any word, and that count


class SummaryTable(TableWriter):
    shows = "line"

    def __init__(
        self, sink: Sink, shape: TableShape, names: Sequence[str], footnote: str, *, is_segmented: bool
    ) -> None:
        """`names` are those of the inputs. The `footnote` is on the reference ranges."""
        super().__init__(sink, shape)
        self.shown = [column for column in self.columns if column.heading]
        self.widths = [_width_of(column) for column in self.shown]
        self.folder = shared_folder(names)
        longest = max(cell_len(printable(name.removeprefix(self.folder))) for name in names)
        longest += SEGMENT_ROOM * is_segmented
        room = self.console.width - sum(self.widths) - len(self.widths) - 2
        if room - longest - AMPLE_FLAGS >= len(self.widths):  # a gap after each mark, where there is room
            self.widths, room = [width + 1 for width in self.widths], room - len(self.widths)
        self.name_width = max(LEAST_NAME, min(longest, room - LEAST_FLAGS))
        self.flags_width = max(LEAST_FLAGS, room - self.name_width)
        self.counts: Counter[str] = Counter()
        self.notes: dict[str, None] = {}
        self.marks: set[str] = set()
        self.footnote = footnote
        self.started = False

    def write(self, results: list[Result]) -> None:
        if not self.started:
            self.started = True
            self.show(
                *([Text(printable(f"In {self.folder}"), "dim")] if self.folder else []),
                self._line("File", [f"{column.heading} " for column in self.shown], "Flags", "bold"),
                self._line("", [f"{column.unit} " for column in self.shown], "", "dim"),
            )
        self.show(*(self._text_of(result.line) for result in results if isinstance(result, Assessed) and result.line))

    def finish(self) -> None:
        key = Table.grid(padding=(0, 1))
        key.add_column(style="yellow")
        key.add_column(justify="right")
        for mark in (mark for mark in MARKS if mark in self.marks):
            key.add_row(mark, "", MARKS[mark])
        if "outside" in self.marks:
            key.add_row("outside", "", "A measure that is not shown is outside the reference range.")
        if "changed" in self.marks:
            key.add_row("changed", "", CHANGED)
        if "corrected" in self.marks:
            key.add_row("corrected", "", CORRECTED)
        for word, count in self.counts.most_common():
            key.add_row(word, f"{count}×", RULES[word].message)
        if key.rows:
            self.show("", key)
        if self.started and (notes := [*self.notes, *filter(None, [self.footnote])]):
            self.show("", *(Text(note, "dim") for note in notes))

    def _text_of(self, line: SummaryLine) -> Text:
        name = subject_of(line.file.removeprefix(self.folder), line.segment)
        if line.error:
            return self._line(name, [], f"error: {line.error.removeprefix(f'{printable(line.file)}: ')}", "red")
        self.counts.update(line.codes)
        self.notes |= dict.fromkeys(line.notes)
        marks = ["*" if cell.is_outside else "?" if cell.is_doubtful else " " for cell in line.cells]
        signs = {
            "changed": line.has_changed,
            "outside": line.is_outside and "*" not in marks,
            "corrected": any(cell.is_corrected for cell in line.cells),
        }
        words = [word for word, holds in signs.items() if holds]
        self.marks.update(marks, words)
        cells = [cell.text + mark for cell, mark in zip(line.cells, marks, strict=True)]
        return self._line(name, cells, "", "").append(self._fitted(words + line.codes), "yellow")

    def _fitted(self, words: list[str]) -> str:
        for kept in range(len(words), 0, -1):
            text = " ".join(words[:kept]) + (f" +{len(words) - kept}" if kept < len(words) else "")
            if len(text) <= self.flags_width:
                return text
        more = f" +{len(words) - 1}" if len(words) > 1 else ""
        return f"{words[0][: self.flags_width - len(more) - 1]}…{more}" if words else ""

    def _line(self, name: str, cells: list[str], last: str, style: str) -> Text:
        name = tail_of(name, self.name_width)
        numbers = "".join(f"{cell:>{width + 1}}" for cell, width in zip(cells, self.widths, strict=False))
        return Text(f"{name}{' ' * (self.name_width - cell_len(name))} {numbers} {last}", style)


def _width_of(column: Column) -> int:
    """Return the column's width, with room for a mark, which takes the place of the gap after it."""
    in_hz = 3 if column.decimals else 4  # a pitch has a decimal, and a formant has none
    whole = in_hz if column.unit == "Hz" else 2 if column.decimals else 1
    return max(len(column.heading), whole + (column.decimals + 1 if column.decimals else 0))
