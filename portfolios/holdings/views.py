"""Uploading holdings, and a portfolio's figures."""

from typing import Any

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from core.accounts.admin_access import acting_user
from core.accounts.roles import Role, has_role
from core.charts.bars import Bars, bar_chart
from core.charts.lines import Line, line_chart
from core.errors import InputError
from core.intake.limits import MAX_FILE_BYTES
from core.intake.sources import Source
from core.messages import msg
from core.spreadsheets import download
from portfolios.holdings import services
from portfolios.holdings.forms import QuestionForm, default_day
from portfolios.holdings.models import Portfolio
from portfolios.holdings.report import Report, grouped_notes, report
from portfolios.holdings.workbook import workbook
from valuation.cases.views.common import institution_of, officers_only

PAGE_SIZE = 100


def _own(request: HttpRequest, pk: int) -> Portfolio:
    return get_object_or_404(services.portfolios_of(institution_of(request)), pk=pk)


@require_http_methods(["GET", "HEAD", "POST"])
def portfolio_list(request: HttpRequest) -> Any:
    """Show an officer the institution's portfolios and the upload form.

    Other users see only a description of the page.
    """
    user = acting_user(request)
    if request.method != "POST" and not (user.institution_id and has_role(user, Role.OFFICER)):
        return render(request, "holdings/list.html")
    return _own_list(request)


@officers_only
def _own_list(request: HttpRequest) -> HttpResponse:
    institution, problems = institution_of(request), []
    if request.method == "POST":
        try:
            if not isinstance(upload := request.FILES.get("file"), UploadedFile):
                raise InputError(msg("Choose a file."))
            source, name = Source.from_stream(upload.name or "", upload), request.POST.get("name", "")
            return redirect(services.keep(institution, source, name, actor=acting_user(request)))
        except InputError as error:
            problems = list(error.problems)
    page = Paginator(services.portfolios_of(institution), 25).get_page(request.GET.get("page"))
    context = {"is_officer": True, "problems": problems, "page": page, "max_bytes": MAX_FILE_BYTES}
    return render(request, "holdings/list.html", context)


@require_safe
@officers_only
def portfolio_page(request: HttpRequest, pk: int) -> HttpResponse:
    portfolio = _own(request, pk)
    form = QuestionForm({"date": f"{default_day():%d-%m-%Y}"} | request.GET.dict())
    context: dict[str, Any] = {"portfolio": portfolio, "form": form}
    try:
        found = report(portfolio.nominals, form.question()) if form.is_valid() else None
    except InputError as error:
        form.add_problems(error)
        found = None
    if found and request.GET.get("format") == "xlsx":
        return download(workbook(portfolio, found), f"holdings-{found.figures['date']}.xlsx")
    if found:
        figures = found.figures
        context |= _charts(found) | {
            "total": figures,
            "index": found.index,
            "page": Paginator(figures["holdings"], PAGE_SIZE).get_page(request.GET.get("page")),
            "notes": grouped_notes([*figures["holdings"], *(figures["hedge"] or {}).get("bonds", ())]),
        }
    return render(request, "holdings/portfolio.html", context)


def _charts(found: Report) -> dict[str, Any]:
    figures, lines = found.figures, [Line(_("Holdings"), found.path)]
    if found.index:
        lines.append(Line(found.index.title, [(one.date, one.value) for one in found.index.values]))
    payments, key_rates = figures["expected_payments"], figures["key_rates_kr"] or {}
    hedged = figures["hedge"]["remaining_key_rates_kr"] if figures["hedge"] else {}
    millions = [Bars(_("Expected payments"), [amount / 10**6 for amount in payments.values()])]
    return {
        "path_chart": len(found.path) > 1 and line_chart(_("Value with reinvestment"), lines),
        "payments_chart": bar_chart(
            _("Expected payments"), list(payments), millions, y_label=_("Million kr"), wide=True
        ),
        "key_rates": [(key, amount, hedged.get(key)) for key, amount in key_rates.items()],
    }


@require_POST
@officers_only
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    services.delete(_own(request, pk), actor=acting_user(request))
    messages.success(request, _("The holdings are deleted."))
    return redirect("holdings:list")
