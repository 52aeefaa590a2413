import csv
from datetime import date

import pytest
from django.core.management import CommandError

from bonds import extensions
from bonds.services import quotes
from core.messages import msg
from tests.bonds.support import CAPPED, FOUR_2035, cash_flow_file, load, load_floaters, load_nykredit, priced
from tests.support import run_command

TRADED = date(2009, 9, 1)
# Nykredit, Danish covered bonds (2009).
PUBLISHED_YIELDS = {
    "DK0009757296": 4.56,
    "DK0009761645": 4.59,
    "DK0009753626": 4.62,
    "DK0009769705": 5.17,
    "DK0009770125": 5.26,
    "DK0009769895": 5.88,
    "DK0009770208": 5.95,
}


@pytest.fixture(autouse=True)
def _nykredit(db):
    load_nykredit()


def test_the_seven_yields_are_within_four_basis_points_of_the_published():
    rows = priced(TRADED)
    assert {isin: row["yield"] for isin, row in rows.items()} == pytest.approx(PUBLISHED_YIELDS, abs=0.04)
    row = rows[FOUR_2035]
    assert (row["price"], row["settlement"], row["ex_drawing"]) == ("95.13", "2009-09-04", True)
    assert row["accrued"] == pytest.approx(65 / 92)
    assert (row["oas_bp"], row["oabpv"], row["oac"]) == (None, None, None)


def test_text_and_csv_give_the_same_figures():
    text, _ = run_command("price_bonds", "--date", "1.9.2009", "--isin", FOUR_2035.lower())
    table, _ = run_command("price_bonds", "--date", TRADED, "--format", "csv", "--isin", FOUR_2035)
    (row,) = csv.DictReader(table.splitlines())
    assert float(row["yield"]) == priced(TRADED)[FOUR_2035]["yield"]
    assert f"95.130   0.7065  {float(row['yield']):.4f}" in text


@pytest.mark.parametrize(
    ("day", "has_yield", "note"),
    [
        ("2009-08-31", False, "no price on or before"),
        ("2009-09-10", True, "from 1 September 2009"),
        ("2012-01-04", False, "too long ago"),
    ],
)
def test_a_missing_or_old_price_is_said(day, has_yield, note):
    row = priced(day)[FOUR_2035]
    assert (row["yield"] is not None) is has_yield
    assert note in row["notes"][0]
    assert note in run_command("price_bonds", "--date", day)[1]


def test_a_note_that_many_series_share_is_said_once():
    notices = run_command("price_bonds", "--date", "2009-09-10")[1]
    assert notices.count("The price is from 1 September 2009") == 1
    assert all(isin in notices for isin in PUBLISHED_YIELDS)


def test_a_matured_series_is_left_out():
    assert set(PUBLISHED_YIELDS) - set(priced("2026-01-05")) == {"DK0009753626"}


@pytest.mark.parametrize("arguments", [("--date", "31-02-2009"), ("--date", TRADED, "--isin", CAPPED)])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(CommandError):
        run_command("price_bonds", *arguments)


def test_a_floater_accrues_at_the_coupon_of_its_settlement_date_and_needs_its_fixing():
    load_floaters()
    load("quotes", "date,isin,price", f"2009-09-29,{CAPPED},99", f"2010-04-06,{CAPPED},99")
    assert priced("2009-09-29")[CAPPED]["accrued"] == pytest.approx(2.32 / 4 / 92)
    unfixed = priced("2010-04-06")[CAPPED]
    assert (unfixed["price"], unfixed["yield"]) == ("99", None)
    assert "Import CIBOR6M from 22 March 2010 to 26 March 2010" in unfixed["notes"][0]


def test_other_apps_add_columns_notes_and_rows(monkeypatch):
    monkeypatch.setattr(extensions, "columns", [])
    monkeypatch.setattr(extensions, "row_providers", [])
    monkeypatch.setattr(extensions, "isin_providers", [])
    added = {FOUR_2035: {"oas_bp": 24.0, "notes": [msg("No")]}}
    extensions.register_columns(["oas_bp", "vega"], lambda day, positions: added)
    extensions.register_rows(lambda day, isins: [{"isin": "SE0002869123"}], list)
    rows = priced(TRADED)
    assert (rows[FOUR_2035]["oas_bp"], rows[FOUR_2035]["notes"]) == (24, ["No"])
    assert list(rows["SE0002869123"]) == list(rows[FOUR_2035])


def test_yields_in_bulk_use_a_given_yield_and_each_days_own_cash_flow(django_assert_num_queries):
    load_floaters()
    days = [TRADED, date(2009, 9, 2), date(2009, 9, 3)]
    rows = (f"{days[1]},{FOUR_2035},95,7.77", f"{days[2]},{FOUR_2035},95,", f"{days[2]},{CAPPED},99,")
    load("quotes", "date,isin,price,yield", *rows)
    load("cashflows", cash_flow_file(FOUR_2035, [("2010-10-01", 100, 4)]), date=days[2])
    with django_assert_num_queries(4):
        found = quotes.yields_on(days)
    own = {quote.date: quote.yield_pct for quote in found.quotes if quote.terms.isin == FOUR_2035}
    assert own == pytest.approx({day: priced(day)[FOUR_2035]["yield"] for day in days})
    assert (own[days[1]], len(found.quotes)) == (7.77, 9)
    assert own[days[2]] > 9  # five points under par, won back in a year
    assert quotes.quoted_days(last=days[1], callable=True) == days[:2]


def test_a_quote_that_settles_after_maturity_is_skipped_with_the_reason():
    load("quotes", "date,isin,price", "2025-09-30,DK0009753626,100")
    found = quotes.yields_on([date(2025, 9, 30)])
    reason = "DK0009753626 is repaid on 1 October 2025, and a trade would settle on 2 October 2025."
    assert (found.quotes, list(map(str, found.skipped))) == ([], [reason])
