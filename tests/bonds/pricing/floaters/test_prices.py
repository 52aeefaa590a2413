from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from math import exp

import numpy as np
import pytest
import QuantLib as ql

from bonds.conventions.fixing import Coupon
from bonds.conventions.repayments import PublishedFlow
from bonds.conventions.terms import Amortisation
from bonds.pricing.curves import ZeroCurve
from bonds.pricing.vasicek import RateModel, Volatility
from core.errors import InputError
from tests.bonds.pricing.floaters import monte_carlo
from tests.bonds.pricing.floaters.builders import (
    CAPPED,
    CURVE,
    KAPPA,
    MODEL,
    ONE_LOAN,
    RATCHET,
    SIGMA,
    TODAY,
    pricer,
    with_fixing,
)

STILL = Volatility.constant(KAPPA, 0.0)
# Fixed on one day, two bank days before the reset, as in the money market.
FIXING_DAY, RESET = date(2015, 9, 29), date(2015, 10, 1)
MONEY_MARKET = with_fixing(
    replace(CAPPED, terms_per_year=2, callable=False, maturity=date(2045, 10, 1), **ONE_LOAN),
    spread_pct=Decimal(0),
    cap_pct=None,
    observation_days=1,
    observation_lag=2,
)


def fixed_today(terms, curve=CURVE):
    """With the coupon that today's six-month rate gives."""
    rate = (curve.discount(2 / 365) / curve.discount(185 / 365) - 1) * 360 / 183
    return replace(terms, coupon_pct=Decimal(float(rate * 100 * float(terms.fixing.factor))))


@pytest.mark.parametrize("amortisation", [Amortisation.ANNUITY, Amortisation.SERIAL, Amortisation.BULLET])
def test_a_plain_floater_on_its_fixing_date_is_worth_par(amortisation):
    """Exactly so where every period has 365 days and starts on a bank day, as from 2024 to 2027."""
    terms = replace(MONEY_MARKET, amortisation=amortisation, terms_per_year=1, maturity=date(2027, 10, 1))
    rate = CURVE.discount(4 / 365) / CURVE.discount(369 / 365) - 1
    terms = with_fixing(
        replace(terms, coupon_pct=Decimal(rate * 100)), reference="CIBOR12M", reset_months=(10,)
    )
    assert pricer(terms, today=date(2024, 9, 27)).clean_price() == pytest.approx(100, abs=1e-5)


def test_over_thirty_years_only_the_leap_days_keep_it_from_par():
    assert pricer(fixed_today(MONEY_MARKET), today=FIXING_DAY).clean_price() == pytest.approx(100, abs=0.05)
    with_leap_days = fixed_today(with_fixing(MONEY_MARKET, factor=Fraction(1461, 1440)))
    assert pricer(with_leap_days, today=FIXING_DAY).clean_price() == pytest.approx(100, abs=0.01)


def test_paying_more_often_than_it_fixes_lifts_it_just_over_par():
    half_yearly = fixed_today(MONEY_MARKET)
    quarterly = replace(half_yearly, terms_per_year=4)
    gain = (
        pricer(quarterly, today=FIXING_DAY).clean_price()
        - pricer(half_yearly, today=FIXING_DAY).clean_price()
    )
    assert 0.2 < gain < 0.6


@pytest.mark.parametrize("cap_pct", [4, 6])
def test_a_bullet_capped_floater_is_the_floater_less_quantlibs_cap(cap_pct):
    curve = ZeroCurve.flat(0.04)
    model = RateModel(curve, MODEL.volatility)
    plain = with_fixing(replace(MONEY_MARKET, amortisation=Amortisation.BULLET), spread_pct=Decimal("0.8"))
    capped = with_fixing(plain, cap_pct=Decimal(cap_pct))
    ours = pricer(plain, model, FIXING_DAY).clean_price() - pricer(capped, model, FIXING_DAY).clean_price()

    with ql.SavedSettings():
        ql.Settings.instance().evaluationDate = today = ql.Date.from_date(FIXING_DAY)
        handle = ql.YieldTermStructureHandle(ql.FlatForward(today, 0.04, ql.Actual365Fixed()))
        half_year, days = ql.Period(6, ql.Months), ql.NullCalendar()
        index = ql.IborIndex(
            "Cibor", half_year, 2, ql.DKKCurrency(), days, ql.Unadjusted, False, ql.Actual360(), handle
        )
        dates = ql.MakeSchedule(ql.Date(1, 4, 2016), ql.Date(1, 10, 2045), half_year)
        # The bond accrues half a year times 365/360 whatever the days, so the notionals make up for them.
        notionals = [100 * 182.5 / (end - start) for start, end in pairwise(dates)]
        cap = ql.Cap(ql.IborLeg(notionals, dates, index), [cap_pct / 100 * 360 / 365 - 0.008])
        cap.setPricingEngine(ql.AnalyticCapFloorEngine(ql.HullWhite(handle, KAPPA, SIGMA), handle))
        theirs = cap.NPV() / handle.discount(ql.Date.from_date(RESET))
    assert theirs > 5
    # QuantLib's caplets expire as their periods start, two bank days after the fixing.
    assert 0 < theirs - ours < 0.01
    assert pricer(capped, model, FIXING_DAY).asset_swap().cap_premium == pytest.approx(theirs, abs=0.002)


