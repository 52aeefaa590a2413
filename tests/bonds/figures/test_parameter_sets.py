from dataclasses import replace
from datetime import date

import pytest
from scipy.stats import truncnorm

from bonds.conventions.debtors import DebtorGroup, Debtors
from bonds.figures import history, parameter_sets
from bonds.figures.models import Figures, ParameterSet
from bonds.models import DebtorDistribution
from bonds.pricing.illustrative import ILLUSTRATIVE
from bonds.pricing.outlook import borrower_groups
from bonds.pricing.refinancing import Loan, Offer, refinance
from core.audit.log import history as audit
from core.errors import InputError
from core.jobs.inline import run_pending
from core.messages import msg
from tests.bonds.figures.support import DAY, SERIES_HEADER, SIX, notes, paste, rows
from tests.support import run_command

SERIES = {"DK0009922320": (5, 2035), "DK0009922403": (6, 2020), "DK0009922916": (7, 2028)}
SHARES = (0.1, 0.2, 0.3, 0.45, 0.7)


def made_by_hand(name, valid_from, currency="DKK", **changes):
    parameters = replace(ILLUSTRATIVE, **changes)
    new = ParameterSet.of(parameters, msg("Test"), name=name, currency=currency, valid_from=valid_from)
    return parameter_sets.add(new, None)


def prepaid_pct(isin, day, size, rate, slope):
    """What borrowers with known parameters do, by way of one borrower's own calculation."""
    coupon, maturity = SERIES[isin]
    terms = 4 * (maturity - day.year) - day.month // 3
    loan = Loan(bond_debt=size, coupon=coupon / 100, terms=terms + 1)
    loan = replace(loan, bond_debt=loan.debts()[1], terms=terms)
    gain = refinance(
        loan, Offer(coupon=rate, tax_rate=0.33, fixed_cost=10_525, proportional_cost=0.0025)
    ).gain
    mean = 0.04 + 0.002 * terms / 4 - 1.1 * slope
    limit = replace(ILLUSTRATIVE, size_shares=SHARES).size_share(loan.bond_debt)
    return 100 * limit * truncnorm.cdf(gain, -mean / 0.03, float("inf"), mean, 0.03)


@pytest.fixture
def observed(db):
    paste(
        "bonds",
        SERIES_HEADER,
        *(f"{i},S,DKK,fixed,annuity,yes,{c},4,{y}-01-01" for i, (c, y) in SERIES.items()),
    )
    terms = [(date(2005, 1, 1), 0.052, 0.0), (date(2005, 4, 1), 0.046, 0.02), (date(2005, 7, 1), 0.04, 0.01)]
    lines = [
        f"{day},{isin},{size:.0f},{prepaid_pct(isin, day, size, rate, slope):.8f},{rate:.1%},{slope:.1%}"
        for day, rate, slope in terms
        for isin in SERIES
        for size in ILLUSTRATIVE.loan_sizes
    ]
    paste("prepayments", "date,isin,loan_size,prepaid,refinancing_rate,slope", *lines)


def test_the_command_recovers_the_parameters_behind_an_imported_history(observed):
    printed = run_command("estimate_prepayments", "From 2005", "--date", "2006-01-01", "--use")[0]
    assert "45 observations of 3 series" in printed
    found = parameter_sets.in_force("DKK", date(2006, 1, 1))
    own = found.parameters
    assert (found.name, found.illustrative) == ("From 2005", False)
    behaviour = (
        own.required_gain,
        own.required_gain_per_year,
        own.required_gain_per_slope,
        own.gain_deviation,
    )
    assert behaviour == pytest.approx((0.04, 0.002, 1.1, 0.03), rel=1e-4)
    assert own.size_shares == pytest.approx(SHARES, rel=1e-4)
    assert parameter_sets.in_force("DKK", date(2005, 12, 31)).shipped


