"""Model figures as plain rows, for `price_bonds` and the API."""

from collections.abc import Sequence
from datetime import date

from bonds.catalogue import MODELLED
from bonds.extensions import Row
from bonds.figures import pricers
from bonds.figures.models import Figures
from bonds.services.register import Position

# The columns in the order in which they were released. A later figure comes after them.
NAMES = (
    *("model_price", "oas_bp", "oabpv", "oac", "oa_duration", "vega"),
    *("next_prepayment_date", "next_prepayment_pct", "year_prepayment_pct", "expected_life"),
    *("key_rate_durations", "expected_payments"),
    *("curve_date", "calibration", "prepayment_parameters", "debtors_date"),
    *("refinancing_spread", "refinancing_isin"),
)


def as_row(figures: Figures) -> Row:
    """Return the figures as a row. The extra figures of other kinds of series are there too, as None."""
    key_rates, payments = figures.key_rate_durations, figures.expected_payments
    return {
        "next_prepayment_date": figures.next_prepayment_date,
        "key_rate_durations": key_rates and {f"{years:g}": duration for years, duration in key_rates},
        "expected_payments": payments and {str(year): amount for year, amount in payments},
        "curve_date": figures.curve.date if figures.curve else None,
        "calibration": figures.calibration_id,
        "prepayment_parameters": figures.parameter_set.name if figures.parameter_set else None,
        "debtors_date": figures.debtors_date,
        "refinancing_spread": figures.refinancing_spread,
        "refinancing_isin": figures.refinancing_isin or None,
        **dict.fromkeys(pricers.all_extras()),
        **figures.extras,
        **{figure.name: figures.figure(figure.name) for figure in MODELLED},
        "notes": figures.notes,
    }


def fill(day: date, positions: Sequence[Position]) -> dict[str, Row]:
    from bonds.figures import services

    return {isin: as_row(figures) for isin, figures in services.figures_on(day, positions).items()}


def expected_cash_flow(position: Position, figures: Figures) -> list[Row] | None:
    """Return a row for each term date, per 100 outstanding today."""
    from bonds.figures import services

    flow = services.detail(position, figures, charts=False).expected
    if flow is None:
        return None
    amounts = zip(
        flow.dates, flow.interest.tolist(), flow.scheduled.tolist(), flow.prepaid.tolist(), strict=True
    )
    return [dict(zip(("date", "interest", "repayment", "prepayment"), row, strict=True)) for row in amounts]
