"""Where results go: standard output, or a file that only ever holds whole rows."""

import contextlib
import errno
import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from voicereport.errors import VoiceReportError, cause_of
from voicereport.output import keeping
from voicereport.text import printable


class OutputError(VoiceReportError):
    """The result could not be written."""


class Sink:
    """Opens its file at the first write, so that a run which fails to start destroys nothing.

    While an earlier result is in the way, the rows go to a draft beside it, and `commit` puts that in its place.
    """

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.size = 0  # of what is whole
        self.keeps_old = False  # the earlier result is worth more than this one, and is set aside in any case
        self._descriptor: int | None = None
        self._file: Path | None = None  # that is written to: the path or its draft

    @property
    def draft(self) -> Path:
        assert self.path
        return keeping.marked(Path(os.path.realpath(self.path)), "unfinished")

    @property
    def unfinished(self) -> Path:
        """The file that holds the rows of the last run, if that was interrupted."""
        assert self.path
        return self.draft if keeping.has_content(self.draft) else self.path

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

    def commit(self) -> None:
        """The result is whole."""
        self._close_file()
        if self.path and self._file and self._file != self.path:
            with _telling(self.path):
                keeping.put_in_place(self._file, Path(os.path.realpath(self.path)), keep_old=self.keeps_old)
            self._file = self.path

    def close(self) -> None:
        self._close_file()
        written = self._file
        self._file = None
        if written is None or not written.is_file():
            return
        if written != self.path and not self.size:
            written.unlink()
            return
        keeping.remember(written)
        if written != self.path:
            print(
                printable(f"{self.path} is as it was; the rows so far are in {written.name}."),
                file=sys.stderr,
                flush=True,
            )

    def _close_file(self) -> None:
        if self._descriptor is not None:
            os.close(self._descriptor)
            self._descriptor = None

    def _chosen_file(self, path: Path) -> Path:
        if not keeping.has_content(path):
            return path
        if not os.access(self.draft.parent, os.W_OK) and keeping.is_ours(path):  # there is no room for a draft
            return path
        if keeping.has_content(self.draft) and not keeping.is_ours(self.draft):
            keeping.set_aside(self.draft)
        return self.draft

    def _write_file(self, path: Path, content: bytes, ending: bytes) -> None:
        if self._descriptor is None:
            file = self._chosen_file(path)
            self._descriptor = os.open(file, os.O_WRONLY | os.O_CREAT | getattr(os, "O_BINARY", 0), 0o666)
            self._file = file
            self._regular = file.is_file()
            if file != path and path.exists():  # a draft is as private as the result
                with contextlib.suppress(OSError):
                    shutil.copymode(path, file)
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


def write_whole(path: Path, content: bytes, subject: str = "") -> None:
    """Write beside the target and rename, so that a failure leaves what was there. A device or a pipe is written to.

    `subject` is the recording that it tells of. A file that was written for another one is set aside.
    """
    target = Path(os.path.realpath(path))
    if os.path.exists(path) and not path.is_file():  # noqa: PTH110 (Path.exists raises on odd names)
        with contextlib.closing(Sink(path)) as sink:
            sink.write(content)
        return
    draft = target.with_name(f".voicereport-{os.getpid()}.part")
    try:
        with _telling(path):
            draft.write_bytes(content)
            keeping.put_in_place(draft, target, subject)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
    keeping.remember(target, subject)


@contextlib.contextmanager
def _telling(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OutputError(f"cannot write {path}: {cause_of(error)}") from error
