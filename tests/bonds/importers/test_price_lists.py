"""Series registered from price lists. The lists written here are made up."""

import json
from datetime import date
from decimal import Decimal

import pytest

from bonds.conventions.inference import terms_in_name
from bonds.models import Quote, Series
from bonds.services.quotes import yields_on
from core.intake.services import import_file
from core.intake.sources import Source
from tests.bonds.support import CAPPED, FOUR_2035, HEADER, faults, load, said
from tests.support import run_command

pytestmark = pytest.mark.django_db

BY_COLUMNS = (
    "timestamp,institute,isin,years_to_maturity,max_interest_only_period,coupon_rate,spot_price,price_type"
)
BY_NAME = "Dato;Fondskode;Navn;Løbetid;Kurs"


def listed(years, interest_only=0, coupon=4, day="2022-09-21"):
    return f"{day} 00:00:00,Lender,{FOUR_2035},{years},{interest_only},{coupon},94.1,Close"


def register(*lines):
    return load("quotes", *lines, create_series=True)


@pytest.mark.parametrize(
    ("name", "coupon", "year", "interest_only", "loan_years"),
    [
        ("4% 2056 med afdrag", "4", 2056, 0, None),
        ("3,5% 2056 med op til 10 års afdragsfrihed", "3.5", 2056, 10, None),
        ("30-årig 1½ % 2053, afdragsfri i 30 år", "1.5", 2053, 30, 30),
        ("5 NYK 01E 2053 IO", "5", 2053, 10, None),
        ("Lender \u22120,5 pct. 2031 (10 år)", "-0.5", 2031, None, 10),
        ("2.0% RD 2050 OA30", "2", 2050, 30, None),
        ("4% 2056 uden afdragsfrihed", "4", 2056, 0, None),
        ("4% 2056, no interest-only period", "4", 2056, 0, None),
        ("4 1/2% 2056 u/afdrag", "4.5", 2056, 10, None),
        ("4¼% 01.10.2056 m. afdrag", "4.25", 2056, 0, None),
        ("4% 2056, 10 års afdr.frihed", "4", 2056, 10, None),
        ("4% 2056 (30 år) med 30 afdragsfrie år", "4", 2056, 30, 30),
        ("\u20130,5% 2033", "-0.5", 2033, None, None),
        ("Belåning op til 80 %: ½% 2043", "0.5", 2043, None, None),
    ],
)
def test_terms_are_read_from_a_name(name, coupon, year, interest_only, loan_years):
    found = terms_in_name(name)
    assert (found["coupon"], found["maturity"]) == (Decimal(coupon), year)
    assert (found.get("interest_only_years"), found.get("loan_years")) == (interest_only, loan_years)


@pytest.mark.parametrize(
    ("words", "terms"),
    [
        ("ikke-konverterbar", {"callable": False}),
        ("Danske Stat", {"callable": False, "amortisation": "bullet"}),
        ("Capital Centre H", {}),
        ("capped", {"kind": "floater"}),
    ],
)
def test_the_kind_of_bond_is_read_from_a_name(words, terms):
    assert terms_in_name(f"4% 2056 {words}") == {"coupon": 4, "maturity": 2056, **terms}


def test_without_the_choice_only_prices_are_stored_and_it_is_offered():
    done = load("quotes", BY_COLUMNS, listed(30), listed("?", day="2022-09-20"))
    assert (Quote.objects.count(), Series.objects.count()) == (2, 0)
    assert "--create-series" in said(done)
    assert "not known" not in said(done)
    assert "--create-series" not in said(load("quotes", "date,isin,price", f"2022-09-21,{FOUR_2035},94"))


def test_a_plainer_header_gives_way_to_a_clearer_one():
    register(
        "Dato;ISIN;Rente;Kuponrente;Papirnavn;Låntype;Løbetid;Kurs", f"21-09-2022;{FOUR_2035};4,6;4;A;B;30;94"
    )
    assert Series.objects.values_list("coupon", "name").get() == (4, "A")


def test_columns_are_stated_terms_and_the_rest_is_marked(tmp_path):
    (tmp_path / "list.csv").write_text(f"{BY_COLUMNS}\n{listed(30, 10)}")
    run_command("import_data", "quotes", str(tmp_path / "list.csv"), "--create-series")
    series = Series.objects.get()
    assert (series.name, series.coupon, series.loan_years) == ("4% Lender 30Y IO10", 4, 30)
    assert (series.maturity, series.callable, series.amortisation) == (date(2052, 10, 1), True, "annuity")
    assert series.inferred == ["currency", "kind", "amortisation", "terms_per_year", "callable", "maturity"]


def test_a_year_gives_the_usual_opening_period():
    register(BY_NAME, "16-04-2026;954187;4% 2056 med afdrag;30 år;98,2")
    series = Series.objects.get(isin="DK0009541872")
    assert (series.opens, series.closes, series.maturity) == (
        date(2023, 9, 1),
        date(2026, 8, 31),
        date(2056, 10, 1),
    )
    assert {"coupon", "maturity"} <= set(series.inferred)
    assert "loan_years" not in series.inferred


