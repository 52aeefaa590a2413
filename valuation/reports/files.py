"""A revision's report as a download."""

from django.http import HttpResponse

from core.messages import active_language
from core.spreadsheets import download
from valuation.cases.models import Revision

FORMATS = ("pdf", "xlsx")


def report(revision: Revision, file_format: str) -> HttpResponse:
    """Return the revision's report as a download, in the active language."""
    # These are imported here, as ReportLab and its fonts take a while to load.
    from valuation.reports.document import document
    from valuation.reports.workbook import workbook

    content = document(revision) if file_format == "pdf" else workbook(revision)
    return download(content, f"{revision.title[:80]}-v{revision.number}-{active_language()}.{file_format}")
