"""The ledger must notice what the load and fault tests rely on it to notice."""

import pytest

from tests.operations.ledger import Ledger
from tests.tables.support import publish_edition
from tests.valuation.cases.support import draft_case, final_case

pytestmark = pytest.mark.django_db


def test_a_mixed_result_and_a_stale_one_are_found():
    old = publish_edition().pk
    averages = ["DKK callable 6 25 9", "DKK callable 6 30 9"]
    new = publish_edition(averages=averages, rates={"LONG_BOND": "11"}, reason="Wrong rates").pk
    worked = ("856289", ("83.15", "100.00", "92.00"))
    ledger = Ledger()
    ledger.results = [(old, (old, *worked))]
    assert ledger.faults() == {}
    ledger.results = [(old, (new, *worked)), (new, (old, *worked))]
    assert ledger.faults() == {
        "a result that no one edition gives": 1,
        "a result from an edition that was already superseded": 1,
    }


def test_what_is_lost_doubled_or_half_there_is_found(owner):
    publish_edition()
    for _ in range(2):
        final_case(owner, address="", reference="twice")
    draft_case(owner, address="old", reference="behind")
    ledger = Ledger()
    ledger.cases = {"lost": "", "twice": "", "behind": "new"}
    ledger.finalised = {"twice", "behind", "lost"}
    ledger.batches, ledger.offered, ledger.imported = ["lost.csv"], {"LOST": 5}, {"LOST"}
    assert set(ledger.faults()) == {
        "an acknowledged case is missing",
        "a case is there twice",
        "an acknowledged save is lost",
        "a case is not finalised exactly as acknowledged",
        "the audit log and the cases disagree",
        "a batch is missing or there twice",
        "an import is missing, half there or there twice",
    }
