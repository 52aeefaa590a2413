"""A plain interest rate swap, per 100 of its notional, for the side that receives the fixed rate."""

from collections.abc import Iterator
from datetime import date

from bonds.conventions.schedule import Schedule
from bonds.pricing.curves import ZeroCurve, years_between
from core.messages import msg
from portfolios.cover.engine import shocks
from portfolios.cover.engine.positions import Payment, Swap, Valued


def value_swap(swap: Swap, curve: ZeroCurve, today: date) -> Valued:
    """Return the swap's value per 100, as it is and in each shock, and its payments.

    One curve both discounts and projects. The running period's rate stays the same in every shock.
    """
    start, end = next(_periods(swap, swap.floating_terms_per_year, today))
    running, notes = swap.running_rate_pct, []
    if running is None and start <= today:
        notes.append(
            msg("The floating rate of the running period is not given, so the curve's rate is used.")
        )
        rate_pct = (1 / _discount(curve, start, end) - 1) * 36_000 / (end - start).days + float(
            swap.spread_pct
        )
    else:
        rate_pct = float(running or 0)

    def value(on: ZeroCurve) -> float:
        flows = _payments(swap, on, today, rate_pct)
        return sum((one.interest - one.interest_paid) * _discount(on, today, one.date) for one in flows)

    values = {shocks.BASE: value(curve)} | {shock.name: value(shock.moved(curve)) for shock in shocks.ALL}
    return Valued(values[shocks.BASE], values, sorted(_payments(swap, curve, today, rate_pct)), notes=notes)


def _discount(curve: ZeroCurve, today: date, day: date) -> float:
    return float(curve.discount(years_between(today, day)))


def _periods(swap: Swap, per_year: int, today: date) -> Iterator[tuple[date, date]]:
    """Yield the start and the end of each period that ends after today.

    The periods are counted back from the maturity, so the first may be short.
    """
    schedule, start = Schedule(swap.maturity, per_year), swap.start or date.min
    for number in range(schedule.number_after(max(today, start)), 1):
        yield max(schedule.date_of(number - 1), start), schedule.date_of(number)


def _payments(swap: Swap, curve: ZeroCurve, today: date, running_pct: float) -> Iterator[Payment]:
    for start, end in _periods(swap, 1, today):
        days = (
            360 * (end.year - start.year)
            + 30 * (end.month - start.month)
            + min(end.day, 30)
            - min(start.day, 30)
        )
        yield Payment(end, float(swap.fixed_pct) * days / 360)
    for start, end in _periods(swap, swap.floating_terms_per_year, today):
        years = (end - start).days / 360
        if start <= today:
            interest = running_pct * years
        else:
            growth = _discount(curve, today, start) / _discount(curve, today, end)
            interest = 100 * (growth - 1) + float(swap.spread_pct) * years
        yield Payment(end, 0.0, interest_paid=interest)
