from datetime import date

import numpy as np
import pytest
import QuantLib as ql

from bonds.pricing.curves import KEY_RATE_YEARS, RateQuote, ZeroCurve, bootstrap
from core.errors import InputError

TODAY = date(2009, 9, 1)


def test_yearly_rates_discount_as_yearly_rates():
    curve = ZeroCurve.from_yearly_rates([10, 2], [0.05, -0.005])
    assert curve.discount([2, 10, 20]) == pytest.approx([0.995**-2, 1.05**-10, 1.05**-20])


def test_key_rate_shifts_add_up_to_a_parallel_shift():
    curve = ZeroCurve.from_yearly_rates([0.5, 7, 25], [0.01, 0.03, 0.04])
    years = np.linspace(0, 40, 161)
    moves = [
        curve.key_rate_shifted(key, 0.001).zero_rate(years) - curve.zero_rate(years) for key in KEY_RATE_YEARS
    ]
    assert sum(moves) == pytest.approx(0.001)
    assert moves[KEY_RATE_YEARS.index(10)][[20, 30, 40, 80]] == pytest.approx([0, 5e-4, 1e-3, 0])


@pytest.mark.parametrize("level", [0.0, -0.025])
def test_the_bootstrap_agrees_with_quantlib(level):
    quotes = [RateQuote("deposit", m, r + level) for m, r in [(3, 0.017), (6, 0.019)]]
    swaps = [(24, 0.024), (60, 0.033), (120, 0.039), (360, 0.041)]
    quotes += [RateQuote("swap", m, r + level) for m, r in swaps]
    today = ql.Settings.instance().evaluationDate = ql.Date(1, 9, 2009)
    calendar, rule, money = ql.NullCalendar(), ql.Unadjusted, ql.Actual360()
    index = ql.IborIndex("six", ql.Period("6M"), 0, ql.DKKCurrency(), calendar, rule, False, money)
    bond_basis = ql.Thirty360(ql.Thirty360.BondBasis)
    helpers = [
        ql.DepositRateHelper(q.rate, ql.Period(f"{q.months}M"), 0, calendar, rule, False, money)
        if q.instrument == "deposit"
        else ql.SwapRateHelper(
            q.rate, ql.Period(f"{q.months}M"), calendar, ql.Annual, rule, bond_basis, index
        )
        for q in quotes
    ]
    theirs = ql.PiecewiseLinearZero(today, helpers, ql.Actual365Fixed())
    years = [0.3, 1, 3.5, 10, 17, 30]
    assert bootstrap(TODAY, quotes).discount(years) == pytest.approx(
        [theirs.discount(float(year)) for year in years], abs=1e-9
    )


@pytest.mark.parametrize(
    ("quotes", "words"),
    [
        ([RateQuote("deposit", 12, 0.02), RateQuote("swap", 12, 0.02)], "more than one"),
        ([RateQuote("swap", 120, 0.01), RateQuote("swap", 132, 0.4)], "132 months"),
        ([], "at least one"),
    ],
)
def test_quotes_that_make_no_curve_are_refused(quotes, words):
    with pytest.raises(InputError) as refusal:
        bootstrap(TODAY, quotes)
    assert words in str(refusal.value)
