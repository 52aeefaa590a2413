"""What is known about the next term: a price below par, notices, and drawings that are published."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from bonds.conventions.debtors import DebtorGroup, Debtors
from bonds.pricing.fixed_rate import CALLABLE_RESOLUTION, CallablePricer
from bonds.pricing.illustrative import ILLUSTRATIVE
from bonds.pricing.outlook import noticed_share, outlook
from tests.bonds.pricing.market import MODEL, TODAY, annuity

LONG = date(2039, 10, 1)
PRICER = CallablePricer(MODEL, TODAY, ILLUSTRATIVE)


def rates(bond):
    return PRICER.expected_flows([bond])[0].prepayment_rates


def test_below_par_nobody_prepays_on_the_next_term_but_later_they_may():
    bond = annuity(6, LONG)
    free, held = rates(bond), rates(replace(bond, below_par=True))
    assert free[1] > 0.1
    assert held[:2].tolist() == [0, 0]
    assert held[2] > 0.1
    groups = outlook(replace(bond, below_par=True), TODAY, ILLUSTRATIVE, MODEL.curve).groups
    assert all(group.prepayment_rate == 0 < group.gain for group in groups[1:])


@pytest.mark.parametrize("below_par", [False, True])
@pytest.mark.parametrize("noticed", [0.6, 1.0])
def test_no_less_is_prepaid_than_notice_was_given_for(noticed, below_par):
    bond = replace(annuity(5, LONG), noticed=noticed, below_par=below_par)
    assert rates(bond)[:2] == pytest.approx([0, noticed], abs=1e-6)
    groups = outlook(bond, TODAY, ILLUSTRATIVE, MODEL.curve).groups
    assert sum(group.weight * group.prepayment_rate for group in groups) == pytest.approx(noticed)


def test_notices_pay_par_for_their_share_and_leave_the_rest_as_it_was():
    bond = replace(annuity(4, LONG), below_par=True)
    years = np.array([(day - TODAY).days for day in (bond.flow.settlement, *bond.flow.dates[:2])]) / 365
    settlement, *discounts = MODEL.curve.discount(years)
    repaid = np.dot([1, 101], discounts) / settlement - bond.flow.accrued
    expected = 0.3 * repaid + 0.7 * PRICER.clean_price(bond)
    assert PRICER.clean_price(replace(bond, noticed=0.3)) == pytest.approx(expected, abs=1e-4)


def test_notices_that_the_model_exceeds_change_nothing_though_some_groups_lie_under_them():
    bond = annuity(8, LONG)
    noticed = replace(bond, noticed=0.2)
    assert outlook(bond, TODAY, ILLUSTRATIVE, MODEL.curve).groups[0].prepayment_rate < 0.2 < rates(bond)[1]
    assert PRICER.clean_price(noticed) == pytest.approx(PRICER.clean_price(bond), abs=1e-5)


def test_a_floor_that_binds_in_half_the_states_leaves_convexity_converged():
    bond = annuity(6, LONG)
    bond = replace(bond, noticed=rates(bond)[1])
    fine = CallablePricer(MODEL, TODAY, ILLUSTRATIVE, CALLABLE_RESOLUTION.halved())
    coarse, finer = (pricer.figures([bond], [103], full=False)[0] for pricer in (PRICER, fine))
    assert coarse.oac == pytest.approx(finer.oac, abs=0.05)


@pytest.mark.parametrize(
    ("as_of", "traded", "share"),
    [
        (date(2009, 10, 22), date(2009, 10, 23), 0.25),
        (date(2009, 10, 22), date(2009, 11, 23), 0),
        (date(2009, 9, 24), date(2009, 10, 23), 0),
    ],
    ids=["for the next term", "for a term that is drawn", "for a term that is past"],
)
def test_notices_count_for_the_first_term_after_their_file(as_of, traded, share):
    debtors = Debtors(as_of, (DebtorGroup(3, "A", 80e6),), under_notice=20e6)
    assert noticed_share(debtors, annuity(5, LONG, traded).flow) == share


def test_with_five_months_notice_nothing_is_prepaid_on_two_drawn_terms():
    bond = replace(annuity(7, LONG, notice_months=5), notice_months=5)
    assert rates(bond)[:2].tolist() == [0, 0]
    assert rates(bond)[2] > 0.1
    assert outlook(bond, TODAY, ILLUSTRATIVE, MODEL.curve).term_date == date(2010, 4, 1)


def test_when_every_loan_is_under_notice_nothing_is_prepaid_later():
    today = date(2009, 11, 5)
    bond = replace(annuity(10, date(2039, 10, 1), today), noticed=1.0, below_par=True)
    [flow] = CallablePricer(MODEL, today, ILLUSTRATIVE).expected_flows([bond])
    assert flow.prepayment_rates == pytest.approx([1] + [0] * 119, abs=1e-4)
