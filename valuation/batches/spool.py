"""A file's sheets, kept on disk from the time they are read until they are valued."""

import marshal
from array import array
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from core.intake.diskbytes import DiskBytes

MOST_BYTES_HELD = 4 << 20
_BYTES_READ_AHEAD = 16 << 10  # Values are mostly read in order, and each read from the disk has its price.

# A row's number, and its cells joined into one text.
JoinedRow = tuple[int, str]


class Spool:
    """A list of plain values that only grows. A small one never reaches the disk."""

    def __init__(self) -> None:
        self._disk: DiskBytes | None = None
        self._held, self._written = bytearray(), 0
        self._offsets = array("Q", [0])
        self._last_read, self._last_read_at = b"", 0

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def append(self, value: Any) -> int:
        """Add the value, and return its index."""
        held, offsets = self._held, self._offsets
        held += marshal.dumps(value)
        offsets.append(self._written + len(held))
        if len(held) > MOST_BYTES_HELD:
            self._disk = self._disk or DiskBytes()
            self._disk.extend(held)
            self._written += len(held)
            held.clear()
        return len(offsets) - 2

    def __getitem__(self, place: int) -> Any:
        start, end, written = self._offsets[place], self._offsets[place + 1], self._written
        if self._disk is None or start >= written:
            return marshal.loads(self._held[start - written : end - written])
        at = self._last_read_at
        if start < at or end > at + len(self._last_read):
            self._last_read = self._disk.read(start, max(end - start, _BYTES_READ_AHEAD))
            self._last_read_at = at = start
        return marshal.loads(self._last_read[start - at : end - at])


class Gathered(NamedTuple):
    key: str
    rows: list[JoinedRow]
    is_scattered: bool  # other sheets lie between its rows


class SheetRows(Mapping[str, list[JoinedRow]]):
    """Each sheet's rows, by its key.

    They are stored in runs of adjacent rows, and each run points to the sheet's previous run.
    """

    def __init__(self) -> None:
        self._runs = Spool()
        self._last_run: dict[str, int] = {}
        self._inserted: dict[str, list[JoinedRow]] = {}

    def add_run(self, key: str, rows: list[JoinedRow]) -> int:
        """Store adjacent rows of one sheet, and return how many runs of any sheet were stored before."""
        place = self._last_run[key] = self._runs.append((key, rows, self._last_run.get(key)))
        return place

    def insert(self, key: str, row: JoinedRow) -> None:
        """Put a row in among the sheet's others, by its number."""
        if key not in self:
            self.add_run(key, [])
        self._inserted.setdefault(key, []).append(row)

    def last_runs(self) -> "array[int]":
        """Return the index of each sheet's last run, in the order of the sheets, to pass to `gathered`."""
        return array("I", self._last_run.values())

    def gathered(self, last_run: int) -> Gathered:
        key, rows, before = self._runs[last_run]
        is_scattered = before is not None
        while before is not None:
            _, earlier, before = self._runs[before]
            rows += earlier
        if is_scattered or key in self._inserted:
            rows = sorted(rows + self._inserted.get(key, []))
        return Gathered(key, rows, is_scattered)

    def __getitem__(self, key: str) -> list[JoinedRow]:
        return self.gathered(self._last_run[key]).rows

    def __delitem__(self, key: str) -> None:
        del self._last_run[key]

    def __contains__(self, key: object) -> bool:
        return key in self._last_run

    def __iter__(self) -> Iterator[str]:
        return iter(self._last_run)

    def __len__(self) -> int:
        return len(self._last_run)
