from pathlib import Path

import click

from voicereport.cli import options as shared
from voicereport.cli.destination import check_writable
from voicereport.cli.patients import people, tell
from voicereport.output.sink import Sink, write_whole
from voicereport.text import as_typed
from voicereport.workflow.planning import People


@click.command("norms")
@click.argument("reports", nargs=-1, required=True, type=shared.PATH, metavar="REPORT...")
@click.option(
    "-o",
    "--output",
    "path",
    type=click.Path(dir_okay=False, readable=False, path_type=Path),
    help="Write the YAML to this file.",
)
@click.option(
    "--description",
    default="",
    type=as_typed,
    metavar="TEXT",
    help="Say who the controls are, and how they were recorded.",
)
@people
def command(reports: tuple[str, ...], path: Path | None, description: str, people: People) -> None:
    """Make reference ranges from your own healthy controls.

    REPORT is a table from `report` or `visit`, with a row for each of 40 or more people. Their sex and age come from
    its columns, or from --patients. Give the result to --norms.

    \b
    Example:
      voicereport report controls/ -o controls.csv
      voicereport norms controls.csv -o ours.yaml
    """
    from voicereport.workflow.own_norms import norms_yaml

    check_writable(path, [*reports, people.patients])
    content = norms_yaml(reports, description, people, tell)
    write_whole(path, content) if path else Sink(None).write(content)
