"""One series: its terms, figures, cash flow, coupons and debtors."""

from datetime import date
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from bonds import extensions
from bonds.conventions.drawings import drawing
from bonds.conventions.fixing import Coupon, MissingFixing, ratchet_rises
from bonds.conventions.schedule import drawing_date, has_drawing
from bonds.forms import DrawingForm, TradeDateForm
from bonds.models import Quote, Series
from bonds.services import fixings, indexed, market, register
from bonds.services.key_figures import key_figures
from bonds.services.register import Position
from bonds.views import charts
from core.errors import InputError
from core.messages import active_language
from core.spreadsheets import csv_bytes, download


@require_safe
def series_page(request: HttpRequest, isin: str) -> HttpResponse:
    series = get_object_or_404(Series, isin=isin)
    prices = list(Quote.objects.filter(isin=isin).order_by("date").values_list("date", "price"))
    form = TradeDateForm(request.GET)
    day = _trade_date(form, isin)
    if form.is_valid():
        form = TradeDateForm(initial={"date": f"{day:%d-%m-%Y}"})
    (figures,) = key_figures(register.positions(day, [isin]), day)
    position, flow = figures.position, figures.position.flow
    history = fixings.histories(market.series_among([isin])).get(isin, [])
    debtors = market.debtors_on(day, [isin]) or market.debtors_on(date.max, [isin])
    context = {
        "series": series,
        "terms": position.terms,
        "form": form,
        "day": day,
        "figures": figures,
        "quote": position.quote,
        "flow": flow,
        "payments": _payments(position),
        "next_drawing": _next_drawing(position),
        "indexed": indexed.amounts(position),
        "last_factor": position.index_factor(date.max),
        "rises": ratchet_rises(position.terms, history),
        "periods": _periods(history),
        "reset_months": [date(2000, month, 1) for month in series.reset_months],
        "debtors": debtors.get(isin),
        "debtor_bands": charts.debtor_bands(debtors[isin]) if debtors else [],
        "price_chart": charts.prices(prices) if prices else "",
        "flow_chart": charts.cash_flow(flow) if flow and not flow.perpetual else "",
        "coupon_chart": charts.coupons(position.terms, history),
        "debtor_chart": charts.debtors(debtors[isin], series.currency) if debtors else "",
        "sections": [section(request, series, day) for section in extensions.sections],
    }
    return render(request, "bonds/series.html", context | _drawing(request, series))


@require_safe
def cash_flow_file(request: HttpRequest, isin: str) -> HttpResponse:
    form = TradeDateForm(request.GET)
    day = _trade_date(form, isin)
    found = register.positions(day, [isin])
    if not (form.is_valid() and found and found[0].flow):
        raise Http404
    header = [_("Term date"), _("Paid on"), _("Outstanding"), _("Interest"), _("Repayment"), _("Payment")]
    if found[0].index_factors:
        header.append(_("Indexed payment"))
    rows = [
        [term_date, paid_on, *(None if amount is None else round(amount, 8) for amount in amounts)]
        for term_date, paid_on, *amounts in _payments(found[0])
    ]
    return download(csv_bytes([header, *rows], danish=active_language() == "da"), f"{isin}-{day}.csv")


def _trade_date(form: TradeDateForm, isin: str) -> date:
    """Return the date asked for, or else that of the newest price, so that price and figures match."""
    if form.is_valid() and form.cleaned_data["date"]:
        return form.cleaned_data["date"]
    today = timezone.localdate()
    newest = market.newest(Quote, market.series_among([isin]), today).first()
    return newest.date if newest else today


def _next_drawing(position: Position) -> date | None:
    if position.flow and position.terms.callable and has_drawing(term := position.flow.dates[0]):
        return drawing_date(term, position.terms.notice_months)
    return None


def _payments(position: Position) -> list[tuple[Any, ...]]:
    flow = position.flow
    if flow is None or flow.perpetual:
        return []
    paid = map(position.terms.payment_calendar.on_or_after, flow.dates)
    amounts = [column.tolist() for column in (flow.outstanding, flow.interest, flow.repayment, flow.payment)]
    if position.index_factors:
        amounts.append([indexed.payment(position, *due) for due in zip(flow.dates, amounts[-1], strict=True)])
    return list(zip(flow.dates, paid, *amounts, strict=True))


def _periods(history: fixings.History) -> list[dict[str, Any]]:
    """Return the coupon periods as rows, newest first.

    Missing fixings that follow each other are one row, with the reason for the first.
    """
    rows: list[dict[str, Any]] = []
    for period in history:
        if isinstance(period, Coupon):
            rows.append({"coupon": period})
        elif isinstance(period, MissingFixing) and rows and "missing" in rows[-1]:
            rows[-1]["missing"].append(period)
        else:
            rows.append({"missing": [period]})
    return rows[::-1]


def _drawing(request: HttpRequest, series: Series) -> dict[str, Any]:
    form = DrawingForm(request.GET if "outstanding" in request.GET else None)
    context: dict[str, Any] = {"drawing_form": form}
    if form.is_valid():
        typed = form.cleaned_data
        try:
            drawn = drawing(typed["outstanding"], typed["scheduled"], typed["prepaid"], series.call_price)
        except InputError as error:
            form.add_error(None, str(error))
        else:
            context["drawing"] = {"pct": drawn.fraction * 100, "price": drawn.price}
            if holding := typed["holding"]:
                context["drawing"].update(drawn=drawn.drawn(holding), proceeds=drawn.proceeds(holding))
    return context
