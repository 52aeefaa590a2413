"""Damaged input for every reader, under a cap on memory and time.

    python -m tests.core.intake.fuzzing SEED ROUNDS

A reader must give a result or raise InputError. Anything else is printed, and the exit is 1.
"""

import collections
import datetime
import random
import resource
import signal
import sys
import traceback
from decimal import Decimal

from core.errors import InputError
from core.intake import columns, dates, numbers
from core.intake.rows import read_rows, without_duplicates
from core.intake.runs import Run
from core.intake.sources import Source
from core.spreadsheets import Worksheet, xlsx_bytes
from tests.core.intake.support import CLEAN, COLUMNS, parts_of, workbook, zipped

MEMORY_BYTES = 1 << 30
CPU_SECONDS_EACH = 2

PARSERS = [
    getattr(module, name)
    for module in (numbers, dates, columns)
    for name in vars(module)
    if name.startswith("parse_")
]
VALUES = [
    *(
        "kr. 200.000,-",
        "-1,250.75",
        "102,125 %",
        "4 3/4",
        "27½",
        "1e-5",
        "27 år 6 mdr",
        "330 mdr",
        "ja",
        "'=1",
    ),
    *("okt-09", "2009M10D12", "12. oktober 2009", "2299-12-31T23:59:59.5-14:00", "1/1/1800 0:00 AM", "40098"),
]
PIECES = [
    *"0159.,-+ :;/'\"\t\r\n\0%e½²٣æİß\u00a0\u2212\ufeff\U0001f3e0<>&[]{}\\",
    *(
        "9" * 20,
        "9" * 5000,
        "1e999999999",
        "1e-999999999",
        "NaN",
        "sNaN",
        "Infinity",
        "-1",
        "\\ud800",
        "\\u0000",
    ),
    *(
        "&#0;",
        "&a;",
        "<![CDATA[",
        "<!--",
        "<!DOCTYPE a>",
        "<row>",
        "</row>",
        "<c>",
        "<f/>",
        "<si>",
        "_x0000_",
    ),
    *(' t="s"', ' t="d"', ' s="1"', ' r="ZZZZ9"', ' r="-5"', ' encoding="x"', "utf-16", "../", "2958466"),
]


def mutated(chance, value):
    is_text = isinstance(value, str)
    for _ in range(chance.choice([1, 1, 1, 2, 3, 6])):
        start = chance.randrange(len(value) + 1)
        if not is_text and chance.random() < 0.5:
            # Just inside an attribute or an element, where the document stays well formed.
            start = value.find(chance.choice([b'="', b"v>", b"t>"]), start) + 2
        end = start + chance.choice([0, 0, 1, 1, 2, 8, 200])
        piece = chance.choice(PIECES)
        options = [
            piece if is_text else piece.encode(),
            value[:0],
            value[start:end] * chance.choice([2, 50]),
            chr(chance.randrange(0xD000)) if is_text else chance.randbytes(end - start),
        ]
        value = value[:start] + chance.choices(options, [6, 2, 1, 1])[0] + value[end:]
    return value


def read_value(text):
    results = 0
    for parse in PARSERS:
        try:
            value = parse(text)
        except InputError as error:
            value = error
        if isinstance(value, InputError):
            assert 0 < len(str(value).encode()) < 500
            continue
        assert not isinstance(value, Decimal) or (value.is_finite() and abs(value) < 10**15)
        results += parse is not columns.parse_text
    return results


def read_file(data):
    source = Source("fuzzed", data)
    if source.format == "json":
        return repr(source.json()).encode()
    if source.format == "xml":
        return [list(source.xml_elements(name)) for name in (source.xml_root, "b")]
    run = Run(source)
    without_duplicates(read_rows(COLUMNS, run), ("date", "isin"), run)
    run.stop_if_refused()
    return True


def cases(chance):
    header, row = [column.name for column in COLUMNS], [datetime.date(2009, 9, 1), "Å", Decimal("0.955"), 2e5]
    books = [
        workbook(["Title"], header, row, row, change=lambda sheet: sheet.merge_cells("A3:A4")),
        xlsx_bytes([Worksheet("Sheet", header, [row], number_formats={2: "0.0%"})]),
    ]
    unpacked = [{n: part for n, part in parts_of(book).items() if "theme" not in n} for book in books]
    texts = {
        "csv": "Kurser;;\r\n" + CLEAN.replace(",", ";").replace("Å1", '"Å;""1"'),
        "json": '[{"a": -1.5e3, "b": [true, null, "æ\\n\\ud83c\\udfe0"], "c": {"a": 12}}]',
        "xml": '<?xml version="1.0" encoding="utf-8"?><a xmlns:p="x"><p:b p:c="æ">1 &amp; <d/></p:b></a>',
    }
    while True:
        for _ in range(5):
            yield "value", read_value, mutated(chance, chance.choice(VALUES))
        for name, text in texts.items():
            encoding = chance.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
            yield name, read_file, mutated(chance, text.encode(encoding))
            yield name, read_file, mutated(chance, text).encode(encoding, "replace")
        parts = chance.choice(unpacked)
        name = chance.choice([*parts, *["xl/worksheets/sheet1.xml"] * 8])
        yield "xlsx", read_file, zipped(parts | {name: mutated(chance, parts[name])})
        yield "zip", read_file, mutated(chance, chance.choice(books))


class TooSlow(BaseException):
    """Not an Exception, so that no reader can take it for damage."""


def out_of_time(*_):
    raise TooSlow


def main(seed, rounds):
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    signal.signal(signal.SIGPROF, out_of_time)
    outcomes = collections.Counter()
    for _, (name, read, given) in zip(range(rounds), cases(random.Random(seed)), strict=False):
        signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS_EACH)
        try:
            outcome = "read" if read(given) else "refused"
        except InputError as error:
            outcome = "refused" if str(error).encode() else "FAILED"
        except (Exception, TooSlow):
            outcome = "FAILED"
            print(f"{name}: {given[:300]!r}\n{traceback.format_exc(-2)}", file=sys.stderr)
        outcomes[name, outcome] += 1
    signal.setitimer(signal.ITIMER_PROF, 0)
    for (name, outcome), count in sorted(outcomes.items()):
        print(name, outcome, count)
    return any(outcome == "FAILED" for _, outcome in outcomes)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
