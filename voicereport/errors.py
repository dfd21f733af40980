"""The failures that a user can cause. Each message says what is wrong and, where it can, what would work."""

import errno
import os

DEBUG = "VOICEREPORT_DEBUG"  # a variable of the environment, so that worker processes have it too


class VoiceReportError(Exception):
    """The base of every error that voicereport raises on purpose."""


class ConfigError(VoiceReportError):
    """A wrong option or setting, found before any work starts."""


class InputError(VoiceReportError):
    """A file that cannot be read or analysed."""


class Unavailable(InputError):
    """The recording lacks the signal (microphone or EGG) that an analyzer needs."""


class SeveralVisits(InputError):
    """A folder that was given as one visit holds more."""

    def __init__(self, sign: str) -> None:
        super().__init__(
            f"seems to hold several visits, since {sign}. Give each as an input of its own, such as FOLDER/*/ for "
            "folders or FOLDER/*.wav for files, or leave some out with --exclude"
        )


class VoiceReportWarning(UserWarning):
    """A finding that bears on a number which a Python function returns alone."""


def cause_of(error: OSError) -> str:
    """Return the system's reason, without its number or the path."""
    return (error.strerror or str(error)).lower()


def reason_for(error: Exception) -> str:
    """Tell any failure in one line. When debugging, also print the traceback of one that is our own fault."""
    if isinstance(error, VoiceReportError):
        return str(error)
    if isinstance(error, MemoryError):
        return "there is not enough memory to analyse it"
    if isinstance(error, OSError) and error.errno == errno.ENAMETOOLONG:  # even from asking whether a file exists
        return f"{error.filename}: {cause_of(error)}"
    if os.environ.get(DEBUG):
        import traceback

        traceback.print_exception(error)
    return f"internal error, please report it with what --debug prints: {type(error).__name__}: {error}"
