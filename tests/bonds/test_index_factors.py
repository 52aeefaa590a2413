from decimal import Decimal

import pytest
from django.urls import reverse

from bonds.models import IndexFactor
from tests.bonds.support import FOUR_2035, HEADER, faults, load, load_nykredit, priced

pytestmark = pytest.mark.django_db

ISIN, FACTORS = "DK0009922916", "date,isin,factor"


@pytest.fixture(autouse=True)
def series():
    """A trade on 27 March 2024 settles on 3 April, after Easter: 93 of the term's 182 days."""
    load("bonds", HEADER, f"{ISIN},Index,DKK,index,serial,no,2.5,2,2025-07-01")
    load("quotes", "date,isin,price,outstanding", f"2024-03-27,{ISIN},104,2000000")


def test_amounts_follow_the_factor_day_by_day_and_the_yield_stays_real():
    real = priced("2024-03-27")[ISIN]
    assert (real["index_factor"], real["indexed_amount"]) == (None, None)
    assert "no index factor on or before 3 April 2024" in real["notes"][0]
    load("index_factors", "Dato;ISIN;Indeksfaktor", f"01-01-2024;{ISIN};2,000", f"01-07-2024;{ISIN};2,0182")
    row = priced("2024-03-27")[ISIN]
    assert (row["index_factor"], row["indexed_outstanding"]) == ("2.009300", "4018600.00")
    assert row["indexed_accrued"] == pytest.approx(1.25 * 93 / 182 * 2.0093)
    assert row["indexed_amount"] == pytest.approx((104 + 1.25 * 93 / 182) * 2.0093)
    assert row["yield"] == real["yield"]
    assert not any("index factor" in note for note in row["notes"])


def test_after_the_last_factor_it_stands_and_is_named(client, owner):
    load("index_factors", FACTORS, f"2024-01-01,{ISIN},150 %")
    row = priced("2024-03-27")[ISIN]
    assert row["index_factor"] == "1.5"
    assert "index factor is from 1 January 2024" in row["notes"][0]
    client.force_login(owner)
    english = {"Accept-Language": "en"}
    assert "3,000,000" in client.get(reverse("bonds:series", args=[ISIN]), headers=english).text
    header, first, *_ = client.get(reverse("bonds:cash_flow", args=[ISIN]), headers=english).text.splitlines()
    assert header.endswith("Indexed payment")
    assert float(first.split(",")[-1]) == pytest.approx(1.5 * (100 / 3 + 1.25))


def test_a_factor_per_100_or_for_a_nominal_series_is_refused():
    load_nykredit()
    [fault] = faults("index_factors", FACTORS, f"2024-01-01,{ISIN},185.4")
    assert "Give it per 1" in str(fault)
    [fault] = faults("index_factors", FACTORS, f"2024-01-01,{FOUR_2035},1.854")
    assert "not registered as index-linked" in str(fault)
    assert not IndexFactor.objects.exists()


def test_three_decimals_are_not_thousands():
    load("index_factors", "dato;isin;faktor", f"2024-01-01;{ISIN};1.854")
    assert IndexFactor.objects.get().factor == Decimal("1.854")
