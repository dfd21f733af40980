"""No file is lost that we did not write, or that was edited since: it is set aside under another name.

A ledger in the user's cache folder holds a checksum for each path that was written, and nothing that can be read.
Without it every file counts as somebody else's, so losing the ledger costs only a spare copy.
"""

import filecmp
import os
import stat
import sys
from contextlib import suppress
from itertools import count
from pathlib import Path

from voicereport.text import printable

LONGEST_STEM_BYTES = 200  # leaves room for a mark and a suffix within the usual limit on a name


def marked(path: Path, mark: str) -> Path:
    """`x.csv` becomes `x.MARK.csv`, which opens with the same program."""
    stem = os.fsencode(path.stem)[:LONGEST_STEM_BYTES].decode(errors="ignore")
    return path.with_name(f"{stem}.{mark}{path.suffix}")


def has_content(path: Path) -> bool:
    return os.path.isfile(path) and path.stat().st_size > 0  # noqa: PTH113 (Path.is_file raises on odd names)


def remember(path: Path, subject: str = "") -> None:
    """`subject` is the recording that the file tells of, where its name might serve another one too."""
    with suppress(OSError, RuntimeError):  # the latter if there is no home folder
        entry = _ledger_entry(path)
        entry.parent.mkdir(parents=True, exist_ok=True)
        entry.write_bytes(_checksum(path, subject))


def is_ours(path: Path, subject: str = "") -> bool:
    """Tell whether it is as we left it."""
    try:
        return _ledger_entry(path).read_bytes() == _checksum(path, subject)
    except (OSError, RuntimeError):
        return False


def put_in_place(draft: Path, target: Path, subject: str = "", *, keep_old: bool = False) -> None:
    """Rename the draft to the target. With `keep_old`, even a file of ours is set aside."""
    if target.exists():
        draft.chmod(stat.S_IMODE(target.stat().st_mode))
    if has_content(target) and (keep_old or not is_ours(target, subject)) and not _are_equal(draft, target):
        set_aside(target)
    draft.replace(target)


def set_aside(path: Path) -> None:
    kept = next(name for number in count(1) if not os.path.lexists(name := marked(path, f"kept-{number}")))
    path.rename(kept)
    print(printable(f"Note: the earlier {path} is kept as {kept.name}."), file=sys.stderr, flush=True)


def _are_equal(first: Path, second: Path) -> bool:
    filecmp.clear_cache()
    try:
        return filecmp.cmp(first, second, shallow=False)
    except OSError:
        return False


def _ledger_entry(path: Path) -> Path:
    import hashlib

    cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
    name = hashlib.sha256(os.fsencode(os.path.realpath(path))).hexdigest()[:32]
    return Path(cache, "voicereport", "written", name[:2], name)


def _checksum(path: Path, subject: str) -> bytes:
    import hashlib

    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256")
    digest.update(os.fsencode(subject and os.path.realpath(subject)))
    return digest.digest()
