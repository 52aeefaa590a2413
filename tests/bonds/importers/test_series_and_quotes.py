import csv
from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest
from stdnum import isin

from bonds.models import Quote, Series
from bonds.signals import quotes_imported
from tests.bonds.support import CAPPED, FOUR_2035, HEADER, faults, load, load_nykredit, said

pytestmark = pytest.mark.django_db

FIXED = dict(
    zip(
        HEADER.split(","), f"{FOUR_2035},4% 2035,DKK,fixed,annuity,yes,4,4,2035-10-01".split(","), strict=True
    )
)


def series_file(**cells):
    return ",".join(FIXED | cells), ",".join((FIXED | cells).values())


def test_a_danish_file_from_excel_gives_the_same_series():
    load("bonds", *series_file(name="4½% Ærø", coupon="4.5", amortisation="bullet", loan_years="30"))
    done = load(
        "bonds",
        "Obligationer",
        "",
        "Fondskode;Navn;Valuta;Type;Amortisering;Konverterbar;Kuponrente;Terminer pr. år;Udløb;Løbetid",
        "dk 0009757296;4½% Ærø;dkk;Fast rente;Stående;Ja;4,5 %;4;01.10.2035;30 år",
        encoding="cp1252",
    )
    assert (done.new, done.changed, done.unchanged) == (0, 0, 1)


@pytest.mark.parametrize(
    ("cells", "column"),
    [
        ({"isin": "DK0009757297"}, "isin"),
        ({"isin": "975729"}, "isin"),
        ({"coupon": "400"}, "coupon"),
        ({"terms_per_year": "3"}, "terms_per_year"),
        ({"maturity": ""}, "maturity"),
        ({"opens": "2005-01-01", "closes": "2004-01-01"}, "closes"),
        ({"opens": "2035-10-01"}, "opens"),
        ({"average_maturity": "2036-01-01"}, "average_maturity"),
        ({"loan_years": "10", "interest_only_years": "20"}, "interest_only_years"),
        ({"loan_years": "10.1"}, "loan_years"),
        ({"first_term": "2005-04-01"}, "first_term"),
        ({"opens": "2005-01-01", "first_term": "2005-05-01"}, "first_term"),
        ({"reference": "CIBOR6M"}, "reference"),
        ({"kind": "floater", "cap": "3"}, "coupon"),
        ({"kind": "floater", "locks_at_cap": "yes"}, "cap"),
        ({"kind": "floater", "factor": "1.1"}, "factor"),
        ({"kind": "floater", "reset_months": "4 9"}, "reset_months"),
        ({"kind": "floater", "reset_months": "4.1"}, "reset_months"),
    ],
)
def test_faulty_terms_are_refused_by_row_and_column(cells, column):
    assert [(fault.row, fault.field) for fault in faults("bonds", *series_file(**cells))] == [(2, column)]
    assert not Series.objects.exists()


def test_a_file_with_fewer_columns_is_checked_together_with_what_is_stored():
    load_nykredit()
    assert [fault.field for fault in faults("bonds", *series_file(maturity="2004-01-01"))] == ["closes"]
    load("bonds", *series_file())
    assert Series.objects.get(isin=FOUR_2035).loan_years == 30


@pytest.mark.parametrize("factor", ["365/360", "1.0139", "1.01388888888889"])
def test_a_floater_on_three_month_cibor_resets_quarterly(factor):
    load("bonds", *series_file(kind="floater", reference="Cibor 3M", factor=factor))
    fixing = Series.objects.get().terms.fixing
    assert (fixing.reference, fixing.reset_months, fixing.factor) == (
        "CIBOR3M",
        (1, 4, 7, 10),
        Fraction(365, 360),
    )


