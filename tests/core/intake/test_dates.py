from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core import formats
from core.intake.dates import (
    parse_date,
    parse_file_date,
    parse_month,
    parse_months,
    parse_term_months,
    parse_years,
)
from tests.core.intake.support import refusal_of


@pytest.mark.parametrize(
    "text",
    [
        "12-10-2009",
        "12.10.2009",
        "12/10/2009",
        "12. oktober 2009",
        "2009-10-12",
        "2009/10/12",
        "12 October 2009",
        "12-Oct-2009",
        "October 12th, 2009",
        "mandag den 12. okt. 2009",
        "d. 12/10-2009",
        "2009M10D12",
        "20091012",
        "12102009",
        "2009-10-12 00:00:00",
        "12-10-2009 kl. 14.30",
        "2009-10-12T08:15:00.250Z",
        "2009-10-12T00:00:00+02:00",
        "2009-10-12 3:00 PM",
    ],
)
def test_the_twelfth_of_october(text):
    assert parse_date(text) == date(2009, 10, 12)


@pytest.mark.parametrize(
    ("text", "cause"),
    {
        "12-10-09": "four digits",
        "10/25/2009": "day comes first",
        "29-02-2009": "not in the calendar",
        "12-10-0209": "cannot be right",
        "10/12/2009 12:00:00 AM": "two days",
        "2009-10-11T22:00:00Z": "two days",
        "2009-10-12 25:00": "not a date",
        "2009-10": "not a date",
        "40098": "not a date",
    }.items(),
)
def test_a_doubtful_date_is_refused_with_its_cause(text, cause):
    assert cause in str(refusal_of(parse_date, text))


def test_a_file_may_hold_excels_day_number():
    assert parse_file_date("39448") == date(2008, 1, 1)  # the example in Excel's help for DATE
    refusal_of(parse_file_date, "12109")


@given(st.dates(date(1800, 1, 1), date(2299, 12, 31)), st.sampled_from(["da", "en"]))
def test_any_day_in_any_form(day, language):
    for text in (formats.date(day, language), f"{day:%d.%m.%Y}", f"{day:%d%m%Y}", f"{day:%Y%m%d}", str(day)):
        assert parse_date(text) == day


def test_months():
    for text in ("2009-10", "10/2009", "Oktober 2009", "okt-09", "2009M10", "200910", "01-10-2009"):
        assert parse_month(text) == date(2009, 10, 1)
    for text in ("2009-13", "10/01/2009", "2009", "okt", "2009.1"):
        assert "is not a month" in str(refusal_of(parse_month, text))


@pytest.mark.parametrize(
    "text",
    [
        "27½",
        "27 1/2",
        "27,5",
        "27.50",
        "27 år 6 mdr",
        "27 år og 6 måneder",
        "330 mdr.",
        "27½ år",
        "27y6m",
        "27 years, 6 months",
    ],
)
def test_twenty_seven_and_a_half_years(text):
    assert parse_term_months(text) == 330


def test_the_field_says_what_a_bare_number_counts():
    assert (parse_term_months("30"), parse_months("30"), parse_months("30 år")) == (360, 30, 360)
    assert parse_term_months("27,33") == 328
    assert [parse_years(text) for text in ("3 mdr", "0,1", "10Y")] == [Decimal("0.25"), Decimal("0.1"), 10]
    refusal_of(parse_months, "27,5")


@pytest.mark.parametrize(
    "text", ["27,3", "330", "-5", "27 år 12 mdr", "27½ år 3 mdr", "år", "1.2.3", "og", "6,5 mdr"]
)
def test_a_doubtful_term_is_quoted_back(text):
    assert text in str(refusal_of(parse_term_months, text))
