"""The steps of the set-up checklist that have no other page."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.accounts.admin_access import acting_user
from core.accounts.roles import role_required
from core.errors import InputError
from core.messages import msg
from tables import publishing, revising, setup
from tables.entry_forms import PasteForm
from tables.pasting import paste_tables
from tables.views.revising import table_admin_required, to_review

_SHOWN_PROBLEMS = 20
_superuser_required = role_required()


@require_POST
@_superuser_required
def choose_publishers(request: HttpRequest) -> HttpResponse:
    publishing.choose_single_publisher(request.POST.get("single") == "yes", actor=acting_user(request))
    return redirect("tables:overview")


@require_POST
@table_admin_required
def build_first(request: HttpRequest) -> HttpResponse:
    found = setup.progress(acting_user(request), timezone.localdate())
    if found and found.period:
        try:
            return to_review(revising.build_now(found.period, actor=acting_user(request)))
        except InputError as error:
            messages.error(request, str(error))
    return redirect("tables:overview")


@table_admin_required
def paste(request: HttpRequest) -> HttpResponse:
    form = PasteForm(request.POST or None, initial={"date": request.GET.get("date")})
    if form.is_valid():
        try:
            pasted = paste_tables(**form.cleaned_data, actor=acting_user(request))
        except InputError as error:
            for problem in error.problems[:_SHOWN_PROBLEMS]:
                if problem.code == "date_required":
                    form.add_error("date", _("The text does not say when the tables take force."))
                    break
                form.add_error("text", str(problem))
        else:
            read = msg(
                "Read from the text: {tables}. Check the prices, and then publish.", tables=pasted.labels
            )
            messages.success(request, str(read))
            for notice in pasted.notices:
                messages.info(request, str(notice))
            return to_review(pasted.edition)
    return render(request, "tables/paste.html", {"form": form})
