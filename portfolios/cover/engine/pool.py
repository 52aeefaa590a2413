"""A capital centre as its tests see it. Amounts are in kroner."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property

from core.messages import Message, msg
from core.parameters.dated import Parameter
from portfolios.cover.engine import parameters
from portfolios.cover.engine.centre import COMMERCIAL_BANK, Centre
from portfolios.cover.engine.loans import Basis, no_exchange_rate
from portfolios.cover.engine.outcomes import whole
from portfolios.cover.engine.positions import RESERVES, ROLE_LABELS, SWAPS, Held, Role

# A price with two decimals, set to lie on the curve, can be this far from it.
_NEGLIGIBLE_SPREAD_BP = 0.5


@dataclass(frozen=True)
class LoanTotals:
    """The totals of a centre's loans as cover. `gaps` says why the centre's figures may be incomplete.

    `eligible` is at the prices that value the bonds, and is `repriced_by` more than in the book.
    """

    eligible: float = 0.0
    repriced_by: float = 0.0
    eligible_nominal: float = 0.0
    shortfall: float = 0.0
    without_price: float = 0.0
    residential_nominal: float = 0.0
    commercial_nominal: float = 0.0
    gaps: Sequence[Message] = ()


@dataclass(frozen=True)
class Pool:
    """A centre with its loans, its positions and the market data that its tests need.

    `held` has the loans too, as one position for each paper. `fx_history` has each currency's daily rates, in
    kroner per 100.
    """

    centre: Centre
    loans: LoanTotals
    held: Sequence[Held]
    basis: Basis
    fx_history: dict[str, dict[date, Decimal]] = field(default_factory=dict)

    def share(self, parameter: Parameter) -> float:
        return float(self.basis.value_of(parameter)) / 100

    def among(self, roles: Collection[Role]) -> list[Held]:
        return [one for one in self.held if one.role in roles]

    def market_value(self, roles: Collection[Role]) -> float:
        return sum(one.market_value for one in self.among(roles))

    def nominal(self, roles: Collection[Role]) -> float:
        return sum(one.nominal for one in self.among(roles))

    @property
    def is_commercial_bank(self) -> bool:
        return self.centre.issuer_type == COMMERCIAL_BANK

    def is_own_security(self, one: Held) -> bool:
        """Return whether the position is one of the issuer's own securities, which have a separate limit.

        They are the reserves that do not hedge. Unless the position says otherwise, a commercial bank's
        reserves hedge and a mortgage bank's do not.
        """
        hedges = self.is_commercial_bank if one.position.hedges is None else one.position.hedges
        return one.role in RESERVES and not hedges

    @cached_property
    def allowed_claims(self) -> float:
        """Return the limit on claims on credit institutions, in kroner. Only SDO may have any."""
        share = self.share(parameters.CREDIT_INSTITUTIONS) if self.centre.bond_type == "sdo" else 0.0
        return share * self.nominal({Role.ISSUED_BOND})

    @cached_property
    def excess_claims(self) -> float:
        return max(self.market_value({Role.CREDIT_INSTITUTION}) - self.allowed_claims, 0.0)

    @cached_property
    def reserves(self) -> float:
        """Return the market value of the reserves that count as cover, in kroner."""
        return self.market_value(RESERVES) - self.excess_claims

    @cached_property
    def cover(self) -> float:
        return self.loans.eligible + self.reserves + self.market_value(SWAPS | {Role.OPTION})

    @cached_property
    def bonds(self) -> float:
        return -self.market_value({Role.ISSUED_BOND})

    @property
    def overcollateralisation(self) -> float:
        return self.cover - self.bonds

    @cached_property
    def risk_weighted_assets(self) -> float:
        centre, loans = self.centre, self.loans
        weighted = [
            loans.residential_nominal * float(centre.residential_weight_pct),
            loans.commercial_nominal * float(centre.commercial_weight_pct),
            *(one.market_value * float(one.position.risk_weight_pct) for one in self.among(RESERVES)),
        ]
        return sum(weighted) / 100

    @cached_property
    def mandatory(self) -> float:
        return (
            0.0 if self.is_commercial_bank else self.share(parameters.MANDATORY) * self.risk_weighted_assets
        )

    @property
    def excess(self) -> float:
        return max(self.overcollateralisation - self.mandatory, 0.0)

    def gaps(self, modelled: Iterable[Held] = ()) -> list[Message]:
        """Return what is missing from the market values and, for `modelled` positions, from their models."""
        found, needs_model = list(self.loans.gaps), set(map(id, modelled))
        if not self.among({Role.ISSUED_BOND}):
            found.append(msg("No issued bonds are given for the centre. If it has none, list one of 0 kr."))
        for one in self.held:
            lacks_price = one.valued.price is None and one.role != Role.LOANS
            if one.kroner_per_unit is None:
                reason = no_exchange_rate(one.currency, self.basis.date)
            elif one.valued.problem and (lacks_price or id(one) in needs_model):
                reason = one.valued.problem
            else:
                continue
            found.append(msg("Left out: {position}. {reason}", position=title_of(one), reason=reason))
        return found

    def gaps_in_cover(self, modelled: Iterable[Held] = ()) -> list[Message]:
        """Return what is missing from a test that rests on the overcollateralisation.

        Besides `gaps`, that is loans with no price, where they would show a surplus that is not there: at
        their nominal against bonds under par, or on the curve against bonds with a spread over it.
        """
        found = self.gaps(modelled)
        if self.loans.without_price and whole(self.bonds) < whole(self.nominal({Role.ISSUED_BOND})):
            message = msg(
                "Loans of {amount:amount} kr have no market value to hold against bonds under par. Give them "
                "a price or an ISIN.",
                amount=whole(self.loans.without_price),
            )
            found.append(message)
        on_curve = sum(one.nominal for one in self.among({Role.LOANS}) if one.valued.spread_bp == 0)
        spreads = (one.valued.spread_bp or 0 for one in self.among({Role.ISSUED_BOND}))
        if on_curve and max(spreads, default=0) > _NEGLIGIBLE_SPREAD_BP:
            message = msg(
                "Loans of {amount:amount} kr have no price and are valued on the curve, but the bonds trade "
                "under it. Give the loans a price or an ISIN.",
                amount=whole(on_curve),
            )
            found.append(message)
        return found

    def largest_outflow(self, first: date, last: date) -> tuple[float, date | None]:
        """Return the largest cumulative net outflow in kroner on a day from `first` to `last`, and that day.

        It is the payments out less the payments in since the book's date, without those of the reserves.
        """
        net: defaultdict[date, float] = defaultdict(float, {first: 0.0})
        for one in self.held:
            for paid in one.valued.payments if one.role not in RESERVES else ():
                net[paid.date] -= one.kroner(paid.interest + paid.principal - paid.interest_paid)
        total, largest, when = 0.0, 0.0, None
        for day in sorted(day for day in net if day <= last):
            total += net[day]
            if day >= first and round(total - largest, 2) > 0:
                largest, when = total, day
        return largest, when


def title_of(one: Held) -> Message:
    name = one.position.name or one.valued.name
    return (
        Message("{role} ({name})", role=ROLE_LABELS[one.role], name=name) if name else ROLE_LABELS[one.role]
    )
