"""A file that is too large to hold in memory, with the few ways of `bytes` that the text readers use."""

import io
import os
import tempfile
import weakref
from collections.abc import Iterator
from typing import IO, Any

BLOCK_BYTES = 1 << 20


class DiskBytes:
    """Bytes that are kept in a temporary file without a name.

    Forked processes may read them at the same time.
    """

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        self._descriptor, self._size = self._file.fileno(), 0
        weakref.finalize(self, self._file.close)

    def extend(self, data: bytes | bytearray) -> None:
        self._file.write(data)
        self._file.flush()
        self._size += len(data)

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, span: slice) -> bytes:
        start, stop, _ = span.indices(self._size)
        return self.read(start, max(0, stop - start))

    def read(self, start: int, size: int) -> bytes:
        return os.pread(self._descriptor, size, start)

    def startswith(self, starts: bytes | tuple[bytes, ...]) -> bool:
        return self[:64].startswith(starts)

    def count(self, byte: bytes) -> int:
        return sum(block.count(byte) for block in blocks_of(self))


Content = bytes | DiskBytes


def blocks_of(data: Content) -> Iterator[bytes]:
    return (data[start : start + BLOCK_BYTES] for start in range(0, len(data), BLOCK_BYTES))


def stream_of(data: Content) -> IO[bytes]:
    return io.BytesIO(data) if isinstance(data, bytes) else io.BufferedReader(_Reader(data), BLOCK_BYTES)


class _Reader(io.RawIOBase):
    def __init__(self, data: DiskBytes) -> None:
        self._data, self._at = data, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        block = self._data[self._at : self._at + len(buffer)]
        buffer[: len(block)] = block
        self._at += len(block)
        return len(block)
