"""The spread over the reference rate that is left when a floater's cap has been bought back."""

from dataclasses import dataclass

import numpy as np

from bonds.pricing.arrays import floats
from bonds.pricing.floaters.contract import Contract, Fixing, Payment
from bonds.pricing.floaters.coupons import strike_pct
from bonds.pricing.options import caplet_prices
from bonds.pricing.vasicek import RateModel


@dataclass(frozen=True, slots=True)
class AssetSwap:
    """The parts of an asset swap, per 100 on the settlement date. As in the market, the call is ignored."""

    cap_premium: float
    """The cost of removing the coupon's limits: the value of the cap, minus that of any floor and lock."""
    value_per_bp: float
    bond_spread_bp: float

    def spread_bp(self, clean_price: float) -> float:
        """Return the bond's spread minus the cost of bond and cap above par, spread over its life."""
        return self.bond_spread_bp - (clean_price + self.cap_premium - 100) / self.value_per_bp


def asset_swap(contract: Contract, model: RateModel) -> AssetSwap:
    """Return the bond's asset swap.

    Its cap and swap amortise as the bond would if each coupon were fixed at its forward rate.
    """
    fixing, curve = contract.fixing_terms, model.curve
    forwards = floats([one.reference(curve.discount(one.leg_years)) for one in contract.fixings])
    lowest = -np.inf if fixing.floor_pct is None else float(fixing.floor_pct) / 100
    highest = np.inf if fixing.cap_pct is None else float(fixing.cap_pct) / 100
    coupons = np.clip(contract.formula(forwards), lowest, highest)

    def excess(one: Fixing, forward: float, strike: float) -> float:
        """Return the reference's expected excess over the strike. Days already observed cannot move."""
        if not one.open_share:
            return max(forward - strike, 0.0)
        (start, end), (accrual,) = one.leg_years, one.leg_accruals
        price = caplet_prices(model, start, end, accrual, (strike - one.known_part) / one.open_share)
        return float(one.open_share * price / (accrual * curve.discount(end)))

    def given_up(one: Fixing, forward: float) -> float:
        total = 0.0
        if fixing.cap_pct is not None:
            total += excess(one, forward, float(strike_pct(fixing, fixing.cap_pct)) / 100)
        if fixing.floor_pct is not None:
            strike = float(strike_pct(fixing, fixing.floor_pct)) / 100
            total -= excess(one, forward, strike) - (forward - strike)
        return total

    discounts = curve.discount(contract.term_years) / curve.discount(contract.settlement_years)
    # The buyer earns the spread from settlement, and not for the days that have accrued.
    flow = contract.bond.flow
    first = sum(e.accrual_years for e in contract.events if isinstance(e, Payment) and e.term == 0)
    annuity = -100 * max(first - flow.years[0], 0.0) * discounts[0]
    # What is added to a successor rate is spread too, for as long as it is paid.
    added = contract.added_on(contract.today)
    added_value = annuity * added
    debt, premium, index, loss = 100.0, 0.0, -1, 0.0
    possible = [*coupons.tolist(), *contract.known_coupons]
    shares = dict(zip(possible, contract.repayment_shares(floats(possible)).T, strict=True))
    for event in contract.events:
        if isinstance(event, Fixing):
            index += 1
            loss, added = given_up(event, forwards[index]), event.added
        elif isinstance(event, Payment):
            worth = debt * event.accrual_years * discounts[event.term]
            annuity, premium = annuity + worth, premium + worth * loss
            added_value += worth * added
            coupon = possible[index] if event.known_coupon is None else event.known_coupon
            if event.repays:
                debt *= 1 - shares[coupon][event.term]
    factor, spread_bp = float(fixing.factor), float(fixing.spread_pct) * 100 + added_value / annuity * 1e4
    return AssetSwap(float(premium * factor), float(annuity * factor / 1e4), float(spread_bp))
