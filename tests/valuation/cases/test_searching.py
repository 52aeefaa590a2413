import pytest

from tests.valuation.cases.support import draft_case
from valuation.cases import searching, services
from valuation.cases.locking import Ticket


def found(user, text):
    return sorted(case.reference for case in searching.search(user.institution, text))


@pytest.mark.parametrize(
    ("few", "page"), [(1000, 50), (0, -1), (0, 50)], ids=["a rare word", "common words", "seldom together"]
)
@pytest.mark.parametrize(
    ("text", "references"),
    [
        ("", ["B7", "SAG-2024-00123"]),
        ("østerg", ["B7", "SAG-2024-00123"]),
        ("OESTERGADE 12b", ["SAG-2024-00123"]),
        ("aarhus", ["SAG-2024-00123"]),
        ("alle", ["B7"]),
        ("123", ["SAG-2024-00123"]),
        ("sag-2024-00123", ["SAG-2024-00123"]),
        ("østergade odense", []),
        ("%", []),
        ("\0", []),
    ],
)
def test_every_word_must_begin_a_word_of_the_case(owner, outsider, monkeypatch, few, page, text, references):
    monkeypatch.setattr(searching, "_FEW", few)
    monkeypatch.setattr(searching, "_A_PAGE", page)
    draft_case(owner, "Østergade 12B, 8000 Århus C", reference="SAG-2024-00123")
    draft_case(owner, "Østergårds Allé 4, Odense", reference="B7")
    draft_case(outsider, "Østergade 12B, 8000 Århus C", reference="theirs")
    assert found(owner, text) == references


def test_the_search_follows_what_is_typed(owner):
    case = draft_case(owner, "Gammel Vej 1")
    services.save_draft(case, {"reference": "R1"}, Ticket(1), address="Nyvej 2", actor=owner)
    assert (found(owner, "gammel"), found(owner, "nyvej r1")) == ([], ["R1"])
