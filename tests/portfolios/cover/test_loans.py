"""Each loan's eligible part, against hand calculations and a loan-by-loan calculation in fractions."""

import math
import random
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from portfolios.cover.engine.change import Side, change_between
from portfolios.cover.engine.explaining import explain
from portfolios.cover.engine.loans import Dated, Listed
from portfolios.cover.engine.summary import summarise
from tests.portfolios.cover.support import DAY, figures, loan, measured

ISIN = "DK0009279887"


def totals(listing):
    return summarise(listing.book, listing.loans, np.ones(len(listing.book), bool))


@pytest.mark.parametrize(
    ("fields", "day", "eligible"),
    [
        ({}, DAY, 800_000),
        ({"funding": "SDRO", "interest_only_years": 10}, DAY, 800_000),
        ({"loan_years": 31}, DAY, 750_000),
        ({"interest_only_years": 30}, DAY, 750_000),
        ({"property_type": "sommerhus"}, date(2017, 4, 30), 600_000),
        ({"property_type": "sommerhus"}, date(2017, 5, 1), 750_000),
        ({"property_type": "sommerhus", "commercially_let": "ja"}, DAY, 600_000),
        ({"property_type": "kontor"}, DAY, 600_000),
        ({"property_type": "landbrug", "extra_collateral": "ja"}, DAY, 700_000),
        ({"property_type": "other"}, DAY, 400_000),
        ({"prior_charges": 150_000}, DAY, 650_000),
        ({"prior_charges": 900_000}, DAY, 0),
        ({"funding": "RO", "prior_charges": 900_000}, DAY, 950_000),
        ({"price": 80}, DAY, 760_000),
    ],
)
def test_a_loan_of_950_000_on_a_million(fields, day, eligible):
    assert figures(measured(loan(debt=950_000, **fields), day=day)) == [str(eligible)]


def test_earlier_loans_rank_before_by_priority_even_if_ro_or_in_another_centre():
    top = loan("top", debt=300_000, priority=2, prior_charges=50_000)
    base = loan("base", debt=600_000, priority=1, funding="ro", capital_centre="D")
    listing = measured(top, loan("other", "P2", debt=100_000), base)
    assert figures(listing) == ["150000", "100000", "600000"]
    assert figures(listing, "ltv_pct") == ["95.00", "10.00", "60.00"]
    # The 700,000 of room on the second property does not make up for it.
    assert totals(listing)["supplementary_collateral"] == 150_000


def test_a_loan_is_explained_step_by_step():
    second = loan("B", debt=40_000, currency="EUR", isin=ISIN, prior_charges=10_000)
    listing = measured(
        loan("A", debt=600_000, valued_on=date(2018, 2, 28)),
        second | {"valued_on": date(2018, 2, 28)},
        series={ISIN: Listed("EUR", Dated(DAY, Decimal(95)))},
        exchange_rates={"EUR": Dated(DAY, Decimal(745))},
        price_indices={"dwelling": [Dated(date(2017, 12, 31), Decimal(100)), Dated(DAY, Decimal(110))]},
    )
    assert [str(step) for step in explain(listing.book, listing.loans, 1)] == [
        "40,000 EUR at 745 kr per 100 is 298,000 kr.",
        f"The debt counts at market value: 298,000 kr at 95.00 ({ISIN}) is 283,100 kr.",
        "The property was valued at 1,000,000 kr on 28 February 2018.",
        "A new valuation was due by 28 February 2021, and is overdue.",
        "The value is indexed by “Year-round dwelling” with the factor 1.1, to 1,100,000 kr.",
        "Before it rank 10,000 kr of prior charges and 600,000 kr of the book's earlier loans.",
        "LTV is 893,100 / 1,100,000 = 81.19 %.",
        "Lending limit, year-round dwellings: 80 % of the value is 880,000 kr, which leaves 270,000 kr for "
        "the loan.",
        "270,000 kr is eligible, and 13,100 kr needs supplementary collateral.",
    ]


@pytest.mark.parametrize(
    ("kind", "valued_on", "overdue"),
    [
        ("dwelling", date(2018, 3, 1), False),
        ("dwelling", date(2018, 2, 28), True),
        ("holiday_home", date(2020, 3, 1), False),
        ("holiday_home", date(2020, 2, 29), True),
        ("rental_housing", date(2020, 2, 28), True),
    ],
)
def test_a_valuation_is_overdue_after_three_years_or_one(kind, valued_on, overdue):
    assert figures(measured(loan(property_type=kind, valued_on=valued_on)), "overdue") == [overdue]


def test_an_index_moves_only_the_values_that_it_reaches():
    points = [Dated(date(2019, 12, 31), Decimal(125)), Dated(date(2020, 12, 31), Decimal(100))]
    days = (date(2019, 6, 1), date(2020, 6, 1), date(2021, 2, 1))
    rows = [loan(f"L{n}", f"P{n}", valued_on=day) for n, day in enumerate(days)]
    listing = measured(*rows, loan("farm", "F", property_type="farm"), price_indices={"dwelling": points})
    assert figures(listing, "property_value") == ["1000000", "800000", "1000000", "1000000"]
    assert figures(listing, "indexed") == [False, True, False, False]


def test_a_loan_without_a_price_takes_its_property_out_and_the_total_says_so():
    listing = measured(loan("A", isin=ISIN), loan("B"), loan("C", "P2"), loan("D", "P3", isin=ISIN, price=90))
    assert figures(listing) == [None, None, "700000", "630000"]
    assert [(fault.row, fault.code) for fault in listing.loans.faults] == [(2, "not_priced")]
    assert str(totals(listing)["incomplete"]) == "The totals leave out 2 of 4 loans, so they may be too low."


