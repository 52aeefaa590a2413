from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction
from django.utils import translation

from bonds.models import Rate
from core.audit.log import history
from core.errors import InputError
from core.parameters import store
from core.parameters.models import EnteredValue
from tables import editions
from tests.valuation.cases.support import (
    ADDRESS,
    CORRECTED_CASH_VALUE,
    draft_case,
    final_case,
    finalise,
    publish_correction,
    worked,
    worked_state,
)
from valuation.cases import services, superseded
from valuation.cases.freezing import freeze, value_again
from valuation.cases.locking import ConflictError, Ticket
from valuation.cases.models import Case, Revision
from valuation.engine.reading import read_sheet

pytestmark = pytest.mark.usefixtures("edition")


def save(case, user, ticket, **changes):
    return services.save_draft(case, worked_state(**changes), ticket, address=ADDRESS, actor=user)


def lower_the_safe_limit():
    row = EnteredValue(name="valuation.safe_limit.dwelling", valid_from=date(2009, 1, 1), value=Decimal(50))
    store.save(row, actor=None)


def test_a_faulty_draft_is_kept_as_it_was_typed(owner):
    state = {"date": "31-02", "reference": "x" * 300, "lines": [{"kind": "", "debt": "1.2.3"}, {}]}
    case = services.create_draft(owner.institution, state, actor=owner)
    assert Case.objects.get(pk=case.pk).draft == state


@pytest.mark.parametrize(
    "state", [[], None, {"colour": "red"}, {"date": 1}, {"lines": {}}, {"lines": [1]}, {"lines": [{}] * 201}]
)
def test_what_no_form_sends_is_refused(owner, state):
    with pytest.raises(InputError, match="not a sheet"):
        services.create_draft(owner.institution, state, actor=owner)


def test_finalising_freezes_the_result_in_both_languages(owner, edition):
    revision = Revision.objects.get(pk=finalise(draft_case(owner), owner).pk)
    assert (revision.number, revision.cash_value, revision.edition) == (1, 856_289, edition)
    assert revision.address == ADDRESS
    assert "856,289 kr" in revision.result["explanation"][1]
    with translation.override("da"):
        assert "856.289 kr" in revision.result["explanation"][1]
    assert not revision.case.is_draft
    assert [entry.action for entry in history(revision.case)] == ["case.finalised", "case.created"]


def test_a_finalised_case_is_the_same_after_a_correction_and_new_parameters(owner):
    before = final_case(owner).latest.results
    publish_correction()
    lower_the_safe_limit()
    assert Revision.objects.get().results == before
    assert before["da"]["cash_value"] == "856289"
    assert before["en"]["parameters"][0]["value"] == "80"
    assert final_case(owner).latest.cash_value != 856_289


@pytest.mark.parametrize(
    "change", [lambda rows: rows.update(cash_value=1), lambda rows: rows._raw_delete("default")]
)
def test_the_database_refuses_to_touch_a_revision(owner, change):
    final_case(owner)
    with pytest.raises(IntegrityError, match="cannot be changed"), transaction.atomic():
        change(Revision.objects.all())


def test_a_later_change_is_a_new_revision(owner, colleague):
    case = services.revise(final_case(owner), actor=colleague)
    case.draft["lines"][3]["debt"] = "70.001"
    services.save_draft(case, case.draft, Ticket(case.version), address="Ny vej 1", actor=colleague)
    assert services.revise(case, actor=owner).draft["lines"][3]["debt"] == "70.001"
    finalise(case, colleague)
    found = case.revisions.order_by("number").values_list("number", "cash_value", "address")
    assert list(found) == [(1, 856_289, ADDRESS), (2, 856_290, "Ny vej 1")]


def test_the_second_of_two_editors_is_told_and_overwrites_nothing(owner, colleague):
    case = draft_case(owner)
    save(case, owner, Ticket(1, "first tab", 1), reference="first")
    with pytest.raises(ConflictError, match="owner changed the case") as refusal:
        save(case, colleague, Ticket(1, "second tab", 7), reference="second")
    assert refusal.value.case.draft["reference"] == "first"
    assert Case.objects.get().draft["reference"] == "first"


def test_an_editor_whose_answer_was_lost_goes_on_but_a_late_request_does_not_win(owner):
    case = draft_case(owner)
    save(case, owner, Ticket(1, "tab", 1), reference="answer lost")
    save(case, owner, Ticket(1, "tab", 3), reference="newest")
    with pytest.raises(ConflictError):
        save(case, owner, Ticket(1, "tab", 2), reference="late")
    assert Case.objects.get().reference == "newest"


