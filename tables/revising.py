"""Changing what a draft is built from, and building it again, as one act."""

from collections.abc import Mapping
from datetime import date

from django.db import transaction

from core.accounts.models import User
from core.audit.log import record
from core.errors import InputError, Problem
from core.intake.typed import import_typed
from core.messages import msg
from tables import builds, drafts, editions
from tables.engine.calendar import Period
from tables.engine.catalogue import KRONER, Group
from tables.engine.gaps import Estimate
from tables.models import Edition, LeftOutQuote


def can_be_revised(edition: Edition) -> bool:
    """Return whether the edition can be revised.

    It must be unpublished and built here, and not be a copy of another with a new euro rate.
    """
    inputs = editions.inputs_of(edition) if edition.is_pending else None
    return inputs is not None and not inputs.euro_days


def build_now(period: Period, *, actor: User) -> Edition:
    """Build and store a draft. An extraordinary one is built even if its test no longer calls for it."""
    try:
        draft = builds.prepare(period)
    except InputError as error:
        if error.problems[0].code not in ("not_triggered", "untestable", "no_ordinary_edition"):
            raise
        draft = None
    if draft is None or draft.inputs is None or draft.inputs.euro_days:
        draft = builds.prepare(period, force=True)
    return drafts.store(draft, actor=actor)


def rebuild(edition: Edition, *, actor: User) -> Edition:
    with drafts.editions_locked():
        edition.refresh_from_db()
        if not can_be_revised(edition):
            message = msg("Only a draft that is built from quotes and averages can be changed here.")
            raise InputError(Problem(message, code="conflict"))
        return build_now(_period(edition), actor=actor)


@transaction.atomic
def leave_out(edition: Edition, isin: str, day: date | None, reason: str, *, actor: User) -> Edition:
    """Leave a quote out of this edition alone, and build it again.

    Without a day, all of the series' quotes are left out.
    """
    choices = LeftOutQuote.objects.filter(valid_from=edition.valid_from, isin=isin)
    (choices.filter(day=day) if day else choices).delete()
    choices.create(
        valid_from=edition.valid_from, isin=isin, day=day, reason=reason, by_name=actor.get_username()
    )
    revised = rebuild(edition, actor=actor)
    record("quote.left_out", actor=actor, subject=revised, isin=isin, day=day, reason=reason)
    return revised


@transaction.atomic
def count_again(edition: Edition, isin: str, *, actor: User) -> Edition:
    removed, _ = LeftOutQuote.objects.filter(valid_from=edition.valid_from, isin=isin).delete()
    revised = rebuild(edition, actor=actor)
    if removed:
        record("quote.counted_again", actor=actor, subject=revised, isin=isin)
    return revised


@transaction.atomic
def estimate(
    edition: Edition, group: Group, by_term: Mapping[int, Estimate], reporter: str, *, actor: User
) -> Edition:
    period = _period(edition)
    common = {
        "month": period.month,
        "extraordinary": period.extraordinary,
        "currency": KRONER,
        "group": group,
    }
    rows = [
        {**common, "coupon": coupon, "term": term, "yield": rate, "reporter": reporter}
        for term, (coupon, rate) in by_term.items()
    ]
    import_typed("averages", rows, actor=actor)
    return rebuild(edition, actor=actor)


def _period(edition: Edition) -> Period:
    return Period(edition.valid_from.replace(day=1), edition.extraordinary)
