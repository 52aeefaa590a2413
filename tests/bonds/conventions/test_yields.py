from datetime import date, timedelta

import numpy as np
import pytest
import QuantLib as ql
from hypothesis import given, settings
from hypothesis import strategies as st

from bonds.conventions.cashflows import cash_flow
from bonds.conventions.terms import Amortisation
from bonds.conventions.yields import clean_prices_from_yields, yield_figures
from tests.bonds.support import terms

BULLET = Amortisation.BULLET


def assert_agrees_with_quantlib(series, flow, price):
    """QuantLib makes its own schedule and, for an annuity, its own repayments."""
    day, rate = ql.Date.from_date, float(series.coupon_pct) / 100
    schedule = ql.Schedule(
        day(series.interest_start),
        day(series.maturity),
        ql.Period(series.terms_per_year),
        ql.NullCalendar(),
        ql.Unadjusted,
        ql.Unadjusted,
        ql.DateGeneration.Backward,
        False,
        day(series.first_term) if series.first_term else ql.Date(),
    )
    count, growth = len(schedule) - 1, 1 + rate / series.terms_per_year
    if series.amortisation == BULLET:
        notionals = [100]
    elif series.amortisation == Amortisation.SERIAL:
        notionals = [100 - 100 * n / count for n in range(count)]
    elif rate < 0:  # QuantLib's annuity turns into a serial loan here
        notionals = [100 * (growth**count - growth**n) / (growth**count - 1) for n in range(count)]
    else:
        life = ql.Period(count * 12 // series.terms_per_year, ql.Months)
        notionals = ql.sinkingNotionals(life, series.terms_per_year, rate, 100)
    basis = ql.ActualActual(ql.ActualActual.ISMA)
    bond = ql.AmortizingFixedRateBond(0, notionals, schedule, [rate], basis, ql.Unadjusted)
    settlement, yearly = day(flow.settlement), (basis, ql.Compounded, ql.Annual)
    ours = yield_figures([flow], [price])
    theirs = bond.bondYield(ql.BondPrice(price, ql.BondPrice.Clean), *yearly, settlement, 1e-12, 200)
    at = ql.InterestRate(theirs, *yearly)
    assert flow.accrued == pytest.approx(bond.accruedAmount(settlement), abs=1e-10)
    assert ours.yield_pct[0] == pytest.approx(100 * theirs, abs=1e-7)
    assert ours.duration_years[0] == pytest.approx(
        ql.BondFunctions.duration(bond, at, ql.Duration.Macaulay, settlement)
    )
    assert ours.modified_duration[0] == pytest.approx(
        ql.BondFunctions.duration(bond, at, ql.Duration.Modified, settlement)
    )
    assert ours.convexity[0] == pytest.approx(ql.BondFunctions.convexity(bond, at, settlement))
    return ours.yield_pct[0]


@settings(max_examples=200)
@given(
    shape=st.sampled_from(["bullet", "serial", "annuity"]),
    coupon=st.sampled_from(["-0.5", "0", "0.5", "4", "12"]),
    terms_per_year=st.sampled_from([1, 2, 4, 12]),
    years=st.integers(5, 35),
    days_in=st.integers(0, 1000),
    price=st.floats(60, 140),
)
def test_regular_bonds_agree_with_quantlib(shape, coupon, terms_per_year, years, days_in, price):
    start = date(2019, 10, 1)
    series = terms(
        coupon,
        date(2019 + years, 10, 1),
        amortisation=Amortisation(shape),
        terms_per_year=terms_per_year,
        opens=start,
    )
    # Traded long before, as QuantLib knows no ex-drawing period.
    assert_agrees_with_quantlib(
        series, cash_flow(series, start, settlement=start + timedelta(days_in)), price
    )


@pytest.mark.parametrize(("coupon", "price"), [("-0.5", 99), ("0", 101), ("1", 112)])
def test_negative_yields_agree_with_quantlib(coupon, price):
    series = terms(coupon, date(2026, 1, 1), amortisation=BULLET, terms_per_year=1, opens=date(2019, 1, 1))
    assert assert_agrees_with_quantlib(series, cash_flow(series, date(2020, 3, 10)), price) < 0


@pytest.mark.parametrize("terms_per_year", [1, 2, 4])
@pytest.mark.parametrize(
    "traded", [date(2023, 11, 20), date(2023, 12, 28), date(2024, 2, 27), date(2025, 2, 3)]
)
@pytest.mark.parametrize("long", [False, True])
def test_odd_first_periods_agree_with_quantlib(terms_per_year, traded, long):
    first_term = {1: date(2025, 1, 1), 2: date(2024, 7, 1), 4: date(2024, 4, 1)}[terms_per_year]
    series = terms(
        maturity=date(2030, 1, 1),
        amortisation=BULLET,
        terms_per_year=terms_per_year,
        opens=date(2023, 11, 15),
        first_term=first_term if long else None,
    )
    assert_agrees_with_quantlib(series, cash_flow(series, traded), 97.5)


@pytest.mark.parametrize("price", [20, 80, 400])
def test_a_perpetual_yields_its_coupon_over_its_price(price):
    series = terms(maturity=None, amortisation=Amortisation.PERPETUAL, terms_per_year=1)
    flow = cash_flow(series, date(2019, 12, 20), settlement=date(2020, 1, 1))
    figures, rate = yield_figures([flow], [price]), 4 / price
    assert figures.yield_pct == pytest.approx([100 * rate])
    assert figures.modified_duration == pytest.approx([1 / rate])
    assert figures.convexity == pytest.approx([2 / rate**2])
    assert flow.average_life_years is None


def test_many_flows_keep_their_order_and_one_without_a_yield_spoils_no_other():
    flows = [cash_flow(terms(maturity=date(2026 + n * 7 % 30, 1, 1)), date(2025, 1, 6)) for n in range(600)]
    yields = np.linspace(-2, 40, 600)
    prices = clean_prices_from_yields(flows, yields)
    prices[17], yields[17] = -5, np.nan
    assert yield_figures(flows, prices).yield_pct == pytest.approx(yields, nan_ok=True)
