"""What the pages of cases and batches share: access checks, JSON requests and paging."""

import functools
from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any, NamedTuple

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, JsonResponse
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string

from core.accounts.admin_access import acting_user
from core.accounts.models import Institution
from core.accounts.roles import Role, role_required
from core.errors import InputError, Problem
from core.intake.jsonfiles import read_json
from core.messages import msg
from valuation import editor
from valuation.cases import services
from valuation.cases.models import Case, Revision

PAGE_SIZE = 50

officers_only = role_required(Role.OFFICER)


def institution_of(request: HttpRequest) -> Institution:
    """Return the user's institution. A superuser may have none, and is then denied access to cases."""
    institution = acting_user(request).institution
    if institution is None:
        raise PermissionDenied
    return institution


def own_case(request: HttpRequest, pk: int) -> Case:
    return get_object_or_404(services.cases_of(institution_of(request)), pk=pk)


def own_revision(request: HttpRequest, pk: int, number: int) -> Revision:
    return get_object_or_404(own_case(request, pk).revisions, number=number)


def tell_faults(request: HttpRequest, error: InputError) -> None:
    for problem in error.problems:
        messages.error(request, str(problem.message))


class Body:
    """The JSON object that the page's script sent."""

    def __init__(self, request: HttpRequest) -> None:
        data = read_json(request.body)
        self._data = data if isinstance(data, dict) else {}

    def texts(self, *names: str) -> dict[str, str]:
        """Return those of the named texts that were sent. A page opened before an upgrade sends fewer."""
        return {name: self.get(name, str) for name in names if name in self._data}

    def get(self, name: str, kind: type, default: Any = None) -> Any:
        value = self._data.get(name, default)
        if type(value) is not kind or (isinstance(value, int) and not 0 <= value < 2**31):
            raise InputError(Problem(msg("The request lacks “{name}”.", name=name), code="invalid_shape"))
        return value


def _sheet_in(request: HttpRequest) -> Any:
    try:
        return Body(request).get("sheet", dict, {}) if request.content_type == "application/json" else None
    except InputError:
        return None


def answers_in_json(view: Callable[..., dict[str, Any]]) -> Callable[..., JsonResponse]:
    """Make a view answer a page's script in JSON. Bad input gives status 200, with its `problems`."""

    @functools.wraps(view)
    def answer(request: HttpRequest, **arguments: Any) -> JsonResponse:
        try:
            return JsonResponse(view(request, **arguments))
        except InputError as error:
            problems = [editor.placed(problem, _sheet_in(request))["summary"] for problem in error.problems]
            html = render_to_string("cases/problems.html", {"problems": problems})
            return JsonResponse({"problems": problems, "html": html})

    return answer


class Page(NamedTuple):
    """One page of a list. It knows only whether more follow, as counting all rows costs more than a page."""

    rows: list[Any]
    number: int
    has_next: bool


def page_of(request: HttpRequest, rows_from: Callable[[int, int], Iterable[Any]]) -> Page:
    """Return the requested page. `rows_from(start, stop)` gives the rows, and may go on past `stop`."""
    text = request.GET.get("page", "")
    number = max(1, int(text)) if text.isascii() and text.isdigit() and len(text) < 7 else 1
    start = (number - 1) * PAGE_SIZE
    rows = list(islice(rows_from(start, start + PAGE_SIZE + 1), PAGE_SIZE + 1))
    return Page(rows[:PAGE_SIZE], number, len(rows) > PAGE_SIZE)
