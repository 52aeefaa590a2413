from datetime import date
from decimal import Decimal

import pytest

from core.intake import limits
from core.intake.sources import Source
from tests.core.intake.support import CLEAN, cells_of, parsed, refusal_of

VALUES = [
    [date(2009, 9, 1), "Å1", Decimal("95.125"), 200_000],
    [date(2009, 9, 2), "B2", Decimal("102.5"), None],
]
DANISH = (
    "Kurser, september 2009;;;\r\nKilde: børsen, udstederne;;;\r\n;;;\r\n"
    "DATO; Fondskode ;Kurs (%);Udestående beløb (kr.)\r\n"
    "01-09-2009 17:00;Å1;95,125;200.000\r\n;;;\r\n2. september 2009;B2;102,5\r\n ; ;;\r\n"
)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "mac_roman", "cp850"]
)
def test_a_danish_export_reads_as_the_clean_file(encoding):
    assert parsed(DANISH.encode(encoding)) == VALUES


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "|"),
        CLEAN.replace(",", ", "),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace("95.125", '"95,125"').replace("200000", ' "200,000"'),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "[Draft]\ndate\n" + CLEAN,
        CLEAN.replace("2009-09-02", "date,isin,price,outstanding\n2009-09-02"),
        "".join(f"{index},{line}\n" for index, line in zip(["", 0, 1], CLEAN.splitlines(), strict=True)),
    ],
)
def test_other_ways_to_save_it(text):
    assert parsed(text.encode()) == VALUES


@pytest.mark.parametrize("row", ["2009-09-01,A,95,13,200000", "2009-09-01,A,95,13,"])
def test_an_unquoted_decimal_comma_does_not_shift_the_row_unnoticed(row):
    error = refusal_of(parsed, f"{CLEAN}{row}\n".encode())
    assert "row 4" in str(error)
    assert "decimal comma" in str(error)


def test_an_unclosed_quote_does_not_swallow_the_file():
    assert refusal_of(parsed, CLEAN.replace("Å1", '"Å1').encode()).problems[0].row == 2


def test_mixed_encodings_are_refused_at_the_row():
    error = refusal_of(parsed, CLEAN.encode() + "2009-09-03,Ø,1,\n".encode("cp1252"))
    assert (error.problems[0].code, error.problems[0].row) == ("bad_encoding", 4)


def test_one_stray_byte_does_not_garble_the_rest_of_a_utf8_file():
    assert refusal_of(cells_of, "a,b\nGômä,1\n".encode() + b"\xeb,2").problems[0].code == "bad_encoding"


def test_three_quarters_is_not_taken_for_a_macs_letter():
    assert cells_of("4¾pct,på".encode("cp1252")) == [["4¾pct", "på"]]


def test_a_missing_column_is_named_with_a_guess():
    error = refusal_of(parsed, CLEAN.replace("price", "prise").encode())
    assert str(error).splitlines() == [
        "row 1: The column “price / kurs” is missing.",
        "row 1: The column “prise” is not known. Is it “price”?",
    ]


def test_two_columns_for_one_value_need_a_choice():
    data = b"date,isin,price,outstanding,price\n2009-09-01,A,1,,2\n"
    assert "price, price (E)" in str(refusal_of(parsed, data))
    assert parsed(data, chosen={"price": ""})[0][2] == 2


def test_unknown_columns_are_told_of_or_refused():
    data, notices = CLEAN.replace("outstanding", "outstanding,Note").encode(), []
    assert parsed(data, notice=notices.append) == VALUES
    assert [str(notice) for notice in notices] == ["These columns are not known and are left out: Note."]
    assert "“Note” is not known" in str(refusal_of(parsed, data, refuse_unknown=True))


def test_a_unit_that_changes_the_scale_is_not_dropped():
    data = CLEAN.replace("outstanding", "outstanding (mio. kr.)").encode()
    assert "is not known" in str(refusal_of(parsed, data, refuse_unknown=True))


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (b"", "empty_file"),
        (b";;\n;;\n", "empty_file"),
        (b"%PDF-1.7", "unknown_format"),
        (b"<html></html>", "unknown_format"),
        (bytes(range(256)), "bad_encoding"),
        (b"2009-09-01,A,95\n", "missing_column"),
        (b"a," * 1001, "too_many_cells"),
        (b"a" + b"\n" * (limits.MAX_ROWS + 1), "too_many_cells"),
        (b"a" * 3_000_000, "bad_csv"),
        (b'"\n",ab,' * 100_000, "bad_csv"),
    ],
    ids=lambda value: repr(value[:16]),
)
def test_what_is_no_table_is_refused(data, code):
    assert refusal_of(parsed, data).problems[0].code == code


def test_a_file_over_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    assert "larger than 100 MB" in str(refusal_of(Source.from_path, tmp_path / "large.csv"))
    assert "There is no file" in str(refusal_of(Source.from_path, tmp_path / "absent.csv"))
    assert "cannot be read" in str(refusal_of(Source.from_path, tmp_path))


def test_the_published_curve_file(real_files):
    header, first = cells_of((real_files / "fsa-zero-curves.csv").read_bytes())[:2]
    assert (header[:5], first[:3]) == (
        ["Dato", "Alpha", "3 mdr", "6 mdr", "1 år"],
        ["12-06-2012", "0,424", "0,4640"],
    )
