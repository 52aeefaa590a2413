"""Who owes a series' debt, by size of loan (CK92)."""

from dataclasses import dataclass
from datetime import date

# The limits between bands 1 to 7, in the series' currency.
BAND_LIMITS = (200_000, 500_000, 1_000_000, 3_000_000, 10_000_000, 50_000_000)
BANDS = range(1, len(BAND_LIMITS) + 2)
PRIVATE, OTHER = "A", "B"


@dataclass(frozen=True, slots=True)
class DebtorGroup:
    """One size band of private (A) or other (B) debtors. Issuers give counts under 9 as 9."""

    band: int
    kind: str
    bond_loan_debt: float
    cash_loan_bond_debt: float = 0
    cash_debt: float = 0
    cash_rate_pct: float = 0
    bond_loans: int = 0
    cash_loans: int = 0

    @property
    def bond_debt(self) -> float:
        """Return the bond debt behind the bond loans and the cash loans together."""
        return self.bond_loan_debt + self.cash_loan_bond_debt

    @property
    def loans(self) -> int:
        return self.bond_loans + self.cash_loans


@dataclass(frozen=True, slots=True)
class Debtors:
    """A series' debtors on one date. `under_notice` is the part of the groups' debt that is to be prepaid."""

    as_of: date
    groups: tuple[DebtorGroup, ...]
    under_notice: float = 0

    @property
    def bond_debt(self) -> float:
        return sum(group.bond_debt for group in self.groups)
