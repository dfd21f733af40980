"""The failures that a user can cause. Each message says what is wrong and, where it can, what would work."""


class VoiceReportError(Exception):
    """The base of every error that voicereport raises on purpose."""


class ConfigError(VoiceReportError):
    """A wrong option or setting, found before any work starts."""


class InputError(VoiceReportError):
    """A file that cannot be read or analysed."""


class Unavailable(InputError):
    """The recording lacks the signal (microphone or EGG) that an analyzer needs."""


def cause_of(error: OSError) -> str:
    """Return the system's reason, without its number or the path."""
    return (error.strerror or str(error)).lower()
