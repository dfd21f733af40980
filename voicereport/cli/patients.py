"""The options that say whose each visit is, and what is known of them."""

import click

from voicereport.cli import options as shared
from voicereport.text import as_typed, printable
from voicereport.workflow.planning import People


def tell(note: str) -> None:
    click.echo(f"Note: {printable(note)}", err=True)


people = shared.together(
    click.option(
        "--patients",
        type=shared.PATH,
        metavar="TABLE",
        help="Read each patient's sex, and age or date of birth, from this table.",
    ),
    click.option(
        "--sex-codes",
        type=as_typed,
        metavar="CODE=SEX,...",
        help="Say what a table's codes for sex mean, as in M=f,H=m.",
    ),
    click.option(
        "--date-order",
        type=click.Choice(["dmy", "mdy", "ymd"], False),
        help="Say how to read dates such as 03-04-2026.",
    ),
    shared.encoding,
    shared.gathered("people", People),
)
