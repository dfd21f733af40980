"""A clinic's own reference ranges, from its tables of healthy controls."""

from collections.abc import Sequence

from voicereport.judging.controls import norms_from
from voicereport.judging.norms import as_yaml
from voicereport.records.controls import read_controls
from voicereport.workflow.planning import People, Tell


def norms_yaml(reports: Sequence[str], description: str, people: People, tell: Tell) -> bytes:
    controls, on_tables = read_controls(reports, people.spelling, people.table(tell))
    for note in on_tables:
        tell(note)
    norms, on_controls = norms_from(controls, ", ".join(reports), description)
    for note in on_controls:
        tell(note)
    return as_yaml(norms).encode()
