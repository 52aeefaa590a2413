"""Terms and dates as documents give them. The sheet is signed on 12 October 2009."""

import datetime

import pytest

from core.errors import InputError
from tests.valuation.engine.support import TABLES, sheet
from valuation.engine.basis import Basis
from valuation.engine.output import result_to_json
from valuation.engine.reading import read_typed_sheet
from valuation.engine.typed_terms import parse_sheet_date
from valuation.engine.valuing import value_against


def valued(kind="Obligationslån", **fields):
    given = sheet({"kind": kind, "debt": "100.000", "coupon": "6", **fields})
    return result_to_json(value_against(read_typed_sheet(given), Basis(TABLES)))


@pytest.mark.parametrize(
    ("fields", "months"),
    [
        *(
            ({"remaining_term": text}, 330)
            for text in ("27½", "27,5", "27 år 6 mdr", "ca. 27,5 år", "330 mdr")
        ),
        *(
            ({"remaining_term": text}, 330)
            for text in ("110 terminer", "110 kvartaler", "110 kvartalsterminer")
        ),
        *(
            ({"remaining_term": text}, 330)
            for text in ("55 halvårlige terminer", "55 halvår", "330 månedlige terminer")
        ),
        *(
            ({"remaining_term": text}, 330)
            for text in ("01-04-2037", "1.4.37", "2037-04-01", "1. april 2037")
        ),
        *(({"remaining_term": text}, 330) for text in ("udløb 31.03.2037", "april 2037", "04/2037", "50131")),
        ({"remaining_term": "55 terminer", "terms_per_year": "2"}, 330),
        ({"remaining_term": "110 kvartaler", "terms_per_year": "halvårlig"}, 330),
        ({"terms_left": "110", "end_date": "2038"}, 330),
        ({"end_date": "30/3 2037"}, 330),
        ({"remaining_term": "04.2037"}, 330),
        ({"remaining_term": "27.4986"}, 330),
        ({"remaining_term": "7.4986"}, 90),
        ({"remaining_term": "3,37"}, 40),
        ({"remaining_term": "3,375"}, 41),
        ({"remaining_term": "27-10-2019"}, 120),
        ({"remaining_term": "28-10-2019"}, 121),
    ],
)
def test_a_term_goes_to_the_nearest_month(fields, months):
    result = valued(**fields)
    assert (result["lines"][0]["remaining_months"], result["warnings"]) == (months, [])


def test_the_explanation_says_how_the_term_was_read():
    assert (
        "“110 terminer” is read as 330 months."
        in valued(remaining_term="110 terminer")["lines"][0]["explanation"]
    )


def test_a_year_alone_is_the_first_of_july_with_a_warning():
    result = valued(remaining_term="2037")
    assert result["lines"][0]["remaining_months"] == 333
    assert "read as 1 July 2037" in result["warnings"][0]
    assert valued("F-kort", remaining_term="2037")["warnings"] == []


def test_a_number_that_a_spreadsheet_made_a_date_is_told():
    assert "made a date of a number" in valued(remaining_term="27-05-2010")["warnings"][0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("01-04-2009", "before the sheet's date"),
        ("110", "over 100 years"),
        ("7.2041", "a month and a year"),
        ("4 skæve terminer", "not known"),
        ("31-02-2037", "calendar"),
    ],
)
def test_a_term_that_cannot_be_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        valued(remaining_term=text)


def test_a_year_of_two_digits_is_the_latest_that_is_not_over_a_year_ahead():
    today = datetime.date.today()
    soon, late = today + datetime.timedelta(360), datetime.date(today.year + 2, 6, 1)
    assert parse_sheet_date(f"{soon:%d-%m-%y}") == soon
    assert parse_sheet_date(f"{late:%d.%m.%y}") == late.replace(year=late.year - 100)
    assert parse_sheet_date("12. okt. 09") == parse_sheet_date("12/10/09") == datetime.date(2009, 10, 12)
