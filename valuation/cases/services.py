"""Making, saving, finalising and copying cases. The pages and the API both use these functions."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from core.accounts.models import Institution, User
from core.audit.log import Actor, record
from core.errors import InputError, Problem
from core.messages import msg
from valuation import editor
from valuation.cases import searching
from valuation.cases.freezing import Frozen, freeze
from valuation.cases.locking import ConflictError, Ticket, claim, name_of
from valuation.cases.models import Case, Revision
from valuation.cases.particulars import bfe_digits, one_line, read_bfe, read_notes, typed_bfe
from valuation.cases.policies import policy_of
from valuation.cases.typed import State, checked_state
from valuation.engine.reading import read_sheet
from valuation.engine.sheet import Sheet
from valuation.engine.values import MAX_TEXT_LENGTH


class ResultChangedError(InputError):
    """The result is no longer the one that was shown. `frozen` is the new one."""

    def __init__(self, frozen: Frozen) -> None:
        reason = msg("The result has changed since it was shown, so nothing was finalised. Check it again.")
        super().__init__(Problem(reason, code="result_changed"))
        self.frozen = frozen


def cases_of(institution: Institution) -> QuerySet[Case]:
    return Case.objects.filter(institution=institution)


def state_of(revision: Revision) -> State:
    """Return the revision's sheet as text for the editor."""
    return editor.state_of(read_sheet(revision.sheet))


def current_state(case: Case) -> State:
    return state_of(case.latest) if case.latest and not case.is_draft else checked_state(case.draft)


def create_draft(
    institution: Institution, state: Any, *, address: str = "", bfe: str = "", notes: str = "", actor: Actor
) -> Case:
    """Create a case with a draft. `state` is the editor's text, and is saved even if it has faults."""
    state, address = checked_state(state), _address(address)
    with transaction.atomic():
        case = _new(institution, actor, draft=state, bfe=typed_bfe(bfe), notes=read_notes(notes))
        _store(case, state.get("reference", ""), address)
        record("case.created", actor=actor, subject=case)
    return case


def create_finalised(
    institution: Institution,
    sheet: Sheet,
    *,
    address: str = "",
    bfe: str = "",
    notes: str = "",
    reason: str = "",
    actor: Actor,
) -> Case:
    """Value a sheet and keep it as revision 1 of a new case. A faulty one stores nothing."""
    address, frozen = _address(address), freeze(sheet)
    with transaction.atomic():
        case = _new(institution, actor, is_draft=False, bfe=read_bfe(bfe), notes=read_notes(notes))
        case.save()
        _add_revision(case, frozen, address, reason, actor)
    return case


def add_revision(
    case: Case,
    sheet: Sheet,
    ticket: Ticket,
    *,
    address: str,
    bfe: str | None = None,
    notes: str | None = None,
    reason: str = "",
    actor: Actor,
) -> Revision:
    """Finalise the next revision without a draft, as programs do. It is refused while a draft is open.

    A BFE number or notes that are None stay as they were.
    """
    address, frozen = _address(address), freeze(sheet)
    with transaction.atomic():
        case = claim(case, ticket, actor)
        if case.is_draft:
            raise InputError(Problem(msg("The case has a draft that is not finalised."), code="conflict"))
        _note(case, bfe, notes)
        return _add_revision(case, frozen, address, reason, actor)


def save_draft(
    case: Case,
    state: Any,
    ticket: Ticket,
    *,
    address: str,
    bfe: str | None = None,
    notes: str | None = None,
    actor: Actor,
) -> Case:
    """Save the editor's text. Raises ConflictError rather than overwrite what someone else has saved."""
    state, address = checked_state(state), _address(address)
    with transaction.atomic():
        case = _claim_draft(case, ticket, actor)
        case.draft = state
        _note(case, bfe, notes)
        _store(case, state.get("reference", ""), address)
    return case


