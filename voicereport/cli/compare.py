import codecs
from collections import Counter
from pathlib import Path
from typing import Any

import click

from voicereport.cli import options as shared
from voicereport.cli.destination import check_writable, format_from, writer_from, writing
from voicereport.columns import Group
from voicereport.errors import ConfigError, InputError
from voicereport.measures import drift
from voicereport.output.stored import read_report
from voicereport.output.writer import Layout
from voicereport.pipeline.comparison import provenance_notes, tolerances_from
from voicereport.text import printable


@click.command("compare")
@click.argument("old", type=shared.PATH, metavar="OLD.csv")
@click.argument("new", type=shared.PATH, metavar="NEW.csv")
@click.option(
    "--tolerance", multiple=True, metavar="COLUMN=SIZE", help="As 0.05, 2%, 0.05+2% or ignore; * matches any letters."
)
@click.option("--tolerances", type=click.Path(path_type=Path), metavar="FILE", help="The same pairs, in YAML.")
@click.option("--by-name", is_flag=True, help="Match recordings by file name, whatever their folders.")
@click.option("--encoding", metavar="NAME", help="The code page of a report that is not Unicode, such as cp1252.")
@shared.output()
def command(old: str, new: str, by_name: bool, encoding: str | None, **options: Any) -> None:
    """What moved between two reports.

    Exits 1 on drift, a missing recording, or a value that became undefined.

    \b
    Example:
      voicereport compare baseline.csv today.csv --tolerance 'jitter_*=5%'
    """
    tolerances = tolerances_from(
        options["tolerances"], shared.split_pairs(options["tolerance"], "--tolerance", "column=0.05")
    )
    check_writable(options["output"], [old, new, options["tolerances"]])
    try:
        codecs.lookup(encoding or "utf-8")
        before, after = (read_report(path, tolerances, encoding) for path in (old, new))
        pair = drift.keyed(before.rows, old, by_name=by_name), drift.keyed(after.rows, new, by_name=by_name)
    except (InputError, LookupError) as error:  # exit 2, so that a script can tell this from drift
        raise ConfigError(str(error)) from error
    if not tolerances.keys() & set(before.columns):
        raise ConfigError(f"{old}: has none of the report's measures")
    found = list(drift.differences(*pair, tolerances))
    columns, notes = drift.COLUMNS, provenance_notes(before.rows, after.rows)
    if format_from(options) == "table":
        columns = tuple(
            column._replace(heading="") if column.name == "file" and len(pair[1]) == len(pair[0]) == 1 else column
            for column in columns
        )
        notes += [f"{row['file']}: {row['column']} {row['detail']}" for row in found if row.get("detail")]
    with writing(writer_from(options, Layout([Group("Changes", columns)]), "plain")) as writer:
        writer.write_rows([row for row in found if not (row.get("detail") and format_from(options) == "table")])
    verdicts = Counter(row["verdict"] for row in found)
    for note in notes:
        click.echo(f"Note: {printable(note)}", err=True)
    counts = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.items())
    click.echo(f"Recordings in {printable(old)}: {len(pair[0])}. Findings: {counts or 'none'}.", err=True)
    click.get_current_context().exit(1 if any(verdict in drift.FAILING for verdict in verdicts) else 0)
