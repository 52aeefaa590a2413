"""The model for fixed-rate series."""

from collections.abc import Sequence
from datetime import timedelta
from functools import cached_property
from math import nan

from bonds.conventions.cashflows import CashFlow
from bonds.figures.market import Market
from bonds.figures.models import Figures
from bonds.figures.pricers import Detail, Extra, Priced, Pricer
from bonds.pricing.arrays import floats
from bonds.pricing.fixed_rate import (
    CallablePricer,
    ExpectedFlow,
    noncallable_figures,
    scheduled_flow,
    scheduled_valuer,
    still_model,
)
from bonds.pricing.gains import CallableBond
from bonds.pricing.outlook import borrower_groups, outlook
from bonds.pricing.prepayment import BorrowerGroup
from bonds.pricing.risk import PROFILE_SHIFTS_BP, RiskFigures, Valuer, price_profile
from bonds.services.market import debtors_on, first_debtor_dates
from bonds.services.register import Position
from core.errors import InputError, Problem
from core.messages import Message, msg

_FRESH_DEBTORS = timedelta(days=184)
_FRESH_NOTICES = timedelta(days=61)


class FixedRatePricer(Pricer):
    extras = {"option_value": Extra(msg("Value of the borrowers' option"))}
    chunk_size = 128

    def __init__(self, market: Market, positions: Sequence[Position]) -> None:
        super().__init__(market, positions)
        callables = [position.terms.isin for position in positions if position.terms.callable]
        self._debtors = debtors_on(market.day, callables)
        self._debtors_from = first_debtor_dates(set(callables) - self._debtors.keys())

    def inputs(self, position: Position) -> object:
        return self._debtors.get(position.terms.isin) or self._debtors_from.get(position.terms.isin)

    def price(self, positions: Sequence[Position]) -> list[Priced]:
        priced: dict[str, Priced] = {}
        for callable_, price in ((False, self._noncallables), (True, self._callables)):
            if own := [position for position in positions if position.terms.callable == callable_]:
                priced.update(zip((position.terms.isin for position in own), price(own), strict=True))
        return [priced[position.terms.isin] for position in positions]

    def detail(self, position: Position, figures: Figures, *, charts: bool) -> Detail:
        flow, day, curve = _flow(position), self.market.day, self.market.curve.zero_curve
        bond = self._bond(position) if position.terms.callable else None
        expected = self._pricer.expected_flows([bond])[0] if bond else scheduled_flow(flow)
        if not charts:
            return Detail(expected)
        model = self._pricer.model if bond else still_model(curve)

        def profile(valuer: Valuer) -> list[tuple[float, float]]:
            prices = price_profile(model, valuer, [figures.oas_bp or 0.0], [flow.accrued])[0]
            return list(zip(PROFILE_SHIFTS_BP, prices.round(3).tolist(), strict=True))

        scheduled = profile(scheduled_valuer(day, [flow]))
        if bond is None:
            return Detail(expected, [(msg("This bond"), scheduled)])
        profiles = [
            (msg("This bond"), profile(self._pricer.valuer(bond))),
            (msg("Non-callable twin"), scheduled),
        ]
        return Detail(expected, profiles, outlook(bond, day, self._pricer.parameters, curve))

    @cached_property
    def _pricer(self) -> CallablePricer:
        return CallablePricer(self.market.model(), self.market.day, self.market.parameter_set.parameters)

    def _noncallables(self, positions: Sequence[Position]) -> list[Priced]:
        flows = [_flow(position) for position in positions]
        risks = noncallable_figures(self.market.curve.zero_curve, self.market.day, flows, _prices(positions))
        return [Priced(risk, scheduled_flow(flow)) for risk, flow in zip(risks, flows, strict=True)]

    def _callables(self, positions: Sequence[Position]) -> list[Priced]:
        pricer, bonds = self._pricer, [self._bond(position) for position in positions]
        risks, expected = pricer.figures(bonds, _prices(positions)), pricer.expected_flows(bonds)
        spreads = floats([risk.oas_bp or 0.0 for risk in risks]) / 1e4
        twins = scheduled_valuer(self.market.day, [bond.flow for bond in bonds])(pricer.model)(spreads)
        return [
            self._callable(*parts) for parts in zip(positions, risks, expected, twins.tolist(), strict=True)
        ]

    def _callable(self, position: Position, risk: RiskFigures, expected: ExpectedFlow, twin: float) -> Priced:
        debtors, quote = self._debtors.get(position.terms.isin), position.quote
        option = (
            twin - _flow(position).accrued - float(quote.price) if quote and risk.oas_bp is not None else None
        )
        return Priced(
            risk,
            expected,
            calibration=self.market.calibration(),
            parameter_set=self.market.parameter_set,
            debtors_date=debtors.as_of if debtors else None,
            extras={"option_value": option},
            notes=self._cautions(position, expected),
        )

    def _bond(self, position: Position) -> CallableBond:
        flow, debtors = _flow(position), self._debtors.get(position.terms.isin)
        groups = borrower_groups(debtors, flow.coupon_pct) if debtors else ()
        if not groups and (size := self.market.parameter_set.stand_in_loan_size):
            groups = (BorrowerGroup(1.0, size),)
        if not groups:
            message = msg(
                "The series has no debtor distribution with any debt. Import the issuer's CK92 file."
            )
            raise InputError(Problem(message, code="missing_debtors"))
        return CallableBond(flow, groups, float(position.terms.call_price), position.terms.notice_months)

    def _cautions(self, position: Position, expected: ExpectedFlow) -> list[Message]:
        parameters, debtors = self.market.parameter_set, self._debtors.get(position.terms.isin)
        notes = []
        if parameters.illustrative:
            notes.append(
                msg("The prepayment parameters are illustrative, not estimated from real prepayments.")
            )
        if not (debtors and debtors.bond_debt):
            message = msg(
                "The series has no debtor distribution, so every loan is taken to be {size:amount}, as the "
                "parameter set says.",
                size=parameters.stand_in_loan_size,
            )
            notes.append(message)
            if later := self._debtors_from.get(position.terms.isin):
                message = msg(
                    "Its first distribution counts from {day:date}. If that file is older, import it again "
                    "with its date.",
                    day=later,
                )
                notes.append(message)
            return notes
        age, noticed = self.market.day - debtors.as_of, debtors.under_notice / debtors.bond_debt
        if age > _FRESH_DEBTORS:
            notes.append(msg("The debtor distribution is from {day:date}.", day=debtors.as_of))
        if (
            age <= _FRESH_NOTICES
            and not _flow(position).ex_drawing
            and noticed > expected.prepayment_rates[0] + 0.02
        ):
            message = msg(
                "On {day:date}, {share:1f} % of the debt was under notice. The model expects less.",
                day=debtors.as_of,
                share=noticed * 100,
            )
            notes.append(message)
        return notes


def _flow(position: Position) -> CashFlow:
    assert position.flow is not None
    return position.flow


def _prices(positions: Sequence[Position]) -> list[float]:
    return [float(position.quote.price) if position.quote else nan for position in positions]
