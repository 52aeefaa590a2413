from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import numpy as np
import pytest
from scipy.stats import truncnorm

from bonds.conventions.terms import Amortisation
from bonds.pricing.curves import ZeroCurve
from bonds.pricing.fixed_rate import CallablePricer, noncallable_figures
from bonds.pricing.illustrative import ILLUSTRATIVE
from bonds.pricing.optimal import optimally_called_price
from bonds.pricing.outlook import outlook
from bonds.pricing.prepayment import BorrowerGroup
from bonds.pricing.vasicek import RateModel, Volatility
from core.calendars import DANISH
from core.errors import InputError
from tests.bonds.pricing.market import GROUPS, MODEL, TODAY, annuity, nykredit

NEVER = replace(ILLUSTRATIVE, size_shares=(0.0,) * 5)
LONG = date(2039, 10, 1)


@pytest.fixture(scope="module")
def pricer():
    return CallablePricer(MODEL, TODAY, ILLUSTRATIVE)


def columns(figures):
    return np.array([[f.model_price, f.oas_bp, f.oabpv, f.oac] for f in figures])


def discounted(flow, today, spread=0.0):
    years = np.array([(day - today).days for day in (flow.settlement, *flow.dates)]) / 365
    discounts = MODEL.curve.discount(years) * np.exp(-spread * years)
    return flow.payment @ discounts[1:] / discounts[0]


def test_with_no_prepayment_the_price_is_the_discounted_cash_flow():
    bond = annuity(5, LONG, loan_years=Decimal(30), interest_only_years=Decimal(10))
    price = discounted(bond.flow, TODAY, 0.004) - bond.flow.accrued
    [callable_] = CallablePricer(MODEL, TODAY, NEVER).figures([bond], [price])
    [plain] = noncallable_figures(MODEL.curve, TODAY, [bond.flow], [price])
    down, up = (discounted(bond.flow, TODAY, spread) for spread in (0.003, 0.005))
    for figures in (callable_, plain):
        assert figures.model_price == pytest.approx(
            discounted(bond.flow, TODAY) - bond.flow.accrued, abs=1e-9
        )
        assert figures.oas_bp == pytest.approx(40, abs=1e-6)
        assert figures.oabpv == pytest.approx((down - up) / 0.2)
        assert figures.oac == pytest.approx((down + up - 2 * (price + bond.flow.accrued)) / 0.01, abs=1e-6)
        assert figures.vega == pytest.approx(0, abs=1e-8)


def test_a_two_term_bond_without_volatility_equals_a_hand_calculation():
    today = date(2024, 1, 2)
    parameters = replace(
        ILLUSTRATIVE, tax_rate=0.25, fixed_cost=5000, required_gain=0.01, gain_deviation=0.02
    )
    groups = (BorrowerGroup(1, 2e6),)
    terms = {"amortisation": Amortisation.BULLET, "terms_per_year": 1, "call_price": Decimal(101)}
    bond = annuity(10, date(2026, 1, 1), today, groups, **terms)
    new_rate = np.expm1(0.02) + 0.009
    gain = 1 - (1.01 + 0.0025 + 5000 / 2e6) / (1.075 / (1 + 0.75 * new_rate))
    prepaid = 0.35 * truncnorm.cdf(gain, -0.0115 / 0.02, np.inf, 0.0115, 0.02)
    dirty = np.exp(-0.02 * 363 / 365) * (10 + prepaid * 101 + (1 - prepaid) * 110 * np.exp(-0.02))
    still = CallablePricer(RateModel(ZeroCurve.flat(0.02), Volatility.constant(0.03, 0)), today, parameters)
    assert outlook(bond, today, parameters, still.model.curve).groups[0].gain == pytest.approx(gain)
    assert still.clean_price(bond) + bond.flow.accrued == pytest.approx(dirty, abs=1e-4)


def test_the_seven_bonds_have_the_published_signs_and_order(pricer):
    bonds, prices = nykredit()
    found = dict(zip(bonds, pricer.figures(list(bonds.values()), prices), strict=True))
    assert all(figures.oac < 0 and figures.vega < 0 for figures in found.values())
    assert found["4% NYK 2038"].oabpv > found["5% NYK 2041"].oabpv > found["6% NYK 2041"].oabpv > 0
    assert found["5% NYK 2041 IO"].oabpv > found["5% NYK 2041"].oabpv
    for figures in found.values():
        assert sum(figures.key_rate_durations.values()) == pytest.approx(figures.duration, abs=0.02)


def test_a_bonds_figures_do_not_depend_on_its_company(pricer):
    bonds = [
        annuity(5, LONG),
        annuity(6, date(2015, 1, 1), groups=GROUPS[:2]),
        annuity(5, LONG, terms_per_year=2),
    ]
    together = columns(pricer.figures(bonds, [99, 104, 99], full=False))
    alone = [
        columns(pricer.figures([b], [p], full=False))[0] for b, p in zip(bonds, [99, 104, 99], strict=True)
    ]
    assert together == pytest.approx(np.array(alone), abs=2e-3)


def test_the_price_is_the_weighted_sum_of_the_groups_and_burns_out(pricer):
    bond = annuity(7, LONG)
    parts = [group.weight * pricer.clean_price(replace(bond, groups=(group,))) for group in GROUPS]
    assert pricer.clean_price(bond) == pytest.approx(sum(parts), abs=1e-5)
    still = CallablePricer(RateModel(ZeroCurve.flat(0.02), Volatility.constant(0, 0)), TODAY, ILLUSTRATIVE)
    rates = still.expected_flows([bond])[0].prepayment_rates
    assert (np.diff(rates[1:13]) < 0).all()


