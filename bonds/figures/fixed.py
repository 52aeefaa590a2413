"""The model for fixed-rate series."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from functools import cached_property
from math import nan

from bonds.conventions.cashflows import CashFlow
from bonds.figures.market import Market
from bonds.figures.models import Figures
from bonds.figures.pricers import ASSET_SWAP, Block, Detail, Extra, Priced, Pricer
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
from bonds.pricing.outlook import borrower_groups, noticed_share, outlook
from bonds.pricing.prepayment import BorrowerGroup
from bonds.pricing.risk import PROFILE_SHIFTS_BP, RiskFigures, Valuer, price_profile
from bonds.services.market import debtors_on, first_debtor_dates
from bonds.services.register import Position
from core.errors import InputError, Problem
from core.messages import Message, msg

_FRESH_DEBTORS = timedelta(days=184)
_NOTABLE = 0.001  # a share of the debt


class FixedRatePricer(Pricer):
    extras = {"option_value": Extra(msg("Value of the borrowers' option")), "asset_swap_bp": ASSET_SWAP}
    chunk_size = 128

    def __init__(self, market: Market, positions: Sequence[Position]) -> None:
        super().__init__(market, positions)
        callables = [position.terms.isin for position in positions if position.terms.callable]
        self._debtors = debtors_on(market.day, callables)
        self._debtors_from = first_debtor_dates(set(callables) - self._debtors.keys())

    def inputs(self, position: Position) -> object:
        return self._debtors.get(position.terms.isin) or self._debtors_from.get(position.terms.isin)

    def inputs_from_other_series(self, position: Position) -> object:
        return self.market.new_loan if position.terms.callable else None

    def price(self, positions: Sequence[Position]) -> list[Priced]:
        priced: dict[str, Priced] = {}
        for callable_, price in ((False, self._noncallables), (True, self._callables)):
            if own := [position for position in positions if position.terms.callable == callable_]:
                priced.update(zip((position.terms.isin for position in own), price(own), strict=True))
        return [priced[position.terms.isin] for position in positions]

    def detail(self, position: Position, figures: Figures, *, charts: bool) -> Detail:
        flow, day, curve = _flow(position), self.market.day, self.market.curve.zero_curve
        bond = self.bond(position) if position.terms.callable else None
        expected = self.callable_pricer.expected_flows([bond])[0] if bond else scheduled_flow(flow)
        if not charts:
            return Detail(expected)
        model = self.callable_pricer.model if bond else still_model(curve)

        def profile(valuer: Valuer) -> list[tuple[float, float]]:
            prices = price_profile(model, valuer, [figures.oas_bp or 0.0], [flow.accrued])[0]
            return list(zip(PROFILE_SHIFTS_BP, prices.round(3).tolist(), strict=True))

        scheduled = profile(scheduled_valuer(day, [flow]))
        if bond is None:
            return Detail(expected, [(msg("This bond"), scheduled)])
        profiles = [
            (msg("This bond"), profile(self.callable_pricer.valuer(bond))),
            (msg("Non-callable twin"), scheduled),
        ]
        return Detail(expected, profiles, outlook(bond, day, self.callable_pricer.parameters, curve))

    def blocks(self, positions: Sequence[Position]) -> Iterator[Block]:
        if plain := [row for row, position in enumerate(positions) if not position.terms.callable]:
            yield Block(plain, scheduled_valuer(self.market.day, [_flow(positions[row]) for row in plain]))
        if callables := [row for row, position in enumerate(positions) if position.terms.callable]:
            for rows, valuer in self.callable_pricer.valuers(
                [self.bond(positions[row]) for row in callables]
            ):
                yield Block([callables[row] for row in rows], valuer, Market.model)

    @cached_property
    def callable_pricer(self) -> CallablePricer:
        return CallablePricer(self.market.model(), self.market.day, self.market.parameters)

    def _noncallables(self, positions: Sequence[Position]) -> list[Priced]:
        flows = [_flow(position) for position in positions]
        risks = noncallable_figures(self.market.curve.zero_curve, self.market.day, flows, _prices(positions))
        return [Priced(risk, scheduled_flow(flow)) for risk, flow in zip(risks, flows, strict=True)]

    def _callables(self, positions: Sequence[Position]) -> list[Priced]:
        pricer, bonds = self.callable_pricer, [self.bond(position) for position in positions]
        risks, expected = pricer.figures(bonds, _prices(positions)), pricer.expected_flows(bonds)
        spreads = floats([risk.oas_bp or 0.0 for risk in risks]) / 1e4
        twins = scheduled_valuer(self.market.day, [bond.flow for bond in bonds])(pricer.model)(spreads)
        swaps = pricer.asset_swap_spreads_bp(bonds, _prices(positions))
        parts = zip(positions, bonds, risks, expected, twins.tolist(), swaps, strict=True)
        return [self._callable(*own) for own in parts]

    def _callable(
        self,
        position: Position,
        bond: CallableBond,
        risk: RiskFigures,
        expected: ExpectedFlow,
        twin: float,
        asset_swap_bp: float | None,
    ) -> Priced:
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
            extras={"option_value": option, "asset_swap_bp": asset_swap_bp},
            notes=[
                *self._about_parameters(),
                *self._about_debtors(position, bond, expected),
                *self._about_spread(),
            ],
            refinancing_spread=self.callable_pricer.parameters.refinancing_spread,
            new_loan=self.market.new_loan,
        )

    def has_borrowers(self, position: Position) -> bool:
        debtors = self._debtors.get(position.terms.isin)
        return bool((debtors and debtors.bond_debt) or self.market.parameter_set.stand_in_loan_size)

    def bond(self, position: Position) -> CallableBond:
        flow, debtors = _flow(position), self._debtors.get(position.terms.isin)
        groups = borrower_groups(debtors, flow.coupon_pct) if debtors else ()
        if not groups and (size := self.market.parameter_set.stand_in_loan_size):
            groups = (BorrowerGroup(1.0, size),)
        if not groups:
            message = msg(
                "The series has no debtor distribution with any debt. Import the issuer's CK92 file."
            )
            raise InputError(Problem(message, code="missing_debtors"))
        terms, quote = position.terms, position.quote
        return CallableBond(
            flow,
            groups,
            float(terms.call_price),
            terms.notice_months,
            below_par=quote is not None and quote.price < terms.call_price,
            noticed=noticed_share(debtors, flow) if debtors else 0.0,
        )

    def _about_parameters(self) -> Iterator[Message]:
        chosen = self.market.parameter_set
        if chosen.illustrative:
            yield msg("The prepayment parameters are illustrative, not estimated from real prepayments.")
        if chosen.implied:
            yield msg(
                "The prepayment parameters are implied by the prices of {day:date}, not estimated from real "
                "prepayments.",
                day=chosen.valid_from,
            )

    def _about_spread(self) -> Iterator[Message]:
        if self.market.new_loan:
            yield from self.market.new_loan.cautions(self.market.day)
        else:
            yield msg(
                "No open series is quoted below par, so a new loan is taken to cost {spread:2f} points over "
                "the curve, as the parameter set says.",
                spread=self.callable_pricer.parameters.refinancing_spread * 100,
            )

    def _about_debtors(
        self, position: Position, bond: CallableBond, expected: ExpectedFlow
    ) -> Iterator[Message]:
        debtors = self._debtors.get(position.terms.isin)
        if not (debtors and debtors.bond_debt):
            yield msg(
                "The series has no debtor distribution, so every loan is taken to be {size:amount}, as the "
                "parameter set says.",
                size=self.market.parameter_set.stand_in_loan_size,
            )
            if later := self._debtors_from.get(position.terms.isin):
                yield msg(
                    "Its first distribution counts from {day:date}. If that file is older, import it again "
                    "with its date.",
                    day=later,
                )
            return
        if self.market.day - debtors.as_of > _FRESH_DEBTORS:
            yield msg("The debtor distribution is from {day:date}.", day=debtors.as_of)
        if (
            bond.noticed >= _NOTABLE
            and expected.prepayment_rates[bond.flow.drawn_terms] < bond.noticed + _NOTABLE
        ):
            yield msg(
                "On {day:date}, {share:1f} % of the debt was under notice. That sets the next prepayment.",
                day=debtors.as_of,
                share=bond.noticed * 100,
            )


def _flow(position: Position) -> CashFlow:
    assert position.flow is not None
    return position.flow


def _prices(positions: Sequence[Position]) -> list[float]:
    return [float(position.quote.price) if position.quote else nan for position in positions]
