"""Writes columns.md, settings.md, tasks.md and flags.md from the source: `python docs/make_reference.py`."""

from collections.abc import Iterable
from pathlib import Path

from voicereport.analysis.analysis import METHODS
from voicereport.analysis.measures import MEASURES
from voicereport.analysis.parts import CHOICE, PARTS
from voicereport.analysis.rows import RECORDING
from voicereport.analysis.series import SERIES
from voicereport.assessment.judged_measures import JUDGED_MEASURES
from voicereport.assessment.pairs import pair_groups
from voicereport.assessment.provenance import MADE_BY
from voicereport.assessment.rows import ATTENTION, REACH, VOICE_FINDINGS
from voicereport.assessment.visits import visit_groups
from voicereport.catalogue import every_section, load_pipeline
from voicereport.columns import Column
from voicereport.findings.rules import Reach, Rule
from voicereport.findings.table import BY_SUBJECT
from voicereport.judging import drift
from voicereport.judging.columns import CHANGE, JUDGED
from voicereport.pipeline.config import shipped
from voicereport.pipeline.describe import scalar
from voicereport.pipeline.validation import allowed, field_types, meaning
from voicereport.records.study import STUDY
from voicereport.scoring import tallies
from voicereport.simulation.registry import SIMULATORS
from voicereport.tasks.table import TABLE
from voicereport.workflow.assessing import VISIT_HASH

ORIGIN = "<!-- docs/make_reference.py writes this page from the source. -->"
CONVENTIONS = """This page defines every column of every command. [What the measures mean](measures.md) explains the
main ones, and [warnings](flags.md) explains the words in the column `flags`.

A column's name ends in its unit, and times are seconds from the start of the file. An undefined value is an empty
cell, or `null` in JSON, and never 0. Which columns there are depends on the pipeline, and not on the recording. Columns
that begin with `egg_` come from the electroglottograph, and all others from the microphone."""
VISIT = """A visit also has the report's measures, with `vowel_` before their names. Both CPPS columns
cover the takes alone. It has the [components of AVQI](#avqi) with `avqi_` before their names, the components of
ABI, and the report's columns from `outside_norms` to `version`."""
OF_STUDY = "Each judged measure also has three columns, with `first_`, `last_` and `change_` before its name."
BEFORE = """Each [judged measure](norms.md) also has a column with `change_` before its name. It holds today's value
minus the earlier one. Both are corrected values, if both visits have them."""
SETTINGS = """You can change each of these in a [pipeline](pipelines.md), or for one run with `--set section.key=value`.
The headings are the sections."""
TASKS = "These are the tasks that a [visit](visit.md) can hold."
NAMES = """Put one of a task's words in the name of a file or its folder, or in a TextGrid's label. The name in the
first column is the one to use in `--order`, in a recording protocol, and in a pipeline's section `tasks`."""
FLAGS = """Each finding is printed as a sentence on the sheet, and in the column `message`. The column `flags` has one
word for each, which you can look up here. [Trust](methods/trust.md) gives the exact rules. There are three kinds:

| kind | what it means | column |
|---|---|---|
| attention | You should act. | `attention` |
| note | There is nothing to do. A fault in a sound that was not measured is a note too. | `flags` alone |
| voice | The voice is like that. This describes the sound, and names no disease. | `voice_findings` |

In `voice_findings`, `no_voice` is called `aphonic`, and `no_cycles` counts as `irregular`."""
SPOILS = """A spoilt measure is [not judged](norms.md#when-a-value-is-not-judged), and no change in it is marked. A
fault spoils only what was measured within its reach, which the column `flag_reach` gives. A fault that is corrected for
spoils only the measures that have no corrected value. In a table from before version 0.4.0, every fault but clipping
reaches all the tasks.

Faults are looked for whichever measures you ask for. There are two limits. Only the cycles of the method `matched` show
`room`. And a report by Praat's pitch looks for `noisy` and `hum` only with `--norms` or the measure `recording`, since
that would double its time."""
REACHES = {
    Reach.SOUND: "The task in which it was found.",
    Reach.FILE: "The tasks of the same file.",
    Reach.ROOM: "The tasks of the same file, and those in which it cannot be looked for.",
}


def section(title: str, header: tuple[str, ...], rows: Iterable[Iterable[str]], lead: str = "") -> str:
    lines = ["| " + " | ".join(row) + " |" for row in (header, ["---"] * len(header), *rows)]
    return "\n\n".join(filter(None, (f"## {title}", lead, "\n".join(lines))))


def columns(title: str, declared: Iterable[Column], lead: str = "") -> str:
    rows = ((f"`{each.name}`", each.label, each.definition) for each in declared)
    return section(title, ("column", "shown as", "meaning"), rows, lead)


