"""The list of editions, an edition's tables, and its files."""

from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_safe

from core import formats
from core.errors import InputError
from core.messages import active_language
from core.parameters import store as parameter_store
from core.spreadsheets import download
from tables import editions, exports, review
from tables.engine.catalogue import KRONER
from tables.engine.table import Step
from tables.engine.terms import TERM_TABLES, TermTable
from tables.exports import labels
from tables.exports.lists import differences_csv
from tables.models import Edition, Status
from tables.parameters import LARGE_MOVE
from tables.views import grids
from tables.views.finding import edition_or_404, table_or_404, visible_editions

_PAGE_SIZE = 36


@require_safe
def index(request: HttpRequest) -> HttpResponse:
    today = timezone.localdate()
    try:
        found = editions.edition_on(today)
    except InputError as error:
        return render(request, "tables/none_in_force.html", {"problem": error.problems[0].message})
    return _table_page(request, found, *found.table_names[0])


@require_safe
def edition_list(request: HttpRequest) -> HttpResponse:
    listed = visible_editions(request.user).exclude(status=Status.DISCARDED)
    years = [day.year for day in listed.dates("valid_from", "year", "DESC")]
    year = next((year for year in years if str(year) == request.GET.get("year")), None)
    page = Paginator(listed.filter(valid_from__year=year) if year else listed, _PAGE_SIZE)
    context = {
        "page": page.get_page(request.GET.get("page")),
        "years": years,
        "year": year,
        "in_force": editions.current_on(timezone.localdate()),
    }
    return render(request, "tables/editions.html", context)


@require_safe
def edition(request: HttpRequest, pk: int) -> HttpResponse:
    found = edition_or_404(request, pk)
    return _table_page(request, found, *found.table_names[0])


@require_safe
def table(request: HttpRequest, pk: int, currency: str, name: str) -> HttpResponse:
    return _table_page(request, edition_or_404(request, pk), name, currency)


@require_safe
def export(request: HttpRequest, pk: int, file_format: str) -> HttpResponse:
    found = edition_or_404(request, pk)
    if file_format not in exports.FORMATS:
        raise Http404
    return download(exports.export(found, file_format), exports.file_name(found, file_format))


@require_safe
def compare(request: HttpRequest, pk: int, other_pk: int) -> HttpResponse:
    found, other = edition_or_404(request, pk), edition_or_404(request, other_pk)
    comparisons = review.compare(found, other)
    if request.GET.get("format") == "csv":
        return download(differences_csv(comparisons), f"omregningstabeller-{pk}-{other_pk}.csv")
    large_move = parameter_store.load().on(LARGE_MOVE, found.valid_from).value
    context = {
        "edition": found,
        "other": other,
        "differing": sum(comparison.differing for comparison in comparisons),
        **grids.comparison_context(found, comparisons, large_move, request.GET.get("table")),
    }
    return render(request, "tables/compare.html", context)


def _table_page(request: HttpRequest, found: Edition, name: str, currency: str) -> HttpResponse:
    today = timezone.localdate()
    in_force = editions.current_on(today)
    last = review.last_edition(found)
    same_day = visible_editions(request.user).filter(valid_from=found.valid_from).exclude(pk=found.pk)
    context: dict[str, Any] = {
        "edition": found,
        "in_force": in_force,
        "stale": editions.staleness(found, today) if found == in_force else None,
        "others": list(dict.fromkeys(filter(None, [last, *same_day.exclude(status=Status.DISCARDED)]))),
        "notes": editions.notes_of(found),
        "formats": exports.FORMATS,
        "tabs": [
            (
                tab if money == KRONER else f"{tab} ({money})",
                reverse("tables:table", args=[found.pk, money, tab]),
                (tab, money) == (name, currency),
            )
            for tab, money in [*found.table_names, *((tab, KRONER) for tab in TERM_TABLES)]
        ],
    }
    if name in TERM_TABLES and currency == KRONER:
        context |= _term_table(TERM_TABLES[name])
    else:
        shown = table_or_404(found, name, currency)
        steps = {cell.step for *_, cell in shown.cells()}
        context |= {
            "table": shown,
            "heading": labels.table_title(shown),
            "grid": grids.price_grid(found, shown),
            "steps": [step for step in Step if step in steps],
        }
    return render(request, "tables/edition.html", context)


def _term_table(fixed: TermTable) -> dict[str, Any]:
    def cell(years: Any) -> grids.GridCell:
        return grids.GridCell("–" if years is None else formats.fixed(years, 1, active_language()))

    rows = [grids.GridRow(coupon, False, list(map(cell, years))) for coupon, years in fixed.rows]
    return {
        "heading": labels.table_title(fixed),
        "hint": labels.TERM_TABLE_HINT,
        "grid": grids.Grid(labels.column_heads(fixed), rows),
    }
