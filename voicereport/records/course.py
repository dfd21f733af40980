"""One patient's cases in a run, and their visits from before it."""

from collections.abc import Sequence
from typing import NamedTuple

from voicereport.assessment.assessment import Assessment
from voicereport.assessment.person import Case
from voicereport.findings.finding import Finding


class Past(NamedTuple):
    """What stored tables hold of a patient."""

    visits: Sequence[Assessment] = ()  # oldest first
    findings: Sequence[Finding] = ()  # on how sure that is


class Course(NamedTuple):
    dated: Sequence[Case]  # in order of time
    undated: Sequence[Case] = ()  # these have no place among the others
    past: Past = Past()

    @property
    def cases(self) -> list[Case]:
        return [*self.dated, *self.undated]

    def earlier(self, case: Case, assessed: Sequence[Assessment]) -> list[Assessment]:
        """`assessed` are the visits of this run that come before the case."""
        if case in self.undated or not (self.past.visits or assessed):
            return []
        from voicereport.records.history import date_of, in_time_order

        today = date_of(case)
        stored = [visit for visit in self.past.visits if not (today and (date_of(visit) or "") > today)]
        return in_time_order([*stored, *assessed])

    def history(self, assessed: Sequence[Assessment]) -> list[Assessment]:
        from voicereport.records.history import in_time_order

        return in_time_order([*self.past.visits, *assessed])

    def with_doubts(self, case: Case, earlier: Sequence[Assessment]) -> Case:
        """Return the case with what is unsure about its past. With earlier visits, no table need have it."""
        doubts = [doubt for doubt in self.past.findings if doubt.code != "no_match" or not earlier]
        return case._replace(findings=(*case.findings, *doubts))
