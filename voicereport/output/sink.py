"""Where results go: standard output, or a file that only ever holds whole rows."""

import contextlib
import errno
import os
import stat
import sys
from pathlib import Path

from voicereport.errors import VoiceReportError, cause_of


class OutputError(VoiceReportError):
    """The result could not be written."""


class Sink:
    """Opens its file at the first write, so that a run which fails to start destroys nothing."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.size = 0  # of what is whole
        self._descriptor: int | None = None

    @property
    def is_terminal(self) -> bool:
        return self.path is None and sys.stdout.isatty()

    def write(self, content: bytes, *, ending: bytes = b"") -> None:
        """Add `content`. In a file, `ending` follows it until the next write takes its place."""
        try:
            if self.path is None:
                sys.stdout.buffer.write(content)
                sys.stdout.buffer.flush()
            else:
                self._write_file(self.path, content, ending)
        except BrokenPipeError:
            raise
        except OSError as error:
            if self.path is None and sys.platform == "win32" and error.errno == errno.EINVAL:  # its closed pipe
                raise BrokenPipeError from error
            raise OutputError(f"cannot write {self.path or 'standard output'}: {cause_of(error)}") from error

    def close(self) -> None:
        if self._descriptor is not None:
            os.close(self._descriptor)
            self._descriptor = None

    def _write_file(self, path: Path, content: bytes, ending: bytes) -> None:
        if self._descriptor is None:
            self._descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | getattr(os, "O_BINARY", 0), 0o666)
            self._regular = path.is_file()
            self._rewind(b"")
        try:
            pending = memoryview(content + ending if self._regular else content)
            while pending:
                pending = pending[os.write(self._descriptor, pending) :]
        except BaseException:  # a full disk, or Ctrl-C
            with contextlib.suppress(OSError):
                self._rewind(ending if self.size else b"")
            raise
        self.size += len(content)
        if ending and self._regular:
            os.lseek(self._descriptor, self.size, os.SEEK_SET)

    def _rewind(self, ending: bytes) -> None:
        """Cut the file back to its whole rows."""
        if self._descriptor is not None and self._regular:
            os.lseek(self._descriptor, self.size, os.SEEK_SET)
            os.ftruncate(self._descriptor, self.size + os.write(self._descriptor, ending))
            os.lseek(self._descriptor, self.size, os.SEEK_SET)


def write_whole(path: Path, content: bytes) -> None:
    """Write beside the target and rename, so that a failure leaves what was there. A device or a pipe is written to."""
    target = Path(os.path.realpath(path))
    if os.path.exists(target) and not target.is_file():  # noqa: PTH110 (Path.exists raises on odd names)
        with contextlib.closing(Sink(path)) as sink:
            sink.write(content)
        return
    draft = target.with_name(f".voicereport-{os.getpid()}.part")
    try:
        with draft.open("wb") as file:
            file.write(content)
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    except OSError as error:
        raise OutputError(f"cannot write {path}: {cause_of(error)}") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
