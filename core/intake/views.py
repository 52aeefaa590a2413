"""Upload, preview, confirm; and the history of imports."""

import uuid
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.views.decorators.csrf import csrf_exempt, csrf_protect
from django.views.decorators.http import require_POST

from core.accounts.roles import ADMINISTRATORS, Role, role_required
from core.errors import InputError
from core.intake import limits, uploads
from core.intake.forms import ChoicesForm, UploadForm
from core.intake.models import Import, Upload
from core.intake.registry import importers, in_listing_order
from core.intake.sources import Source
from core.spreadsheets import Worksheet, download, xlsx_bytes

_SHOWN_PROBLEMS = 200
_FORM_OVERHEAD_BYTES = 64 * 1024

uploader_required = role_required(Role.TABLE_ADMIN)
administrator_required = role_required(*ADMINISTRATORS)


# The CSRF check reads the whole body, so it comes after the look at the body's size.
@csrf_exempt
@uploader_required
def upload(request: HttpRequest) -> HttpResponse:
    length = request.META.get("CONTENT_LENGTH", "")
    try:
        limits.check_size(int(length) - _FORM_OVERHEAD_BYTES if str(length).isdecimal() else 0)
    except InputError as error:
        return _upload_page(request, UploadForm(), refusal=str(error), status=413)
    return _receive(request)


@csrf_protect
def _receive(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        return _upload_page(request, UploadForm(initial={"kind": request.GET.get("kind")}))
    form = UploadForm(request.POST, request.FILES)
    if form.is_valid():
        file, kind, date = (form.cleaned_data[name] for name in ("file", "kind", "date"))
        try:
            return redirect(uploads.receive(request.user, Source.from_stream(file.name, file), kind, date))
        except InputError as error:
            form.add_error("file", str(error))
    return _upload_page(request, form)


def _upload_page(
    request: HttpRequest, form: UploadForm, refusal: str = "", status: int = 200
) -> HttpResponse:
    kinds = [
        {"importer": importer, "columns": [(c.label, c.optional) for c in importer.columns]}
        for importer in in_listing_order()
    ]
    waiting = _own_uploads(request).filter(result=None).defer("preview").order_by("-at")[:10]
    context = {"form": form, "file_error": refusal, "kinds": kinds, "waiting": waiting}
    return render(request, "intake/upload.html", context, status=status)


def _own_uploads(request: Any) -> QuerySet[Upload]:
    return Upload.objects.filter(user=request.user).defer("content")


@uploader_required
def preview(request: HttpRequest, pk: uuid.UUID) -> HttpResponse:
    # In one query, or a job that ends between the two would seem to have left no result.
    upload = get_object_or_404(_own_uploads(request).select_related("job"), pk=pk)
    if upload.result:
        messages.success(request, gettext("The file is imported."))
        return redirect(upload.result)
    context: dict[str, Any] = {"upload": upload, "importer": importers().get(upload.kind)}
    if upload.job and not upload.job.finished:
        return render(request, "intake/preview.html", context | {"working": True})
    form = ChoicesForm(upload, uploads.source_of(upload), request.POST or None)
    if form.is_valid():
        choices = form.cleaned_data
        create_series = choices.get("create_series", False)
        uploads.revise(upload, choices["kind"], choices.get("date"), form.chosen(), create_series)
        return redirect(upload)
    problems = upload.problems
    context |= {
        "form": form,
        "problems": problems[:_SHOWN_PROBLEMS],
        "problem_count": len(problems),
        "has_sheets": any(problem.source for problem in problems),
        "has_places": any(problem.row or problem.field for problem in problems),
    }
    return render(request, "intake/preview.html", context)


@require_POST
@uploader_required
def confirm(request: HttpRequest, pk: uuid.UUID, version: int) -> HttpResponse:
    upload = get_object_or_404(_own_uploads(request), pk=pk)
    if version != upload.version:
        messages.warning(request, gettext("The preview has changed since you saw it. Look it over again."))
    uploads.confirm(upload, version)
    return redirect(upload)


@require_POST
@uploader_required
def discard(request: HttpRequest, pk: uuid.UUID) -> HttpResponse:
    if _own_uploads(request).filter(pk=pk, result=None).delete()[0]:
        messages.info(request, gettext("The file is discarded. Nothing was imported."))
    return redirect("intake:upload")


@uploader_required
def faults(request: HttpRequest, pk: uuid.UUID) -> HttpResponse:
    upload = get_object_or_404(_own_uploads(request), pk=pk)
    header = [gettext("Worksheet"), gettext("Row"), gettext("Column"), gettext("Cause")]
    rows = [(problem.source, problem.row, problem.field, problem.message) for problem in upload.problems]
    title = gettext("Faults")
    return download(xlsx_bytes([Worksheet(title, header, rows)]), f"{title} - {upload.file_name}.xlsx")


@uploader_required
def template(request: HttpRequest, kind: str) -> HttpResponse:
    importer = importers().get(kind)
    if not importer or not importer.columns:
        raise Http404
    header = [column.label for column in importer.columns]
    return download(xlsx_bytes([Worksheet(str(importer.title), header, [])]), f"{kind}.xlsx")


@administrator_required
def history(request: HttpRequest) -> HttpResponse:
    imports = Import.objects.select_related("user").defer("details")
    if (kind := request.GET.get("kind", "")) in importers():
        imports = imports.filter(kind=kind)
    page = Paginator(imports, 50).get_page(request.GET.get("page"))
    return render(
        request, "intake/history.html", {"page": page, "kind": kind, "importers": in_listing_order()}
    )


@administrator_required
def import_detail(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "intake/import.html", {"done": get_object_or_404(Import, pk=pk)})
