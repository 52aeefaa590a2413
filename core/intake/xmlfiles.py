"""XML read as a stream, with line numbers, and with no document type and so no entities."""

import io
from collections.abc import Iterable, Iterator
from functools import partial
from typing import NoReturn
from xml.etree import ElementTree
from xml.parsers import expat

from core.errors import InputError
from core.intake import limits
from core.intake.encodings import detect_encoding
from core.intake.text import refusal
from core.messages import msg

CHUNK = 1 << 16
_MAX_NAMES = 10_000


class Element(ElementTree.Element):
    """An ElementTree element whose names have no namespace, and which knows its line."""

    line: int


def new_parser() -> expat.XMLParserType:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_document_type
    return parser


def feed(parser: expat.XMLParserType, chunks: Iterable[bytes] | Iterable[str]) -> Iterator[None]:
    """Parse, pausing after each chunk so that the caller can hand on what it has gathered."""
    fed = untagged = 0
    for chunk in chunks:
        parser.Parse(chunk, False)
        fed += len(chunk)
        has_tag = b"<" in chunk if isinstance(chunk, bytes) else "<" in chunk
        untagged = 0 if has_tag else untagged + len(chunk)
        # The parser keeps all of an unfinished tag and every name that it has met.
        unfinished = fed - parser.CurrentByteIndex
        if max(untagged, unfinished) > limits.MEGABYTE or len(parser.intern) > _MAX_NAMES:
            raise too_intricate()
        yield
    parser.Parse(b"", True)
    yield


def too_intricate() -> InputError:
    message = msg("The XML is nested too deeply, or has too many or too large elements.")
    return refusal(message, "xml_too_large")


def root_name(data: bytes) -> str:
    """Return the name of the outermost element."""
    return next(_Reader(None).read(data)).tag


def read_elements(data: bytes, name: str) -> Iterator[Element]:
    """Yield each element of this name, with all that is in it. Only a few are in memory at a time."""
    if data.count(b"<") > 2 * limits.MAX_XML_ELEMENTS:
        raise too_intricate()
    return _Reader(name).read(data)


def _refuse_document_type(*_declaration: object) -> NoReturn:
    raise refusal(msg("XML with a DOCTYPE or entities is not accepted."), "xml_entities")


class _Reader:
    def __init__(self, wanted: str | None) -> None:
        self.wanted = wanted
        self.parser = new_parser()
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.characters
        self.open: list[tuple[Element, list[str]]] = []
        self.found: list[Element] = []
        self.depth = self.held = self.blank_lines = 0

    def read(self, data: bytes) -> Iterator[Element]:
        # The bytes decide the encoding: editors re-save a file and leave its declaration as it was.
        with io.TextIOWrapper(io.BytesIO(data), encoding=detect_encoding(data)) as text:
            try:
                for _ in feed(self.parser, self.chunks(text)):
                    yield from self.found
                    self.found.clear()
            except expat.ExpatError as error:
                message = msg(
                    "The XML is faulty or cut off at line {line}, column {column}.",
                    line=error.lineno + self.blank_lines,
                    column=error.offset + 1,
                )
                raise refusal(message, "bad_xml") from None

    def chunks(self, text: io.TextIOWrapper) -> Iterator[str]:
        first = text.read(CHUNK)
        trimmed = first.lstrip("\ufeff \t\n")
        self.blank_lines = first.count("\n", 0, len(first) - len(trimmed))
        yield trimmed
        yield from iter(partial(text.read, CHUNK), "")

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        self.held += 1 + len(attributes)
        if self.depth > limits.MAX_DEPTH or self.held > limits.MAX_XML_RECORD_ELEMENTS:
            raise too_intricate()
        name = name.rpartition(":")[2]
        if not self.open and self.wanted not in (name, None):
            self.held = 0
            return
        if attributes:
            attributes = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        element = Element(name, attributes)
        element.line = self.parser.CurrentLineNumber + self.blank_lines
        if self.wanted is None:
            self.found.append(element)
            return
        if self.open:
            self.open[-1][0].append(element)
        self.open.append((element, []))

    def characters(self, text: str) -> None:
        if self.open:
            self.open[-1][1].append(text)

    def end(self, _name: str) -> None:
        self.depth -= 1
        if self.open:
            element, texts = self.open.pop()
            element.text = "".join(texts).strip()
            if not self.open:
                self.found.append(element)
                self.held = 0
