"""Valuing against the database: editions, the bond register and exchange rates."""

import json
from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from bonds.models import Fixing, Quote, Rate, Series
from core.errors import InputError
from tests.support import EXAMPLES, run_command
from tests.tables.support import publish_edition
from tests.valuation.engine.support import explanation, line, loan, parts, sheet
from valuation.engine.output import result_to_json
from valuation.engine.reading import read_sheet
from valuation.services import value_sheet

pytestmark = pytest.mark.django_db

FIXED, CAPPED, EURO = "DK0009769895", "DK0009279887", "DK0009278996"


def value(*lines, **fields):
    return result_to_json(value_sheet(read_sheet(sheet(*lines, **fields))))


@pytest.fixture
def register():
    publish_edition()
    opening = {"opens": date(2008, 9, 1), "closes": date(2011, 8, 31), "maturity": date(2041, 10, 1)}
    common = {"amortisation": "annuity", "callable": True, "terms_per_year": 4, "loan_years": 30, **opening}
    Series.objects.create(isin=FIXED, name="6% 2041", currency="DKK", kind="fixed", coupon=6, **common)
    floating = {"reference": "CIBOR6M", "coupon": 4, **common}
    Series.objects.create(isin=CAPPED, name="30S", currency="DKK", kind="floater", cap=6, **floating)
    Series.objects.create(isin=EURO, name="40Q", currency="EUR", kind="ratchet", **floating)
    Quote.objects.create(isin=FIXED, date=date(2009, 10, 9), price=Decimal("102.73"))
    Quote.objects.create(isin=CAPPED, date=date(2009, 10, 12), price=Decimal("96.5"))
    Rate.objects.create(series="FX_EUR", date=date(2009, 10, 9), value=Decimal("744.4"))
    Rate.objects.create(series="FX_EUR", date=date(2009, 10, 12), value=Decimal("744.6"))


def test_the_four_commands_of_the_worked_example():
    worked = EXAMPLES / "worked"
    run_command("import_data", "averages", worked / "averages.csv")
    run_command("import_data", "rates", worked / "rates.csv")
    run_command("build_tables", "2009-10", "--publish")
    result = json.loads(run_command("value", worked / "sheet.json", "--format", "json")[0])
    assert (result["cash_value"], result["edition"]["valid_from"]) == ("856289", "2009-10-07")
    assert parts(result, 3)[0] == ("safe", "89937", "A", "100.00", "89937")
    text = run_command("value", worked / "sheet.json")[0]
    assert "Cash value: 856,289 kr" in text
    assert "Kontantværdi: 856.289 kr." in run_command("value", worked / "sheet.json", "--language", "da")[0]


def test_a_date_with_no_edition_is_refused_unless_there_is_a_cash_price():
    publish_edition()
    with pytest.raises(InputError, match="No edition of the tables is in force on 6 October 2009"):
        value(loan(), date="2009-10-06")
    assert value(date="2009-10-06", cash_price="5")["cash_value"] == "5"


def test_an_edition_that_should_have_been_replaced_gives_a_warning():
    publish_edition()
    assert value(loan(), date="2009-11-06")["warnings"] == []
    assert "should have replaced" in value(loan(), date="2009-11-07")["warnings"][0]


def test_an_isin_gives_the_terms_and_says_so(register):
    result = value(line("mortgage_loan", 607449, isin=FIXED, remaining_months=330))
    assert (result["cash_value"], result["warnings"]) == ("505094", [])
    assert f"From the bond register, {FIXED} (6% 2041)" in explanation(result)


def test_a_term_taken_from_the_series_is_flagged(register):
    result = value(line("mortgage_loan", isin=FIXED))
    # The opening period's mid-point, 2 March 2010, and 30 years more: 30 years and nearly 5 months away.
    assert result["lines"][0]["remaining_months"] == 365
    assert "series' average" in result["warnings"][0]


def test_what_is_typed_beats_the_register_with_a_warning(register):
    result = value(line("mortgage_loan", isin=FIXED, coupon="8", remaining_months=120))
    assert parts(result)[0][3] == "100.00"
    assert "(Coupon, %: 8), though the register has otherwise (Coupon, %: 6)" in result["warnings"][0]


def test_fridays_price_is_good_for_the_weekend_and_stale_on_monday(register):
    sunday = value(line("new_bond_loan", isin=FIXED), date="2009-10-11")
    assert (sunday["cash_value"], sunday["warnings"]) == ("102730", [])
    assert "quote of 9 October 2009" in explanation(sunday)
    assert "is from 9 October 2009" in value(line("new_bond_loan", isin=FIXED))["warnings"][0]


@pytest.mark.parametrize(("coupon", "reached", "cash_value"), [(6, True, "96500"), (3, False, "100000")])
def test_the_fixing_tells_whether_the_cap_is_reached(register, coupon, reached, cash_value):
    period = {"valid_from": date(2009, 10, 1), "valid_to": date(2010, 3, 31), "source": "published"}
    Fixing.objects.create(isin=CAPPED, coupon_pct=coupon, cap_reached=reached, **period)
    assert value(line("mortgage_loan", isin=CAPPED))["cash_value"] == cash_value


@pytest.mark.parametrize(
    ("given", "day", "cause"),
    [
        (line("mortgage_loan", isin=CAPPED), "2009-10-12", "“Cap reached” is missing. The register does not"),
        (line("new_bond_loan", isin=FIXED), "2009-10-08", "“The day's price” is missing"),
        (line("new_bond_loan", isin="DK0009757296"), "2009-10-12", "not in the register"),
        (line("index_loan", isin=FIXED), "2009-10-12", "another kind of line"),
        (line("mortgage_loan", isin=EURO, currency="DKK"), "2009-10-12", "is in EUR"),
    ],
)
def test_what_the_register_cannot_supply_is_never_guessed(register, given, day, cause):
    with pytest.raises(InputError, match=cause):
        value(given, date=day)


def test_a_euro_series_converts_at_the_loaded_rate(register):
    euro_loan = line("mortgage_loan", isin=EURO)
    result = value(euro_loan)
    assert (result["cash_value"], result["nominal_price"], result["warnings"]) == ("744600", "744600", [])
    assert "Official exchange rate of 12 October 2009: 744.60" in explanation(result)
    assert value(euro_loan, purpose="prior_charges")["cash_value"] == "744400"
    assert "is from 12 October 2009" in value(euro_loan, date="2009-10-13")["warnings"][0]


def test_the_number_of_queries_does_not_grow_with_the_lines(register):
    lines = [line("mortgage_loan", isin=EURO), line("new_bond_loan", isin=FIXED), loan()]
    value(*lines)
    counts = []
    for many in (lines[:1], lines * 66):
        with CaptureQueriesContext(connection) as queries:
            value(*many)
        counts.append(len(queries))
    assert counts[0] == counts[1] <= 6
