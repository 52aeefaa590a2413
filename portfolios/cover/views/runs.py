"""Uploading a loan book, and the result of its run."""

from dataclasses import asdict
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from core.accounts.admin_access import acting_user
from core.charts import Bars, Line, bar_chart, line_chart
from core.errors import InputError
from core.messages import active_language, msg
from core.spreadsheets import download
from portfolios.cover import results, sections, services
from portfolios.cover.engine.outcomes import BREACHED, INCOMPLETE, PASSED, STATES
from portfolios.cover.files import loan_columns, positions
from portfolios.cover.forms import BookForm
from portfolios.cover.models import Run
from portfolios.cover.sections import Result
from valuation.cases.views.common import institution_of, officers_only, page_of
from valuation.engine.property_types import PROPERTIES

_TONES = {PASSED: "success", BREACHED: "error", INCOMPLETE: "warning"}
_EXAMPLES = {
    "loans": (msg("Loan book"), loan_columns.COLUMNS),
    "positions": (msg("Positions"), positions.COLUMNS),
}
_MILLION = 10**6


def own_run(request: HttpRequest, pk: int, *, finished: bool = False) -> Run:
    run = get_object_or_404(services.runs_of(institution_of(request)), pk=pk)
    if finished and not run.job.succeeded:
        raise Http404
    return run


def _badge(state: str | None) -> dict[str, object]:
    return {"tone": _TONES[state], "text": STATES[state]} if state else {}


@require_http_methods(["GET", "HEAD", "POST"])
@officers_only
def overview(request: HttpRequest) -> HttpResponse:
    institution = institution_of(request)
    centres = list(services.centres_of(institution))
    sent = (request.POST, request.FILES) if request.method == "POST" else ()
    form = BookForm(*sent, centres=[centre.name for centre in centres])
    if form.is_valid():
        given = dict(form.cleaned_data)
        try:
            run = services.start(
                institution, given.pop("date"), given.pop("file"), **given, actor=acting_user(request)
            )
        except InputError as error:
            form.add_problems(error)
        else:
            return redirect(run)
    runs = services.runs_of(institution)
    page = page_of(request, lambda start, stop: runs[start:stop])
    for run in page.rows:
        tested = run.job.result["centres"] if run.job.succeeded else ()
        run.badges = [{"name": one["name"], **_badge(one["state"])} for one in tested if one["state"]]
    context = {
        "form": form,
        "page": page,
        "centres": [(centre, sections.centre_kind(asdict(centre.centre))) for centre in centres],
        "examples": _EXAMPLES,
        "not_a_return": sections.NOT_A_RETURN,
    }
    return render(request, "cover/overview.html", context)


@require_safe
@officers_only
def example(request: HttpRequest, name: str) -> HttpResponse:
    if name not in _EXAMPLES:
        raise Http404
    text = (settings.EXAMPLES_DIR / "cover" / f"{name}.csv").read_text("utf-8")
    return download(text.encode("utf-8-sig"), f"{_EXAMPLES[name][0]}.csv")


@require_safe
@officers_only
def run_page(request: HttpRequest, pk: int) -> HttpResponse:
    run = own_run(request, pk)
    context: dict[str, Any] = {"run": run, "job": run.job, "not_a_return": sections.NOT_A_RETURN}
    if run.job.succeeded:
        result = results.result_of(run)
        centres = result["centres"]
        chosen = next((one for one in centres if one["name"] == request.GET.get("centre")), None)
        part = chosen or (centres[0] if len(centres) == 1 else result)
        context |= {
            "result": result,
            "part": part,
            "centre": chosen,
            "tabs": [
                {
                    "name": one["name"],
                    "title": sections.centre_title(one["name"]),
                    **_badge(one["pool"] and one["pool"]["state"]),
                }
                for one in centres
            ],
            "faults": sections.faults(result),
            "inputs": list(sections.inputs(result)),
            "about": results.about(run),
            **_of_loans(part, result),
            **(_of_pool(part["pool"]) if part.get("pool") else {}),
        }
    return render(request, "cover/run.html", context)


def _of_loans(part: Result, result: Result) -> dict[str, Any]:
    distribution, falls = sections.distribution(part), sections.price_falls(part)
    bars = [
        Bars(PROPERTIES[one["property_type"]].label, [debt / _MILLION for debt in one["bands"]])
        for one in part["ltv_distribution"]
    ]
    points = [(one["fall_pct"], one["supplementary_collateral"] / _MILLION) for one in part["price_falls"]]
    lines, unit = [Line(msg("Supplementary collateral"), points)], msg("Million kr")
    if pool := part.get("pool"):
        lines.append(
            Line(
                msg("Reserves"),
                [(fall, pool["reserves"] / _MILLION) for fall in (0, points[-1][0])],
                dashed=True,
            )
        )
    bands = [label.removesuffix(" %") for label in sections.band_labels()]
    return {
        "totals": sections.totals(part),
        "distribution": distribution,
        "distribution_chart": bar_chart(distribution.title, bands, bars, x_label=msg("LTV, %"), y_label=unit),
        "falls": falls,
        "falls_chart": line_chart(
            falls.title, lines, x_label=msg("Fall in prices, %"), y_label=unit, from_zero=True
        ),
        "change": sections.change(part, result),
    }


def _of_pool(pool: Result) -> dict[str, Any]:
    return {
        "pool": pool,
        "kind": sections.centre_kind(pool),
        "capital": sections.capital(pool),
        "test_header": sections.TEST_HEADER,
        "test_groups": [
            (title, [test | _badge(test["state"]) for test in tests], sections.incomplete_tests(tests))
            for title, tests in sections.test_groups(pool)
        ],
        "positions": sections.positions(pool),
    }


@require_safe
@officers_only
def report(request: HttpRequest, pk: int, file_format: str) -> HttpResponseBase:
    run = own_run(request, pk, finished=True)
    if file_format not in results.FORMATS:
        raise Http404
    return results.result_file(run, file_format, danish_csv=active_language() == "da")


@require_POST
@officers_only
def again(request: HttpRequest, pk: int) -> HttpResponse:
    run = own_run(request, pk)
    return redirect(services.run_again(run, indexed="indexed" in request.POST, actor=acting_user(request)))


@require_POST
@officers_only
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    run = own_run(request, pk)
    try:
        services.delete_book(run.book, actor=acting_user(request))
    except InputError as error:
        messages.error(request, str(error))
        return redirect(run)
    messages.success(request, gettext("The loan book and its runs are deleted."))
    return redirect("cover:overview")