def test_a_case_that_a_colleague_finalised_or_deleted_takes_no_more_typing(owner, colleague):
    case, other = draft_case(owner), draft_case(owner)
    finalise(case, colleague)
    for version in (1, 2):
        with pytest.raises(ConflictError, match="colleague"):
            save(case, owner, Ticket(version))
    services.discard_draft(other, Ticket(1), actor=colleague)
    with pytest.raises(ConflictError, match="deleted"):
        save(other, owner, Ticket(1))


@pytest.mark.parametrize("meanwhile", [publish_correction, lower_the_safe_limit])
def test_a_result_that_changed_after_it_was_shown_is_not_finalised(owner, meanwhile):
    case, sheet = draft_case(owner), read_sheet(worked())
    seen = freeze(sheet).fingerprint
    meanwhile()
    with pytest.raises(services.ResultChangedError) as refusal:
        services.finalise(case, sheet, Ticket(1), seen=seen, actor=owner)
    assert not Revision.objects.exists()
    revision = services.finalise(case, sheet, Ticket(1), seen=refusal.value.frozen.fingerprint, actor=owner)
    assert revision.cash_value == refusal.value.frozen.result.cash_value != 856_289


def test_a_sheet_that_cannot_be_valued_stores_nothing(owner):
    with pytest.raises(InputError, match="No edition"):
        final_case(owner, date="2001-01-01")
    with pytest.raises(InputError, match="address"):
        final_case(owner, address="x" * 201)
    assert not Case.objects.exists()


def test_a_program_adds_a_revision_unless_a_draft_is_open(owner):
    case, sheet = final_case(owner), read_sheet(worked(cash_price="900000"))
    revision = services.add_revision(case, sheet, Ticket(1), address="", actor="a key")
    assert (revision.number, revision.cash_value, revision.edition) == (2, 900_000, None)
    case = services.revise(case, actor=owner)
    with pytest.raises(InputError, match="has a draft"):
        services.add_revision(case, sheet, Ticket(case.version), address="", actor="a key")


def test_discarding_a_draft_goes_back_to_the_revision(owner):
    case = services.revise(final_case(owner), actor=owner)
    case = save(case, owner, Ticket(case.version), reference="changed")
    case = services.discard_draft(case, Ticket(case.version), actor=owner)
    assert (case.is_draft, case.reference, case.latest.number) == (False, "worked-example", 1)


def test_a_copy_is_a_draft_of_its_own(owner, colleague):
    duplicate = services.copy(final_case(owner), actor=colleague)
    assert (duplicate.reference, duplicate.address) == ("worked-example (copy)", ADDRESS)
    assert finalise(duplicate, colleague).cash_value == 856_289


def test_prior_charges_are_frozen_with_their_room(owner):
    """505,094 + 200,000 of a limit of 80 % of 1,000,000."""
    lines = worked()["lines"][::2]
    result = final_case(owner, purpose="prior_charges", assessed_value="1000000", lines=lines).latest.result
    assert (result["cash_value"], result["room"]) == ("705094", "94906")


def test_a_correction_lists_the_cases_and_the_change_that_it_alone_makes(owner, outsider):
    case = final_case(owner)
    final_case(owner, cash_price="1")
    final_case(outsider)
    assert not superseded.on_superseded_editions(owner.institution)
    assert superseded.impact_on(case.latest) is None
    publish_correction()
    lower_the_safe_limit()
    assert list(superseded.on_superseded_editions(owner.institution)) == [case]
    assert superseded.impact_on(case.latest).change == CORRECTED_CASH_VALUE - 856_289
    finalise(services.revise(case, actor=owner), owner)
    assert not superseded.on_superseded_editions(owner.institution)


def test_a_case_that_the_correction_cannot_value_says_why(owner):
    lines = [worked()["lines"][0] | {"callable": False}]
    case = final_case(owner, lines=lines)
    publish_correction()
    impact = superseded.impact_on(case.latest)
    assert impact.change is None
    assert "no table IK" in impact.fault


def test_a_revision_keeps_the_exchange_rate_that_it_used(owner, edition):
    Rate.objects.create(series="FX_EUR", date=date(2009, 10, 12), value=744)
    case = final_case(owner, lines=[{"kind": "new_cash_loan", "debt": "1000", "currency": "EUR"}])
    Rate.objects.update(value=750)
    assert value_again(case.latest, editions.snapshot(edition.pk)).cash_value == 7440