def test_real_borrowers_cost_the_investor_less_than_optimal_ones(pricer):
    bond = annuity(5, LONG)
    twin = discounted(bond.flow, TODAY) - bond.flow.accrued
    assert optimally_called_price(MODEL, TODAY, bond.flow) < pricer.clean_price(bond) < twin


def test_a_price_that_is_missing_or_out_of_reach_leaves_the_others_alone(pricer):
    missing, absurd, sound = pricer.figures([annuity(5, LONG)] * 3, [np.nan, 0.01, 99], full=False)
    assert missing.oas_bp is absurd.oas_bp is missing.oac is None
    assert missing.model_price == pytest.approx(sound.model_price)
    assert pricer.clean_price(annuity(5, LONG), sound.oas_bp) == pytest.approx(99, abs=1e-5)


def test_a_volatility_beyond_the_grids_reach_is_refused():
    wild = RateModel(MODEL.curve, Volatility.constant(-0.05, 0.05))
    with pytest.raises(InputError, match="too high"):
        CallablePricer(wild, TODAY, ILLUSTRATIVE).clean_price(annuity(5, LONG))


def day_by_day(coupon, first, last):
    rows = {}
    for day in DANISH.days_between(first, last):
        bond, pricer = annuity(coupon, LONG, day), CallablePricer(MODEL, day, ILLUSTRATIVE)
        price = pricer.clean_price(bond, oas_bp=30)
        [figures] = pricer.figures([bond], [price], full=False)
        rows[day] = [price, figures.oabpv, figures.oac]
    return rows


@pytest.mark.parametrize("coupon", [5, 6])
@pytest.mark.parametrize("event", [date(2009, 11, 1), date(2009, 12, 25)], ids=["notice", "term"])
def test_figures_move_smoothly_across_notice_and_term_dates(coupon, event):
    rows = day_by_day(coupon, event - timedelta(4), event + timedelta(5))
    days = np.diff([day.toordinal() for day in rows])[:, None]
    moves = np.abs(np.diff(list(rows.values()), axis=0)) / days
    assert (moves.max(axis=0) < [0.04, 0.04, 0.05]).all(), moves.max(axis=0)


@pytest.mark.parametrize("coupon", [4, 6])
def test_a_holder_neither_gains_nor_loses_by_the_drawing(coupon):
    """The price may jump, as the bond sheds its drawn part; the two parts together may not."""
    before, after = date(2009, 11, 20), date(2009, 11, 23)
    groups = GROUPS[3:4]
    cum, ex = annuity(coupon, LONG, before, groups), annuity(coupon, LONG, after, groups)
    assert (cum.flow.ex_drawing, ex.flow.ex_drawing) == (False, True)
    pricer = CallablePricer(MODEL, before, ILLUSTRATIVE)
    repaid = replace(groups[0], loan_size=groups[0].loan_size * (1 - cum.flow.repayment[0] / 100))
    ex = replace(ex, flow=replace(ex.flow, settlement=cum.flow.settlement), groups=(repaid,))
    [flow] = pricer.expected_flows([cum])
    drawn = (flow.scheduled[0] + flow.prepaid[0]) / 100
    years = np.array([(cum.flow.settlement - before).days, (flow.dates[0] - before).days]) / 365
    paid = (100 + coupon / 4) * np.exp(np.diff(np.log(MODEL.curve.discount(years)))[0])
    for shift in (-0.001, 0, 0.001):
        model = replace(MODEL, curve=MODEL.curve.shifted(shift))
        whole, rest = (pricer.valuer(bond)(model)(np.zeros(1))[0] for bond in (cum, ex))
        cash = paid * np.exp(-shift * np.diff(years)[0])
        assert whole == pytest.approx(drawn * cash + (1 - drawn) * rest, abs=1e-4)


@pytest.mark.parametrize(
    "change",
    [
        {"gain_deviation": 0},
        {"tax_rate": 1},
        {"size_shares": (0.2, 0.2, 0.2, 0.2, 1.0)},
        {"loan_sizes": (1, 2)},
    ],
)
def test_impossible_parameters_are_refused(change):
    with pytest.raises(InputError):
        replace(ILLUSTRATIVE, **change)


@pytest.mark.parametrize(
    "bond",
    [
        annuity(9, date(2009, 10, 1)),
        annuity(9, date(2010, 1, 1)),
        annuity(0, LONG),
        annuity("-0.5", date(2019, 10, 1)),
        annuity(5, None, amortisation=Amortisation.PERPETUAL, terms_per_year=2),
        annuity(8, LONG, groups=(BorrowerGroup(1, 50.0),)),
    ],
    ids=["last term", "nothing left to prepay", "no coupon", "negative coupon", "perpetual", "tiny loans"],
)
def test_odd_series_lie_between_optimal_exercise_and_none(pricer, bond):
    twin = discounted(bond.flow, TODAY) - bond.flow.accrued
    assert optimally_called_price(MODEL, TODAY, bond.flow) - 1e-6 <= pricer.clean_price(bond) <= twin + 1e-3
    [flow] = pricer.expected_flows([bond])
    assert (flow.scheduled + flow.prepaid).sum() == pytest.approx(100)
