"""The charts on a series' page."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from bonds.conventions.cashflows import CashFlow
from bonds.conventions.debtors import BAND_LIMITS, BANDS, PRIVATE, Debtors
from bonds.conventions.fixing import Coupon
from bonds.conventions.terms import Terms
from bonds.services.fixings import History
from core import formats
from core.charts import Bars, Line, bar_chart, line_chart
from core.messages import active_language, msg

MILLION = 1_000_000


class Band(NamedTuple):
    label: str
    private_debt: float
    other_debt: float
    loans: int
    share_pct: float


def prices(history: Sequence[tuple[date, Decimal]]) -> str:
    return line_chart(_("Price history"), [Line(_("Price"), history)], y_label=_("Price"))


def cash_flow(flow: CashFlow) -> str:
    years, year_of = np.unique([day.year for day in flow.dates], return_inverse=True)
    layers = [
        Bars(label, np.bincount(year_of, amounts).round(2).tolist())
        for label, amounts in ((_("Repayment"), flow.repayment), (_("Interest"), flow.interest))
    ]
    return bar_chart(_("Cash flow"), years.tolist(), layers, y_label=_("A year, per 100 outstanding"))


def coupons(terms: Terms, history: History) -> str:
    paid: list[tuple[date, Decimal | None]] = []
    references = []
    for period in history:
        if isinstance(period, Coupon) and period.valid_from:
            end = period.valid_to + timedelta(1) if period.valid_to else terms.maturity or period.valid_from
            paid += [(period.valid_from, period.coupon_pct), (end, period.coupon_pct)]
            references.append((period.valid_from, period.reference_pct))
        elif paid:
            paid.append((paid[-1][0], None))
    if not (paid and terms.fixing):
        return ""
    lines = [
        Line(_("Coupon"), paid, step=True),
        Line(", ".join(terms.fixing.references()), references, joined=False),
    ]
    if (cap := terms.fixing.cap_pct) is not None:
        lines.append(Line(_("Cap"), [(paid[0][0], cap), (paid[-1][0], cap)], dashed=True))
    return line_chart(_("Coupon history"), lines, y_label=_("Per cent"), wide=True)


def band_label(band: int) -> str:
    """Return the band's range of loan sizes, in millions."""
    limits = [formats.number(limit / MILLION, active_language()) for limit in BAND_LIMITS]
    labels = [f"< {limits[0]}", *(f"{low}–{high}" for low, high in pairwise(limits)), f"> {limits[-1]}"]
    return labels[BANDS.index(band)]


def debtor_bands(distribution: Debtors) -> list[Band]:
    bands = []
    for band in BANDS:
        groups = [group for group in distribution.groups if group.band == band]
        debt = sum(group.bond_debt for group in groups)
        private = sum(group.bond_debt for group in groups if group.kind == PRIVATE)
        share = 100 * debt / distribution.bond_debt if debt else 0
        bands.append(
            Band(band_label(band), private, debt - private, sum(group.loans for group in groups), share)
        )
    return bands


def debtors(distribution: Debtors, currency: str) -> str:
    bands = debtor_bands(distribution)
    layers = [
        Bars(_("Private debtors"), [band.private_debt / MILLION for band in bands]),
        Bars(_("Other debtors"), [band.other_debt / MILLION for band in bands]),
    ]
    return bar_chart(
        _("Debtor distribution"),
        [band.label for band in bands],
        layers,
        x_label=_("Loan size, millions"),
        y_label=msg("Bond debt, {currency} millions", currency=currency),
    )
