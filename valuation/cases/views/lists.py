"""The list of the institution's cases, and the list of those whose edition has been corrected."""

from collections.abc import Iterator

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from core.messages import msg
from core.spreadsheets import Worksheet, download, xlsx_bytes
from valuation.cases import searching, superseded
from valuation.cases.models import LARGE_FIELDS, Case, Revision
from valuation.cases.policies import policy_of
from valuation.cases.views.common import institution_of, officers_only, page_of

_LONGEST_SEARCH = 200


def _page_in_full(cases: QuerySet[Case], start: int, stop: int) -> list[Case]:
    """Load one page of cases. The ids are found first, so that only that page's revisions are joined."""
    order = ("-updated_at", "-id")
    ids = list(cases.order_by(*order).values_list("pk", flat=True)[start:stop])
    unneeded = ["draft", *(f"latest__{field}" for field in LARGE_FIELDS)]
    page = Case.objects.filter(pk__in=ids).select_related("latest__decision")
    return list(page.defer(*unneeded).order_by(*order))


@require_safe
@officers_only
def case_list(request: HttpRequest) -> HttpResponse:
    institution = institution_of(request)
    text, show = request.GET.get("q", "")[:_LONGEST_SEARCH].strip(), request.GET.get("show", "")
    cases = searching.search(institution, text)
    if show in ("drafts", "finalised"):
        cases = cases.filter(is_draft=show == "drafts")
    elif show == "awaiting":
        cases = cases.filter(awaits_approval=True)
    elif show == "returned":
        cases = cases.filter(latest__decision__approved=False, erased_at=None)
    context = {
        "uses_approval": policy_of(institution).requires_approval or show in ("awaiting", "returned"),
        "page": page_of(request, lambda start, stop: _page_in_full(cases, start, stop)),
        "q": text,
        "show": show,
        "superseded_editions": set(superseded.edition_ids()),
    }
    return render(request, "cases/list.html", context)


def _latest_revisions(ids: list[int]) -> Iterator[Revision]:
    for start in range(0, len(ids), 200):
        found = Revision.objects.defer("sheet").in_bulk(ids[start : start + 200])
        yield from (found[pk] for pk in ids[start : start + 200])


def _touched(request: HttpRequest) -> QuerySet:
    """Return the ids of the latest revisions that use a corrected edition.

    Erased cases are left out. They get no new revision, so they would never leave the list.
    """
    cases = superseded.on_superseded_editions(institution_of(request)).filter(erased_at=None)
    return cases.order_by("-edition_id", "-id").values_list("latest", flat=True)


@require_safe
@officers_only
def superseded_list(request: HttpRequest) -> HttpResponse:
    ids = _touched(request)
    page = page_of(request, lambda start, stop: superseded.impacts(_latest_revisions(list(ids[start:stop]))))
    return render(request, "cases/superseded.html", {"page": page, "count": ids.count()})


@require_safe
@officers_only
def superseded_workbook(request: HttpRequest) -> HttpResponse:
    header = [
        msg("Reference"),
        msg("Address"),
        msg("Case"),
        msg("Revision"),
        msg("Date"),
        msg("As finalised"),
        msg("With the correction"),
        msg("Difference"),
        msg("Cannot be valued"),
    ]
    rows = (
        [
            *(one.reference, one.address, one.case_id, one.number, one.date, one.cash_value),
            *(impact.cash_value, impact.change, impact.fault),
        ]
        for impact in superseded.impacts(_latest_revisions(list(_touched(request))))
        for one in [impact.revision]
    )
    name = str(msg("On superseded editions"))
    worksheet = Worksheet(name, header, rows, number_formats=dict.fromkeys((5, 6, 7), "#,##0.00"))
    return download(xlsx_bytes([worksheet]), f"{name}.xlsx")
