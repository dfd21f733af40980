import click
from msgspec.structs import replace

from voicereport.assessment.visits import visit_limits
from voicereport.cli import options as shared
from voicereport.cli.assessing import Checks, checks, finished_in, run, writer_for
from voicereport.cli.batch import Batch, as_batch
from voicereport.cli.clinic import Clinic, clinic
from voicereport.cli.grouped_help import GroupedHelp
from voicereport.cli.patients import people, tell
from voicereport.cli.plotting import check_sheet_options, no_sound, sheet_files
from voicereport.cli.ranges import Against, against
from voicereport.errors import ConfigError
from voicereport.tasks.sorting.gathering import Protocol
from voicereport.tasks.sorting.order import parsed_order
from voicereport.tasks.table import TASKS
from voicereport.workflow.planning import People
from voicereport.workflow.visit_assessors import VisitAssessor
from voicereport.workflow.visit_names import visit_stems
from voicereport.workflow.visit_planning import is_bids, plan_visits, visits_among

TASK_NAMES = ", ".join(TASKS)


@click.command("visit", cls=GroupedHelp)
@shared.inputs
@shared.pipeline
@shared.method("cycles", without="egg")
@shared.output()
@shared.sheet
@no_sound
@clinic
@people
@against
@click.option(
    "--order", metavar="TASK,...", help=f"Give the order of the tasks, if no names declare them. They are {TASK_NAMES}."
)
@click.option(
    "--exclude",
    multiple=True,
    metavar="PATTERN",
    help="Leave out files or folders that match a pattern such as '*test*'.",
)
@checks
@shared.language
@shared.calibration
@shared.visit_selection
@as_batch
def command(
    batch: Batch,
    checks: Checks,
    clinic: Clinic,
    people: People,
    against: Against,
    language: str | None,
    order: str | None,
    exclude: tuple[str, ...],
) -> None:
    """Measure all the voice tasks of a patient's visit.

    Each INPUT is one visit: an uncut recording, or a folder of recordings. The sustained /a/ and the speech are found
    by their sound, and an examiner's voice is left out. Other tasks need a word such as mpt or soft in the name of the
    file or its folder, a label in a TextGrid, or --order.

    \b
    Example:
      voicereport visit patients/*/ -o visits.csv
      voicereport visit patient/ --calibrate tone.wav=94 --plot visit.pdf
      voicereport visit today/ --norms adults --sex f --before march.csv
      voicereport visit clinic/ --layout '{patient}/{date}' \\
          --patients patients.csv --norms adults -o clinic.csv --resume
    """
    pipeline = batch.pipeline("cycles")
    tone = batch.calibrating.tone
    protocol = Protocol(parsed_order(order) if order else (), exclude, tone[0] if tone else None)
    assessor = VisitAssessor(pipeline, batch.calibrated, protocol=protocol, language=language)
    if checks.check and not visit_limits(pipeline):
        raise ConfigError("--check needs limits, such as --set limits.avqi.max=3")
    check_sheet_options(batch, against.title)
    recordings = batch.sources(pipeline)
    ranges = against.ranges()
    bids_roots = batch.paths if is_bids(clinic.layout) else ()
    clinic.check(batch, [people.path(bids_roots), ranges.path if ranges else None])

    cases = visits_among(batch.paths, clinic.layout, protocol, people.date_order, tell)
    plan = plan_visits(assessor, cases, ranges, people, clinic.before, tell, bids_roots)
    job = plan.job
    writer = writer_for(job, batch.destination)
    if checks.resume:
        finished, archived = finished_in(writer, job)
        job = replace(plan.with_archived(archived), finished=finished)
        if archived:
            tell(f"rows that are kept though their recordings are gone: {len(archived)}, such as {archived[0].path}")

    study = clinic.study_writer(job, batch)
    courses = clinic.course_files(job, batch, recordings)
    several, is_tree = len(cases) > 1, bool(clinic.layout)
    files, indexes = sheet_files(batch, visit_stems(cases), recordings, against.title, several=several, is_tree=is_tree)
    job = replace(job, sheet_files=files, course_files=courses, language=against.language())
    code = run(job, [writer], batch.jobs, indexes=indexes, study=study, fails_past_limits=checks.check)
    click.get_current_context().exit(code)
