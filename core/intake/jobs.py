"""Previews and imports of files that are too large to wait for."""

from core.intake import uploads
from core.intake.models import Upload
from core.jobs.context import JobContext
from core.jobs.registry import handler
from core.messages import msg


def _upload(job: JobContext) -> Upload | None:
    """Return the job's upload, or None if it was since imported, discarded or set to be read another way."""
    return Upload.objects.filter(pk=job.params["upload"], version=job.params["version"], result=None).first()


@handler("intake.preview", title=lambda params: msg("Check {file}", file=params["file"]))
def preview(job: JobContext) -> None:
    if upload := _upload(job):
        uploads.make_preview(upload, job.commit)


@handler("intake.import", title=lambda params: msg("Import {file}", file=params["file"]))
def import_upload(job: JobContext) -> None:
    if upload := _upload(job):
        uploads.carry_out(upload, job.commit)