def test_a_series_listed_under_two_loan_terms_has_the_longer():
    done = register(BY_COLUMNS, listed(20), listed(15))
    assert Series.objects.get().loan_years == 20
    assert f"count with the longest: {FOUR_2035} (15/20)" in said(done)


def test_faulty_terms_stop_the_whole_import():
    found = faults(
        "quotes", BY_COLUMNS, listed(30), listed(30, coupon=5, day="2022-09-20"), create_series=True
    )
    assert [(fault.row, fault.field) for fault in found] == [(3, "coupon_rate")]
    assert faults("quotes", BY_COLUMNS, listed("long"), create_series=True)[0].field == "years_to_maturity"
    assert (Quote.objects.count(), Series.objects.count()) == (0, 0)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("3,1% F-kort 2029", "not a fixed-rate"),
        ("1% 2029 RTL", "day of maturity"),
        ("1% 2029", "annuity or a bullet"),
        ("Obligationslån", "no coupon"),
        ("23 S med afdrag", "no coupon"),
        ("4% med afdrag", "neither a loan term nor a year"),
    ],
)
def test_what_cannot_be_inferred_is_not_registered(name, cause):
    assert cause in said(register(BY_NAME, f"16-04-2026;{CAPPED};{name};;99"))
    assert (Quote.objects.count(), Series.objects.count()) == (1, 0)


def test_stated_terms_are_never_overwritten():
    load("bonds", HEADER, f"{FOUR_2035},Stated,DKK,fixed,serial,no,4.5,2,2035-10-01")
    before = list(Series.objects.values())
    assert "another coupon" in said(register(BY_COLUMNS, listed(30)))
    assert list(Series.objects.values()) == before


def test_a_later_list_replaces_a_guess_only_with_something_that_it_gives():
    register(BY_COLUMNS, listed(30))
    register(BY_COLUMNS, listed(20, day="2023-09-21"))
    assert Series.objects.values_list("maturity", "loan_years").get() == (date(2052, 10, 1), 30)
    for _ in range(2):
        done = register(BY_NAME, f"21-09-2023;{FOUR_2035};4% 2053 med afdrag;30;94,1")
    assert Series.objects.values_list("maturity", "closes").get() == (date(2053, 10, 1), date(2023, 8, 31))
    assert (done.new, done.changed) == (0, 0)


def test_a_file_of_series_corrects_what_was_inferred():
    register(BY_NAME, f"16-04-2026;{FOUR_2035};4% 2056 med afdrag;30;98,2")
    load("bonds", HEADER, f"{FOUR_2035},Stated,DKK,fixed,annuity,yes,4,4,2053-07-01")
    series = Series.objects.get()
    assert (series.maturity, series.opens, series.inferred) == (
        date(2053, 7, 1),
        None,
        ["interest_only_years"],
    )


def test_totalkredits_layout():
    entry = {"name": "4% 2056 med afdrag", "lifetime": "30 år", "fondCode": "954187", "priceRate": "90,00"}
    entries = [entry | {"spotPriceRatePayment": "91,25"}, entry | {"spotPriceRatePayment": "-"}]
    document = {"lastUpdatedTimestamp": "2026-04-16T15:46:05.75", "groups": [{"entries": entries}]}
    assert "no price in the file are left out: 1" in said(register(json.dumps(document)))
    assert str(Quote.objects.get()) == "DK0009541872 2026-04-16: 91.25"
    assert Series.objects.get().issuer == "Totalkredit"
    entries.append("broken")
    assert {fault.row for fault in faults("quotes", json.dumps(document))} == {3}


def test_the_inferred_terms_give_totalkredits_own_yields(real_files):
    """The list's effective rates belong to its offer prices, so those replace the current ones."""
    document = json.loads((real_files / "totalkredit-2026.json").read_text())
    entries = document["groups"][0]["entries"]
    for entry in entries:
        entry["spotPriceRatePayment"] = entry["priceRate"]
    import_file("quotes", Source("list.json", json.dumps(document).encode()), create_series=True)
    ours = {found.terms.isin[5:11]: found.yield_pct for found in yields_on([date(2026, 4, 16)]).quotes}
    theirs = {entry["fondCode"]: float(entry["effectiveRate"][:-2].replace(",", ".")) for entry in entries}
    assert ours == pytest.approx(theirs, abs=0.08)


def test_every_series_of_the_2022_list_is_registered(real_files):
    done = import_file("quotes", real_files / "prices-2022.csv", create_series=True)
    assert set(Series.objects.values_list("isin")) == set(Quote.objects.values_list("isin"))
    assert "not known" not in said(done)
    assert Series.objects.get(isin="DK0002050285").loan_years == 20
    # Its loan term is written as 0.
    assert "loan_years" in Series.objects.get(isin="DK0004618733").inferred
