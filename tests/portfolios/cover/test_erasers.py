"""Which loans in a book lose their names with a case."""

import pytest

from portfolios.cover import packing
from portfolios.cover.models import LoanBook
from tests.portfolios.cover.support import loan, started
from valuation.cases.erasure.services import erase_case
from valuation.cases.services import create_draft


def kept_after_erasing(owner, rows, reference="", **particulars):
    started(owner, *rows)
    case = create_draft(owner.institution, {"reference": reference}, **particulars, actor=owner)
    erase_case(case, actor=owner)
    return list(filter(None, packing.unpack(LoanBook.objects.get().packed).loans))


def test_the_property_is_found_as_books_write_it(owner):
    places = ["Zebravej 12 2.th.", "Zebravej 12, 2. th, 8000 Aarhus C", "BFE 7654321", "Zebravej 12, 2. tv"]
    rows = [loan(f"L{number}", place) for number, place in enumerate(places)]
    assert kept_after_erasing(owner, rows, address="Zebravej 12, 2. th", bfe="7654321") == ["L3"]


@pytest.mark.parametrize(
    ("reference", "kept"), [("1002", ["1002", "7654321", "A-17"]), ("A-17", ["1002", "7654321"])]
)
def test_another_customers_loan_is_not_taken_for_a_short_reference_or_a_bfe_number(owner, reference, kept):
    rows = [loan("1002", "Vej 1"), loan("7654321", "1002"), loan("A-17", "Vej 3")]
    assert kept_after_erasing(owner, rows, reference, bfe="7654321") == kept
