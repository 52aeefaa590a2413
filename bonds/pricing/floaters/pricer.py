"""Prices, spreads and risk figures of floaters and ratchets."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache

import numpy as np

from bonds.conventions.fixing import fixing_terms
from bonds.conventions.terms import Kind, Terms
from bonds.pricing.arrays import floats
from bonds.pricing.fixed_rate import ExpectedFlow
from bonds.pricing.floaters.asset_swap import AssetSwap, asset_swap
from bonds.pricing.floaters.contract import Contract, FloatingBond
from bonds.pricing.floaters.coupons import strike_pct
from bonds.pricing.floaters.lattice import CALLING_SHARE, Lattice
from bonds.pricing.floaters.layout import Layout
from bonds.pricing.floaters.references import reference_instrument
from bonds.pricing.grid import DEFAULT_RESOLUTION, Resolution
from bonds.pricing.risk import RiskFigures, Values, risk_figures
from bonds.pricing.vasicek import RateModel, Volatility

# A ratchet or a lock bends the value within one fixing's move in rates, and convexity has to see that.
FLOATER_RESOLUTION = replace(DEFAULT_RESOLUTION, states=129)


@dataclass(frozen=True, slots=True)
class Fineness:
    rates: Resolution = FLOATER_RESOLUTION
    coupon_nodes: int = 48

    def halved(self) -> "Fineness":
        """Return a copy with half the step in time and in both states."""
        return Fineness(self.rates.halved(), 2 * self.coupon_nodes)


DEFAULT_FINENESS = Fineness()


class FloaterPricer:
    def __init__(
        self,
        model: RateModel,
        today: date,
        bond: FloatingBond,
        fineness: Fineness = DEFAULT_FINENESS,
        calling_share: float = CALLING_SHARE,
    ) -> None:
        self.model, self.bond, self.fineness, self.calling_share = model, bond, fineness, calling_share
        self.contract = Contract(bond, today)
        self._layout = lru_cache(maxsize=3)(self._new_layout)
        self._lattice = self._new_lattice(model)
        self._dirty_value = cache(self._lattice.dirty_value)

    def clean_price(self, oas_bp: float = 0.0) -> float:
        return self._dirty_value(oas_bp / 1e4) - self.bond.flow.accrued

    def figures(self, clean_price: float | None, *, full: bool = True) -> RiskFigures:
        price = float("nan") if clean_price is None else clean_price
        return risk_figures(self.model, self.valuer, [price], [self.bond.flow.accrued], full=full)[0]

    def valuer(self, model: RateModel) -> Values:
        """Value the bond in a model. A shifted curve moves both the future coupons and the discounting."""
        value = self._dirty_value if model == self.model else self._new_lattice(model).dirty_value
        return lambda spreads: floats([value(spread) for spread in spreads])

    def expected_flow(self, oas_bp: float = 0.0) -> ExpectedFlow:
        """Return the expected payments. They depend on the spread, as borrowers call by the bond's value."""
        interest, scheduled, prepaid = self._lattice.expected_payments(oas_bp / 1e4)
        left = 100 - np.cumsum(scheduled + prepaid) + prepaid
        flow = self.bond.flow
        return ExpectedFlow(
            dates=flow.dates,
            interest=interest,
            scheduled=scheduled,
            prepaid=prepaid,
            prepayment_rates=prepaid / np.maximum(left, 1e-9),
            years=flow.years,
        )

    def asset_swap(self) -> AssetSwap | None:
        """Return the asset swap, or None if buying back a cap would not give a plain money-market floater."""
        terms, fixing = self.bond.terms, self.contract.fixing_terms
        if terms.kind == Kind.RATCHET or self.bond.locked:
            return None
        if reference_instrument(terms).instrument != "deposit":
            return None
        swap = asset_swap(self.contract, self.model)
        if not fixing.locks_at_cap:
            return swap
        # Once locked, the holder keeps the cap's coupon when rates fall. That is given up too.
        layout = self._layout(self.model.volatility)
        with_lock, without = (
            Lattice(layout, self.model.curve, self.fineness.coupon_nodes, 0.0, locks=locks).dirty_value(0.0)
            for locks in (True, False)
        )
        return replace(swap, cap_premium=swap.cap_premium - (with_lock - without))

    def _new_layout(self, volatility: Volatility) -> Layout:
        return Layout(self.contract, RateModel(self.model.curve, volatility), self.fineness.rates)

    def _new_lattice(self, model: RateModel) -> Lattice:
        layout = self._layout(model.volatility)
        return Lattice(layout, model.curve, self.fineness.coupon_nodes, self.calling_share)


def has_options(bond: FloatingBond) -> bool:
    """Return whether the value depends on volatility. A swap rate paid as a coupon does, by its convexity."""
    terms, fixing = bond.terms, fixing_terms(bond.terms)
    if terms.callable or bond.locked:
        return terms.callable
    limited = terms.kind == Kind.RATCHET or fixing.cap_pct is not None or fixing.floor_pct is not None
    return limited or reference_instrument(terms).instrument == "swap"


def calibration_strike_pct(terms: Terms, day: date = date.max) -> Decimal | None:
    """Return the strike of the caps that a capped floater's volatility is fitted to, on the rate of `day`."""
    fixing = terms.fixing
    if terms.kind != Kind.FLOATER or fixing is None or fixing.cap_pct is None:
        return None
    return strike_pct(fixing, fixing.cap_pct) - fixing.observed_on(day).added_pct
