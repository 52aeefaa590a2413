"""What two debtor distributions (CK92) show was prepaid between them."""

from dataclasses import dataclass

from bonds.conventions.debtors import BANDS, Debtors
from bonds.pricing.outlook import borrower_groups
from bonds.pricing.prepayment import BorrowerGroup


@dataclass(frozen=True, slots=True)
class ObservedBand:
    """One size band over one term. Amounts are bond debt."""

    band: int
    borrowers: BorrowerGroup
    """The band's borrowers at the start of the term."""
    scheduled: float
    end: float

    @property
    def start(self) -> float:
        return self.borrowers.weight

    @property
    def prepayment_rate(self) -> float:
        """Return the share prepaid or bought back, of the debt left after the scheduled repayment.

        It is negative if more debt moved down from the band above than left this band.
        """
        return 1 - self.end / (self.start - self.scheduled)


def observed_bands(
    start: Debtors, end: Debtors, scheduled_share: float, coupon_pct: float
) -> tuple[ObservedBand, ...]:
    """Return what was observed in each size band that has debt at the start.

    `scheduled_share` is the share of the debt that was due on the one term date between the two.
    """

    def debt(debtors: Debtors, band: int) -> float:
        return sum(group.bond_debt for group in debtors.groups if group.band == band)

    bands = [band for band in BANDS if debt(start, band) > 0]
    return tuple(
        ObservedBand(band, group, group.weight * scheduled_share, debt(end, band))
        for band, group in zip(bands, borrower_groups(start, coupon_pct), strict=True)
    )
