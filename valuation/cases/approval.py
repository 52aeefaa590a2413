"""Approval of a revision by another officer than the one who finalised it."""

from django.db import transaction

from core.accounts.models import User
from core.audit.log import record
from core.errors import InputError, Problem
from core.messages import Message, msg
from valuation.cases.locking import ERASED, name_of
from valuation.cases.models import Case, Decision, Revision
from valuation.cases.particulars import one_line

NOT_REQUIRED, PENDING, APPROVED, RETURNED = STATES = ("not_required", "pending", "approved", "returned")


def state_of_approval(revision: Revision) -> str:
    if not revision.needs_approval:
        return NOT_REQUIRED
    if decision := revision.decided:
        return APPROVED if decision.approved else RETURNED
    return PENDING


def obstacle(revision: Revision, case: Case, officer: User) -> Message | None:
    """Return the reason why this officer cannot decide on the revision now, or None if there is none."""
    if case.erased_at:
        return ERASED
    if case.latest_id != revision.pk:
        return msg("There is a later revision. Only the latest can be approved.")
    if not revision.needs_approval:
        return msg("This revision needs no approval.")
    if not case.awaits_approval:
        return msg("A colleague has already decided on this revision.")
    if revision.finalised_by_id == officer.pk:
        return msg("You finalised this revision, so a colleague must approve it.")
    return None


@transaction.atomic
def decide(revision: Revision, *, approved: bool, comment: str = "", officer: User) -> Decision:
    """Approve the revision or send it back.

    A revision gets only one decision. One that is sent back is corrected by a new revision.
    """
    comment = one_line(comment, "comment")
    case = Case.objects.select_for_update().get(pk=revision.case_id)
    if reason := obstacle(revision, case, officer):
        raise InputError(Problem(reason, code="conflict"))
    if not (approved or comment):
        raise InputError(Problem(msg("Say why the revision is sent back."), code="missing", field="comment"))
    # The version stays, so that a colleague who is typing the next revision is not interrupted.
    Case.objects.filter(pk=case.pk).update(awaits_approval=False)
    record(
        "case.approved" if approved else "case.returned",
        actor=officer,
        subject=case,
        revision=revision.number,
    )
    return Decision.objects.create(
        revision=revision, approved=approved, comment=comment, decided_by_name=name_of(officer)
    )
