from datetime import date
from decimal import Decimal as D

import pytest

from tables.engine.averages import averages_of, nearest_first, term_of
from tables.engine.building import build, market_rate
from tables.engine.calendar import Period, Trigger, next_ordinary
from tables.engine.catalogue import Group
from tables.engine.inputs import BondQuote, Inputs, QuotedBond
from tests.tables.engine.support import FULL_AVERAGES, FULL_RATES, make_inputs

DAYS = (date(2009, 9, 28), date(2009, 9, 29), date(2009, 9, 30))


def bond(isin, yields, amount=None, coupon="5", group=Group.CALLABLE):
    quotes = [BondQuote(d, D(99), D(y), amount and D(amount)) for d, y in zip(DAYS, yields, strict=False)]
    return QuotedBond(isin, isin, "DKK", group, D(coupon), date(2039, 10, 1), tuple(quotes))


def rates(bonds=(), averages=()):
    found = averages_of(make_inputs(averages, bonds=bonds))
    return {(key.coupon, key.term): average.yield_percent for key, average in found.items()}


def test_yields_are_weighted_within_a_day_and_the_days_count_alike():
    # The days are 5.25, 5.35 and 5.60, where only the large bond is quoted.
    bonds = [bond("large", ["5", "5.1", "5.6"], 300), bond("small", ["6", "6.1"], 100)]
    assert rates(bonds) == {(5, 30): D("5.40")}


def test_one_missing_amount_makes_the_days_weights_equal():
    assert rates([bond("known", ["5"], 300), bond("unknown", ["6"])]) == {(5, 30): D("5.50")}


def test_a_half_rounds_up_even_when_the_days_are_thirds():
    bonds = [bond("one", ["5.005"] * 3, 1), bond("two", ["5.00", "5.00", "5.015"], 2)]
    assert rates(bonds) == {(5, 30): D("5.01")}


def test_a_coupon_off_the_grid_counts_only_for_ik():
    assert rates([bond("callable", ["5"], coupon="4.75")]) == {}
    assert rates([bond("other", ["5"], coupon="4.75", group=Group.NONCALLABLE)]) == {(None, 30): 5}


def test_iks_rows_go_down_to_its_lowest_quoted_coupon():
    built = build(make_inputs(bonds=[bond("low", ["1"], coupon="0.1", group=Group.NONCALLABLE)]))
    assert built.tables[0].coupons[0] == 0


def test_a_supplied_average_replaces_the_computed_one_unrounded():
    assert rates([bond("a", ["5"])], ["DKK callable 5 30 5.123"]) == {(5, 30): D("5.123")}


def test_estimates_get_their_plain_mean():
    assert rates(averages=["SEK callable 4 20 4.10 One", "SEK callable 4 20 4.15 Two"]) == {
        (4, 20): D("4.125")
    }


@pytest.mark.parametrize(
    ("maturity", "term"),
    [
        ("2012-03-30", None),
        ("2012-03-31", 5),
        ("2037-03-30", 25),
        ("2037-03-31", 30),
        ("2047-03-30", 35),
        ("2047-03-31", None),
    ],
)
def test_a_term_takes_what_is_over_its_lower_limit_and_at_most_its_upper(maturity, term):
    assert term_of(date.fromisoformat(maturity), date(2009, 9, 30)) == term


def test_the_nearest_day_may_be_later_and_a_tie_goes_to_the_earlier():
    assert nearest_first([date(2009, 9, 25), date(2009, 10, 1)], DAYS)[0] == date(2009, 10, 1)
    assert nearest_first([date(2009, 10, 3), date(2009, 9, 25)], DAYS)[0] == date(2009, 9, 25)


def test_a_market_rate_is_used_as_given_and_several_are_averaged():
    assert market_rate({DAYS[0]: D("2.125")}) == D("2.125")
    assert market_rate(dict(zip(DAYS, map(D, ["2", "2.1", "2.3"]), strict=True))) == D("2.13")


def test_the_euro_rate_needs_all_three_days():
    inputs = make_inputs()
    inputs.rates["FX_EUR"] = dict(zip(DAYS, map(D, ["744.40", "744.43", "744.50"]), strict=True))
    assert build(inputs).euro_rate == D("744.4433")
    del inputs.rates["FX_EUR"][DAYS[1]]
    assert build(inputs).euro_rate is None


def test_stored_inputs_come_back_the_same():
    inputs = make_inputs(FULL_AVERAGES, FULL_RATES, [bond("a", ["5.123456"], 10**10), bond("b", ["0"])])
    assert Inputs.from_json(inputs.to_json()) == inputs


@pytest.mark.parametrize(
    ("month", "extraordinary", "days", "issued", "valid_from"),
    [
        (date(2009, 10, 1), False, (28, 29, 30), 2, 7),
        (date(2009, 10, 1), True, (13, 14, 15), 16, 22),
        (date(2010, 1, 1), False, (28, 29, 30), 5, 7),  # 31 December and 1 January are closed
        (date(2024, 4, 1), False, (25, 26, 27), 3, 7),  # Easter
    ],
)
def test_the_calendar(month, extraordinary, days, issued, valid_from):
    period = Period(month, extraordinary)
    assert tuple(day.day for day in period.days) == days
    assert (period.issue_day, period.valid_from) == (month.replace(day=issued), month.replace(day=valid_from))


@pytest.mark.parametrize(
    ("day", "due"), [(6, date(2009, 12, 7)), (7, date(2010, 1, 7)), (22, date(2010, 1, 7))]
)
def test_the_next_ordinary_edition(day, due):
    assert next_ordinary(date(2009, 12, day)) == due


@pytest.mark.parametrize(
    ("values", "fired"),
    [
        ("4.61 4.61 4.61", True),
        ("3.59 3.2 3.59", True),
        ("4.60 4.60 4.60", False),
        ("4.9 4.9 4.6", False),
        ("4.2 5 5", False),
    ],
)
def test_the_trigger_needs_more_than_half_a_point_on_each_day(values, fired):
    readings = dict(zip(DAYS, map(D, values.split()), strict=True))
    assert Trigger(D("4.10"), DAYS, readings, D("0.5")).fired is fired
