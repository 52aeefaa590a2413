"""The charts of the model's pages."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from bonds.pricing.arrays import Floats, floats
from bonds.pricing.fixed_rate import ExpectedFlow
from bonds.pricing.outlook import Outlook
from bonds.pricing.prepayment import PrepaymentParameters
from bonds.pricing.refinancing import YearOfPayments
from core import formats
from core.charts import Bars, Line, Mark, bar_chart, line_chart
from core.messages import Message, active_language, msg

EXAMPLE_YEARS, EXAMPLE_SLOPE = 25, 0.01


def _in_per_cent(x: Floats, y: Floats) -> list[tuple[float, float]]:
    return list(zip((x * 100).round(2).tolist(), (y * 100).round(2).tolist(), strict=True))


def _gains(parameters: PrepaymentParameters, years_left: float, slope: float, now: float = 0.0) -> Floats:
    """Return a range of gains that covers the whole rise of the curve, and `now`."""
    mean, reach = float(parameters.mean_required_gain(years_left, slope)), 3 * parameters.gain_deviation
    low = mean - reach if parameters.lowest_gain is None else parameters.lowest_gain
    return np.linspace(min(low, now) - 0.02, max(mean + reach, low + reach, now) + 0.02, 81)


def profiles(lines: Sequence[tuple[Message, Sequence[tuple[float, float]]]]) -> str:
    return line_chart(
        _("Price against rate shifts"),
        [Line(label, points, dashed=index > 0) for index, (label, points) in enumerate(lines)],
        x_label=_("Parallel shift, basis points"),
        y_label=_("Price"),
        marks=[Mark(0, _("Today's curve"))],
    )


def key_rates(durations: Sequence[Sequence[float]]) -> str:
    return bar_chart(
        _("Key-rate durations"),
        [formats.number(years, active_language()) for years, _duration in durations],
        [Bars(_("Duration"), [round(duration, 3) for _years, duration in durations])],
        x_label=_("Key rate, years"),
        y_label=_("Duration"),
    )


def expected_flow(flow: ExpectedFlow) -> str:
    years, year_of = np.unique([day.year for day in flow.dates], return_inverse=True)
    parts = (
        (_("Repayment"), flow.scheduled),
        (_("Interest"), flow.interest),
        (_("Prepayments"), flow.prepaid),
    )
    layers = [Bars(label, np.bincount(year_of, amounts).round(2).tolist()) for label, amounts in parts]
    return bar_chart(
        _("Expected cash flow"), years.tolist(), layers, y_label=_("A year, per 100 outstanding")
    )


def prepayment_by_gain(outlook: Outlook, parameters: PrepaymentParameters) -> str:
    groups = outlook.groups
    now = sum(group.weight * group.gain for group in groups)
    gains = _gains(parameters, outlook.years_left, outlook.slope, max(now, -0.5))
    willing = parameters.willing_share(gains, outlook.years_left, outlook.slope)
    limit = sum(group.weight * parameters.size_share(group.loan_size) for group in groups)
    shown = sorted(
        (group.gain, group.prepayment_rate) for group in groups if gains[0] <= group.gain <= gains[-1]
    )
    lines = [
        Line(_("The whole series, at one gain for all"), _in_per_cent(gains, willing * limit)),
        Line(_("Each group now"), _in_per_cent(*floats(shown).reshape(-1, 2).T), joined=False),
    ]
    return _against_gain(lines, [Mark(now * 100, _("Mean"))] if now >= gains[0] else [])


def prepayment_by_size(parameters: PrepaymentParameters) -> str:
    gains = _gains(parameters, EXAMPLE_YEARS, EXAMPLE_SLOPE)
    willing = parameters.willing_share(gains, EXAMPLE_YEARS, EXAMPLE_SLOPE)
    spline = zip(parameters.loan_sizes, parameters.size_shares, strict=True)
    lines = [
        Line(msg("{size:amount}", size=size), _in_per_cent(gains, willing * share)) for size, share in spline
    ]
    return _against_gain(lines, [])


def _against_gain(lines: list[Line], marks: list[Mark]) -> str:
    return line_chart(
        _("Prepayment against gain"),
        lines,
        x_label=_("Gain from refinancing, per cent"),
        y_label=_("Prepaid in a term, per cent"),
        marks=marks,
        from_zero=True,
    )


def fitted_prepayments(points: Sequence[Sequence[float]]) -> str:
    pairs = _in_per_cent(*floats(sorted(map(tuple, points))).T)
    lines = [
        Line(_("Observed"), pairs, joined=False),
        Line(_("Model"), [(x, x) for x in (pairs[0][0], pairs[-1][0])]),
    ]
    return line_chart(
        _("Observed against modelled prepayment"),
        lines,
        x_label=_("Model, per cent"),
        y_label=_("Observed, per cent"),
    )


def spreads_by_coupon(points: Sequence[Sequence[float]]) -> str:
    lines = [
        Line(label, [(point[0], round(point[column], 1)) for point in points], joined=False)
        for column, label in ((1, _("Before the fit")), (2, _("With this set")))
    ]
    return line_chart(_("OAS by coupon"), lines, x_label=_("Coupon, %"), y_label=_("OAS, bp"))


def curve(points: Sequence[tuple[float, float]]) -> str:
    line = Line(_("Zero rate"), points, markers=len(points) < 40)
    return line_chart(_("Zero curve"), [line], x_label=_("Years"), y_label=_("Per cent"), wide=True)


def misses(fits: Sequence[dict[str, Any]]) -> str:
    def line(instrument: str, label: str) -> Line:
        own = [fit for fit in fits if fit["quote"]["instrument"] == instrument]
        ends = [fit["quote"]["expiry_years"] + fit["quote"]["tenor_years"] for fit in own]
        return Line(
            label, sorted(zip(ends, (round(fit["error_bp"], 2) for fit in own), strict=True)), joined=False
        )

    return line_chart(
        _("The model's miss on each quote"),
        [line("swaption", _("Swaptions")), line("cap", _("Caps"))],
        x_label=_("Years to the last payment"),
        y_label=_("Model less market, basis points of normal volatility"),
        from_zero=True,
    )


def savings(years: Sequence[YearOfPayments]) -> str:
    saved = list(accumulate(year.saving for year in years))
    net = [total + year.old_debt - year.new_debt for total, year in zip(saved, years, strict=True)]
    lines = [
        Line(label, [(number, round(amount)) for number, amount in enumerate(amounts, start=1)])
        for label, amounts in ((_("Saved so far, after tax"), saved), (_("Less the extra debt"), net))
    ]
    return line_chart(_("Savings over time"), lines, x_label=_("Years"), y_label=_("Kroner"), from_zero=True)