def columns_page() -> list[str]:
    parts = [
        "# Columns",
        CONVENTIONS,
        ORIGIN,
        columns(
            "report: every pipeline",
            (*RECORDING.columns, ATTENTION, VOICE_FINDINGS, *JUDGED.columns, *REACH.columns, *MADE_BY.columns),
        ),
        columns("report: with `span.part: steady`", CHOICE.columns),
    ]
    pipelines = [load_pipeline(name) for name in shipped()]
    for name, measure in MEASURES.items():
        users = ", ".join(f"`{each.name}`" for each in pipelines if name in each.measures)
        lead = (
            f"These pipelines give it: {users}."
            if users
            else f"No shipped pipeline gives it. Add `{name}` to your `measures`."
        )
        parts.append(columns(f"report: the measure `{name}`", measure.kind.group().columns, lead))
    own = [each for group in visit_groups(())[:-2] for each in group.columns] + [VISIT_HASH]
    parts.append(columns("visit", own, VISIT))
    parts.append(columns("visit --before or --layout", CHANGE.columns, BEFORE))
    parts.append(columns("visit --study", STUDY.columns, OF_STUDY))
    parts.append(columns("parts", PARTS.columns))
    for name, series in SERIES.items():
        title = {"impulses": "sff --series impulses", "flow": "formants --series flow"}.get(name, name)
        leading = [each.name for group in series.groups for each in group.columns]
        parts.append(
            columns(title, series.own_columns, "They follow " + ", ".join(f"`{each}`" for each in leading) + ".")
        )
        parts += [
            columns(f"{name} --method {way}, also", method.details)
            for way, method in METHODS.get(series.kind, {}).items()
            if method.details
        ]
    parts.append(columns("avqi", (each for group in pair_groups()[1:] for each in group.columns)))
    parts += [
        columns("score gci", tallies.CLOSURE_COLUMNS),
        columns("score pitch", tallies.PITCH_COLUMNS),
        columns("compare", drift.COLUMNS),
    ]
    parts += [columns(f"simulate --method {name}", simulator.summary) for name, simulator in SIMULATORS.items()]
    return [*parts, columns("simulate --traces", SIMULATORS["folds"].traces)]


def settings_page() -> list[str]:
    parts = ["# Settings", SETTINGS, ORIGIN]
    for settings in every_section(load_pipeline()):
        if settings.section == "tasks":
            parts.append("## tasks\n\nThis section holds the [words that declare each task](tasks.md#names).")
            continue
        fields = field_types(type(settings)).items()
        rows = (
            (f"`{key}`", f"`{scalar(getattr(settings, key))}`", allowed(kind), meaning(kind)) for key, kind in fields
        )
        parts.append(
            section(settings.section, ("key", "default", "takes", "meaning"), rows, str(type(settings).__doc__))
        )
    return parts


def tasks_page() -> list[str]:
    rows = ((f"`{task.name}`", task.label, task.gives, task.words.replace(" ", ", ")) for task in TABLE)
    prompts = ((task.label, task.prompt) for task in TABLE if task.prompt)
    return [
        "# Tasks",
        TASKS,
        ORIGIN,
        section("What to ask", ("task", "what `record` asks"), prompts),
        section("Names", ("name", "task", "gives", "words that declare it"), rows, NAMES),
    ]


def flags_page() -> list[str]:
    def kinds(rule: Rule) -> str:
        every = dict.fromkeys([rule.kind, *(rule.wording(case).kind or rule.kind for case in rule.cases)])
        return ", ".join(kind.value for kind in every) + (", note if corrected" * rule.is_note_if_corrected)

    def spoilt(rule: Rule) -> str:
        measures = [
            each for each in JUDGED_MEASURES.values() if any(rule.spoils & each.family_in(task) for task in each.tasks)
        ]
        return ", ".join(dict.fromkeys(each.label.partition(",")[0].removesuffix(" in dB") for each in measures))

    parts = ["# Warnings", FLAGS, ORIGIN]
    for subject, rules in BY_SUBJECT.items():
        rows = ((f"`{code}`", kinds(rule), rule.meaning, rule.cure) for code, rule in rules.items())
        parts.append(section(subject, ("flag", "kind", "meaning", "what to do"), rows))
    faults = [(code, rule) for rules in BY_SUBJECT.values() for code, rule in rules.items() if rule.spoils]
    rows = (
        (f"`{code}`", spoilt(rule), REACHES[rule.reach], "yes" if rule.is_corrected_for else "no")
        for code, rule in faults
    )
    return [*parts, section("What a fault spoils", ("flag", "measures", "reach", "corrected for"), rows, SPOILS)]


def pages() -> dict[Path, str]:
    made = {
        "columns.md": columns_page(),
        "settings.md": settings_page(),
        "tasks.md": tasks_page(),
        "flags.md": flags_page(),
    }
    return {Path(__file__).with_name(name): "\n\n".join(parts) + "\n" for name, parts in made.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, "utf-8")