def test_a_whole_series_is_read_with_its_debtors_and_the_notice_dates_curve(observed):
    isin, day = "DK0009922403", date(2005, 10, 1)
    groups = [
        {"band": 2, "kind": "A", "bond_loan_debt": 30e6, "bond_loans": 100},
        {"band": 4, "kind": "A", "bond_loan_debt": 90e6, "bond_loans": 45},
    ]
    DebtorDistribution.objects.create(isin=isin, date=date(2005, 7, 20), groups=groups)
    paste("curve", "date,currency,years,zero_rate", "2005-08-01,DKK,1,4")
    rate = 4 * (1.04 ** (365.25 / 365 / 4) - 1) + 0.009
    prepaid = 0.25 * prepaid_pct(isin, day, 3e5, rate, 0) + 0.75 * prepaid_pct(isin, day, 2e6, rate, 0)
    lines = [f"{day},{isin},{prepaid:.6f},", f"{day},DK0009922320,9,", f"2006-04-01,{isin},9,1000000"]
    paste("prepayments", "date,isin,prepaid,loan_size", *lines, f"2005-09-15,{isin},9,1000000")
    paste("curve", "date,currency,years,zero_rate", "2005-07-15,DKK,1,4")
    found = history.estimated_set("Mixed", "DKK", date(2007, 1, 1))
    assert prepaid > 5
    assert len(found.estimate["points"]) == 46
    assert found.estimate["rms_error"] < 1e-4
    reasons = [reason["values"]["reason"]["text"] for reason in found.estimate["reasons"]]
    for reason, words in zip(reasons, ["not a term date", "no debtor distribution", "no curve"], strict=True):
        assert words in reason


def test_a_series_with_five_months_notice_is_read_on_its_own_notice_date(observed):
    isin, day = "DK0009922403", date(2005, 10, 1)
    paste("bonds", f"{SERIES_HEADER},notice_months", f"{isin},S,DKK,fixed,annuity,yes,6,4,2020-01-01,5")
    paste("curve", "date,currency,years,zero_rate", "2005-04-29,DKK,1,4", "2005-08-01,DKK,1,7")
    rate = 4 * (1.04 ** (365.25 / 365 / 4) - 1) + 0.009
    paste(
        "prepayments",
        "date,isin,prepaid,loan_size",
        f"{day},{isin},{prepaid_pct(isin, day, 2e6, rate, 0):.6f},2000000",
    )
    found = history.estimated_set("Old series", "DKK", date(2007, 1, 1)).estimate
    assert (len(found["points"]), found["left_out"]) == (46, 0)
    assert found["rms_error"] < 2e-3


def test_a_set_is_not_estimated_from_what_came_after_it(observed):
    with pytest.raises(InputError, match="no usable prepayments"):
        history.estimated_set("Early", "DKK", date(2004, 12, 31))


def test_a_set_counts_from_its_date_while_it_is_in_use(repriced, table_admin):
    DebtorDistribution.objects.create(
        isin=SIX, date=DAY, groups=[{"band": 3, "kind": "A", "bond_loan_debt": 1e8, "bond_loans": 100}]
    )
    before = rows(SIX)[SIX]["oas_bp"]
    slow, later = made_by_hand("Slow", DAY, required_gain=0.1), made_by_hand("Later", date(2009, 9, 2))
    parameter_sets.set_in_use(later, True, table_admin)
    assert parameter_sets.in_force("DKK", DAY).shipped
    parameter_sets.set_in_use(slow, True, table_admin)
    run_pending()
    stored = Figures.objects.get(isin=SIX)
    assert (stored.parameter_set, stored.notes) == (slow, [])
    assert stored.oas_bp > before + 20
    assert "Import the issuer's CK92 file" in notes(rows("DK0009769705")["DK0009769705"])
    parameter_sets.set_in_use(slow, False, table_admin)
    assert rows(SIX)[SIX]["oas_bp"] == pytest.approx(before)
    assert [entry.action.split(".")[1] for entry in audit(slow)] == ["withdrawn", "used", "added"]
    with pytest.raises(InputError, match="already"):
        made_by_hand("Slow", DAY)


def test_groups_are_made_of_the_size_bands():
    reported = (
        DebtorGroup(3, "A", 60e6, cash_loan_bond_debt=20e6, cash_rate_pct=5.5, bond_loans=75, cash_loans=25),
        DebtorGroup(3, "B", 20e6, bond_loans=25),
        DebtorGroup(6, "B", 24e6, bond_loans=9),
        DebtorGroup(7, "B", 0),
    )
    middle, masked = borrower_groups(Debtors(DAY, reported), coupon_pct=5)
    assert (middle.weight, middle.loan_size, middle.cash_rate) == pytest.approx((100e6, 800_000, 0.051))
    assert (masked.loan_size, masked.cash_rate) == (10e6, 0.05)
