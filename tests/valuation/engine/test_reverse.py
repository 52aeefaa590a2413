from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.errors import InputError
from tests.tables.engine.support import make_tables
from tests.valuation.cases.support import worked
from valuation.engine.basis import Basis
from valuation.engine.reading import read_sheet
from valuation.engine.reverse import mortgage_needed
from valuation.engine.valuing import value_against

BASIS = Basis(make_tables())


def with_mortgage(**changes):
    sheet = worked()
    sheet["lines"][2] = {
        name: value for name, value in (sheet["lines"][2] | changes).items() if value is not None
    }
    return sheet


def needed(sheet, wanted, line=3):
    return mortgage_needed(read_sheet(sheet), line, Decimal(wanted), BASIS)


def test_the_worked_example_backwards():
    assert needed(with_mortgage(debt="1"), 856_289).debt == 200_000


def test_a_mortgage_that_stays_safe_at_100_fills_the_gap_krone_for_krone():
    assert needed(worked(assessed_value="1000000"), 505_094 + 90_000 + 70_000 + 1234).debt == 1234


def test_none_is_needed_if_the_other_lines_are_enough():
    assert needed(worked(), 600_000).debt == 0


@settings(max_examples=60)
@given(
    wanted=st.integers(600_000, 3_000_000),
    coupon=st.sampled_from(["1", "4", "8", "14"]),
    at_par=st.booleans(),
    second=st.sampled_from([None, 0, 3]),
    assessed=st.sampled_from([None, "1000000"]),
)
def test_the_debt_reaches_the_value_and_no_smaller_one_does(wanted, coupon, at_par, second, assessed):
    sheet = with_mortgage(coupon=coupon, redeemable_at_par=at_par) | {"assessed_value": assessed}
    mortgage = sheet["lines"][2]
    if second is not None:
        sheet["lines"].insert(second, mortgage | {"coupon": "5", "debt": "150001"})
    debt = int(needed(sheet, wanted, 4 if second == 0 else 3).debt)

    def cash_value(amount):
        mortgage["debt"] = amount
        return value_against(read_sheet(sheet), BASIS).cash_value

    assert cash_value(debt) >= wanted
    smaller = {*range(max(0, debt - 25), debt), *range(0, debt, debt // 5 + 1)}
    assert all(cash_value(amount) < wanted for amount in smaller)


def test_a_variable_rate_needs_its_coupon_only_if_the_answer_is_partly_unsafe():
    sheet = with_mortgage(rate_type="variable", coupon=None, remaining_months=None, amortisation=None)
    sheet["assessed_value"] = "1000000"
    assert needed(sheet, 700_000).debt == 700_000 - 665_094
    with pytest.raises(InputError, match="Coupon"):
        needed(sheet, 900_000)


@pytest.mark.parametrize(
    ("sheet", "line", "wanted", "reason"),
    [
        (worked(), 1, 1, "private mortgage"),
        (worked(), 9, 1, "private mortgage"),
        (worked(cash_price="1"), 3, 1, "without a cash price"),
        (with_mortgage(remaining_months=None, annual_payment="30000"), 3, 1, "Enter the term"),
        (worked(), 3, 999_999_999_999, "large enough"),
    ],
)
def test_questions_without_an_answer(sheet, line, wanted, reason):
    with pytest.raises(InputError, match=reason):
        needed(sheet, wanted, line)