def test_a_whole_loan_is_in_the_band_of_its_ltv_with_the_upper_end():
    rows = [loan(f"L{debt}", f"P{debt}", debt=debt) for debt in (200_000, 800_000, 800_001, 1_000_001)]
    [dwellings] = totals(measured(*rows))["ltv_distribution"]
    assert dwellings["bands"] == [200_000, 0, 0, 0, 800_000, 800_001, 0, 1_000_001]


LIMITS = {"dwelling": 80, "holiday_home": 75, "commercial": 60, "farm": 60, "institutional": 80, "other": 40}


def random_book(seed):
    chance, rows = random.Random(seed), []
    for number in range(150):
        kind, value = chance.choice(list(LIMITS)), Decimal(chance.randrange(10**7, 10**11)) / 100
        for priority in chance.sample(range(1, 9), chance.choice((1, 1, 2, 4))):
            own = {
                "debt": round(value * Decimal(chance.random() * 0.6), 2),
                "funding": chance.choice(("sdo", "sdro", "ro")),
                "prior_charges": chance.choice((None, chance.randrange(50_000))),
                "price": chance.choice((None, Decimal(chance.randrange(60_000, 110_000)) / 1000)),
                "loan_years": chance.choice((20, 30, 35)),
                "extra_collateral": chance.random() < 0.3,
            }
            place = {"property_type": kind, "property_value": value, "priority": priority}
            rows.append(loan(f"L{number}-{priority}", f"P{number}", **place, **own))
    chance.shuffle(rows)
    return rows


def loan_by_loan(rows, fall_pct):
    """Each loan's (debt, eligible) in øre, straight from the rule."""

    def oere(kroner):
        return math.floor(Fraction(kroner) * 100 + Fraction(1, 2))

    def debt(row):
        return oere(Fraction(row["debt"]) * Fraction(row["price"] or 100) / 100)

    for row in rows:
        limit = LIMITS[row["property_type"]]
        limit = 75 if limit == 80 and row["loan_years"] > 30 else limit
        limit = 70 if limit == 60 and row["extra_collateral"] else limit
        earlier = (
            one for one in rows if one["property"] == row["property"] and one["priority"] < row["priority"]
        )
        before = oere(row["prior_charges"] or 0) + sum(map(debt, earlier))
        room = oere(Fraction(row["property_value"]) * limit * (100 - fall_pct) / 10_000) - before
        yield debt(row), debt(row) if row["funding"] == "ro" else min(debt(row), max(0, room))


@pytest.mark.parametrize("seed", range(4))
def test_random_books_agree_with_a_calculation_loan_by_loan(seed):
    rows = random_book(seed)
    curve = totals(measured(*rows))["price_falls"]
    for fall in (0, 7, 23, 40):
        expected = list(loan_by_loan(rows, fall))
        listing = measured(*rows, price_fall_pct=Decimal(fall))
        assert [Decimal(text) * 100 for text in figures(listing)] == [eligible for _, eligible in expected]
        need = Decimal(sum(debt - eligible for debt, eligible in expected)) / 100
        assert (
            totals(listing)["supplementary_collateral"] == need == curve[fall]["supplementary_collateral"] > 0
        )


def change(last_rows, new_rows, **basis):
    last, new = measured(*last_rows, day=DAY - timedelta(30)), measured(*new_rows, **basis)
    found = change_between(Side(last.book, last.loans), Side(new.book, new.loans))
    return {row["cause"]: (row["debt"], row["supplementary_collateral"]) for row in found[None]}


def test_the_change_from_the_last_book_by_hand():
    last = [loan("stays", debt=900_000, price=100), loan("redeemed", "P2", debt=830_000)]
    new = [
        loan("new", debt=60_000, property_value=900_000, priority=2),
        loan("stays", debt=880_000, price=95, property_value=900_000, priority=1),
    ]
    assert change(last, new) == {
        "last": (1_730_000, 130_000),
        "repayments": (-850_000, -50_000),
        "property_prices": (0, 80_000),
        "bond_prices": (-44_000, -44_000),
        "new_loans": (60_000, 60_000),
        "other": (0, 0),
        "new": (896_000, 176_000),
    }


def test_a_loan_is_known_again_though_a_spreadsheet_has_changed_its_number():
    last = [loan("0012345"), loan("1002", "P2"), loan("a-7", "P3")]
    found = change(last, [loan("12345"), loan("1.002", "P2"), loan("A-7", "P3")])
    assert (found["repayments"], found["new_loans"]) == ((0, 0), (0, 0))


def test_a_supposed_fall_counts_as_a_change_in_property_prices():
    found = change([loan()], [loan()], price_fall_pct=Decimal(25))
    assert (found["property_prices"], found["other"]) == ((0, 100_000), (0, 0))


def test_a_dwelling_that_is_let_commercially_is_valued_every_year():
    rows = (loan(n, n, valued_on=date(2020, 1, 1), commercially_let=bool(n)) for n in range(2))
    assert figures(measured(*rows), "overdue") == [False, True]


def test_a_loan_that_is_left_out_is_not_taken_for_repaid():
    found = change([loan(debt=900_000), loan("B", "P2")], [loan(debt="?"), loan("B", "P2")])
    assert (found["repayments"], found["other"]) == ((0, 0), (-900_000, -100_000))


def test_where_only_debts_values_and_prices_move_nothing_is_left_unexplained():
    last = random_book(9)
    new = [
        row
        | {
            "debt": round(row["debt"] * Decimal("0.98"), 2),
            "property_value": row["property_value"] // 2,
            "price": 91,
        }
        for row in last[20:]
    ]
    found = change(last[:-20], new)
    assert found["other"] == (0, 0)
    assert found["repayments"][1] < 0 < min(found["property_prices"][1], found["new_loans"][1])
