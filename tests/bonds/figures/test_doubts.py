"""Nonsense is named."""

from dataclasses import replace

import pytest
from django.urls import reverse
from stdnum import isin as isins

from bonds.figures import parameter_sets
from bonds.figures.models import ParameterSet
from bonds.models import Curve, Series
from bonds.pricing.illustrative import ILLUSTRATIVE
from core.jobs.inline import run_pending
from core.messages import msg
from tests.bonds.figures.support import DAY, FIVE, FOUR, SERIES_HEADER, SIX, notes, paste, rows


def quote(isin, price):
    paste("quotes", "date,isin,price", f"{DAY},{isin},{price}")


def test_sound_figures_raise_no_doubt(market):
    assert all(len(row["notes"]) == 2 for row in rows().values())


@pytest.mark.parametrize(("isin", "price", "advice"), [(FOUR, 49.7, False), (SIX, 112.73, True)])
def test_a_price_that_the_model_cannot_explain(market, isin, price, advice):
    quote(isin, price)
    said = notes(rows(isin)[isin])
    assert f"cannot explain the price {price:.2f}" in said
    assert ("fitted to the day's prices" in said) is advice


def test_a_wide_spread_in_a_bond_about_to_be_repaid_is_no_nonsense(market):
    isin = "DK0009922320"
    paste("bonds", SERIES_HEADER, f"{isin},S,DKK,fixed,bullet,no,2,1,2009-09-15")
    quote(isin, 99.9)
    assert rows(isin)[isin]["oas_bp"] > 250
    assert rows(isin)[isin]["notes"] == []


def test_an_oas_far_from_its_neighbours_is_named_wherever_it_shows(market, client, owner):
    odd, *others = (isins.from_natid("DK", f"99900{n}") for n in range(5))
    lines = [f"{isin},S,DKK,fixed,annuity,yes,3,4,2035-10-01" for isin in (odd, *others)]
    paste("bonds", SERIES_HEADER, *lines)
    paste("quotes", "date,isin,price", f"{DAY},{odd},81", *(f"{DAY},{isin},87" for isin in others))
    assert [isin for isin, row in rows().items() if "is far from" in notes(row)] == [odd]
    run_pending()
    assert "is far from" in notes(rows(odd)[odd])
    client.force_login(owner)
    page = client.get(reverse("figures:list"), headers={"Accept-Language": "en"}).text
    assert page.count("is far from") == page.count("Doubtful") == 1
    for isin in others:
        quote(isin, 81)
    assert "is far from" not in notes(rows(odd)[odd])


def test_a_negative_option_value(market):
    Series.objects.update(closes="2009-01-01")
    eager = replace(ILLUSTRATIVE, refinancing_spread=-0.03)
    fields = {
        "name": "Eager",
        "currency": "DKK",
        "valid_from": DAY,
        "stand_in_loan_size": 1e6,
        "in_use": True,
    }
    parameter_sets.add(ParameterSet.of(eager, msg("Test"), **fields), None)
    row = rows(FOUR)[FOUR]
    assert f"has the negative value {row['option_value']:.2f}" in notes(row).replace("−", "-")


@pytest.mark.parametrize(
    ("years", "rates", "words"),
    [
        ([1, 30], [0.019, 0.042], ["beyond 0.0420 %"]),
        ([1, 10], [1.9, 3.9], ["ends after 10.0 years"]),
        ([1, 10, 30], [-0.5, -0.1, 0.1], []),
    ],
    ids=["fractions", "short", "as in 2019"],
)
def test_a_curve_typed_as_fractions_or_ending_early(market, years, rates, words):
    Curve.objects.update(years=years, zero_rates_pct=rates)
    said = [str(note) for note in rows(FIVE)[FIVE]["notes"] if "zero curve" in str(note)]
    assert all(part in note for part, note in zip(words, said, strict=True))
