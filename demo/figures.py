"""Made-up volatilities and prepayments, and the model figures that follow from the made-up market."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from bonds.figures.models import Prepayment
from bonds.figures.repricing import request_repricing
from bonds.models import DebtorDistribution, Series
from bonds.pricing.illustrative import ILLUSTRATIVE
from bonds.pricing.refinancing import Loan, Offer, refinance
from demo import market
from demo.bonds import ISSUER, NYKREDIT_DAY
from demo.files import import_rows

_STRIKES_PCT = (None, 2, 3, 4, 5, 6, 7)
_TERMS_OF_HISTORY = 8


def load(today: date) -> None:
    """The figures are left to jobs, which are queued. A page that needs one sooner works it out itself."""
    days = [NYKREDIT_DAY, *market.recent_days(today, market.DAYS_WITH_FIGURES)]
    header = ["date", "currency", "instrument", "expiry", "tenor", "strike", "volatility", "convention"]
    rows = [row for day in days for row in _volatilities(day)]
    import_rows("volatilities", header, rows)
    for day in days:
        _renew_debtors(day)
    if not Prepayment.objects.exists():
        header = ["date", "isin", "loan_size", "prepaid", "refinancing_rate", "slope"]
        import_rows("prepayments", header, _prepayments(today))
    for day in (days[0], days[-1]):
        request_repricing(day)


def _volatilities(day: date) -> Iterator[Sequence[object]]:
    """In basis points: falling with expiry and tenor, and for caps rising with the strike."""
    for currency, level in (("DKK", 1.0), ("EUR", 0.96)):
        for expiry in (1, 2, 5, 10, 20):
            for tenor in (2, 5, 10, 20):
                volatility = level * (64 + 24 * np.exp(-expiry / 7)) * np.exp(-tenor / 110)
                yield day, currency, "swaption", expiry, tenor, None, round(float(volatility), 1), "normal"
        for tenor in (2, 5, 10, 20, 30):
            for strike in _STRIKES_PCT:
                smile = 0 if strike is None else 2.5 * (strike - market.zero_rate_pct(currency, day, tenor))
                volatility = level * (66 + 24 * np.exp(-tenor / 13)) + smile
                yield day, currency, "cap", None, tenor, strike, round(float(volatility), 1), "normal"


def _renew_debtors(day: date) -> None:
    """The same made-up borrowers, as if they had been reported on `day`."""
    for old in DebtorDistribution.objects.filter(date__lt=day).order_by("-date"):
        DebtorDistribution.objects.get_or_create(isin=old.isin, date=day, defaults={"groups": old.groups})


def _prepayments(today: date) -> Iterator[Sequence[object]]:
    """Borrowers who are a little keener than the illustrative ones, with noise."""
    random, keen = np.random.default_rng(1), replace(ILLUSTRATIVE, required_gain=0.01, gain_deviation=0.035)
    quarters = (
        date(year, month, 1) for year in range(today.year - 2, today.year + 1) for month in (1, 4, 7, 10)
    )
    term_dates = [day for day in quarters if day <= today][-_TERMS_OF_HISTORY:]
    made_up = Series.objects.filter(
        issuer=ISSUER, callable=True, amortisation="annuity", interest_only_years=0
    )
    for number, day in enumerate(term_dates):
        rate, slope = 0.04 + 0.008 * np.sin(number), 0.01 + 0.008 * np.cos(2 * number)
        offer = Offer(
            coupon=rate, tax_rate=keen.tax_rate, fixed_cost=keen.fixed_cost, proportional_cost=0.0025
        )
        for series in made_up.filter(coupon__gte=3).order_by("isin"):
            assert series.maturity is not None
            years = (series.maturity - day).days / 365
            for size in keen.loan_sizes:
                loan = Loan(bond_debt=size, coupon=float(series.coupon) / 100, terms=round(4 * years) - 6)
                share = keen.prepayment_rate(refinance(loan, offer).gain, years, slope, size)
                figures = (share * random.lognormal(0, 0.15), rate, slope)
                yield day, series.isin, round(size), *(round(float(figure) * 100, 2) for figure in figures)
