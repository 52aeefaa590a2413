"""Optimistic locking: a change is stored only if its author had seen the one before."""

from typing import NamedTuple

from django.utils import timezone

from core.accounts.models import User
from core.audit.log import OPERATOR, Actor
from core.errors import InputError, Problem
from core.messages import msg
from valuation.cases.models import Case

ERASED = msg("The case has been erased, and can no longer be changed.")


class Ticket(NamedTuple):
    """The version that a change builds on.

    If the response to a save is lost, the editor in the browser does not know the new version. So it names
    itself as `writer` and numbers its attempts, and may go on while no one else has written.
    """

    version: int
    writer: str = ""
    attempt: int = 0


class ConflictError(InputError):
    """Someone else changed the case first. `case` is as they left it, or None if they deleted it."""

    def __init__(self, case: Case | None) -> None:
        if case is None:
            reason = msg("The case has been deleted.")
        elif case.erased_at:
            reason = ERASED
        else:
            reason = msg(
                "{name} changed the case at {time}, after you opened it.",
                name=case.updated_by_name,
                time=f"{timezone.localtime(case.updated_at):%H:%M}",
            )
        super().__init__(Problem(reason, code="conflict"))
        self.case = case


def name_of(actor: Actor) -> str:
    return (actor.get_username() if isinstance(actor, User) else actor or OPERATOR)[:200]


def claim(case: Case, ticket: Ticket, actor: Actor) -> Case:
    """Lock the case, and return it with its next version for the caller to save.

    Call this inside a transaction. Raises ConflictError if someone else has changed the case first.
    """
    now = Case.objects.select_for_update().filter(pk=case.pk).first()
    if now is None:
        raise ConflictError(None)
    follows_own = bool(ticket.writer) and ticket.writer == now.writer and ticket.attempt > now.attempt
    if now.erased_at or (ticket.version != now.version and not follows_own):
        raise ConflictError(now)
    now.version += 1
    now.writer, now.attempt = ticket.writer, ticket.attempt
    now.updated_at, now.updated_by_name = timezone.now(), name_of(actor)
    return now
