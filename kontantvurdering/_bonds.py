"""The yield and the risk figures of a fixed-rate bond in kroner."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from bonds.conventions.cashflows import CashFlow, cash_flow
from bonds.conventions.checks import contradictions
from bonds.conventions.terms import Amortisation, Terms
from bonds.conventions.yields import yield_figures
from bonds.pricing.curves import ZeroCurve
from bonds.pricing.fixed_rate import CallablePricer, noncallable_figures
from bonds.pricing.gains import CallableBond
from bonds.pricing.illustrative import ILLUSTRATIVE
from bonds.pricing.prepayment import BorrowerGroup
from bonds.pricing.risk import RiskFigures
from bonds.pricing.vasicek import RateModel, Volatility
from core.errors import InputError, Problem
from core.messages import Message, msg
from kontantvurdering._arguments import Number, checked, one_of
from valuation.engine.field_types import Type


@dataclass(frozen=True, kw_only=True)
class Bond:
    """A fixed-rate series. Without its opening period and loan term, it is repaid as one loan to maturity."""

    coupon_pct: Number
    maturity: datetime.date
    callable: bool
    amortisation: Literal["annuity", "serial", "bullet"] = "annuity"
    terms_per_year: Literal[1, 2, 4, 12] = 4
    opens: datetime.date | None = None
    closes: datetime.date | None = None
    loan_years: Number | None = None
    interest_only_years: Number = 0
    call_price: Number = 100


@dataclass(frozen=True, kw_only=True)
class Market:
    """What the option-adjusted figures need. The zero rates are by years, and compound yearly.

    Only a callable needs the rest: the short rate's volatility in basis points a year, its mean reversion
    a year, and the bond debt of the series' average loan in kroner.
    """

    zero_rates_pct: Mapping[float, float]
    volatility_bp: float | None = None
    mean_reversion: float | None = None
    loan_size: float = 1_000_000


@dataclass(frozen=True, kw_only=True)
class BondFigures:
    """Figures per 100 of the bond. Those from `model_price` on are None without a market.

    The yield, the durations and the convexity are those of the scheduled payments, with no prepayments.
    """

    settlement: datetime.date
    accrued: float
    yield_pct: float
    duration_years: float
    modified_duration: float
    convexity: float
    model_price: float | None
    oas_bp: float | None
    oabpv: float | None
    oac: float | None
    warnings: tuple[str, ...]


def _terms(bond: Bond) -> Terms:
    def day(name: str) -> datetime.date | None:
        return None if getattr(bond, name) is None else checked(name, Type.DATE, getattr(bond, name))

    terms = Terms(
        isin="The bond",  # Messages name a series by this.
        coupon_pct=checked("coupon_pct", Type.COUPON, bond.coupon_pct),
        maturity=day("maturity"),
        amortisation=Amortisation(one_of("amortisation", bond.amortisation, ("annuity", "serial", "bullet"))),
        callable=checked("callable", Type.FLAG, bond.callable),
        call_price=checked("call_price", Type.PRICE, bond.call_price),
        terms_per_year=int(one_of("terms_per_year", bond.terms_per_year, (1, 2, 4, 12))),
        loan_years=None if bond.loan_years is None else checked("loan_years", Type.YEARS, bond.loan_years),
        interest_only_years=checked("interest_only_years", Type.YEARS, bond.interest_only_years),
        opens=day("opens"),
        closes=day("closes"),
    )
    if faults := contradictions(terms):
        raise InputError(*faults)
    return terms


def _within(name: str, value: float | None, lowest: float, highest: float) -> float:
    if value is None:
        raise InputError(Problem(msg("“{label}” is missing.", label=name), code="missing", field=name))
    if not lowest <= value <= highest:
        reason = msg(
            "{value:number} must lie between {lowest:number} and {highest:number}.",
            value=value,
            lowest=lowest,
            highest=highest,
        )
        raise InputError(Problem(reason, code="out_of_range", field=name))
    return float(value)


def _risk(terms: Terms, flow: CashFlow, day: datetime.date, price: Decimal, market: Market) -> RiskFigures:
    rates = (_within("zero_rates_pct", rate, -20, 100) / 100 for rate in market.zero_rates_pct.values())
    curve = ZeroCurve.from_yearly_rates(market.zero_rates_pct, rates)
    if not terms.callable:
        return noncallable_figures(curve, day, [flow], [float(price)])[0]
    volatility = Volatility.constant(
        _within("mean_reversion", market.mean_reversion, 0, 2),
        _within("volatility_bp", market.volatility_bp, 1, 500) / 1e4,
    )
    borrowers = BorrowerGroup(1.0, _within("loan_size", market.loan_size, 1000, 10**12))
    bond = CallableBond(flow, (borrowers,), float(terms.call_price), below_par=price < terms.call_price)
    return CallablePricer(RateModel(curve, volatility), day, ILLUSTRATIVE).figures(
        [bond], [float(price)], full=False
    )[0]


def price_bond(
    bond: Bond, trade_date: datetime.date, price: Number, market: Market | None = None
) -> BondFigures:
    """Work out the figures of a bond that is traded at a clean price per 100."""
    terms, day = _terms(bond), checked("trade_date", Type.DATE, trade_date)
    clean = checked("price", Type.PRICE, price)
    flow = cash_flow(terms, day)
    solved = yield_figures([flow], [float(clean)])
    if not math.isfinite(solved.yield_pct[0]):
        reason = msg("No yield gives {isin} the price {price:price}.", isin="the bond", price=clean)
        raise InputError(Problem(reason, field="price"))
    risk = _risk(terms, flow, day, clean, market) if market else None
    warnings: list[Message] = []
    if risk and terms.callable:
        warnings.append(
            msg("The prepayment parameters are illustrative, not estimated from real prepayments.")
        )
    if risk and risk.oas_bp is None:
        warnings.append(msg("No spread over the curve gives the price {price:price}.", price=clean))
    return BondFigures(
        settlement=flow.settlement,
        accrued=float(flow.accrued),
        yield_pct=float(solved.yield_pct[0]),
        duration_years=float(solved.duration_years[0]),
        modified_duration=float(solved.modified_duration[0]),
        convexity=float(solved.convexity[0]),
        model_price=risk.model_price if risk else None,
        oas_bp=risk.oas_bp if risk else None,
        oabpv=risk.oabpv if risk else None,
        oac=risk.oac if risk else None,
        warnings=tuple(map(str, warnings)),
    )
