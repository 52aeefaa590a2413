"""From a day's prices to an implied parameter set."""

from collections.abc import Callable
from datetime import date

from bonds.conventions.terms import Kind
from bonds.figures import parameter_sets
from bonds.figures.fixed import FixedRatePricer
from bonds.figures.market import Market
from bonds.figures.models import ParameterSet
from bonds.models import Quote, Series
from bonds.pricing.implied import fit_to_prices
from bonds.services import register
from core.errors import InputError
from core.messages import msg

JOB = "figures.fit"
# More series than this add time and no knowledge.
_MOST_SERIES = 256
# With less than this left, a small miss in price is a large one in OAS.
_LEAST_YEARS = 2


def implied_set(
    name: str, currency: str, day: date, progress: Callable[[int, int], None] = lambda *_: None
) -> ParameterSet:
    """Fit a parameter set to the day's prices, and return it unsaved.

    It is valid from `day`, and the fit starts from the set in force then.
    """
    parameter_sets.check_name(name)
    market = Market(currency, day)
    base = market.parameter_set
    series = Series.objects.filter(currency=currency, kind=Kind.FIXED, callable=True)
    quoted = Quote.objects.filter(date=day, isin__in=series.values("isin")).values_list("isin", flat=True)
    positions = [p for p in register.positions(day, quoted) if p.flow and p.flow.years[-1] >= _LEAST_YEARS]
    if not positions:
        raise InputError(
            msg("No {currency} callable series has a price on {day:date}.", currency=currency, day=day)
        )
    pricer = FixedRatePricer(market, positions)
    usable = sorted(filter(pricer.has_borrowers, positions), key=lambda position: position.terms.coupon_pct)
    # From the highest coupon down, since those say the most about prepayment.
    used = usable[:: -(len(usable) // (_MOST_SERIES + 1) + 1)]
    bonds, prices = [pricer.bond(one) for one in used], [float(one.quote.price) for one in used if one.quote]
    fit = fit_to_prices(pricer.callable_pricer, bonds, prices, progress)
    source = msg(
        "Implied by the prices of {count:number} series on {day:date}, and not by any observed prepayment. "
        "Tax, costs, the slope's effect and the lowest gain are from “{base}”.",
        count=len(used),
        day=day,
        base=base.title,
    )
    new = ParameterSet.of(
        fit.parameters,
        source,
        name=name,
        currency=currency,
        valid_from=day,
        stand_in_loan_size=base.stand_in_loan_size,
    )
    coupons = [bond.flow.coupon_pct for bond in bonds]
    new.implied = {
        "points": sorted(map(list, zip(coupons, fit.oas_before_bp, fit.oas_bp, strict=True))),
        "miss_before_bp": fit.miss_before_bp,
        "miss_bp": fit.miss_bp,
        "above_par": sum(price > bond.call_price for price, bond in zip(prices, bonds, strict=True)),
    }
    return new