@pytest.mark.parametrize(
    "terms",
    [
        CAPPED,
        with_fixing(replace(CAPPED, interest_only_years=Decimal(10)), locks_at_cap=True),
        with_fixing(CAPPED, cap_pct=Decimal(8), spread_pct=Decimal("1.5"), floor_pct=Decimal(2)),
        RATCHET,
        with_fixing(replace(RATCHET, coupon_pct=Decimal("6.8")), spread_pct=Decimal(3)),
    ],
    ids=[
        "capped",
        "locking and interest-only",
        "floored and often called",
        "ratchet",
        "ratchet often called",
    ],
)
def test_the_lattice_agrees_with_a_monte_carlo_written_apart(terms):
    theirs, error = monte_carlo.dirty_value(terms, CURVE, KAPPA, SIGMA, TODAY, 0.003)
    ours = pricer(terms)
    assert error < 0.03
    assert ours.clean_price(30) + ours.bond.flow.accrued == pytest.approx(theirs, abs=3 * error)


def test_averaging_over_five_days_is_worth_to_a_ratchet_what_the_monte_carlo_says():
    """Too little to see above. On common paths, most of the noise cancels in the difference."""
    terms = replace(RATCHET, callable=False, maturity=date(2029, 10, 1), **ONE_LOAN)
    averaged, plain = (
        monte_carlo.dirty_value(terms, CURVE, KAPPA, SIGMA, TODAY, 0.0, 12_000, days)[0]
        for days in (slice(5), slice(2, 3))
    )
    middle_day = with_fixing(terms, observation_days=1, observation_lag=6)
    assert averaged - plain > 0.01
    assert pricer(terms).clean_price() - pricer(middle_day).clean_price() == pytest.approx(
        averaged - plain, abs=0.005
    )


def discounted(payments, rate=0.05):
    """On a flat curve, from payments by date to the day of settlement, 1 October 2015."""
    return sum(amount * exp(-rate * (day - RESET).days / 365) for day, amount in payments)


def annuity(debt, rate, terms):
    return debt * rate / (1 - (1 + rate) ** -terms)


def still(terms, rate=0.05, **options):
    return pricer(terms, RateModel(ZeroCurve.flat(rate), STILL), FIXING_DAY, **options)


ONE_YEAR = replace(CAPPED, maturity=date(2016, 10, 1), callable=False, coupon_pct=Decimal(2), **ONE_LOAN)
QUARTERS = [date(2016, month, 1) for month in (1, 4, 7, 10)]
# The five days end on 23 March 2016, before Easter. The middle one's deposit runs 184 days.
CIBOR = (exp(0.05 * 184 / 365) - 1) * 360 / 184


@pytest.mark.parametrize(("cap", "second"), [(5, 0.05), (9, (CIBOR + 0.008) * 365 / 360)])
def test_by_hand_the_annuity_is_recomputed_at_the_fixing(cap, second):
    first = annuity(100, 0.005, 4)
    debt = (100 * 1.005 - first) * 1.005 - first
    payments = [first, first, *[annuity(debt, second / 4, 2)] * 2]
    ours = still(with_fixing(ONE_YEAR, cap_pct=Decimal(cap))).clean_price()
    assert ours == pytest.approx(discounted(zip(QUARTERS, payments, strict=True)), abs=1e-9)


def test_by_hand_interest_only_terms_come_first():
    terms = replace(ONE_YEAR, loan_years=Decimal(1), interest_only_years=Decimal("0.5"))
    payments = [0.5, 0.5, *[annuity(100, 0.0125, 2)] * 2]
    assert still(terms).clean_price() == pytest.approx(
        discounted(zip(QUARTERS, payments, strict=True)), abs=1e-9
    )


def test_by_hand_a_published_cash_flow_replaces_the_generic_one():
    published = PublishedFlow(FIXING_DAY, tuple(QUARTERS), (0, 60, 0, 40))
    terms = replace(ONE_YEAR, coupon_pct=Decimal(5))
    by_hand = discounted(zip(QUARTERS, [1.25, 61.25, 0.5, 40.5], strict=True))
    assert still(terms, published=published).clean_price() == pytest.approx(by_hand, abs=1e-9)