@pytest.mark.parametrize(
    ("reference", "maturity", "terms_per_year", "months"),
    [
        ("CIBOR6M", "2038-07-01", "4", (4, 10)),
        ("CIBOR6M", "2038-07-01", "2", (1, 7)),
        ("EURSWAP10Y", "2038-04-01", "2", (4, 10)),
        ("CIBOR3M", "2038-05-01", "4", (2, 5, 8, 11)),
        ("EURIBOR12M", "2038-01-01", "4", (1,)),
        ("CIBOR1M", "2038-01-01", "12", tuple(range(1, 13))),
    ],
)
def test_a_floater_resets_on_term_dates_as_often_as_its_reference_says(
    reference, maturity, terms_per_year, months
):
    cells = {"reference": reference, "maturity": maturity, "terms_per_year": terms_per_year}
    load("bonds", *series_file(kind="floater", **cells))
    assert Series.objects.get().terms.fixing.reset_months == months


def test_interest_only_years_with_nothing_to_count_from_are_pointed_out():
    assert "neither a loan term nor an opening" in said(load("bonds", *series_file(interest_only_years="10")))


def test_a_floater_that_cannot_be_fixed_is_pointed_out():
    notices = said(load("bonds", *series_file(kind="floater")))
    assert "With no reference rate" in notices
    assert "With no opening date" in notices


def test_a_loan_term_that_does_not_fit_the_maturity_is_pointed_out():
    done = load("bonds", *series_file(opens="2002-09-01", closes="2005-08-31", loan_years="20"))
    assert "repaid years before maturity" in said(done)


def test_a_price_for_an_unknown_series_is_kept():
    done = load("quotes", "date,isin,price", f"2024-04-02,{CAPPED},99.5")
    assert f"not in the register yet: 1 ({CAPPED})" in said(done)
    assert Quote.objects.get().price == Decimal("99.5")


def test_a_corrected_price_does_not_keep_the_old_yield():
    load("quotes", "date,isin,price,yield,outstanding", f"2024-04-02,{CAPPED},99.5,4.1,1.500.000")
    load("quotes", "isin,kurs", f"{CAPPED},98", date=date(2024, 4, 2))
    assert list(Quote.objects.values_list("price", "given_yield", "outstanding")) == [(98, None, 1_500_000)]


@pytest.mark.parametrize("price", ["0", "-1", "9513", "n/a"])
def test_an_impossible_price_stores_nothing(price):
    found = faults("quotes", "date,isin,price", f"2024-04-02,{CAPPED},99", f"2024-04-03,{CAPPED},{price}")
    assert [(fault.row, fault.field) for fault in found] == [(3, "price")]
    assert not Quote.objects.exists()


def test_only_new_or_changed_prices_are_announced(django_capture_on_commit_callbacks):
    heard = []

    def listen(sender, dates, isins, **_):
        heard.append((dates, isins))

    quotes_imported.connect(listen)
    try:
        for dry_run in (True, False, False):
            with django_capture_on_commit_callbacks(execute=True):
                load("quotes", "date,isin,price", f"2024-04-02,{CAPPED},99", dry_run=dry_run)
    finally:
        quotes_imported.disconnect(listen)
    assert heard == [([date(2024, 4, 2)], [CAPPED])]


def test_an_export_with_times_and_repeated_series():
    rows = [f"2022-09-20 00:00:00,{CAPPED},{years},78.15" for years in (15, 20)]
    assert load("quotes", "timestamp,isin,years_to_maturity,spot_price", *rows).new == 1


def test_a_fund_code_after_the_currency_is_the_series_isin():
    done = load("quotes", "date,isin,price", "2022-09-20,DKK000952729,71.05", f"2022-09-20,{CAPPED},99")
    assert Quote.objects.get(price=Decimal("71.05")).isin == "DK0009527293"
    assert "read as Danish ISINs: 1 (DK0009527293)" in said(done)


def test_the_issuers_prices_import_unedited(real_files):
    lines = (real_files / "prices-2022.csv").read_text().splitlines()
    done = load("quotes", *lines)
    assert done.new == len({(row["timestamp"], row["isin"]) for row in csv.DictReader(lines)})
    assert all(
        code[2:].isdigit() and isin.is_valid(code) for code in Quote.objects.values_list("isin", flat=True)
    )
