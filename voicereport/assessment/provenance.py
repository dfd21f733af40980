"""What made an assessment, and whether two were measured alike."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from voicereport.analysis.rows import PROVENANCE
from voicereport.assessment import revisions
from voicereport.assessment.judged_measures import JudgedMeasure
from voicereport.assessment.revisions import SORTING, Revision, release_number
from voicereport.columns import Column, Row
from voicereport.phrases import Phrase, phrase
from voicereport.pipeline.pipeline import Pipeline
from voicereport.version import VERSION

REVISIONS = Column(
    "revisions", "Revisions", "The code, trained file and settings of each stage, by which measures are comparable."
)
MADE_BY = PROVENANCE.of(REVISIONS, *PROVENANCE.columns)

# Releases up to this one stored no revisions. These are what its default pipeline would have stored.
LAST_WITHOUT_REVISIONS = "0.3.0"
DEFAULT_ANALYSIS_OF_0_3_0 = "h8396c3c9"
REVISIONS_OF_0_3_0 = revisions.from_text(
    "parts=0.2.0/ea5ec3;speakers=0.2.0/cdded0;span=0.2.0//770b16;pitch=0.3.0//764b20;"
    "cycles=0.3.0//2190d3;hnr=0.2.0;cpps=0.2.0;gne=0.2.0;"
    "egg=0.2.0//55bfc6;indices=0.2.0;range=0.3.0//bb1ead;correction=0.3.0/8b9654/c1c49e;"
)


class Provenance(NamedTuple):
    """A table that a user has made or trimmed may lack any of these."""

    version: str | None = None
    pipeline: str | None = None
    analysis_hash: str | None = None
    settings_hash: str | None = None
    revisions: Mapping[str, Revision] | None = None

    @staticmethod
    def of(pipeline: Pipeline, options: Mapping[str, object], stages: Iterable[str] = ()) -> "Provenance":
        """`options` are the input options that were given; they count as settings."""
        hashes = pipeline.analysis_digest, pipeline.digest(options)
        return Provenance(VERSION, pipeline.name, *hashes, revisions.revisions_of(pipeline, stages))

    def cells(self) -> Row:
        return self._asdict() | {REVISIONS.name: revisions.as_text(self.revisions or {}) or None}

    def in_words(self) -> Phrase:
        known = {name: getattr(self, name) or phrase("unknown") for name in ("pipeline", "analysis_hash", "version")}
        return phrase("pipeline {pipeline}, analysis {analysis_hash}, version {version}", **known)

    def measures_like(self, other: "Provenance", measure: JudgedMeasure) -> bool:
        """Tell whether one recording would give the same value of this measure by both."""
        return all(self.agrees_in(stage, other) for stage in (*SORTING, *measure.stages))

    def agrees_in(self, stage: str, other: "Provenance") -> bool:
        """A stage that one of them did not use makes no difference."""
        if self.revisions and other.revisions:
            return (
                stage not in self.revisions.keys() & other.revisions or self.revisions[stage] == other.revisions[stage]
            )
        older, newer = (other, self) if self.revisions else (self, other)
        revision = newer.revisions.get(stage) if newer.revisions else REVISIONS_OF_0_3_0.get(stage)
        if revision is None:
            return True
        if None in (older.version, newer.version) or older.version == newer.version:
            has_same_code = True
        else:
            has_same_code = older._had_revision(stage, revision) and bool(
                newer.revisions or newer._had_revision(stage, revision)
            )
        has_same_settings = (
            not revision.settings
            or None in (older.analysis_hash, newer.analysis_hash)
            or older.analysis_hash == newer.analysis_hash
            or (
                older.analysis_hash == DEFAULT_ANALYSIS_OF_0_3_0
                and bool(newer.revisions)
                and _is_default(stage, revision)
            )
        )
        return has_same_code and has_same_settings

    def _had_revision(self, stage: str, revision: Revision) -> bool:
        """Tell, of a row with no revisions, whether its release had this revision's code and trained file."""
        release = release_number(self.version or "")
        is_in_time = release_number(revision.since) <= release <= release_number(LAST_WITHOUT_REVISIONS)
        return is_in_time and stage in REVISIONS_OF_0_3_0 and revision.trained == REVISIONS_OF_0_3_0[stage].trained


def _is_default(stage: str, revision: Revision) -> bool:
    return stage in REVISIONS_OF_0_3_0 and revision.settings == REVISIONS_OF_0_3_0[stage].settings
