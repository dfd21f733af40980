"""An Excel workbook: numbers as numbers, text never as a formula, and a second sheet that explains them."""

import io
from collections.abc import Callable
from datetime import datetime

import xlsxwriter

from voicereport.columns import Column, Result, Value, defined
from voicereport.errors import ConfigError
from voicereport.output.sink import OutputError, Sink
from voicereport.output.writer import TableShape, Writer, one_line

MOST_ROWS = 1 << 20  # Excel's, with the header
TOO_MANY = f"a workbook holds {MOST_ROWS:,} rows"
LEAST_WIDTH = 9  # characters, for a number
TEXT_WIDTH = 24  # for text
MEANING_WIDTH = 100  # for a definition
UNDATED = datetime(2000, 1, 1)  # so that the same results give the same bytes


class WorkbookWriter(Writer):
    """A workbook cannot grow row by row, so the file is written at the end, or after an interruption."""

    def __init__(self, sink: Sink, shape: TableShape) -> None:
        super().__init__(sink, shape)
        self.results: list[Result] = []
        self.rows, self.is_started = 1, False

    def expect(self, least_rows: Callable[[], int]) -> None:
        if (count := least_rows()) >= MOST_ROWS:
            raise ConfigError(f"{TOO_MANY}, and these recordings give at least {count:,}; use CSV")

    def write(self, results: list[Result]) -> None:
        if not self.shape.series:
            results = [Result(row) for row in self.rows_of(results)]
        self.rows += (
            sum(len(result.series) for result in results if result.series is not None)
            if self.shape.series
            else len(results)
        )
        if self.rows > MOST_ROWS:
            self.is_started = False
            raise OutputError(f"{TOO_MANY}, and {results[0].row['file']} goes past that; none was written. Use CSV")
        self.results += results
        self.is_started = True

    def finish(self) -> None:
        if not self.is_started:  # a run that gave nothing destroys nothing
            return
        held = io.BytesIO()
        with xlsxwriter.Workbook(held, {"in_memory": True}) as book:
            book.set_properties({"created": UNDATED})
            self._add_results(book)
            self._add_about(book)
        self.sink.write(held.getvalue())

    def _add_results(self, book: xlsxwriter.Workbook) -> None:
        sheet = book.add_worksheet("Results")
        columns = [*self.columns, *self.shape.series]
        sheet.freeze_panes(1, 1)
        sheet.write_row(0, 0, [column.name for column in columns], book.add_format({"bold": True}))
        for at, column in enumerate(columns):
            shown = None if column.decimals is None else book.add_format({"num_format": f"{0:.{column.decimals}f}"})
            sheet.set_column(at, at, max(len(column.name) + 2, LEAST_WIDTH if shown else TEXT_WIDTH), shown)
        line = 0
        for result in self.results:
            row, series = result.row, result.series
            leading = [row.get(column.name) for column in self.columns]
            for numbers in ([] if series is None else series.tolist()) if self.shape.series else [[]]:
                line += 1
                for at, (column, value) in enumerate(zip(columns, leading + numbers, strict=True)):
                    _write_cell(sheet, line, at, column, defined(value))

    def _add_about(self, book: xlsxwriter.Workbook) -> None:
        sheet = book.add_worksheet("About")
        bold = book.add_format({"bold": True})
        meanings = [(column.name, column.definition) for column in (*self.columns, *self.shape.series)]
        sheet.set_column(0, 0, max(len(name) for name, _ in (*meanings, *self.shape.settings)) + 2)
        sheet.set_column(1, 1, MEANING_WIDTH)
        line = 0
        for heading, pairs in ((("column", "meaning"), meanings), (("setting", "value"), self.shape.settings)):
            for at, pair in enumerate([heading, *pairs] if pairs else []):
                for side, text in enumerate(pair):
                    sheet.write_string(line + at, side, text, None if at else bold)
            line += len(pairs) + 2


def _write_cell(sheet: xlsxwriter.worksheet.Worksheet, line: int, at: int, column: Column, value: Value) -> None:
    if isinstance(value, str):
        sheet.write_string(line, at, one_line(column, value))
    elif isinstance(value, bool):
        sheet.write_boolean(line, at, value)
    elif value is not None:
        sheet.write_number(line, at, round(value, column.stored_decimals) + 0.0)
