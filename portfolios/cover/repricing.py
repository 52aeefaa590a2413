"""Valuing papers and swaps in every shock, by the same models as the bonds' own pages use."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bonds.conventions.cashflows import CashFlow, cash_flow
from bonds.conventions.fixing import first_coupon
from bonds.conventions.schedule import settlement_date
from bonds.conventions.terms import Amortisation, Kind, Terms
from bonds.figures.market import Market
from bonds.figures.new_loan import OLDEST_PRICE_DAYS
from bonds.figures.pricers import Block, Priced, pricer_for
from bonds.figures.services import has_fresh_price
from bonds.pricing.curves import ZeroCurve
from bonds.pricing.fixed_rate import still_model
from bonds.pricing.vasicek import RateModel
from bonds.services import register
from bonds.services.register import DatedQuote, Position
from core.errors import InputError
from core.messages import Message, msg
from portfolios.cover.engine import shocks
from portfolios.cover.engine.book import Paper
from portfolios.cover.engine.papers import Holding
from portfolios.cover.engine.positions import Swap, Valued
from portfolios.cover.engine.swaps import value_swap
from portfolios.holdings.lines import index_factor

# A trade this long before the day is earlier than the drawing of any coming repayment. Its cash flow
# therefore has them all, as the holder's has.
_BEFORE_ANY_DRAWING = timedelta(days=400)


class Request(NamedTuple):
    """A paper or a swap that must be priced.

    `stated` is a price from the file of positions, and `loans_price` is the mean of the loan book's prices.
    """

    terms: Paper | Swap
    stated: Decimal | None = None
    loans_price: Decimal | None = None


class _Shocked:
    """One currency's market, as it is and in each shock."""

    def __init__(self, currency: str, day: date) -> None:
        self.market = Market(currency, day)

    @cached_property
    def curves(self) -> dict[str, ZeroCurve]:
        curve = self.market.curve.zero_curve
        moved = {shock.name: curve if shock.volatility else shock.moved(curve) for shock in shocks.ALL}
        return {shocks.BASE: curve} | moved

    @cached_property
    def _markets(self) -> dict[str, Market]:
        return {one.name: self.market.with_volatility_shifted(one.volatility) for one in shocks.VOLATILITIES}

    def model(self, block: Block, shock: str) -> RateModel:
        """Return the rate model for the block in a shock.

        A move in rates leaves the model's volatility as it was calibrated.
        """
        if block.model_in is None:
            return still_model(self.curves[shock])
        return replace(block.model_in(self._markets.get(shock, self.market)), curve=self.curves[shock])


def reprice(day: date, requests: Sequence[Request]) -> list[Valued]:
    """Return a value for each request, in order.

    One that cannot be priced has a `problem`; nothing is raised.
    """
    markets = {currency: _Shocked(currency, day) for currency in {one.terms.currency for one in requests}}
    isins = [one.terms.isin for one in requests if isinstance(one.terms, Paper)]
    registered = {position.terms.isin: position for position in register.positions(day, isins)}
    found: dict[int, Valued] = {}
    families: defaultdict[tuple[str, object], dict[int, Position]] = defaultdict(dict)
    for place, request in enumerate(requests):
        terms = request.terms
        try:
            if isinstance(terms, Swap):
                market = markets[terms.currency].market
                valued = value_swap(terms, market.curve.zero_curve, day)
                notes = [*valued.notes, *market.cautions(None, (terms.maturity - day).days / 365)]
                found[place] = replace(valued, notes=notes)
            else:
                position = _at_price(_position(terms, registered, day, place), request, day)
                # Papers of one kind are priced together. One with nothing left to trade is valued alone.
                family = place if position.flow is None else position.terms.kind
                families[terms.currency, family][place] = position
        except InputError as error:
            price = None if request.stated is None else float(request.stated)
            found[place] = Valued(price, problem=error.problems[0].message)
    for (currency, _), own in families.items():
        found.update(zip(own, _valued(markets[currency], list(own.values())), strict=True))
    return [found[place] for place in range(len(requests))]


def _position(paper: Paper, registered: dict[str, Position], day: date, place: int) -> Position:
    if paper.isin in registered:
        return registered[paper.isin]
    if paper.isin:
        raise InputError(msg("{isin} is not registered. Import the series.", isin=paper.isin))
    if paper.coupon_pct is None or paper.maturity is None:
        raise InputError(
            msg(
                "Its payments are not known. Give an ISIN or, for a fixed rate, “coupon”, “maturity”, "
                "“amortisation” and “callable”."
            )
        )
    if paper.maturity <= day:
        raise InputError(msg("The position has ended by {day:date}.", day=paper.maturity))
    name = f"{paper.coupon_pct.normalize():f} % {paper.maturity}"
    terms = Terms(
        isin=f"{name} ({place + 1})",  # the models tell series apart by this
        name=name,
        currency=paper.currency,
        coupon_pct=paper.coupon_pct,
        maturity=paper.maturity,
        amortisation=Amortisation(paper.amortisation),
        callable=bool(paper.callable),
        terms_per_year=paper.terms_per_year or 1,
        loan_years=paper.loan_years,
        interest_only_years=paper.interest_only_years or Decimal(0),
    )
    flow = cash_flow(terms, day) if paper.maturity > settlement_date(day) else None
    return Position(terms, None, first_coupon(terms), None, None, flow, None)


