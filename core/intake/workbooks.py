"""XLSX workbooks: the package, its limits, and what all of its sheets share.

This reads the XML itself because either library would give a wrong value in silence.
python-calamine 0.11 has no cell formats, so 4 % reads as 0.04. openpyxl 3.1 has them, but gives a
formula or its result, never both, so one that was never calculated reads as an empty cell; and its
streaming mode does not see merged cells. Speed is not the reason: calamine is the fastest.
"""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from xml.parsers import expat

from core.errors import InputError
from core.intake import comments, limits, otherformats
from core.intake.grids import Cells, Comment, Grid
from core.intake.styles import Tag, number_formats, struck_styles
from core.intake.text import refusal
from core.intake.worksheets import SheetReader, merged_ranges
from core.intake.xlsxcells import CellContext, cell_text, format_dress, number_kind
from core.intake.xmlfiles import CHUNK, feed, new_parser, too_intricate
from core.messages import msg

_SMALL_BYTES = 10 * limits.MEGABYTE
_MAX_HELD_VALUES = 2_000_000  # Excel allows 65,490 styles
SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06", otherformats.OLE_SIGNATURE)


def workbook_grids(data: bytes) -> list[Grid]:
    with _damage_refused():
        return _Workbook(_open_package(data)).grids()


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except (
        zipfile.BadZipFile,
        zlib.error,
        expat.ExpatError,
        EOFError,
        OSError,
        RuntimeError,  # zipfile's word for encryption, and for features that it lacks
        LookupError,
        ValueError,
        ArithmeticError,
    ) as error:
        message = msg("The file is damaged or is not an Excel workbook. Save it as XLSX or CSV.")
        raise refusal(message, "bad_workbook") from error


def _open_package(data: bytes) -> zipfile.ZipFile:
    if data.startswith(otherformats.OLE_SIGNATURE):
        raise refusal(otherformats.in_ole_file(data), "bad_workbook")
    unreasonable = refusal(msg("The workbook unpacks to an unreasonable size."), "zip_bomb")
    if data.count(b"PK\x01\x02") > limits.MAX_WORKBOOK_PARTS:
        raise unreasonable
    package = zipfile.ZipFile(io.BytesIO(data))
    if other := otherformats.in_zip_file({name.lower() for name in package.namelist()}):
        raise refusal(other, "bad_workbook")
    # zipfile stops at a part's declared size, but only with these two methods.
    if {part.compress_type for part in package.infolist()} - {0, zipfile.ZIP_DEFLATED}:
        raise zipfile.BadZipFile
    unpacked = sum(part.file_size for part in package.infolist())
    allowed = max(_SMALL_BYTES, len(data) * limits.MAX_UNPACKING_RATIO)
    if unpacked > min(allowed, limits.MAX_UNPACKED_BYTES):
        raise unreasonable
    return package


