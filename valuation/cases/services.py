"""Making, saving, finalising and copying cases. Every door comes through here."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from core.accounts.models import Institution
from core.audit.log import Actor, record
from core.errors import InputError, Problem
from core.messages import msg
from valuation import editor
from valuation.cases import searching
from valuation.cases.freezing import Frozen, freeze
from valuation.cases.locking import ConflictError, Ticket, claim, name_of
from valuation.cases.models import Case, Revision
from valuation.cases.typed import State, checked_state
from valuation.engine.fields import SHEET_FIELDS
from valuation.engine.reading import read_sheet
from valuation.engine.sheet import Sheet
from valuation.engine.values import MAX_TEXT_LENGTH, json_reader

_read_text = json_reader(SHEET_FIELDS["reference"])


class ResultChangedError(InputError):
    """The result is no longer the one that was shown. `frozen` is the new one."""

    def __init__(self, frozen: Frozen) -> None:
        reason = msg("The result has changed since it was shown, so nothing was finalised. Check it again.")
        super().__init__(Problem(reason, code="result_changed"))
        self.frozen = frozen


def cases_of(institution: Institution) -> QuerySet[Case]:
    return Case.objects.filter(institution=institution)


def state_of(revision: Revision) -> State:
    """The revision's sheet as text for the editor."""
    return editor.state_of(read_sheet(revision.sheet))


def current_state(case: Case) -> State:
    return state_of(case.latest) if case.latest and not case.is_draft else checked_state(case.draft)


def create_draft(institution: Institution, state: Any, *, address: str = "", actor: Actor) -> Case:
    """`state` is the editor's, and may be as faulty as it was typed."""
    state, address = checked_state(state), _address(address)
    with transaction.atomic():
        case = _new(institution, actor, draft=state)
        _store(case, state.get("reference", ""), address)
        record("case.created", actor=actor, subject=case)
    return case


def create_finalised(institution: Institution, sheet: Sheet, *, address: str = "", actor: Actor) -> Case:
    """Value a sheet and keep it as revision 1 of a new case. A faulty one stores nothing."""
    address, frozen = _address(address), freeze(sheet)
    with transaction.atomic():
        case = _new(institution, actor, is_draft=False)
        case.save()
        _add_revision(case, frozen, address, actor)
    return case


def add_revision(case: Case, sheet: Sheet, ticket: Ticket, *, address: str, actor: Actor) -> Revision:
    """For programs: the next revision at once. It is refused while an officer has a draft open."""
    address, frozen = _address(address), freeze(sheet)
    with transaction.atomic():
        case = claim(case, ticket, actor)
        if case.is_draft:
            raise InputError(Problem(msg("The case has a draft that is not finalised."), code="conflict"))
        return _add_revision(case, frozen, address, actor)


def save_draft(case: Case, state: Any, ticket: Ticket, *, address: str, actor: Actor) -> Case:
    """Raises ConflictError rather than overwrite what another has saved."""
    state, address = checked_state(state), _address(address)
    with transaction.atomic():
        case = _claim_draft(case, ticket, actor)
        case.draft = state
        _store(case, state.get("reference", ""), address)
    return case


def finalise(case: Case, sheet: Sheet, ticket: Ticket, *, seen: str, actor: Actor) -> Revision:
    """Freeze the draft. `seen` is the fingerprint of the result that the officer agreed to."""
    frozen = freeze(sheet)
    with transaction.atomic():
        case = _claim_draft(case, ticket, actor)
        if frozen.fingerprint != seen:
            raise ResultChangedError(frozen)
        return _add_revision(case, frozen, case.address, actor)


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
    _store(case, case.latest.reference, case.latest.address)
    return case


def copy(case: Case, revision: Revision | None = None, *, actor: Actor) -> Case:
    """A new draft from the revision, or else from the case as it stands."""
    state = state_of(revision) if revision else current_state(case)
    address = (revision or case).address
    return create_draft(case.institution, marked_as_copy(state), address=address, actor=actor)


def marked_as_copy(state: State) -> State:
    if not state.get("reference"):
        return state
    return state | {"reference": str(msg("{reference} (copy)", reference=state["reference"][:190]))}


def _address(text: Any) -> str:
    try:
        return str(_read_text(text))
    except InputError as error:
        raise error.at(field="address") from None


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
    case.search_text = searching.search_text(case.reference, address)
    case.save()
    if case.search_text != indexed:
        searching.reindex(case)


def _add_revision(case: Case, frozen: Frozen, address: str, actor: Actor) -> Revision:
    number = case.latest.number + 1 if case.latest else 1
    revision = frozen.revision(case=case, number=number, address=address, finalised_by_name=name_of(actor))
    revision.save()
    case.latest, case.edition_id = revision, revision.edition_id
    case.draft, case.is_draft, case.writer = None, False, ""
    _store(case, revision.reference, address)
    record("case.finalised", actor=actor, subject=case, revision=number, edition=revision.edition_id)
    return revision
