from decimal import Decimal

import pytest
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from core import formats
from core.intake.columns import Choice, between, parse_currency, parse_text
from core.intake.numbers import parse_amount, parse_bool, parse_integer, parse_rate
from tests.core.intake.support import refusal_of

NEVER_NUMBERS = [
    "1.2.3",
    "NaN",
    "inf",
    "-Infinity",
    "abc",
    "1_000",
    "٢٠٠",
    "²",
    "--5",
    "-",
    ".",
    "5-",
    "9" * 16,
]


@pytest.mark.parametrize(
    "text",
    [
        "200000",
        "200.000",
        "200 000",
        "200,000",
        "200.000,00",
        "200,000.00",
        "kr. 200.000,-",
        "200.000 kr.",
        "DKK 200'000",
        "200\xa0000,0",
        "200\u202f000",
        " +200000 ",
        "\u200b200.000,–",
        "000000200000",
        "200000.00",
    ],
)
def test_two_hundred_thousand(text):
    assert parse_amount(text) == 200_000


@pytest.mark.parametrize(
    ("text", "value"),
    [("1,5", "1.5"), ("1.50", "1.5"), ("−1.250,75", "-1250.75"), ("kr. -5", "-5"), ("1.234.567", "1234567")],
)
def test_amounts_with_decimals_and_signs(text, value):
    assert parse_amount(text) == Decimal(value)


@pytest.mark.parametrize(
    "text",
    [
        *NEVER_NUMBERS,
        "200.000.00",
        "20.00.000",
        "1.000 000",
        "2 00",
        "1,2E+11",
        "€ 200",
        "5 %",
        "kr.",
        "-kr -5",
    ],
)
def test_a_malformed_amount_is_quoted_back(text):
    assert text in str(refusal_of(parse_amount, text))


@pytest.mark.parametrize("text", ["0.125", "1234,567", "200.000,125", "1.2345", "200 000,000"])
def test_an_amount_has_at_most_two_decimals(text):
    assert refusal_of(parse_amount, text).problems[0].code == "too_many_decimals"


@pytest.mark.parametrize(
    ("text", "value"),
    {
        "102.125": "102.125",
        "102,125": "102.125",
        "4½ %": "4.5",
        "4 3/4": "4.75",
        "−0,5": "-0.5",
        ",5": "0.5",
        "6 pct. p.a.": "6",
        "1.120,50": "1120.5",
        "-4,5E-05": "-0.000045",
        "00008.59": "8.59",
    }.items(),
)
def test_rates(text, value):
    assert parse_rate(text) == Decimal(value)


@pytest.mark.parametrize("text", [*NEVER_NUMBERS, "1.234.567", "41/2", "4,5,", "1e99", "kr. 4", "4 5", "%"])
def test_a_malformed_rate_is_quoted_back(text):
    assert text in str(refusal_of(parse_rate, text))


def test_counts():
    assert [parse_integer(text) for text in ("12", "12,0", "1.200", "-3", "1.200,00")] == [
        12,
        12,
        1200,
        -3,
        1200,
    ]
    for text in [*NEVER_NUMBERS, "12,5", "1.200.0"]:
        refusal_of(parse_integer, text)


def test_yes_and_no():
    assert all(map(parse_bool, ["yes", " JA", "SAND", "TRUE", "1", "x"]))
    assert not any(map(parse_bool, ["no", "Nej", "FALSK", "false", "0"]))
    assert "måske" in str(refusal_of(parse_bool, "måske"))


def test_nothing_and_far_too_much_are_refused_briefly():
    assert refusal_of(parse_amount, " \u200b").problems[0].code == "required"
    assert len(str(refusal_of(parse_rate, "1" * 1_000_000))) < 80


@given(st.decimals(-(10**14), 10**14, places=2), st.sampled_from(["da", "en"]))
def test_what_the_pages_show_can_be_typed_back(value, language):
    assert parse_amount(formats.amount(value, language)) == value
    assert parse_rate(formats.price(value, language)) == value


def test_choices_ignore_case_spacing_and_the_spelling_of_danish_letters():
    kind = Choice({"serial": ["serielån"], "bullet": ["stående lån"], "1.2": [], "12": []})
    assert [kind(text) for text in ("SERIELAAN", " Stående-lån", "serial", "1,2")] == [
        "serial",
        "bullet",
        "serial",
        "1.2",
    ]
    assert str(refusal_of(kind, "ståede")) == "“ståede” is not known. Did you mean “stående lån”?"
    with translation.override("da"):
        assert "serielån, stående lån" in str(refusal_of(kind, "xyz"))
    with pytest.raises(ValueError, match="two values"):
        Choice({"a": ["x"], "b": ["X"]})


def test_text_currency_and_bounds():
    assert parse_text(" A\u030arhus\x00 ") == "Århus"
    assert "spreadsheet error" in str(refusal_of(parse_text, "#I/T"))
    assert parse_text("4%\u00a0NYK") == "4% NYK"
    assert parse_text("#12") == "#12"
    assert "longer than 200" in str(refusal_of(parse_text, "x" * 201))
    assert [parse_currency("eur "), parse_currency("kr.")] == ["EUR", "DKK"]
    assert between(parse_rate, 0, 10)("10") == 10
    assert "between 0 and 10" in str(refusal_of(between(parse_rate, 0, 10), "10,01"))


@pytest.mark.parametrize(
    ("text", "kroner"),
    [
        *((text, 2_500_000) for text in ("2,5 mio.", "2.5 mio", "2½ mio. kr.", "kr. 2,5 mill.", "2,5 MDKK")),
        *(
            (text, 250_000)
            for text in ("250 t.kr.", "250 tkr", "250 T. kr.", "t.kr. 250", "250 tusind", "250k")
        ),
        ("0,2 mio. kr.", 200_000),
        ("0,125 mio.", 125_000),
        ("1,2505 millioner kroner", 1_250_500),
        ("1.250,5 mio.", 1_250_500_000),
        ("1 250 mio.", 1_250_000_000),
        ("1.250 t.kr.", 1_250_000),
        ("1,5 mia.", 1_500_000_000),
        ("-1,5 t.kr.", -1500),
    ],
)
def test_amounts_in_thousands_and_millions(text, kroner):
    assert str(parse_amount(text)) == str(kroner)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("1.250 mio.", "may be 1,250,000 or 1,250,000,000"),
        ("1,250 mio.", "may be 1,250,000 or 1,250,000,000"),
        ("512,217 t.kr.", "may be 512,217 or 512,217,000"),
        ("0,123456 t.kr.", "more than two decimals"),
        *((text, "not an amount") for text in ("330 m", "2 mio. mio.", "mio.", "1.2.3 mio.", "2 mio. euro")),
        ("100\n200", "not an amount"),
    ],
)
def test_an_amount_that_could_be_two_is_refused(text, reason):
    assert reason in str(refusal_of(parse_amount, text))


def test_a_currency_is_one_of_iso_4217():
    assert [parse_currency(text) for text in ("dkr.", "xdr", "DEM")] == ["DKK", "XDR", "DEM"]
    assert "not a currency" in str(refusal_of(parse_currency, "EUE"))
