"""Uploading a file of sheets, and going through its results."""

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from core.accounts.admin_access import acting_user
from core.errors import InputError
from core.intake.limits import MAX_FILE_BYTES
from core.intake.sources import Source
from core.messages import active_language, msg
from core.spreadsheets import download
from valuation.batches import examples, results, services
from valuation.batches.models import Batch
from valuation.batches.output import FAULTY, WARNING
from valuation.cases.views.common import institution_of, officers_only, page_of


def _own_batch(request: HttpRequest, pk: int, *, valued: bool = False) -> Batch:
    batch = get_object_or_404(services.batches_of(institution_of(request)), pk=pk)
    if valued and not batch.job.succeeded:
        raise Http404
    return batch


def _uploaded(request: HttpRequest) -> Source:
    upload = request.FILES.get("file")
    if not isinstance(upload, UploadedFile):
        raise InputError(msg("Choose a file."))
    return Source.from_stream(upload.name or "", upload)


@require_http_methods(["GET", "HEAD", "POST"])
@officers_only
def batch_list(request: HttpRequest) -> HttpResponse:
    institution, problems = institution_of(request), []
    if request.method == "POST":
        try:
            return redirect(services.start(institution, _uploaded(request), actor=acting_user(request)))
        except InputError as error:
            problems = list(error.problems)
    batches = services.batches_of(institution).defer("job__params")
    context = {
        "problems": problems,
        "page": page_of(request, lambda start, stop: batches[start:stop]),
        "guide": examples.column_guide(),
        "max_bytes": MAX_FILE_BYTES,
    }
    return render(request, "batches/list.html", context)


@require_safe
@officers_only
def batch_page(request: HttpRequest, pk: int) -> HttpResponse:
    batch = _own_batch(request, pk)
    show = request.GET.get("show", "")
    show = show if show in (WARNING, FAULTY) else ""
    context: dict[str, object] = {"batch": batch, "job": batch.job, "show": show}
    if batch.job.succeeded:
        page = page_of(request, lambda start, _: results.numbered_summaries(batch, show, start))
        notes = {summary.notes for _, summary in page.rows} - {""}
        distinct = [note for note in sorted(notes) if not any(note in other for other in notes - {note})]
        context |= {"page": page, "notes": distinct}
    return render(request, "batches/batch.html", context)


@require_safe
@officers_only
def sheet_page(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    batch = _own_batch(request, pk, valued=True)
    try:
        result = results.result_of(batch, number)
    except InputError as error:
        messages.error(request, str(error))
        return redirect(batch)
    if result is None or "errors" in result:
        raise Http404
    context = {"batch": batch, "number": number, "result": result, "extra": result.get("extra", {}).items()}
    return render(request, "batches/sheet.html", context)


@require_safe
@officers_only
def result_file(request: HttpRequest, pk: int, file_format: str) -> HttpResponseBase:
    batch = _own_batch(request, pk, valued=True)
    if file_format not in services.FORMATS:
        raise Http404
    if file_format == "xlsx" and (job := services.workbook_job(batch, acting_user(request))):
        return redirect(job)
    try:
        return services.result_file(batch, file_format, danish_csv=active_language() == "da")
    except InputError as error:
        messages.error(request, str(error))
        return redirect(batch)


@require_safe
@officers_only
def template_file(request: HttpRequest, file_format: str) -> HttpResponse:
    if file_format not in services.FORMATS:
        raise Http404
    return download(examples.example_file(file_format), f"{msg('Sales sheets')}.{file_format}")


@require_POST
@officers_only
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    batch = _own_batch(request, pk)
    try:
        services.delete(batch, actor=acting_user(request))
    except InputError as error:
        messages.error(request, str(error))
        return redirect(batch)
    messages.success(request, gettext("The file has been deleted."))
    return redirect("batches:list")