class _Workbook:
    def __init__(self, package: zipfile.ZipFile) -> None:
        self.package = package
        self.parts = {part.filename.replace("\\", "/").lower(): part for part in package.infolist()}
        self.merges: dict[str, dict[tuple[int, int], int]] = {}
        self.cells: dict[str, int] = {}

    def grids(self) -> list[Grid]:
        [book] = (part for kind, part in self.links("").values() if kind == "officeDocument")
        links, tags = self.links(book), self.tags(book)
        by_kind = dict(links.values())
        settings = {
            key
            for _, name, attributes in tags
            for key, value in attributes.items()
            if name in ("workbookPr", "calcPr") and value in ("1", "true")
        }
        styles = self.tags(by_kind["styles"]) if "styles" in by_kind else []
        formats = number_formats(styles)
        # Every spreadsheet writes calcPr. A library leaves it out, or asks in it for a calculation.
        is_calculated = any(name == "calcPr" for _, name, _ in tags) and "fullCalcOnLoad" not in settings
        by_code = {code: format_dress(code) for code in {code for _, code in formats.values()} if code}
        dresses = {style: by_code[code] for style, (_, code) in formats.items() if code and by_code[code]}
        dresses |= {style: dresses.get(style, {}) | {"is_struck": True} for style in struck_styles(styles)}
        context = CellContext(
            strings=self.strings(by_kind["sharedStrings"]) if "sharedStrings" in by_kind else [],
            number_kinds={style: number_kind(*its) for style, its in formats.items()},
            counts_from_1904="date1904" in settings,
            no_result=("",) if is_calculated else ("", "0"),
            dresses=dresses,
        )
        grids = []
        for sheet in (attributes for _, name, attributes in tags if name == "sheet"):
            [link] = (value for key, value in sheet.items() if key.endswith(":id"))
            kind, part = links.pop(link)
            if kind == "worksheet":
                if part in self.cells:
                    raise ValueError("two sheets share a part")
                self.cells[part] = 0
                hidden = sheet.get("state", "visible") != "visible"
                grids.append(self.grid(part, sheet["name"][:100], context, hidden=hidden))
        if len(grids) > limits.MAX_SHEETS:
            message = msg("The workbook has more than {limit} sheets.", limit=limits.MAX_SHEETS)
            raise refusal(message, "too_many_sheets")
        return grids

    def grid(self, part: str, name: str, context: CellContext, *, hidden: bool) -> Grid:
        hidden_rows, hidden_columns = set[int](), set[int]()
        return Grid(
            partial(self.rows, part, context, hidden_rows, hidden_columns),
            name,
            hidden=hidden,
            counts_from_1904=context.counts_from_1904,
            hidden_rows=hidden_rows,
            hidden_columns=hidden_columns,
            comments=partial(self.comments_on, part),
        )

    def rows(
        self, part: str, context: CellContext, hidden_rows: set[int], hidden_columns: set[int]
    ) -> Iterator[Cells]:
        with _damage_refused():
            if part not in self.merges:
                self.merges[part] = merged_ranges(self.chunks(part))
            reader = SheetReader(context, self.merges[part])
            reader.hidden_rows, reader.hidden_columns = hidden_rows, hidden_columns
            elsewhere = sum(self.cells.values()) - self.cells[part]
            for _ in feed(reader.parser, self.chunks(part)):
                self.cells[part] = reader.cell_count
                if elsewhere + reader.cell_count > limits.MAX_CELLS:
                    raise limits.too_many_cells()
                yield from reader.rows
                reader.rows.clear()

    def comments_on(self, sheet_part: str) -> list[Comment]:
        """Return the worksheet's comments.

        A part that is missing or damaged is skipped, so the cells can still be read.
        """
        reader = comments.CommentReader()
        with suppress(InputError), _damage_refused():
            for kind, part in dict.fromkeys(self.links(sheet_part).values()):
                if kind in comments.PARTS:
                    self.walk(part, reader.start, reader.text)
        return reader.comments

    def chunks(self, part: str) -> Iterator[bytes]:
        with self.package.open(self.parts[part.lower()]) as stream:
            yield from iter(partial(stream.read, CHUNK), b"")

    def walk(
        self,
        part: str,
        start: Callable[[str, str, dict[str, str]], None],
        text: Callable[[list[str], str], None] | None = None,
    ) -> None:
        if self.parts[part.lower()].file_size > limits.MAX_LOOKUP_PART_BYTES:
            raise too_intricate()
        path = [""]

        def enter(name: str, attributes: dict[str, str]) -> None:
            path.append(name.rpartition(":")[2])
            if len(path) > limits.MAX_DEPTH:
                raise too_intricate()
            start(path[-2], path[-1], attributes)

        parser = new_parser()
        parser.StartElementHandler = enter
        parser.EndElementHandler = lambda _name: path.pop()
        if text:
            parser.CharacterDataHandler = partial(text, path)
        for _ in feed(parser, self.chunks(part)):
            pass

    def tags(self, part: str) -> list[Tag]:
        tags: list[Tag] = []
        held = 0

        def keep(parent: str, name: str, attributes: dict[str, str]) -> None:
            nonlocal held
            tags.append((parent, name, attributes))
            held += 1 + len(attributes)
            if held > _MAX_HELD_VALUES:
                raise too_intricate()

        self.walk(part, keep)
        return tags

    def links(self, part: str) -> dict[str, tuple[str, str]]:
        """Return the kind and the path of each part that this part refers to, by the link's id."""
        folder, name = posixpath.split(part)
        return {
            link["Id"]: (
                posixpath.basename(link["Type"]),
                posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/").lower(),
            )
            for _, tag, link in self.tags(posixpath.join(folder, "_rels", f"{name}.rels"))
            if tag == "Relationship"
        }

    def strings(self, part: str) -> list[str]:
        strings: list[str] = []
        runs: list[str] = []

        def close() -> None:
            strings.append(cell_text("".join(runs)))
            if len(strings) > limits.MAX_XML_ELEMENTS:
                raise too_intricate()
            runs.clear()

        def start(_parent: str, name: str, _attributes: dict[str, str]) -> None:
            if name == "si":
                close()

        def text(path: list[str], characters: str) -> None:
            if path[-1] == "t" and path[-2] != "rPh":  # rPh is a guide to pronunciation
                runs.append(characters)
                if len(runs) > limits.MAX_CELL_CHARACTERS:
                    raise too_intricate()

        self.walk(part, start, text)
        close()
        return strings[1:]
