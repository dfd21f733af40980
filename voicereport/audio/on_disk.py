"""Long recordings, whose samples stay on disk until a part of them is wanted."""

import os
import warnings
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import IO, Protocol

import numpy as np

from voicereport.audio.memory import require_memory
from voicereport.errors import InputError, cause_of
from voicereport.model import Extent, Samples, Signal

LONG_S = 180  # a longer sound is analysed in chunks
BLOCK_S = 10  # is read at a time, where all of it is passed through
SAMPLE_BYTES = 4
COPIES = 3  # of its samples, that a method may hold at once,
WORKING_BYTES_PER_S = 400_000  # beside its working copies and tracks; both are from the peaks of whole analyses

Read = Callable[[int, int], Samples]  # from a start to a stop, both inside the sound


class Store(Protocol):
    """Frames of all channels, which slice as an array's rows do."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    def __len__(self) -> int: ...

    def __getitem__(self, frames: slice, /) -> Samples: ...


class StoredSignal(Signal):
    """`part` reads only what is asked for. `loaded` reads it all, if there is memory for analysing it all."""

    read: Read

    def __init__(self, read: Read, size: int, rate: int) -> None:
        vars(self).update(read=read, _size=size, rate=rate)

    def __repr__(self) -> str:
        return f"StoredSignal({self.size} samples at {self.rate} Hz)"

    @property
    def size(self) -> int:
        return int(vars(self)["_size"])

    @cached_property
    def samples(self) -> Samples:
        if is_long(self):
            warnings.warn(
                "a long recording is read whole; declare a track, or call `loaded`", RuntimeWarning, stacklevel=3
            )
        return self.read_all()

    def read_all(self) -> Samples:
        if not is_long(self):
            return np.ascontiguousarray(self.read(0, self.size)) if self.size else np.zeros(0, np.float32)
        needed = COPIES * SAMPLE_BYTES * self.size + round(WORKING_BYTES_PER_S * self.duration_s)
        require_memory(needed, f"this method or plot holds all {self.duration_s / 60:.0f} minutes at once")
        whole = np.empty(self.size, np.float32)
        for start, block in zip(range(0, self.size, BLOCK_S * self.rate), blocks_of(self), strict=True):
            whole[start : start + block.size] = block
        return whole

    @cached_property
    def extent(self) -> Extent:
        lows, highs, sums = zip(*((x.min(), x.max(), x.sum(dtype=float)) for x in blocks_of(self)), strict=True)
        return Extent.of(float(min(lows)), float(max(highs)), lambda: sum(sums) / self.size)

    def part(self, start: int, stop: int) -> Signal:
        start, stop, _ = slice(start, stop).indices(self.size)
        return StoredSignal(partial(_shifted, self.read, start), max(stop - start, 0), self.rate)


def _shifted(read: Read, offset: int, start: int, stop: int) -> Samples:
    return read(offset + start, offset + stop)


def _column(store: Store, channel: int, start: int, stop: int) -> Samples:
    return store[start:stop][:, channel]


def _negated(read: Read, start: int, stop: int) -> Samples:
    return -read(start, stop)


def channel_of(store: Store, channel: int, rate: int) -> Signal:
    if isinstance(store, np.ndarray):
        return Signal(np.ascontiguousarray(store[:, channel]), rate)
    return StoredSignal(partial(_column, store, channel), len(store), rate)


def inverted(signal: Signal) -> Signal:
    if isinstance(signal, StoredSignal):
        return StoredSignal(partial(_negated, signal.read), signal.size, signal.rate)
    return Signal(-signal.samples, signal.rate)


def is_long(signal: Signal) -> bool:
    return isinstance(signal, StoredSignal) and signal.duration_s > LONG_S


def loaded(signal: Signal) -> Signal:
    """Return the signal in memory, where it stays for as long as the result is kept."""
    return Signal(signal.read_all(), signal.rate) if isinstance(signal, StoredSignal) else signal


def blocks_of(signal: Signal) -> Iterator[Samples]:
    size = BLOCK_S * signal.rate
    return (signal.part(start, start + size).samples for start in range(0, signal.size, size))


class Spool:
    """Frames that can be decoded only in order. Once they are long, they go to a temporary file that has no name."""

    def __init__(self, rate: int, channels: int) -> None:
        self.rate = rate
        self.shape = (0, channels)
        self._held: list[Samples] = [np.zeros((0, channels), np.float32)]
        self._file: IO[bytes] | None = None

    def __len__(self) -> int:
        return self.shape[0]

    def __del__(self) -> None:
        if self._file:
            self._file.close()

    def add(self, frames: Samples) -> None:
        self.shape = (len(self) + len(frames), self.shape[1])
        self._held.append(frames)
        if len(self) > LONG_S * self.rate:
            import tempfile

            try:
                self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as this does)
                self._file.writelines(each.tobytes() for each in self._held)
                self._file.flush()
            except OSError as error:
                raise InputError(f"cannot be unpacked to a temporary file: {cause_of(error)}; set TMPDIR") from error
            self._held.clear()

    def finished(self) -> Store:
        if self._file:
            return self
        return self._held[1] if len(self._held) == 2 else np.concatenate(self._held)

    def __getitem__(self, frames: slice) -> Samples:
        assert self._file
        (start, stop, _) = frames.indices(len(self))
        width = SAMPLE_BYTES * self.shape[1]
        if hasattr(os, "pread"):  # forked workers share the file's position
            content = os.pread(self._file.fileno(), width * (stop - start), width * start)
        else:
            self._file.seek(width * start)
            content = self._file.read(width * (stop - start))
        return np.frombuffer(content, np.float32).reshape(-1, self.shape[1])
