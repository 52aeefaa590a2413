"""Keeping centres, and starting and deleting runs. The pages and the API both use this module."""

from dataclasses import asdict
from datetime import date

from django.db import transaction
from django.db.models import QuerySet

from core.accounts.models import Institution, User
from core.audit.log import Actor, record
from core.errors import InputError, Problem
from core.intake.sources import Source
from core.jobs.models import Job
from core.jobs.services import enqueue
from core.messages import Message, msg
from portfolios.cover import packing
from portfolios.cover.analysis import positions_in
from portfolios.cover.engine.centre import Centre, CentreNames
from portfolios.cover.engine.positions import Position
from portfolios.cover.files.book import MAX_CENTRES
from portfolios.cover.files.cells import tables_in
from portfolios.cover.jobs import RUN_BOOK
from portfolios.cover.models import CapitalCentre, LoanBook, Run
from valuation.cases.locking import name_of

_LARGE = ("loans", "plan", "result", "book__upload", "book__packed", "book__positions")


def centres_of(institution: Institution) -> QuerySet[CapitalCentre]:
    return CapitalCentre.objects.filter(institution=institution)


def runs_of(institution: Institution) -> QuerySet[Run]:
    """Return the institution's runs, the newest book first.

    The large fields are loaded when they are used.
    """
    runs = Run.objects.filter(book__institution=institution).select_related("book", "job")
    return runs.defer(*_LARGE).order_by("-book__date", "-pk")


@transaction.atomic
def save_centre(
    institution: Institution, centre: Centre, *, replacing: CapitalCentre | None = None, actor: Actor
) -> CapitalCentre:
    centre.check()
    Institution.objects.select_for_update().get(pk=institution.pk)  # two officers may save one name at once
    others = [row.name for row in centres_of(institution) if row != replacing]
    if CentreNames.key(centre.name) in map(CentreNames.key, others):
        raise InputError(Problem(msg("There is already a capital centre of that name."), "conflict", "name"))
    if len(others) >= MAX_CENTRES:
        raise InputError(msg("An institution can have at most {limit} capital centres.", limit=MAX_CENTRES))
    row = CapitalCentre(pk=replacing.pk if replacing else None, institution=institution, **asdict(centre))
    row.save()
    record("centre.saved", actor=actor, subject=row, **asdict(centre))
    return row


@transaction.atomic
def delete_centre(row: CapitalCentre, *, actor: Actor) -> None:
    record("centre.deleted", actor=actor, subject=row, name=row.name)
    row.delete()


def start(
    institution: Institution,
    day: date,
    loans: Source,
    positions: Source | None = None,
    *,
    centre: str = "",
    indexed: bool = False,
    actor: Actor,
) -> Run:
    """Keep the book and queue its first run. Rows that name no centre go to `centre`, or to the only one.

    InputError is raised at once for a fault in the positions, and for a file that is plainly not a loan book.
    """
    known = [row.name for row in centres_of(institution)]
    default = CentreNames(known)(centre) or (known[0] if len(known) == 1 else "")
    if default and default not in known:
        raise InputError(Problem(msg("There is no capital centre of that name."), "not_found", "centre"))
    if loans.format != "xlsx":
        try:
            tables_in(loans)
        except InputError as error:
            raise _about(error, "file") from None
    read = _positions(positions, day, CentreNames(known, default)) if positions else ([], [])
    with transaction.atomic():
        book = LoanBook.objects.create(
            institution=institution,
            date=day,
            file_name=loans.name or "-",  # an empty name marks a book whose names are erased
            digest=loans.digest,
            default_centre=default,
            upload=loans.data,
            positions_file_name=positions.name if positions else "",
            positions=packing.pack(read),
        )
        record("cover_book.uploaded", actor=actor, subject=book, digest=loans.digest, date=day)
        return _queue(book, indexed, actor)


def _about(error: InputError, field: str) -> InputError:
    """Return the error with its faults put on `field`, so that each says which of the two files it is in."""
    return InputError(*(Problem(one.as_message(), one.code, field) for one in error.problems))


def _positions(source: Source, day: date, names: CentreNames) -> tuple[list[Position], list[Message]]:
    try:
        positions, notices = positions_in(source, day, names)
    except InputError as error:
        raise _about(error, "positions") from None
    if not all(position.centre for position in positions):
        message = msg(
            "Some positions name no capital centre. Set one up and choose it, or name it in each row."
        )
        raise InputError(Problem(message, "required", "positions"))
    return positions, [msg("In the file of positions: {notice}", notice=notice) for notice in notices]


@transaction.atomic
def run_again(run: Run, *, indexed: bool, actor: Actor) -> Run:
    """Queue a new run of the same book with today's register, limits and centres. The earlier run is kept."""
    record("cover_book.run", actor=actor, subject=run.book, indexed=indexed)
    return _queue(run.book, indexed, actor)


def _queue(book: LoanBook, indexed: bool, actor: Actor) -> Run:
    user = actor if isinstance(actor, User) else None
    job = enqueue(RUN_BOOK, {"date": book.date.isoformat()}, user=user, institution=book.institution)
    return Run.objects.create(book=book, job=job, indexed=indexed, started_by_name=name_of(actor))


@transaction.atomic
def delete_book(book: LoanBook, *, actor: Actor) -> None:
    """Delete the book with all its runs and their jobs. Raise InputError if a run has not finished."""
    jobs = list(Job.objects.filter(cover_run__book=book))
    if not all(job.finished for job in jobs):
        raise InputError(Problem(msg("A run of the book has not finished yet."), code="not_finished"))
    record("cover_book.deleted", actor=actor, subject=book, digest=book.digest)
    book.delete()
    Job.objects.filter(pk__in=[job.pk for job in jobs]).delete()
