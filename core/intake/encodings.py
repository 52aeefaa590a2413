"""Telling a text file's encoding from its bytes."""

import codecs
import re

from core.errors import InputError, Problem
from core.intake.diskbytes import BLOCK_BYTES, Content, blocks_of
from core.messages import msg

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UTF8_LETTER_OR_SIGN = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
# The code pages of Excel's three kinds of CSV. In Windows-1252 the letters of the other two are
# signs such as ¾ and ›, which come straight before a letter only in the likes of 4¾pct.
_DANISH_LETTER_IN_WORD = {
    code_page: re.compile(b"[%b](?<![0-9].)[A-Za-z]" % letters.encode(code_page))
    for code_page, letters in (("cp1252", "æøåÆØÅ"), ("mac_roman", "æøå"), ("cp850", "øå"))
}


def marked_encoding(start: bytes) -> str | None:
    """Return the encoding that the file's first bytes prove, if they do."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:512:2].count(0), start[1:512:2].count(0)
    if max(even, odd) > len(start[:512]) // 4 and min(even, odd) * 8 < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def detect_encoding(data: Content) -> str:
    """Return an encoding in which the whole file decodes, so that reading cannot fail halfway."""
    marked = marked_encoding(data[:512])
    encoding = marked or "utf-8"
    bad_line = _first_bad_line(data, encoding)
    if bad_line and not marked and (code_page := _code_page(data)):
        encoding = code_page
        bad_line = _first_bad_line(data, encoding)
    if bad_line:
        message = msg("The file is damaged, mixes encodings or is not text. Save it again as UTF-8.")
        raise InputError(Problem(message, code="bad_encoding", row=bad_line))
    return encoding


def _first_bad_line(data: Content, encoding: str) -> int | None:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    try:
        for block in blocks_of(data):
            text = decoder.decode(block)
            if (position := text.find("\0")) >= 0:
                return line + text.count("\n", 0, position)
            line += text.count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return line + error.object.count(b"\n", 0, error.start)
    return None


def _holds(data: Content, pattern: re.Pattern[bytes]) -> bool:
    """Return whether the pattern is found in the data, which is searched block by block.

    The patterns look one byte back and two ahead, so the blocks overlap by that much.
    """
    return any(
        pattern.search(data[max(0, start - 1) : start + BLOCK_BYTES + 2], min(start, 1))
        for start in range(0, len(data), BLOCK_BYTES)
    )


def _code_page(data: Content) -> str | None:
    """Return Windows-1252, unless the Danish letters are plainly those of the Mac or of MS-DOS.

    Return None if the file is partly UTF-8.
    """
    if _holds(data, _UTF8_LETTER_OR_SIGN):
        return None  # partly UTF-8: any code page would garble that part
    for code_page, letter_in_word in _DANISH_LETTER_IN_WORD.items():
        if _holds(data, letter_in_word):
            return code_page
    return "cp1252"