def finalise(
    case: Case, sheet: Sheet, ticket: Ticket, *, seen: str, reason: str = "", actor: Actor
) -> Revision:
    """Make the draft a revision. `seen` is the fingerprint of the result that the officer agreed to."""
    frozen = freeze(sheet)
    with transaction.atomic():
        case = _claim_draft(case, ticket, actor)
        if frozen.fingerprint != seen:
            raise ResultChangedError(frozen)
        return _add_revision(case, frozen, case.address, reason, actor)


@transaction.atomic
def revise(case: Case, *, actor: Actor) -> Case:
    """Open a draft of the next revision. If a colleague has already done so, that draft stands."""
    case = Case.objects.select_for_update().get(pk=case.pk)
    if case.is_draft:
        return case
    case = claim(case, Ticket(case.version), actor)
    case.draft, case.is_draft = current_state(case), True
    case.save()
    record("case.reopened", actor=actor, subject=case)
    return case


@transaction.atomic
def discard_draft(case: Case, ticket: Ticket, *, actor: Actor) -> Case | None:
    """Go back to the latest revision. A case that has none is deleted."""
    case = _claim_draft(case, ticket, actor)
    record("case.draft_discarded", actor=actor, subject=case)
    if case.latest is None:
        case.delete()
        return None
    case.draft, case.is_draft, case.writer = None, False, ""
    case.bfe, case.notes = case.latest.bfe, case.latest.notes
    _store(case, case.latest.reference, case.latest.address)
    return case


def copy(case: Case, revision: Revision | None = None, *, actor: Actor) -> Case:
    """Create a new case whose draft is a copy of the revision, or else of the case as it is now."""
    state = state_of(revision) if revision else current_state(case)
    source = revision or case
    particulars = {"address": source.address, "bfe": source.bfe, "notes": source.notes}
    return create_draft(case.institution, marked_as_copy(state), actor=actor, **particulars)


def marked_as_copy(state: State) -> State:
    if not state.get("reference"):
        return state
    return state | {"reference": str(msg("{reference} (copy)", reference=state["reference"][:190]))}


def _address(text: Any) -> str:
    return one_line(text, "address")


def _note(case: Case, bfe: str | None, notes: str | None) -> None:
    case.bfe = case.bfe if bfe is None else typed_bfe(bfe)
    case.notes = case.notes if notes is None else read_notes(notes)


def _new(institution: Institution, actor: Actor, **fields: Any) -> Case:
    name = name_of(actor)
    return Case(institution=institution, created_by_name=name, updated_by_name=name, **fields)


def _claim_draft(case: Case, ticket: Ticket, actor: Actor) -> Case:
    claimed = claim(case, ticket, actor)
    if not claimed.is_draft:
        raise ConflictError(Case.objects.get(pk=case.pk))
    return claimed


def _store(case: Case, reference: str, address: str) -> None:
    indexed = case.search_text
    case.reference, case.address = reference[:MAX_TEXT_LENGTH], address
    case.search_text = searching.search_text(case.reference, address, bfe_digits(case.bfe))
    case.save()
    if case.search_text != indexed:
        searching.reindex(case)


def _add_revision(case: Case, frozen: Frozen, address: str, reason: str, actor: Actor) -> Revision:
    number = case.latest.number + 1 if case.latest else 1
    case.bfe, case.awaits_approval = read_bfe(case.bfe), policy_of(case.institution_id).requires_approval
    revision = frozen.revision(
        case=case,
        number=number,
        address=address,
        bfe=case.bfe,
        notes=case.notes,
        reason=one_line(reason, "reason"),
        finalised_by=actor if isinstance(actor, User) else None,
        finalised_by_name=name_of(actor),
        needs_approval=case.awaits_approval,
    )
    revision.save()
    case.latest, case.edition_id = revision, revision.edition_id
    case.draft, case.is_draft, case.writer = None, False, ""
    _store(case, revision.reference, address)
    record("case.finalised", actor=actor, subject=case, revision=number, edition=revision.edition_id)
    return revision
