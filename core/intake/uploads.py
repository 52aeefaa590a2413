"""An upload's way from preview to import. A small file is handled at once, a large one by a job."""

import datetime
from collections.abc import Callable
from typing import Any

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from core.errors import InputError, Problem
from core.intake import services
from core.intake.headers import Chosen
from core.intake.models import Upload
from core.intake.registry import importer_of, likeliest
from core.intake.runs import Run
from core.intake.sources import Source
from core.jobs.services import enqueue
from core.messages import Message, msg

AT_ONCE_BYTES = 200_000
KEPT_FOR = datetime.timedelta(days=7)

_COUNTS = ("new", "changed", "unchanged")

# Runs the step that writes, and returns its result. A job's makes it count exactly once.
Commit = Callable[[Callable[[], Any]], Any]


class _OutdatedError(Exception):
    """The stored data has moved on since the preview that was confirmed."""


def _at_once(step: Callable[[], Any]) -> Any:
    with transaction.atomic():
        return step()


def receive(user: Any, source: Source, kind: str = "", date: datetime.date | None = None) -> Upload:
    """Keep the file and start its preview. One that cannot be opened at all is refused here."""
    for grid in source.grids:
        grid.top()
    recognised = likeliest(source)
    Upload.objects.filter(at__lt=timezone.now() - KEPT_FOR).only("pk").delete()
    upload = Upload.objects.create(
        user=user,
        file_name=source.name,
        size_bytes=len(source.data),
        content=source.data,
        kind=kind or (recognised.kind if recognised else ""),
        date=date,
    )
    if upload.kind:
        _start("intake.preview", make_preview, upload)
    return upload


def revise(
    upload: Upload, kind: str, date: datetime.date | None, chosen: Chosen, create_series: bool = False
) -> None:
    """Read the file another way. A confirmation of the earlier preview no longer counts."""
    choices = {"kind": kind, "date": date, "chosen": chosen, "create_series": create_series}
    if _waiting(upload).update(**choices, version=F("version") + 1, preview=None, job=None):
        upload.refresh_from_db()
        _start("intake.preview", make_preview, upload)


def confirm(upload: Upload, version: int) -> None:
    """Import the file, if this is the version of its preview and it is not imported already."""
    is_working = upload.job is not None and not upload.job.finished
    if version == upload.version and upload.expected and not upload.result_id and not is_working:
        _start("intake.import", carry_out, upload)


def source_of(upload: Upload) -> Source:
    return Source(upload.file_name, bytes(upload.content))


def make_preview(upload: Upload, commit: Commit = _at_once, *remarks: Message) -> None:
    importer, run = importer_of(upload.kind), _run(upload, dry_run=True)
    run.notices.extend(remarks)
    try:
        done = services.store(importer, services.read(importer, run), run)
        preview: dict[str, Any] = {
            "expected": {name: getattr(done, name) for name in ("kind", *_COUNTS, "details")},
            "offers_series": run.offers_series,
        }
    except InputError as error:
        preview = _refused(error.problems)
    commit(lambda: _waiting(upload).update(preview=preview, version=F("version") + len(remarks)))


def carry_out(upload: Upload, commit: Commit = _at_once) -> None:
    importer, run = importer_of(upload.kind), _run(upload, dry_run=False)

    def store() -> None:
        # Taking the row makes a second click, or a second worker, wait and then find it gone.
        if not _waiting(upload).update(content=b""):
            return
        done = services.store(importer, rows, run)
        if any(getattr(done, name) != getattr(upload.expected, name, None) for name in _COUNTS):
            raise _OutdatedError
        _waiting(upload).update(result=done)

    try:
        rows = services.read(importer, run)
        commit(store)
    except InputError as error:
        preview = _refused(error.problems)
        commit(lambda: _waiting(upload).update(preview=preview))
    except _OutdatedError:
        remark = msg("Nothing was imported, as the stored data changed after the preview. This is a new one.")
        make_preview(upload, commit, remark)


def _start(job_name: str, step: Callable[[Upload], None], upload: Upload) -> None:
    if upload.size_bytes <= AT_ONCE_BYTES:
        step(upload)
        return
    params = {"upload": str(upload.pk), "version": upload.version, "file": upload.file_name}
    with transaction.atomic():
        _waiting(upload).update(job=enqueue(job_name, params, user=upload.user))


def _waiting(upload: Upload) -> QuerySet[Upload]:
    return Upload.objects.filter(pk=upload.pk, version=upload.version, result=None)


def _run(upload: Upload, *, dry_run: bool) -> Run:
    choices = {name: getattr(upload, name) for name in ("date", "chosen", "create_series")}
    return Run(source_of(upload), dry_run=dry_run, actor=upload.user, **choices)


def _refused(problems: tuple[Problem, ...]) -> dict[str, Any]:
    return {"problems": [problem.to_json() for problem in problems]}
