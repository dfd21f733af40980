from pathlib import Path

import click

from voicereport.catalogue import stored_columns
from voicereport.cli import options as shared
from voicereport.cli.destination import Destination, check_writable
from voicereport.columns import Group
from voicereport.judging.compare import compare
from voicereport.judging.tolerances import tolerances_from
from voicereport.output.formats import writing
from voicereport.output.writer import TableShape
from voicereport.text import printable


@click.command("compare")
@click.argument("old", type=shared.PATH, metavar="OLD.csv")
@click.argument("new", type=shared.PATH, metavar="NEW.csv")
@click.option(
    "--tolerance",
    multiple=True,
    metavar="COLUMN=SIZE",
    help="Let a column move by 0.05, 2% or 0.05+2%, or ignore it. A * in its name matches any letters.",
)
@click.option(
    "--tolerances", type=click.Path(path_type=Path), metavar="FILE", help="Read such tolerances from a YAML file."
)
@click.option("--by-name", is_flag=True, help="Match recordings by file name, whatever their folders.")
@shared.encoding
@shared.output()
def command(
    old: str,
    new: str,
    tolerance: tuple[str, ...],
    tolerances: Path | None,
    by_name: bool,
    encoding: str | None,
    destination: Destination,
) -> None:
    """Show which values differ between two reports.

    It exits with code 1 if a value has moved by more than its tolerance or has become undefined, or if a recording is
    missing.

    \b
    Example:
      voicereport compare baseline.csv today.csv --tolerance 'jitter_*=5%'
    """
    allowed = tolerances_from(stored_columns(), tolerances, shared.split_pairs(tolerance, "--tolerance", "column=0.05"))
    check_writable(destination.path, [old, new, tolerances])
    found = compare(old, new, allowed, by_name=by_name, encoding=encoding)
    if destination.format == "table":
        found = found.for_a_table()
    with writing(destination.writer(TableShape([Group("Changes", found.columns)]), "plain")) as writer:
        writer.write_rows(found.findings)
    for note in found.notes:
        click.echo(f"Note: {printable(note)}", err=True)
    counts = ", ".join(f"{count} {verdict}" for verdict, count in found.verdicts.items())
    click.echo(f"Recordings in {printable(old)}: {found.recordings}. Findings: {counts or 'none'}.", err=True)
    click.get_current_context().exit(1 if found.fails else 0)
