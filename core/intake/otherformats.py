"""Files that people take for workbooks, or hand in for one. Each is named, with the way to mend it."""

import re
from collections.abc import Collection

from core.messages import Message, msg

OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"

_WEB_PAGE = re.compile(
    r"(?>(?:<\?xml[^>]*>|<!--.*?-->|\s)*)"
    r"<(?:!doctype html|html|head|body|table|meta|style|div)[\s>]|mime-version:",
    re.IGNORECASE | re.DOTALL,
)
_BY_PART = {
    "content.xml": msg("an OpenDocument file (ODS)"),
    "xl/workbook.bin": msg("a binary workbook (XLSB)"),
    "index/document.iwa": msg("a Numbers document"),
    "word/document.xml": msg("a Word document"),
}


def _save_again(what: Message) -> Message:
    return msg("The file is {what}, which is not read. Open it, and save it as XLSX or CSV.", what=what)


def is_web_page(start: str) -> bool:
    return _WEB_PAGE.match(start) is not None


def in_text(start: str) -> Message | None:
    """Return advice if the first characters of a text file show a format that is not read, or else None."""
    if is_web_page(start):
        return _save_again(msg("a web page (HTML)"))
    if start.startswith("<") and "urn:schemas-microsoft-com:office:spreadsheet" in start:
        return _save_again(msg("an Excel 2003 XML spreadsheet"))
    if start.startswith("<") and "urn:oasis:names:tc:opendocument" in start:
        return _save_again(_BY_PART["content.xml"])
    return None


def in_ole_file(data: bytes) -> Message:
    """Return advice for an OLE file, which is an old workbook or an encrypted new one.

    The names of its streams tell which.
    """
    if "EncryptedPackage".encode("utf-16-le") in data:
        return msg("The workbook has a password. Open it, and save a copy without one.")
    if any(f"{name}\0".encode("utf-16-le") in data for name in ("Workbook", "Book")):
        return _save_again(msg("an old Excel workbook (XLS)"))
    return msg("The workbook has a password or is an old XLS file. Save it as plain XLSX.")


def in_zip_file(parts: Collection[str]) -> Message | None:
    """Return advice if a ZIP file is of a format that is not read. `parts` are its names, in lower case."""
    if what := next((what for part, what in _BY_PART.items() if part in parts), None):
        return _save_again(what)
    if "_rels/.rels" not in parts and any(
        part.endswith((".csv", ".xlsx", ".xml", ".json")) for part in parts
    ):
        return None if "xl/workbook.xml" in parts else msg("The file is a ZIP archive. Unpack it first.")
    return None
