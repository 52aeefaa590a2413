"""What a series' borrowers stand to gain on its next open term date."""

from bisect import bisect_left
from dataclasses import dataclass
from datetime import date

import numpy as np

from bonds.conventions.cashflows import CashFlow
from bonds.conventions.debtors import BAND_LIMITS, BANDS, Debtors
from bonds.pricing.curves import ZeroCurve
from bonds.pricing.gains import CallableBond, LoanBook
from bonds.pricing.prepayment import BorrowerGroup, PrepaymentParameters
from bonds.pricing.sweep import Decisions, forward_slopes


@dataclass(frozen=True)
class GroupOutlook:
    weight: float
    loan_size: float
    gain: float
    prepayment_rate: float


@dataclass(frozen=True)
class Outlook:
    term_date: date
    years_left: float
    refinancing_rate: float
    slope: float
    groups: tuple[GroupOutlook, ...]


@dataclass(frozen=True)
class ObservedRates:
    """The rate of a new loan and the curve's slope, where they are known and need no curve."""

    refinancing_rate: float
    slope: float


def outlook(
    bond: CallableBond,
    today: date,
    parameters: PrepaymentParameters,
    rates: ZeroCurve | ObservedRates,
    not_before: date = date.min,
) -> Outlook | None:
    """Return each group's gain and prepayment rate on the next term date that can still be prepaid.

    It uses a curve's forward rates or observed rates. It returns None if there is no such date.
    """
    index = max(bond.flow.drawn_terms, bisect_left(bond.flow.dates, not_before))
    if index >= len(bond.flow.years) - 1:
        return None
    book = LoanBook([bond], parameters)
    if isinstance(rates, ZeroCurve):
        decisions = Decisions.of(bond, today)
        later = np.tri(book.dates, k=-1)[..., None]
        par_rate = book.par_rates(rates.discount(decisions.payment_years), later)[index].item()
        slope = forward_slopes(rates, decisions.decision_years)[index].item()
        rates = ObservedRates(par_rate + parameters.refinancing_spread, slope)
    gains = book.gains(np.full((book.dates, 1, 1, 1), rates.refinancing_rate))[index].ravel()
    sizes, years_left = book.loan_sizes[index].ravel(), book.years_left[index].item()
    shares = parameters.prepayment_rate(gains, years_left, rates.slope, sizes)
    if index == book.next_term:
        if bond.below_par:
            shares = np.zeros_like(shares)
        shares = book.with_notices(shares[:, None, None]).ravel()
    groups = np.column_stack((book.weights.ravel(), sizes, gains, shares)).tolist()
    return Outlook(
        bond.flow.dates[index],
        years_left,
        rates.refinancing_rate,
        rates.slope,
        tuple(GroupOutlook(*group) for group in groups),
    )


def borrower_groups(debtors: Debtors, coupon_pct: float) -> tuple[BorrowerGroup, ...]:
    """Return a group for each size band that has debt, private and other debtors together."""
    groups = []
    for band, low, high in zip(BANDS, (0, *BAND_LIMITS), (*BAND_LIMITS, np.inf), strict=True):
        own = [group for group in debtors.groups if group.band == band]
        debt = sum(group.bond_debt for group in own)
        if debt > 0:
            # Small counts are masked as 9, which can put the average below the band.
            size = min(max(debt / max(sum(group.loans for group in own), 1), low), high)
            extra = sum(
                g.cash_loan_bond_debt * (g.cash_rate_pct - coupon_pct) for g in own if g.cash_rate_pct
            )
            groups.append(BorrowerGroup(debt, size, (coupon_pct + extra / debt) / 100))
    return tuple(groups)


def noticed_share(debtors: Debtors, flow: CashFlow) -> float:
    """Return the share of the debt under notice for the next term that is not yet drawn.

    Notices have no term date in the file. They count for the first one after the file's own date.
    """
    if (
        not debtors.bond_debt
        or flow.schedule.number_after(debtors.as_of) != flow.first_number + flow.drawn_terms
    ):
        return 0.0
    return min(debtors.under_notice / debtors.bond_debt, 1.0)
