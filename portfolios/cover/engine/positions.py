"""What a capital centre holds and owes, and what each position is worth in each shock."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from core.messages import Message, msg
from portfolios.cover.engine.book import Paper


class Role(StrEnum):
    LOANS = "loans"
    ISSUED_BOND = "issued_bond"
    GOVERNMENT_BOND = "government_bond"
    COVERED_BOND = "covered_bond"
    CENTRAL_BANK_DEPOSIT = "central_bank_deposit"
    CREDIT_INSTITUTION = "credit_institution"
    OTHER_SECURITY = "other_security"
    PAYER_SWAP = "payer_swap"
    RECEIVER_SWAP = "receiver_swap"
    OPTION = "option"


ROLE_LABELS = {
    Role.LOANS: msg("Loans"),
    Role.ISSUED_BOND: msg("Issued bond"),
    Role.GOVERNMENT_BOND: msg("Government bond"),
    Role.COVERED_BOND: msg("Covered bond"),
    Role.CENTRAL_BANK_DEPOSIT: msg("Central bank deposit"),
    Role.CREDIT_INSTITUTION: msg("Claim on a credit institution"),
    Role.OTHER_SECURITY: msg("Other security"),
    Role.PAYER_SWAP: msg("Swap, paying fixed"),
    Role.RECEIVER_SWAP: msg("Swap, receiving fixed"),
    Role.OPTION: msg("Hedging option"),
}
SAFE_RESERVES = frozenset({Role.GOVERNMENT_BOND, Role.COVERED_BOND, Role.CENTRAL_BANK_DEPOSIT})
RESERVES = SAFE_RESERVES | {Role.CREDIT_INSTITUTION, Role.OTHER_SECURITY}
DEPOSITS = frozenset({Role.CENTRAL_BANK_DEPOSIT, Role.CREDIT_INSTITUTION})
SWAPS = frozenset({Role.PAYER_SWAP, Role.RECEIVER_SWAP})


class Swap(NamedTuple):
    """A fixed rate, paid yearly by 30/360, against the money-market rate by actual/360."""

    currency: str
    fixed_pct: Decimal
    maturity: date
    start: date | None = None
    floating_terms_per_year: int = 2
    running_rate_pct: Decimal | None = None  # of the period that has begun, with the spread
    spread_pct: Decimal = Decimal(0)


@dataclass(frozen=True)
class Position:
    """Something that a centre holds or owes.

    `nominal` is in the currency of `terms`. A reserve that `hedges` counts with the centre's payments.
    """

    centre: str
    role: Role
    nominal: Decimal
    terms: Paper | Swap
    name: str = ""
    price: Decimal | None = None
    risk_weight_pct: Decimal = Decimal(0)
    hedges: bool | None = None

    @property
    def sign(self) -> int:
        """Return -1 for an issued bond or a payer swap, and otherwise 1.

        A swap is valued for the side that receives the fixed rate.
        """
        return -1 if self.role in (Role.ISSUED_BOND, Role.PAYER_SWAP) else 1

    @property
    def is_cash(self) -> bool:
        """Return whether this is a deposit on call, which is worth its nominal whatever the rates are."""
        terms = self.terms
        return self.role in DEPOSITS and isinstance(terms, Paper) and not (terms.isin or terms.maturity)


class Payment(NamedTuple):
    """One day's payment per 100 nominal. Only a swap has `interest_paid`."""

    date: date
    interest: float
    principal: float = 0.0
    interest_paid: float = 0.0


@dataclass(frozen=True)
class Valued:
    """The value of a paper or a swap, per 100.

    Where the price or the values are missing, `problem` says why.
    """

    price: float | None = None  # clean
    values: dict[str, float] | None = None  # present values by the shock's name; BASE is without a shock
    payments: list[Payment] = field(default_factory=list)  # expected, with prepayments
    spread_bp: float | None = None
    name: str = ""
    callable: bool = False
    index_linked: bool = False
    index_factor: float = 1.0
    has_options: bool = False
    problem: Message | None = None
    notes: list[Message] = field(default_factory=list)


@dataclass(frozen=True)
class Held:
    """A position with its value. `kroner_per_unit` is None where there is no exchange rate."""

    position: Position
    valued: Valued
    kroner_per_unit: float | None

    @property
    def role(self) -> Role:
        return self.position.role

    @property
    def currency(self) -> str:
        return self.position.terms.currency

    @property
    def indexed_nominal(self) -> float:
        """Return the nominal times its index factor, in its own currency. A loan's debt comes indexed."""
        return float(self.position.nominal) * (1.0 if self.role == Role.LOANS else self.valued.index_factor)

    @property
    def nominal(self) -> float:
        """Return the indexed nominal in kroner, or 0 if there is no exchange rate."""
        return self.indexed_nominal * (self.kroner_per_unit or 0.0)

    @property
    def market_value(self) -> float:
        return self.kroner(self.valued.price or 0.0)

    def kroner(self, per_100: float) -> float:
        """Convert an amount per 100 to kroner: positive for what comes in, and negative for what goes out."""
        return self.position.sign * self.nominal * per_100 / 100

    def value_in(self, shock: str) -> float:
        return self.kroner(self.valued.values[shock]) if self.valued.values else 0.0
