"""The safe/unsafe split, held against its definition."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.valuation.engine.support import explanation, line, mortgage, parts, value

LIMITS = {"dwelling": 0.8, "holiday_home": 0.6, "commercial": 0.6, "farm": 0.7}

debts = st.integers(0, 3_000_000) | st.integers(0, 30)
mortgages = st.builds(
    lambda debt, coupon, at_par: mortgage(debt=str(debt), coupon=str(coupon), redeemable_at_par=at_par),
    debts,
    st.integers(1, 25),
    st.booleans(),
)
others = st.builds(line, st.sampled_from(["new_cash_loan", "down_payment"]), debts)
sheets = st.lists(mortgages | others, min_size=1, max_size=9)
property_types = st.sampled_from(list(LIMITS))
assessed_values = st.none() | st.integers(1, 9_000_000).map(str)


def prices(given_line, property_type):
    """The safe and unsafe price as fractions, from the formula of the made-up tables."""
    coupon, at_par = int(given_line["coupon"]), given_line["redeemable_at_par"]
    safe = (70 if at_par else 74) + 2 * coupon + 2
    unsafe = (55 if property_type == "farm" else 60) + 2 * coupon
    return [(min(price, 100) if at_par else price) / 100 for price in (safe, unsafe)]


def by_bisection(lines, property_type, assessed_value):
    """The cash value found with no formula: try a limit, value the sheet under it, and home in."""

    def worth(limit):
        reached = 0.0
        for one in sorted(lines, key=lambda one: one["kind"] == "down_payment"):
            debt = int(one["debt"])
            if one["kind"] != "private_mortgage":
                reached += debt
                continue
            safe_price, unsafe_price = prices(one, property_type)
            safe = min(debt, max(0, limit - reached) / safe_price)
            reached += safe * safe_price + (debt - safe) * unsafe_price
        return reached

    share = LIMITS[property_type]
    if assessed_value is not None:
        return worth(share * int(assessed_value))
    low, high = 0.0, 1e8
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if share * worth(middle) > middle else (low, middle)
    return worth(low)


@given(sheets, property_types, assessed_values)
def test_the_total_agrees_with_a_search_for_the_limit(lines, property_type, assessed_value):
    result = value(*lines, property_type=property_type, assessed_value=assessed_value)
    expected = by_bisection(lines, property_type, assessed_value)
    assert int(result["cash_value"]) == pytest.approx(expected, abs=0.7 * len(lines) + 1)


@given(sheets, property_types, assessed_values)
def test_parts_add_up_and_the_split_meets_its_definition(lines, property_type, assessed_value):
    result = value(*lines, property_type=property_type, assessed_value=assessed_value)
    total = int(result["cash_value"])
    limit = LIMITS[property_type] * int(assessed_value or total)
    reached = 0
    for found in sorted(result["lines"], key=lambda found: found["kind"] == "down_payment"):
        assert sum(Decimal(part["amount"]) for part in found["parts"]) == Decimal(found["debt"])
        for part in found["parts"]:
            start, reached = reached, reached + int(part["cash_value"])
            assert part["part"] != "safe" or reached <= limit + 2
            assert part["part"] != "unsafe" or start >= limit - 2
    assert reached == total
    assert sum(len(found["parts"]) > 1 for found in result["lines"]) <= 1


@given(sheets, mortgages, sheets, st.floats(0, 1), property_types)
def test_cutting_a_mortgage_in_two_moves_the_total_by_rounding_alone(before, whole, after, share, kind):
    first = round(int(whole["debt"]) * share)
    halves = [whole | {"debt": str(first)}, whole | {"debt": str(int(whole["debt"]) - first)}]
    as_one = value(*before, whole, *after, property_type=kind)["cash_value"]
    as_two = value(*before, *halves, *after, property_type=kind)["cash_value"]
    assert abs(int(as_one) - int(as_two)) <= 2


def test_the_second_of_three_mortgages_straddles():
    # F = 500,000 + 84,000 and E = 72,000 + 50,000. (0.8 × 778,000 − 584,000) / 0.744 = 51,612.90.
    result = value(
        line("new_cash_loan", 500000), mortgage(), mortgage(), mortgage(), line("down_payment", 50000)
    )
    assert parts(result, 2) == [("safe", "100000", "A", "84.00", "84000")]
    assert parts(result, 3) == [
        ("safe", "51613", "A", "84.00", "43355"),
        ("unsafe", "48387", "C", "72.00", "34839"),
    ]
    assert parts(result, 4) == [("unsafe", "100000", "C", "72.00", "72000")]
    assert result["cash_value"] == "784194"
    assert "reaches 584,000 kr. The limit is 627,355.20 kr" in explanation(result, 2)
    assert "worth 662,194 kr. The limit is 627,355.20 kr" in explanation(result, 4)


def test_none_is_split_when_the_limit_falls_in_a_loan_between_them():
    result = value(mortgage(), line("bank_loan", 800000), mortgage())
    assert [parts(result, number)[0][0] for number in (1, 3)] == ["safe", "unsafe"]
    assert result["cash_value"] == "956000"


def test_a_mortgage_that_ends_exactly_at_the_limit_is_safe():
    assert parts(value(mortgage(), line("down_payment", 21000))) == [
        ("safe", "100000", "A", "84.00", "84000")
    ]


def test_the_down_payment_ranks_last_wherever_it_is_entered():
    first = value(line("down_payment", 10000), mortgage())
    last = value(mortgage(), line("down_payment", 10000))
    assert parts(first, 2) == parts(last, 1)
    assert parts(last, 1)[0][:2] == ("safe", "88172")  # 0.8 × 82,000 / 0.744


def test_an_assessed_value_sets_the_limit():
    # (0.8 × 680,000 − 502,000) / 0.84 = 50,000.
    result = value(line("new_cash_loan", 502000), mortgage(), assessed_value="680000")
    assert [part[1] for part in parts(result, 2)] == ["50000", "50000"]
    assert result["limit"] == {"per_cent": "80", "of_value": "680000", "amount": "544000"}


def test_two_hundred_mortgages():
    result = value(*[mortgage(debt="1000")] * 200)
    # 0.8 × 144,000 / 0.744 = 154,838.7 of the debt is safe.
    assert [part[:2] for part in parts(result, 155)] == [("safe", "839"), ("unsafe", "161")]