def _at_price(position: Position, request: Request, day: date) -> Position:
    """Return the position at the stated price, or else at a recent quote, or else at the loans' price.

    Each paper has one price, so that loans and the bonds that fund them move alike.
    """
    quoted = position.quote.price if position.quote and has_fresh_price(position, day) else None
    price = request.stated or quoted or request.loans_price
    return replace(position, quote=DatedQuote(day, price, None, None) if price else None)


def _valued(market: _Shocked, positions: Sequence[Position]) -> list[Valued]:
    """Value the positions together. If that fails, value each alone, so that one cannot stop the others."""
    try:
        return list(_in_shocks(market, positions))
    except InputError as error:
        if len(positions) == 1:
            return [_without_values(positions[0], market.market.day, error.problems[0].message)]
        return [_valued(market, [position])[0] for position in positions]


def _without_values(position: Position, day: date, problem: Message) -> Valued:
    """Describe a paper that has no model values. An index-linked one has a price only with its factor."""
    described = replace(_described(position), problem=problem)
    if not described.index_linked:
        return described
    try:
        factor = index_factor(position, day)
    except InputError as error:
        return replace(described, price=None, problem=error.problems[0].message)
    note = msg(
        "A bond's nominal is multiplied by the index factor {factor:number}. A loan's debt is taken as "
        "already indexed.",
        factor=factor,
    )
    return replace(described, index_factor=float(factor), notes=[note])


def _has_own_terms(position: Position) -> bool:
    """Return whether the paper has its own terms, and so is not a registered series.

    Such a paper has its name in place of an ISIN. The name has a space, which no ISIN has.
    """
    return " " in position.terms.isin


def _described(position: Position) -> Valued:
    terms = position.terms
    return Valued(
        price=float(position.quote.price) if position.quote else None,
        name=terms.name if _has_own_terms(position) else terms.isin,
        callable=terms.callable,
        index_linked=terms.kind == Kind.INDEX,
    )


def _holders_flow(position: Position, day: date) -> CashFlow:
    terms, coupon = position.terms, position.coupon
    if terms.maturity and terms.maturity <= day:
        raise InputError(msg("{isin} matured on {maturity:date}.", isin=terms.isin, maturity=terms.maturity))
    if terms.floats and (listed := register.look_up([terms.isin], day)[terms.isin]).coupon:
        coupon = listed.coupon  # the one in force today, which may end before a trade would settle
    coupon_pct = coupon.coupon_pct if coupon else None
    return cash_flow(
        terms, day - _BEFORE_ANY_DRAWING, coupon_pct=coupon_pct, published=position.published, settlement=day
    )


def _in_shocks(market: _Shocked, positions: Sequence[Position]) -> Iterator[Valued]:
    first, day = positions[0], market.market.day
    if (kind := pricer_for(first.terms.kind)) is None:
        raise InputError(
            msg("There is no model for this kind of series, as the curves are for nominal payments.")
        )
    if first.flow is None:
        yield _about_to_mature(market, first)
        return
    if unpriced := next((one for one in positions if not (one.quote or _has_own_terms(one))), None):
        message = msg(
            "{isin} has no price from the last {days} days. Import one, or give it in the file.",
            isin=unpriced.terms.isin,
            days=OLDEST_PRICE_DAYS,
        )
        raise InputError(message)
    pricer = kind(market.market, positions)
    priced = pricer.price(positions)
    spreads = np.array([_spread(*pair) for pair in zip(positions, priced, strict=True)])
    dirty = {shock: np.empty(len(positions)) for shock in market.curves}
    with_options: set[int] = set()
    for block in pricer.blocks(positions):
        rows = list(block.rows)
        with_options.update(rows if block.model_in else ())
        for shock, prices in dirty.items():
            prices[rows] = block.valuer(market.model(block, shock))(spreads[rows])
    if not np.isfinite(list(dirty.values())).all():
        raise InputError(msg("The model gives no finite price on this curve and these volatilities."))
    for row, (position, one) in enumerate(zip(positions, priced, strict=True)):
        holding = Holding(day, _holders_flow(position, day), position.flow, spreads[row])
        yield replace(
            _described(position),
            price=float(position.quote.price) if position.quote else round(one.risk.model_price, 6),
            values=holding.present_values(market.curves, {shock: own[row] for shock, own in dirty.items()}),
            payments=holding.payments(one.expected, float(position.terms.call_price)),
            spread_bp=float(spreads[row] * 1e4),
            has_options=row in with_options,
            notes=list(_notes(market.market, position, one)),
        )


def _spread(position: Position, priced: Priced) -> float:
    if position.quote and priced.risk.oas_bp is None:
        raise InputError(
            msg("No spread over the curve gives the price {price:price}.", price=position.quote.price)
        )
    return (priced.risk.oas_bp or 0.0) / 1e4


def _notes(market: Market, position: Position, priced: Priced) -> Iterator[Message]:
    if position.quote is None:
        yield msg("It has no price, so it is valued on the curve with no spread.")
    yield from market.cautions(priced.calibration, float(position.flow.years[-1]) if position.flow else 0.0)
    yield from priced.notes


def _about_to_mature(market: _Shocked, position: Position) -> Valued:
    """Value a paper that is repaid before a trade would settle.

    It needs no price, as it is worth its last payment.
    """
    day, maturity = market.market.day, position.terms.maturity
    if position.problem and not (maturity and maturity <= settlement_date(day)):
        raise InputError(position.problem)
    holding = Holding(day, _holders_flow(position, day), None, 0.0)
    described = _described(position)
    values = holding.present_values(market.curves, {})
    return replace(described, price=described.price or 100.0, values=values, payments=holding.certain)
