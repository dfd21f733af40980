"""The assessors of a whole visit, and of the two files that AVQI takes."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from msgspec import field
from msgspec.structs import asdict

from voicereport.analysis.analysis import Analysis, Spread
from voicereport.assessment.pairs import assess_pair, opened_for_indices, pair_groups
from voicereport.assessment.person import Case
from voicereport.assessment.provenance import Provenance
from voicereport.assessment.reports import require_microphone_methods
from voicereport.assessment.revisions import CORRECTION, SORTING
from voicereport.assessment.visits import assess_visit, visit_groups
from voicereport.audio.load import load_whole
from voicereport.audio.sources import Source
from voicereport.columns import Group
from voicereport.errors import ConfigError, InputError
from voicereport.measures.indices.avqi import FORMULAS, LATEST
from voicereport.model import Recording
from voicereport.tasks.sorting.gathering import Protocol, sounds_of_files, sounds_of_recording
from voicereport.tasks.sorting.words import TaskSettings
from voicereport.tasks.visit import Visit
from voicereport.version import VERSION
from voicereport.workflow.assessors import Assessor, Failed, Finish, R


class VisitAssessor(Assessor, frozen=True, dict=True):
    """Assesses an uncut recording, or a folder of recordings."""

    kind = "visit"
    protocol: Protocol = field(default_factory=Protocol)
    language: str | None = None  # of the speech, if the user has said

    def __post_init__(self) -> None:
        require_microphone_methods(self.pipeline)

    @property
    def groups(self) -> Sequence[Group]:
        return visit_groups(self.pipeline.measures)

    @property
    def further_stages(self) -> list[str]:
        return [*SORTING, CORRECTION]

    @property
    def options(self) -> dict[str, object]:
        words = {f"tasks.{task}": words for task, words in asdict(self.pipeline.settings(TaskSettings)).items()}
        limits = {f"limits.{name}": "{:g} to {:g}".format(*limit) for name, limit in self.pipeline.visit_limits.items()}
        return (
            super().options
            | words
            | self.protocol.given
            | ({"language": self.language} if self.language else {})
            | limits
        )

    def assess(self, case: Case, finish: Finish[R], failed: Failed[R], spread: Spread = map) -> Iterator[R]:
        try:
            if case.recording:
                sounds = sounds_of_recording(case.recording, self.pipeline, self.protocol)
            else:
                sounds = sounds_of_files(case.path, case.files, self.selection, self.pipeline, self.protocol, spread)
            visit = Visit(sounds, self.pipeline, self.selection.calibration)
            yield finish(self.of_case(assess_visit(visit, case.path, case.person, self.language), case), visit)
        except Exception as error:
            yield failed(error, "")


class PairAssessor(Assessor, frozen=True, dict=True):
    """Assesses the case's speech together with a sustained /a/. With only one case, an error ends the run."""

    kind = "indices"
    vowel: str | Recording = ""
    version: str = LATEST  # of AVQI's formula
    language: str | None = None

    def __post_init__(self) -> None:
        if self.version not in FORMULAS:
            raise ConfigError(f"--avqi-version is {' or '.join(FORMULAS)}, and cannot be {self.version}")

    @property
    def groups(self) -> Sequence[Group]:
        return pair_groups()

    @cached_property
    def provenance(self) -> Provenance:
        """The recipes have no settings."""
        return Provenance(VERSION)

    def assess(self, case: Case, finish: Finish[R], failed: Failed[R], spread: Spread = map) -> Iterator[R]:
        speech, vowel = self._opened(case.recording or case.path), self._opened(self.vowel)
        yield finish(self.of_case(assess_pair(speech, vowel, self.version, self.language), case), None)

    def _opened(self, sound: str | Recording) -> Analysis:
        try:
            recording = sound if isinstance(sound, Recording) else load_whole(Source(sound), self.selection)
            return opened_for_indices(recording, self.pipeline)
        except InputError as error:
            raise InputError(f"{sound.file if isinstance(sound, Recording) else sound}: {error}") from error
