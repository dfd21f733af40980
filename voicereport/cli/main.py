"""The command group: loads a command when it is asked for, and turns errors into exit codes."""

import gc
import os
import sys
from importlib import import_module
from typing import Any

import click

from voicereport.errors import DEBUG, ConfigError, VoiceReportError, reason_for
from voicereport.text import printable
from voicereport.version import VERSION

COMMANDS = (
    "record",
    "visit",
    "report",
    "parts",
    "cycles",
    "gci",
    "pitch",
    "sff",
    "formants",
    "avqi",
    "score",
    "compare",
    "norms",
    "simulate",
    "pipelines",
)
# Exit codes.
FAILED = 1
WRONG_USAGE = 2
INTERRUPTED = 130  # as a shell reports SIGINT,
PIPE_CLOSED = 141  # and SIGPIPE


def _debug(context: click.Context, _parameter: click.Parameter, is_asked: bool) -> None:
    if is_asked and DEBUG not in os.environ:
        os.environ[DEBUG] = "1"
        context.find_root().call_on_close(lambda: os.environ.pop(DEBUG, None))


DEBUGGING = click.Option(
    ["--debug"],
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_debug,
    help="Show the traceback of an internal error.",
)


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        command = import_module(f"voicereport.cli.{cmd_name}").command if cmd_name in COMMANDS else None
        if command and DEBUGGING not in command.params:
            command.params.append(DEBUGGING)
        if not gc.isenabled():
            gc.freeze()
            gc.enable()
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except VoiceReportError as error:
            click.echo(f"Error: {printable(str(error))}", err=True)
            ctx.exit(WRONG_USAGE if isinstance(error, ConfigError) else FAILED)
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the last flush would complain
            ctx.exit(PIPE_CLOSED)
        except KeyboardInterrupt:
            click.echo("Interrupted; the rows that were finished are kept.", err=True)
            ctx.exit(INTERRUPTED)
        except (click.ClickException, click.Abort, click.exceptions.Exit):
            raise
        except Exception as error:
            click.echo(f"Error: {printable(reason_for(error))}", err=True)
            ctx.exit(FAILED)


@click.group(cls=Commands, params=[DEBUGGING], context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, message="%(prog)s %(version)s")
def cli() -> None:
    """Measure a voice from its recordings, and make a clinical report.

    Start with `record` to record a patient, or with `visit` to measure recordings that you have. The tool measures and
    does not diagnose. Recordings never leave this machine.

    \b
    Example:
      voicereport visit patient/ --norms adults --sex f --plot sheet.pdf
      voicereport visit patients/*/ -o visits.csv
    """
