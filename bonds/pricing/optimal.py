"""A bond whose borrowers all call the moment it pays: the lower bound on a callable's price."""

from datetime import date

import numpy as np

from bonds.conventions.cashflows import CashFlow
from bonds.conventions.terms import NOTICE_MONTHS
from bonds.pricing.arrays import floats
from bonds.pricing.curves import years_between
from bonds.pricing.grid import Grid, Resolution, positive_part
from bonds.pricing.sweep import notice_dates
from bonds.pricing.vasicek import RateModel

# A sharp boundary between calling and waiting needs more states than a spread of borrowers does.
OPTIMAL_RESOLUTION = Resolution(states=113, steps_per_year=8, deviations=4.5)


def optimally_called_price(
    model: RateModel,
    today: date,
    flow: CashFlow,
    *,
    call_price: float = 100.0,
    notice_months: int = NOTICE_MONTHS,
    resolution: Resolution = OPTIMAL_RESOLUTION,
) -> float:
    """The clean price, with no costs and no spread, by backward recursion over the notice dates."""
    notices = floats([years_between(today, day) for day in notice_dates(flow.dates, notice_months)])
    grid = Grid(model, np.maximum(notices, 0.0), resolution)
    discounts = grid.zero_bonds_at_each_time([years_between(today, day) for day in flow.dates])
    payments = flow.payment
    redemptions = (flow.outstanding - flow.repayment) * call_price / 100
    values = payments[-1] * discounts[-1]
    for index in reversed(range(len(payments) - 1)):
        values = grid.roll_back(index, values)
        if index or not flow.ex_drawing:
            values -= positive_part(values - redemptions[index] * discounts[index])
        values += payments[index] * discounts[index]
    settlement = model.curve.discount(years_between(today, flow.settlement))
    return float(grid.present_value(0, values) / settlement) - flow.accrued
