"""The inbox and the addresses as scheduled runs, so that a failure is shown and mailed like any other."""

import logging
from collections.abc import Iterator
from datetime import date, time, timedelta
from typing import Any

from django.conf import settings
from django.urls import reverse
from django.utils import timezone

from core.errors import InputError, Problem
from core.feeds import inbox
from core.feeds.addresses import addresses
from core.feeds.deliveries import REFUSED, deliver
from core.intake.models import Import
from core.intake.sources import Source
from core.jobs.context import JobContext
from core.jobs.models import Job
from core.jobs.registry import COPENHAGEN, Run, handler, schedule
from core.messages import Message, msg

logger = logging.getLogger(__name__)

INBOX, FETCH = "feeds.inbox", "feeds.fetch"


def _link(job: Job) -> str:
    return reverse("intake:import", args=[job.result["import"]]) if "import" in job.result else ""


def _summary(result: dict[str, Any]) -> Message:
    return Message.from_json(result["summary"])


def _nothing(why: Message) -> dict[str, Any]:
    return {"summary": why.to_json()}


@schedule(INBOX)
def files_in_the_inbox(first: date, last: date) -> Iterator[Run]:
    for file in inbox.waiting():
        changed = file.changed_at.astimezone(COPENHAGEN)
        at = changed.time() if changed.date() == last else time(0)
        yield Run(key=file.fingerprint, day=last, at=at, params=file.params)


@handler(
    INBOX, title=lambda p: msg("Import {file} from the inbox", file=p["file"]), link=_link, summary=_summary
)
def import_from_inbox(job: JobContext) -> object:
    """Import one file from the inbox.

    A file that is refused stays where it is, and is tried again once it has been saved anew.
    """
    file = next((file for file in inbox.waiting() if file.fingerprint == job.params["id"]), None)
    if file is None:
        return _nothing(msg("The file has been changed or removed since it was seen."))
    deliver(job, file.kind, Source.from_path(file.path), "inbox", file.day)
    try:
        inbox.put_away(file)
    except OSError as error:
        # It is not imported again, as its fingerprint is the key of this job.
        logger.warning("An imported file could not be moved out of the inbox (%s)", error.strerror)
    return None


@schedule(FETCH)
def times_to_fetch(first: date, last: date) -> Iterator[Run]:
    """Yield only the latest due run for each address, since an address only has its current data."""
    now = timezone.now()
    for address in addresses():
        runs = [
            Run(f"{address.id} {day} {at}", day, at, address.params)
            for day in sorted({max(first, last - timedelta(days=1)), last})
            for at in settings.FETCH_AT
        ]
        yield from [run for run in runs if run.due_at <= now][-1:]


@handler(
    FETCH,
    title=lambda p: msg("Fetch {kind} from {host}", kind=p["kind"], host=p["host"]),
    link=_link,
    summary=_summary,
)
def fetch_address(job: JobContext) -> object:
    # Every process loads this module to learn the schedules, and few of them fetch anything.
    from core.feeds.fetching import fetch

    address = next((address for address in addresses() if address.id == job.params["id"]), None)
    if address is None:
        return _nothing(msg("The address is no longer among the settings."))
    source = Source(address.file_name, fetch(address.url, settings.FETCH_SECONDS))
    if Import.objects.filter(sender=address.sender).values_list("digest", flat=True).first() == source.digest:
        return _nothing(msg("The file is the same as last time."))
    deliver(job, address.kind, source, address.sender)
    return None


@handler(REFUSED, title=lambda p: msg("Import a file from {sender}", sender=p["sender"]))
def show_refusal(job: JobContext) -> None:
    raise InputError(*map(Problem.from_json, job.params["problems"]))
