from decimal import Decimal

import pytest

from core.intake.jsonfiles import read_json
from core.intake.sources import Source
from tests.core.intake.support import refusal_of

XML = (
    '<?xml version="1.0" encoding="utf-8"?>\n<p:a xmlns:p="x">\n<p:b p:id="æ"> 1 <c>ø</c></p:b>\n<p:b/></p:a>'
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_json_in_any_encoding_keeps_numbers_exact(encoding):
    source = Source("file", '[{"sælger": 0.10, "n": 3, "s": "\\ud83c\\udfe0 [{"}]'.encode(encoding))
    assert source.format == "json"
    assert source.json() == [{"sælger": Decimal("0.10"), "n": 3, "s": "🏠 [{"}]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"a": 1,\n "b": {"a": 1},\n "a": 2}', "line 3, column 2: “a” is given twice"),
        ('{"a":\n NaN}', "line 2, column 2: “NaN”"),
        ("[-Infinity]", "“-Infinity”"),
        ("[1e999999999999999999999]", "not a usable number"),
        ("[" + "9" * 5000 + "]", "not a usable number"),
        ('{"a": 1,}', "column 9"),
        ('{"a": ', "ends early"),
        ('["\\u0000"]', "not text"),
        ('["\\ud800"]', "not text"),
        ("[" * 33 + "]" * 33, "column 33: it is nested more than 32"),
        ("[" * 100_000, "nested more than 32"),
        ("[NaNx]", "not a usable number"),
    ],
    ids=lambda value: value[:20],
)
def test_faulty_json_is_refused_with_its_place(text, words):
    assert words in str(refusal_of(read_json, text))


def test_json_limits():
    assert read_json("[" * 32 + "]" * 32)
    assert "larger than 1 MB" in str(refusal_of(read_json, b" " * (2**20 + 1), max_bytes=2**20))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_xml_is_read_whatever_its_declaration_says(encoding):
    source = Source("file", f"\n{XML}".encode(encoding))
    first, second = source.xml_elements("b")
    assert (source.xml_root, first.get("id"), first.text, first.findtext("c")) == ("a", "æ", "1", "ø")
    assert (first.line, second.line) == (4, 5)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ('<!DOCTYPE a [<!ENTITY x "xx"><!ENTITY y "&x;&x;">]><a>&y;</a>', "xml_entities"),
        ('<!DOCTYPE a [<!ENTITY x SYSTEM "nothing.txt">]><a>&x;</a>', "xml_entities"),
        ("<a>&x;</a>", "bad_xml"),
        (XML[:-3], "bad_xml"),
        ("<!-- nothing else -->", "bad_xml"),
        ("<a>" * 40, "xml_too_large"),
        ("<a>" + "x" * 2_000_000, "xml_too_large"),
        ("<a><!--" + "<" * 2_000_000, "xml_too_large"),
        ("<a>" + "".join(f"<n{number}/>" for number in range(20_000)), "xml_too_large"),
    ],
    ids=lambda value: value[:20],
)
def test_unsound_xml_is_refused(text, code):
    assert refusal_of(lambda: list(Source("file", text.encode()).xml_elements("a"))).problems[0].code == code


@pytest.mark.parametrize("above", [b"// a comment\n", b"```json\n"])
def test_a_json_file_with_something_above_it_is_still_taken_for_json(above):
    assert Source("sheet.json", above + b"{}").format == "json"
    assert Source("sheet.csv", above + b"a,b").format == "csv"
