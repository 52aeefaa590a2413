"""What a new callable loan costs on a day, read from the price of a series that is open for loans."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import dropwhile

import numpy as np
from dateutil.relativedelta import relativedelta

from bonds.conventions.cashflows import CashFlow
from bonds.conventions.terms import PAR, Terms
from bonds.conventions.yields import yield_figures
from bonds.pricing.curves import ZeroCurve, years_between

_USUAL_LOAN_YEARS = 30
_LONG_LOAN_YEARS = 25
_POINTS_PER_DAY_OF_AGE = Decimal("0.1")


@dataclass(frozen=True, slots=True)
class QuotedSeries:
    terms: Terms
    day: date
    price: Decimal


def is_open(terms: Terms, day: date) -> bool:
    """Return whether new loans can be made in the series on the day.

    If it has no closing date, it counts as open while its time to maturity is at least the loan term minus
    one year.
    """
    if terms.opens and day < terms.opens:
        return False
    if terms.closes:
        return day <= terms.closes
    months = round(12 * (terms.loan_years or _USUAL_LOAN_YEARS))
    return terms.maturity is not None and day + relativedelta(months=months - 12) <= terms.maturity


def by_preference(quoted: Sequence[QuotedSeries], day: date) -> list[QuotedSeries]:
    """Return the open series below par, with the one that borrowers would refinance into first.

    That is the long loan nearest par. A short loan, or one far below par, carries less of an option,
    so its spread would be too low for the market as a whole. An old price counts as a little lower.
    """

    def is_long(one: QuotedSeries) -> bool:
        return years_between(day, one.terms.maturity or date.max) > _LONG_LOAN_YEARS

    def rank(one: QuotedSeries) -> tuple[bool, Decimal, str]:
        return is_long(one), one.price - _POINTS_PER_DAY_OF_AGE * (day - one.day).days, one.terms.isin

    def is_out_of_line(one: QuotedSeries) -> bool:
        """Return whether it costs more than most series with a clearly higher coupon, as if mistyped."""
        higher = [o for o in long if o.terms.coupon_pct >= one.terms.coupon_pct + 1]
        return is_long(one) and 2 * sum(other.price < one.price for other in higher) > len(higher)

    offered = [one for one in quoted if is_open(one.terms, day)]
    long = [one for one in offered if is_long(one)]
    below_par = sorted((one for one in offered if one.price < PAR), key=rank, reverse=True)
    return list(dropwhile(is_out_of_line, below_par))


def refinancing_spread(curve: ZeroCurve, today: date, flow: CashFlow, clean_price: float) -> float:
    """Return the series' yield less the curve's par rate for a loan repaid like it.

    NaN where it has no yield.

    Both are compounded each term, as a loan's rate is.
    """
    per_year = flow.schedule.terms_per_year
    yearly = yield_figures([flow], [clean_price]).yield_pct[0] / 100
    discounts = curve.discount([years_between(today, day) for day in flow.dates])
    discounts /= curve.discount(years_between(today, flow.settlement))
    annuity = (flow.outstanding * np.diff(flow.years, prepend=0.0)) @ discounts
    par_rate = (100 - flow.repayment @ discounts) / annuity
    return float(per_year * np.expm1(np.log1p(yearly) / per_year) - par_rate)
