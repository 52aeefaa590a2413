"""A file that has been handed in. Its content tells its format, never its name."""

import hashlib
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import IO, Any, Literal, Self, cast

from core.intake import limits, otherformats, xmlfiles
from core.intake.csvfiles import csv_grid
from core.intake.diskbytes import BLOCK_BYTES, DiskBytes
from core.intake.encodings import marked_encoding
from core.intake.grids import Grid
from core.intake.jsonfiles import read_json
from core.intake.text import quoted, refusal
from core.intake.workbooks import SIGNATURES, workbook_grids
from core.messages import msg

FileFormat = Literal["csv", "xlsx", "xml", "json"]

_OTHER_FORMATS = (b"\x1f\x8b", b"\x89PNG", b"\xff\xd8\xff", b"{\\rtf")


class Source:
    """The bytes are held, so that what is digested, previewed and stored is one and the same."""

    max_bytes = limits.MAX_FILE_BYTES

    def __init__(self, name: str, data: bytes) -> None:
        limits.check_size(len(data))
        self.name = quoted(name, 200)
        self.data = data

    @classmethod
    def from_path(cls, path: str | Path) -> Self:
        path = Path(path)
        try:
            limits.check_size(path.stat().st_size, cls.max_bytes)
            with path.open("rb") as stream:
                return cls.from_stream(path.name, stream)
        except FileNotFoundError:
            message = msg("There is no file {path}.", path=quoted(str(path), 200))
        except OSError:
            message = msg("{path} cannot be read as a file.", path=quoted(str(path), 200))
        raise refusal(message, "unreadable_file")

    @classmethod
    def from_stream(cls, name: str, stream: IO[bytes]) -> Self:
        """Read a source from an upload or a pipe.

        Of a file that is too large, only enough is read to know that.
        """
        limits.check_size(getattr(stream, "size", None) or 0)
        return cls(name, stream.read(limits.MAX_FILE_BYTES + 1))

    @cached_property
    def digest(self) -> str:
        """Return the file's SHA-256, in hexadecimal."""
        return hashlib.sha256(self.data).hexdigest()

    @cached_property
    def format(self) -> FileFormat:
        if self.data.startswith(SIGNATURES):
            return "xlsx"
        if self.data.startswith(b"%PDF"):
            message = msg(
                "The file is a PDF, not CSV, XLSX, XML or JSON. Copy its tables, and paste them or save them "
                "as text."
            )
            raise refusal(message, "unknown_format")
        if self.data.startswith(_OTHER_FORMATS):
            raise refusal(msg("The file is not CSV, XLSX, XML or JSON."), "unknown_format")
        start = self.data[:4096]
        text = start.decode(marked_encoding(start) or "latin-1", "ignore").lstrip("\ufeff \t\r\n")
        if not text and len(self.data) <= len(start):
            raise refusal(msg("The file is empty."), "empty_file")
        if other := otherformats.in_text(text):
            raise refusal(other, "unknown_format")
        if text.startswith("<"):
            return "xml"
        # A CSV file may open with a title in brackets.
        is_list = text.startswith("[") and not text[1:].lstrip()[:1].isalpha()
        # JSON with a comment or a fence above it is still meant as JSON, and is refused as such.
        is_damaged = self.name.lower().endswith(".json") and text.startswith(("//", "/*", "#", "`"))
        return "json" if is_list or is_damaged or text.startswith("{") else "csv"

    @cached_property
    def all_grids(self) -> list[Grid]:
        if self.format == "xlsx":
            return workbook_grids(self.data)
        return [csv_grid(self.data)] if self.format == "csv" else []

    @property
    def grids(self) -> list[Grid]:
        """Return the CSV file's grid or the workbook's visible sheets. XML and JSON have none."""
        return [grid for grid in self.all_grids if not grid.hidden]

    @cached_property
    def xml_root(self) -> str | None:
        """Return the name of the outermost element without its namespace, or None if this is not XML."""
        return xmlfiles.root_name(self.data) if self.format == "xml" else None

    def xml_elements(self, name: str) -> Iterator[xmlfiles.Element]:
        """Yield each element of this name, at any depth, with all that is in it."""
        return xmlfiles.read_elements(self.data, name)

    def json(self) -> Any:
        return read_json(self.data)


class LargeSource(Source):
    """CSV or JSON that may be larger than memory. Unless it is small, it is read from a copy on disk."""

    max_bytes = limits.MAX_LARGE_FILE_BYTES
    most_bytes_held = 8 * limits.MEGABYTE

    @classmethod
    def from_stream(cls, name: str, stream: IO[bytes]) -> Self:
        source = cls(name, stream.read(cls.most_bytes_held + 1))
        if len(source.data) <= cls.most_bytes_held:
            return source
        if source.format not in ("csv", "json"):
            return cls(name, source.data + stream.read(limits.MAX_FILE_BYTES))
        copy, block = DiskBytes(), source.data
        while block:
            copy.extend(block)
            limits.check_size(len(copy), cls.max_bytes)
            block = stream.read(BLOCK_BYTES)
        source.data = cast(bytes, copy)
        return source

    @cached_property
    def all_grids(self) -> list[Grid]:
        if self.format == "csv":
            return [csv_grid(self.data, limits.MAX_LARGE_ROWS, limits.MAX_LARGE_CELLS)]
        return super().all_grids

    def json(self) -> Any:
        limits.check_size(len(self.data))
        return read_json(self.data[:])
