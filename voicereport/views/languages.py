"""The languages of a sheet. Each is one gettext file, whose keys are the English templates."""

import io
from pathlib import Path
from string import Formatter

from voicereport.errors import ConfigError, InputError
from voicereport.phrases import ENGLISH, Language
from voicereport.pipeline.config import SHIPPED_FOLDER
from voicereport.pipeline.validation import require_known
from voicereport.text import read_text

LANGUAGES_FOLDER = SHIPPED_FOLDER / "languages"
LARGEST_BYTES = 4 << 20


def language_for(name: str | None) -> Language:
    """`name` is the code of a shipped language, or the path of a .po file."""
    if name is None or name.lower() == ENGLISH.code:
        return ENGLISH
    shipped = {path.stem: path for path in sorted(LANGUAGES_FOLDER.glob("*.po"))}
    if not Path(name).suffix:
        require_known(name.lower(), [ENGLISH.code, *shipped], "sheet language")
    return _read(shipped.get(name.lower(), Path(name)))


def _read(path: Path) -> Language:
    from babel.messages.pofile import PoFileError, read_po

    try:
        catalogue = read_po(io.StringIO(read_text(path, limit_bytes=LARGEST_BYTES)), abort_invalid=True)
    except InputError as error:
        raise ConfigError(str(error)) from error
    except (PoFileError, ValueError, IndexError) as error:
        raise ConfigError(f"{path}: is no gettext .po file ({error})") from error
    translations = {}
    for message in catalogue:
        if (
            message.id
            and isinstance(message.id, str)
            and isinstance(message.string, str)
            and message.string
            and not message.fuzzy
        ):
            if _placeholders(message.string) != _placeholders(message.id):
                raise ConfigError(f"{path}: line {message.lineno}: the translation must keep what stands in {{braces}}")
            translations[message.id] = message.string
    return Language(str(catalogue.locale_identifier or path.stem).replace("_", "-"), translations)


def _placeholders(template: str) -> set[tuple[str | None, ...]] | None:
    try:
        return {tuple(field) for _, *field in Formatter().parse(template) if field[0] is not None}
    except ValueError:
        return None
