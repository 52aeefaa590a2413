"""The model for floaters and ratchets."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import partial

from bonds.conventions.fixing import fixing_terms, observation_days, reset_after, spliced
from bonds.figures.market import Market
from bonds.figures.models import Calibration, Figures
from bonds.figures.pricers import ASSET_SWAP, Block, Detail, Extra, Priced, Pricer
from bonds.pricing.fixed_rate import still_model
from bonds.pricing.floaters.contract import FloatingBond
from bonds.pricing.floaters.pricer import FloaterPricer, calibration_strike_pct, has_options
from bonds.pricing.risk import PROFILE_SHIFTS_BP, price_profile
from bonds.services import rates
from bonds.services.register import Position
from core.messages import Message, msg

# Each point is a valuation of its own, and the line is smooth enough for every other.
_SHIFTS_BP = PROFILE_SHIFTS_BP[::2]


class FloatingRatePricer(Pricer):
    extras = {
        "asset_swap_bp": ASSET_SWAP,
        "cap_premium": Extra(msg("Cap premium")),
        "cap_strike": Extra(msg("Strike of the cap, %"), 4),
    }
    chunk_size = 4

    def __init__(self, market: Market, positions: Sequence[Position]) -> None:
        super().__init__(market, positions)
        self._observed = {position.terms.isin: _observed(position, market.day) for position in positions}

    def inputs(self, position: Position) -> object:
        return self._observed[position.terms.isin]

    def price(self, positions: Sequence[Position]) -> list[Priced]:
        return [self._priced(position) for position in positions]

    def detail(self, position: Position, figures: Figures, *, charts: bool) -> Detail:
        pricer, _ = self._pricer(position)
        oas_bp = figures.oas_bp or 0.0
        expected = pricer.expected_flow(oas_bp)
        if not charts:
            return Detail(expected)
        accrued = pricer.bond.flow.accrued
        [prices] = price_profile(pricer.model, pricer.valuer, [oas_bp], [accrued], _SHIFTS_BP)
        line = list(zip(_SHIFTS_BP, prices.round(3).tolist(), strict=True))
        return Detail(expected, [(msg("This bond"), line)])

    def blocks(self, positions: Sequence[Position]) -> Iterator[Block]:
        for row, position in enumerate(positions):
            pricer, calibration = self._pricer(position)
            model_in = partial(Market.model, strike_pct=calibration.strike_pct) if calibration else None
            yield Block([row], pricer.valuer, model_in)

    def _priced(self, position: Position) -> Priced:
        pricer, calibration = self._pricer(position)
        price = float(position.quote.price) if position.quote else None
        risk, swap = pricer.figures(price), pricer.asset_swap()
        strike = _strike_pct(pricer.bond)
        return Priced(
            risk,
            pricer.expected_flow(risk.oas_bp or 0.0),
            calibration=calibration,
            extras={
                "asset_swap_bp": swap.spread_bp(price) if swap and price else None,
                "cap_premium": swap.cap_premium if swap and strike is not None else None,
                "cap_strike": strike,
            },
            notes=[*self._cautions(strike), *_about_successor(pricer.bond)],
        )

    def _pricer(self, position: Position) -> tuple[FloaterPricer, Calibration | None]:
        """Return the position's pricer and calibration.

        A floater with no option is priced from the curve alone.
        """
        terms, market = position.terms, self.market
        assert position.flow
        assert position.coupon
        bond = FloatingBond(
            terms, position.flow, position.coupon, position.next_coupon, self._observed[terms.isin]
        )
        if not has_options(bond):
            return FloaterPricer(still_model(market.curve.zero_curve), market.day, bond), None
        strike_pct = _strike_pct(bond) if market.has_caps else None
        return FloaterPricer(market.model(strike_pct), market.day, bond), market.calibration(strike_pct)

    def _cautions(self, strike_pct: float | None) -> list[Message]:
        quoted = self.market.cap_strikes_pct
        if strike_pct is None or (quoted and quoted[0] - 1e-9 <= strike_pct <= quoted[-1] + 1e-9):
            return []
        if not self.market.has_caps:
            return [msg("No caps are quoted, so the cap is valued at the swaptions' volatility.")]
        message = msg(
            "No caps are quoted on both sides of the strike {strike:4f} %, so the nearest "
            "volatility is used.",
            strike=strike_pct,
        )
        return [message]


def _about_successor(bond: FloatingBond) -> list[Message]:
    fixing = fixing_terms(bond.terms)
    if bond.locked or not (fixing.successor and fixing.successor.spread_pct):
        return []
    message = msg(
        "{successor} is projected from the zero curve, and {points:number} points are added. If that is the "
        "curve of {reference}, those points count twice in the model price and the OAS.",
        successor=fixing.successor.reference,
        points=fixing.successor.spread_pct,
        reference=fixing.reference,
    )
    return [message]


def _strike_pct(bond: FloatingBond) -> float | None:
    next_reset = reset_after(fixing_terms(bond.terms), bond.flow.settlement)
    strike = None if bond.locked else calibration_strike_pct(bond.terms, next_reset)
    return None if strike is None else float(strike)


def _observed(position: Position, day: date) -> dict[date, Decimal]:
    """Return the reference rate on those of the next fixing's days that have passed."""
    fixing = position.terms.fixing
    if fixing is None or position.flow is None:
        return {}
    passed = [d for d in observation_days(fixing, reset_after(fixing, position.flow.settlement)) if d <= day]
    by_name = {name: rates.on_days(name, passed) if passed else {} for name in fixing.references()}
    return dict(sorted(spliced(fixing, by_name).items()))
