"""From a case's files to its assessments. There is a kind for `report` here, and those for visits lie beside it."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, ClassVar, Literal, TypeVar

from msgspec import Struct
from msgspec.structs import replace

from voicereport.analysis.analysis import Analysis, Spread
from voicereport.analysis.uncut import reported
from voicereport.analyzers.span import SpanSettings
from voicereport.assessment.assessment import Assessment, judged_columns
from voicereport.assessment.judged_measures import JUDGED_MEASURES, JudgedMeasure
from voicereport.assessment.person import Case
from voicereport.assessment.provenance import Provenance
from voicereport.assessment.reports import assess_report, finds_parts, report_groups, require_microphone_methods
from voicereport.assessment.revisions import CORRECTION, stages_of
from voicereport.audio.load import Selection
from voicereport.audio.sources import Source
from voicereport.batch.recordings import Analysing
from voicereport.columns import Group
from voicereport.correction.corrected import Corrected
from voicereport.errors import ConfigError
from voicereport.pipeline.pipeline import Pipeline

if TYPE_CHECKING:
    from voicereport.views.sheet_pictures import Tracks

R = TypeVar("R")
Finish = Callable[[Assessment, "Tracks | None"], R]  # is called where the tracks still are, which may be in a worker
Failed = Callable[[Exception, str], R]  # is given the error and the segment


class Assessor(Struct, frozen=True, dict=True):
    kind: ClassVar[Literal["report", "visit", "indices"]]
    pipeline: Pipeline
    selection: Selection
    loaded_with: tuple[tuple[str, object], ...] = ()  # the options of a recording that is in memory already

    @property
    def groups(self) -> Sequence[Group]:
        """The columns of what it measures and finds."""
        raise NotImplementedError

    def assess(self, case: Case, finish: Finish[R], failed: Failed[R], spread: Spread = map) -> Iterator[R]:
        """Yield what `finish` makes of each of the case's assessments."""
        raise NotImplementedError

    @property
    def options(self) -> dict[str, object]:
        """All that counts as a setting, beside the pipeline."""
        return self.selection.given | dict(self.loaded_with)

    @property
    def further_stages(self) -> list[str]:
        """The stages that it uses beside those of its measures."""
        return []

    @cached_property
    def measures(self) -> list[JudgedMeasure]:
        return [JUDGED_MEASURES[name] for name in judged_columns(self.groups)]

    @cached_property
    def provenance(self) -> Provenance:
        return Provenance.of(self.pipeline, self.options, [*stages_of(self.measures), *self.further_stages])

    def of_case(self, assessment: Assessment, case: Case) -> Assessment:
        findings = (*assessment.findings, *case.findings)
        return replace(assessment, findings=findings, person=case.person, provenance=self.provenance)


class ReportAssessor(Assessor, frozen=True, dict=True):
    """Assesses the sustained vowel of a recording, or of each of its segments."""

    kind = "report"
    is_judged: bool = False  # its values will get verdicts
    is_drawn: bool = False  # its tracks will be drawn

    def __post_init__(self) -> None:
        require_microphone_methods(self.pipeline)
        if self.selection.divide and finds_parts(self.pipeline):
            raise ConfigError("--divide needs --pipeline phonetics, or --set span.part=whole")
        if self.selection.each_vowel and not finds_parts(self.pipeline):
            raise ConfigError("--each-vowel needs --set span.part=steady; this pipeline measures the whole recording")

    @property
    def groups(self) -> Sequence[Group]:
        return report_groups(self.pipeline)

    @property
    def further_stages(self) -> list[str]:
        return ["parts"] * finds_parts(self.pipeline) + [CORRECTION] * (Corrected.name in self.pipeline.measures)

    def assess(self, case: Case, finish: Finish[R], failed: Failed[R], spread: Spread = map) -> Iterator[R]:
        analysing = Analysing(self.pipeline, partial(self._each, case, finish), failed, is_report=not self.is_drawn)
        if case.recording:
            return analysing.of_part(case.recording, spread)
        context_s = 0 if finds_parts(self.pipeline) else self.pipeline.settings(SpanSettings).context_s
        return analysing.of_file(Source(case.path, case.egg_path), self.selection, spread, context_s)

    def _each(self, case: Case, finish: Finish[R], whole: Analysis) -> Iterator[R]:
        for analysis in reported(whole):
            yield finish(self.of_case(assess_report(analysis, is_judged=self.is_judged), case), analysis)
