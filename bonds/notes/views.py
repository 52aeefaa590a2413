"""The list of notes, and one note's redemption, value and return."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from bonds.forms import TradeDateForm
from bonds.notes.forms import CHANNELS, ReturnForm
from bonds.notes.models import Note
from bonds.notes.services.baskets import newest_day, newest_quote
from bonds.notes.services.valuations import valuation_on
from bonds.pricing.notes.redemption import redemption_amount
from bonds.pricing.notes.returns import Channel, InvestorReturn, investor_return, least_commission
from bonds.pricing.notes.terms import NoteTerms
from core.charts import Line, Mark, line_chart
from core.formats import number
from core.messages import Message, active_language


@require_safe
def note_list(request: HttpRequest) -> HttpResponse:
    today = timezone.localdate()
    rows = [(note, newest_quote(note, today)) for note in Note.objects.order_by("-maturity", "isin")]
    return render(request, "notes/list.html", {"rows": rows, "today": today})


@require_safe
def note_page(request: HttpRequest, isin: str) -> HttpResponse:
    note = get_object_or_404(Note.objects.prefetch_related("adjustments"), isin=isin)
    form = TradeDateForm(request.GET)
    day: date = (form.is_valid() and form.cleaned_data["date"]) or newest_day(note, timezone.localdate())
    if form.is_valid():
        form = TradeDateForm(initial={"date": f"{day:%d-%m-%Y}"})
    standing, valuation = valuation_on(note, day)
    basket, terms = standing.basket if standing else None, note.terms
    correlations = [value for *_, value in valuation.basis.get("correlations", ())]
    context = {
        "note": note,
        "terms": terms,
        "form": form,
        "day": day,
        "quote": newest_quote(note, day),
        "basket": basket,
        "remarks": [
            (result.share.name, seen)
            for result in (basket.shares if basket else ())
            for seen in result.observations
            if seen.remarks
        ],
        "adjustments": _adjustments(note, day),
        "valuation": valuation,
        "figures": valuation.figures,
        "correlations": (min(correlations), max(correlations)) if correlations else None,
        "least_commissions": [
            (label, least_commission(terms, Channel(key))) for key, label in CHANNELS.items()
        ],
        "most_repaid": redemption_amount(terms, terms.cap_pct),
    }
    calculator = _calculator(request, terms, basket.return_pct if basket else None)
    return render(request, "notes/note.html", context | calculator)


def _adjustments(note: Note, day: date) -> list[tuple[Message, str]]:
    made = [one for one in note.adjustments.all() if one.date <= day]
    names = {one.new_share: one.new_name for one in made} | {
        isin: name for isin, name, _weight in note.shares
    }
    return [(one.adjustment.describe(names.get(one.share) or one.share), one.reason) for one in made]


def _calculator(request: HttpRequest, terms: NoteTerms, final_pct: Decimal | None) -> dict[str, Any]:
    """Return the context for the return calculator.

    It starts from one note and the basket's final return, or a return of 0 until that is known.
    """
    shown_pct = round(final_pct or Decimal(0), 4).normalize()
    start: dict[str, Any] = {"count": 1, "channel": Channel.CUSTODY, "basket": shown_pct}
    asked = "count" in request.GET
    form = ReturnForm(
        request.GET if asked else None, initial=start | {"basket": number(shown_pct, active_language())}
    )
    if asked and not form.is_valid():
        return {"return_form": form, "payoff_chart": _payoff_chart(terms, None, None)}
    typed = form.cleaned_data if asked else start
    # The field shows the final return rounded, but the amounts must agree with the redemption.
    basket_pct = final_pct if final_pct is not None and typed["basket"] == shown_pct else typed["basket"]
    result = investor_return(terms, typed["count"], typed["channel"], basket_pct)
    return {
        "return_form": form,
        "result": result,
        "above_cap": basket_pct > terms.cap_pct,
        "payoff_chart": _payoff_chart(terms, result, min(basket_pct, terms.cap_pct)),
    }


def _payoff_chart(terms: NoteTerms, result: InvestorReturn | None, basket_pct: Decimal | None) -> str:
    count = result.nominal / terms.nominal if result else 1
    low, high = min(Decimal(-40), basket_pct or Decimal(0)), terms.cap_pct * Decimal("1.3")
    corners = (low, Decimal(0), terms.cap_pct, high)
    lines = [Line(_("Repaid"), [(x, redemption_amount(terms, x) * count) for x in corners])]
    if result:
        lines.append(Line(_("Paid, with commission"), [(low, result.paid), (high, result.paid)], dashed=True))
    if result and basket_pct is not None:
        lines.append(Line(_("This calculation"), [(basket_pct, result.repaid)], joined=False))
    return line_chart(
        _("Pay-off at maturity"),
        lines,
        x_label=_("Return of every share, %"),
        y_label=terms.currency,
        marks=[Mark(terms.cap_pct, _("Share cap"))],
        from_zero=True,
    )
