"""What both forms of the report say about the revision and its sheet."""

from collections.abc import Iterator
from datetime import datetime

from django.utils import timezone

from core.messages import Message, msg
from valuation.cases.approval import PENDING, RETURNED, state_of_approval
from valuation.cases.models import Revision
from valuation.cases.services import state_of
from valuation.cases.typed import entries
from valuation.display.statement import ResultJson
from valuation.engine.choices import PROPERTY_TYPES
from valuation.engine.parameters import ALL
from valuation.engine.sheet import PRIOR_CHARGES

Fact = tuple[Message | str, object]

_PARAMETERS = {parameter.name: parameter for parameter in ALL}


def title(revision: Revision) -> Message:
    if revision.purpose == PRIOR_CHARGES:
        return msg("Prior charges")
    return msg("Cash value of a purchase sum")


def identity(revision: Revision) -> Message:
    return msg("Case {case}, revision {number}", case=revision.case_id, number=revision.number)


def _signed(at: datetime, name: str) -> Message:
    moment = timezone.localtime(at)
    return msg("{day:date}, {time}, by {name}", day=moment, time=f"{moment:%H:%M}", name=name)


def case_facts(revision: Revision) -> list[Fact]:
    dated = msg("Date of the offer") if revision.purpose == PRIOR_CHARGES else msg("Buyer signed on")
    types = revision.sheet["property_type"], revision.sheet.get("other_part_type")
    facts: list[Fact] = [
        (msg("Reference"), revision.reference),
        (msg("Address"), revision.address),
        (msg("BFE number"), revision.bfe),
        (msg("Type of property"), " + ".join(str(PROPERTY_TYPES[name].label) for name in types if name)),
        (dated, msg("{day:date}", day=revision.date)),
        (msg("Institution"), revision.case.institution.name),
        (msg("Finalised"), _signed(revision.finalised_at, revision.finalised_by_name)),
        (msg("Reason for the revision"), revision.reason),
    ]
    if decision := revision.decided:
        facts.append((str(decision), _signed(decision.decided_at, decision.decided_by_name)))
        facts.append((msg("Second officer's comment"), decision.comment))
    return [fact for fact in facts if fact[1]]


def basis_facts(result: ResultJson) -> Iterator[Fact]:
    """Yield a label and a value for the edition, its digest and each parameter that was used."""
    if edition := result["edition"]:
        name = (
            msg("Extraordinary edition of {day:date}", day=edition["valid_from"])
            if edition["extraordinary"]
            else msg("Edition of {day:date}", day=edition["valid_from"])
        )
        yield msg("Conversion tables"), msg("{name} (no. {number})", name=name, number=edition["id"])
        yield msg("The edition's digest (SHA-256)"), edition["digest"]
    for used in result["parameters"]:
        parameter = _PARAMETERS.get(used["name"])
        value = parameter.describe(used["value"]) if parameter else used["value"]
        if used["valid_from"]:
            value = msg("{value}, from {day:date}", value=value, day=used["valid_from"])
        yield used["label"], value


def sheet_as_entered(revision: Revision) -> Iterator[tuple[Message, list[tuple[Message, Message | str]]]]:
    """Yield every field that was given, under titles: first the sheet's own, then each line's."""
    state = state_of(revision)
    yield msg("Sales sheet"), entries(state, line=False)
    for number, line in enumerate(state["lines"], 1):
        yield msg("Line {number}", number=number), entries(line, line=True)


def later_revision(revision: Revision) -> Message | None:
    latest = revision.case.latest
    if latest is None or latest.pk == revision.pk:
        return None
    return msg("This revision has been replaced by revision {number}.", number=latest.number)


def approval_news(revision: Revision) -> Message | None:
    """Return a warning if the revision needs an approval that it does not have."""
    return {
        PENDING: msg("This revision has not been approved by a second officer."),
        RETURNED: msg("This revision was sent back by a second officer, and is not approved."),
    }.get(state_of_approval(revision))


def erasure_news(revision: Revision) -> Message | None:
    if revision.erased_at is None:
        return None
    return msg(
        "The reference, the address and all typed text were erased on {day:date}. The figures are as they "
        "were finalised.",
        day=timezone.localtime(revision.erased_at),
    )


def since_finalising(revision: Revision) -> Iterator[Message]:
    """Yield what has happened since the revision was finalised, which a report printed today must show."""
    yield from filter(None, (later_revision(revision), approval_news(revision), erasure_news(revision)))
    if revision.edition and (moment := revision.edition.superseded_at):
        yield msg(
            "The tables were corrected on {day:date}. The figures here are those from before.",
            day=timezone.localtime(moment),
        )
