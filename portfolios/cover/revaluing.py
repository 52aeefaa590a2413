"""Opening a case for a property whose valuation is overdue."""

from datetime import date

from django.db.models import Q

from core import formats
from core.accounts.models import Institution
from core.audit.log import Actor
from core.messages import active_language
from portfolios.cover.engine.book import KRONER, Book
from portfolios.cover.engine.oere import kroner
from valuation.cases import services
from valuation.cases.models import Case
from valuation.cases.particulars import bfe_digits
from valuation.engine.sheet import MAX_LINES


def _address_or_bfe(name: str) -> dict[str, str]:
    number = bfe_digits(name)
    return {"address": "" if number else name, "bfe": number}


def cases_for(institution: Institution, book: Book, places: list[int]) -> dict[int, Case]:
    """Return the newest case on each loan's property, keyed by the loan's place.

    Only a case that has been worked on since the last valuation counts.
    """
    names = {place: _address_or_bfe(book.properties[place]) for place in places if book.properties[place]}
    addresses, numbers = ({name[part] for name in names.values()} - {""} for part in ("address", "bfe"))
    cases = services.cases_of(institution).filter(Q(address__in=addresses) | Q(bfe__in=numbers))
    newest = {name: case for case in cases.order_by("updated_at") for name in (case.address, case.bfe)}
    found = {place: newest.get(name["address"] or name["bfe"]) for place, name in names.items()}
    return {
        at: case for at, case in found.items() if case and case.updated_at.toordinal() > book.valued_on[at]
    }


def open_case(institution: Institution, book: Book, place: int, today: date, *, actor: Actor) -> Case:
    """Return the property's case, or create a draft with its loans as prior charges and no value yet."""
    if found := cases_for(institution, book, [place]):
        return found[place]
    lending = book.lendings[place]
    state = {
        "reference": book.loans[place],
        "date": f"{today:%d-%m-%Y}",
        "purpose": "prior_charges",
        "property_type": lending.property_type,
        "funding": lending.funding,
        "lines": _lines(book, place)[:MAX_LINES],
    }
    return services.create_draft(institution, state, **_address_or_bfe(book.properties[place]), actor=actor)


def _lines(book: Book, place: int) -> list[dict[str, str]]:
    """Return a sheet's lines for the loans and the prior charges on this loan's property.

    Others' claims get a line with no kind, since the book does not say what they are.
    """
    lines, others, language = [], 0, active_language()
    for loan in book.neighbours(place):
        if (more := int(book.prior_charges[loan]) - others) > 0:
            lines.append({"debt": formats.amount(kroner(more), language)})
            others += more
        paper = book.papers[loan]
        line = {
            "kind": "mortgage_loan",
            "debt": formats.amount(kroner(book.debt[loan]), language),
            "isin": paper.isin,
        }
        line["currency"] = paper.currency if paper.currency != KRONER else ""
        lines.append({name: text for name, text in line.items() if text})
    return lines
