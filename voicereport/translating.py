"""Prints every message of a sheet as a gettext template: `python -m voicereport.translating > de.po`."""

import ast
import io
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from voicereport.analysis.measures import MEASURES, groups_of
from voicereport.assessment.judged_measures import JUDGED_MEASURES
from voicereport.assessment.pairs import pair_groups
from voicereport.assessment.visits import visit_groups
from voicereport.correction import grade
from voicereport.findings.table import RULES
from voicereport.judging.cut_offs import LANGUAGES
from voicereport.judging.norms import NORMS_FOLDER, read_norms
from voicereport.model import VOWELS
from voicereport.pipeline.config import shipped
from voicereport.tasks.table import TABLE

PACKAGE = Path(__file__).parent
SAYING = ("say", "phrase")  # the calls whose first argument is a message
_IN_TEMPLATE = re.compile(r'say\("([^"]+)"')


def every_message() -> list[str]:
    return [message for message in dict.fromkeys([*_in_source(), *_in_tables()]) if message]


def template() -> bytes:
    from babel.messages.catalog import Catalog
    from babel.messages.pofile import write_po

    catalogue = Catalog(project="voicereport", fuzzy=False)
    for message in every_message():
        catalogue.add(message)
    file = io.BytesIO()
    write_po(file, catalogue, width=120, omit_header=True)
    return file.getvalue()


def _in_source() -> Iterator[str]:
    for path in sorted(PACKAGE.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            is_saying = isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] in SAYING
            if is_saying and isinstance(node, ast.Call) and isinstance(first := node.args[0], ast.Constant):
                yield str(first.value)
    for path in sorted(PACKAGE.rglob("*.html")):
        yield from _IN_TEMPLATE.findall(path.read_text("utf-8"))


def _in_tables() -> Iterator[str]:
    for rule in RULES.values():
        yield from (rule.meaning, rule.reason, *(rule.wording(case).text for case in rule.cases))
    for measure in JUDGED_MEASURES.values():
        yield from (measure.label, measure.meaning)
    for task in TABLE:
        yield from (task.label, task.gives)
    for group in (*groups_of(list(MEASURES)), *visit_groups(tuple(MEASURES)), *visit_groups(()), *pair_groups()):
        for column in group.columns if group.is_listed else ():
            yield from (group.subject, group.title, column.label.strip(), column.definition, column.caveat)
    yield from grade.ADVICE
    yield from (language.name for language in LANGUAGES.values())
    yield from ("reading", "counting", "free", "glide", "other", *VOWELS)  # kinds of speech and of sound
    for norms in map(read_norms, shipped(NORMS_FOLDER).values()):
        yield from (norms.description, *(group.source for group in norms.by_age))


if __name__ == "__main__":
    sys.stdout.buffer.write(template())
