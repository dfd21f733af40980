"""The work on one patient: their visits in order of time, each held against those before it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce

from voicereport.analysis.analysis import Spread
from voicereport.audio.sources import Source
from voicereport.batch.job import failure, reason_for
from voicereport.columns import Column, Result, Row, as_stored
from voicereport.flags import flags_of, with_flag
from voicereport.model import Flag
from voicereport.records.charts import Chart
from voicereport.records.history import has_measures
from voicereport.records.layout import Appointment
from voicereport.visits.finished import VISIT_HASH, Finished, visit_hash
from voicereport.visits.pooled import SeveralVisits
from voicereport.visits.visit import VisitJob


@dataclass(frozen=True)
class ClinicJob:
    """Its sources are the first visits of the charts. No failure gets past it."""

    job: VisitJob
    charts: Mapping[str, Chart]
    columns: Sequence[Column]
    finished: Finished = field(default_factory=Finished)
    draw_course: Callable[[str, list[Row]], list[Flag]] | None = None  # of a chart by its key; a flag if it fails

    @property
    def stamp(self) -> Row:
        return self.job.stamp

    def __call__(self, source: Source, spread: Spread = map) -> Iterator[Result]:
        chart = self.charts[source.path]
        measured = list[Row]()
        has_news = False
        for visit in chart.every:
            earlier = chart.earlier(visit, measured)
            inputs = visit_hash(visit, earlier, self.stamp, self.job.selection.textgrids)
            row = self._kept(visit, inputs)
            if row is None:
                unmatched = [each for each in chart.past.flags if each.word != "no_match" or not earlier]
                visit = visit._replace(flags=(*visit.flags, *unmatched))
                row = self._measured(visit, earlier, spread) | {VISIT_HASH.name: inputs}
                has_news = True
            if has_measures(row):
                # As a later run would read it, so that going on with a table gives the bytes of a fresh one.
                measured.append(as_stored(row, self.columns))
            if self.draw_course and has_news and chart.visits and visit.path == chart.visits[-1].path:
                row = self._with_course(row, source.path, chart.history(measured))
            yield Result(row)

    def failed(self, source: Source, reason: str) -> list[Result]:
        chart = self.charts[source.path]
        return [Result(self.finished.row_of(visit.path) or self._failure(visit, reason)) for visit in chart.every]

    def _kept(self, visit: Appointment, inputs: str) -> Row | None:
        """What failed is tried again."""
        row = self.finished.row_of(visit.path)
        if row is None or visit.path in self.finished.gone:
            return row
        is_whole = row["status"] != "error" and "no_plot" not in flags_of(row)
        return row if is_whole and row[VISIT_HASH.name] == inputs else None

    def _measured(self, visit: Appointment, earlier: list[Row], spread: Spread) -> Row:
        try:
            return self.job.measured(visit, earlier, spread).row
        except SeveralVisits as error:
            return self._failure(visit, str(error)) | {"flags": "several_visits"}
        except Exception as error:
            return self._failure(visit, reason_for(error))

    def _failure(self, visit: Appointment, reason: str) -> Row:
        return failure(Source(visit.path), reason) | visit.row | self.stamp

    def _with_course(self, row: Row, key: str, history: list[Row]) -> Row:
        assert self.draw_course
        flags = self.draw_course(key, history) if len(history) > 1 else []
        return reduce(with_flag, flags, row) | ({"status": "error"} if row["status"] == "error" else {})