def test_by_hand_a_reset_within_a_term_splits_its_interest():
    terms = replace(ONE_YEAR, terms_per_year=1, amortisation=Amortisation.BULLET)
    assert still(terms).clean_price() == pytest.approx(
        discounted([(QUARTERS[3], 100 + 2 / 2 + 5 / 2)]), abs=1e-9
    )


def test_by_hand_a_quarter_call_at_105_where_the_rest_is_worth_more():
    terms = replace(ONE_YEAR, terms_per_year=2, amortisation=Amortisation.BULLET, callable=True)
    terms = with_fixing(terms, spread_pct=Decimal(30), cap_pct=Decimal(20))
    by_hand = discounted([(QUARTERS[1], 1 + 0.25 * 105), (QUARTERS[3], 0.75 * 110)])
    assert still(terms).clean_price() == pytest.approx(by_hand, abs=1e-9)
    assert still(terms).expected_flow().prepaid == pytest.approx([25, 0])


def test_by_hand_a_coupon_that_locks_stays_at_the_cap_when_rates_fall():
    # Forward rates of 8 % for the first year and a quarter, and 0 from then on.
    years = np.linspace(0.05, 3, 60)
    curve = ZeroCurve(tuple(years), tuple(0.08 * np.minimum(years, 1.25) / years))
    terms = replace(ONE_YEAR, maturity=date(2017, 10, 1), terms_per_year=2, amortisation=Amortisation.BULLET)
    for locks, last in ((True, 5), (False, 0.8 * 365 / 360)):
        ours = pricer(with_fixing(terms, locks_at_cap=locks), RateModel(curve, STILL), FIXING_DAY)
        assert ours.expected_flow().interest[[0, 1, 3]] == pytest.approx([1, 2.5, last / 2], abs=1e-3)


@pytest.mark.parametrize("coupon", [8, 4])
def test_by_hand_a_ratchet_falls_to_the_swap_rate_and_never_rises(coupon):
    terms = replace(
        RATCHET, maturity=date(2016, 10, 1), callable=False, coupon_pct=Decimal(coupon), **ONE_LOAN
    )
    start = date(2016, 3, 23)
    legs = [exp(-0.05 * (start.replace(year=2016 + n) - start).days / 365) for n in range(1, 11)]
    second = min((1 - legs[-1]) / sum(legs) + 0.01, coupon / 100)
    first = annuity(100, coupon / 200, 2)
    payments = [(QUARTERS[1], first), (QUARTERS[3], (100 + coupon / 2 - first) * (1 + second / 2))]
    assert still(terms).clean_price() == pytest.approx(discounted(payments), abs=1e-9)


def test_a_ratchet_keeps_its_lowest_coupon_when_the_swap_rate_rises_again():
    terms = replace(RATCHET, amortisation=Amortisation.BULLET, callable=False, coupon_pct=Decimal(9))
    interest = pricer(terms, RateModel(CURVE, STILL)).expected_flow().interest
    assert interest[1] < 2.6
    assert interest[2:20] == pytest.approx(interest[1])


def test_a_locked_floater_is_a_fixed_rate_bond():
    ours = pricer(replace(CAPPED, coupon_pct=Decimal(5), callable=False), locked=True)
    flow = ours.bond.flow
    discounts = CURVE.discount([(day - TODAY).days / 365 for day in (flow.settlement, *flow.dates)])
    assert ours.clean_price() + flow.accrued == pytest.approx(flow.payment @ discounts[1:] / discounts[0])
    assert ours.asset_swap() is None


def test_a_coupon_that_is_already_fixed_is_used_and_one_that_should_be_is_asked_for():
    day, terms = date(2016, 3, 28), replace(ONE_YEAR, terms_per_year=2, amortisation=Amortisation.BULLET)
    with pytest.raises(InputError, match="has been fixed, but is not known"):
        pricer(terms, today=day)
    known = {"next_coupon": Coupon(Decimal(3), QUARTERS[1], None)}
    assert pricer(terms, today=day, known=known).expected_flow().interest == pytest.approx([1, 1.5])


def test_days_already_observed_count_towards_the_fixing():
    terms = replace(ONE_YEAR, terms_per_year=2, amortisation=Amortisation.BULLET)
    observed = {date(2016, 3, day): Decimal(rate) for day, rate in ((17, 4), (18, 5), (21, 6), (22, 99))}
    ours = pricer(terms, RateModel(ZeroCurve.flat(0), STILL), date(2016, 3, 21), known={"observed": observed})
    assert ours.expected_flow().interest[1] == pytest.approx((15 / 5 + 0.8) * 365 / 360 / 2)


@pytest.mark.parametrize("reference", ["", "LONG_BOND", "EURIBOR6M"])
def test_a_reference_that_the_curve_cannot_give_is_refused(reference):
    with pytest.raises(InputError) as refusal:
        pricer(with_fixing(CAPPED, reference=reference))
    assert refusal.value.problems[0].code == "unknown_reference"
