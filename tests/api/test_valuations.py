import pytest

from core.audit.log import history
from tests.api.support import ApiClient, make_key, places, problem, worked_sheet
from tests.valuation.cases.support import (
    CORRECTED_CASH_VALUE,
    draft_case,
    final_case,
    publish_correction,
    worked_state,
)
from valuation.cases import services
from valuation.cases.locking import Ticket
from valuation.cases.models import Case

pytestmark = pytest.mark.usefixtures("edition")


def listed(api, **query):
    return [case["reference"] for case in api.get("valuations/", query).json()["results"]]


def test_a_saved_sheet_has_the_calculated_result_and_can_be_fetched_again(api, key):
    saved = api.post("valuations/", worked_sheet(address="Prøvevej 1"))
    case = saved.json()
    assert (saved.status_code, case["cash_value"], case["address"]) == (201, "856289", "Prøvevej 1")
    assert case["result"] == api.post("calculate/", case["sheet"]).json()
    assert api.get(saved["Location"]).json() == case
    assert history(Case.objects.get())[0].actor_name == f"API {key.prefix}"


@pytest.mark.parametrize(
    ("body", "field"),
    [(worked_sheet(date="2001-01-01"), "date"), (worked_sheet(address=0), "address"), ([], None)],
)
def test_a_faulty_sheet_stores_nothing(api, body, field):
    assert places(api.post("valuations/", body)) == [(None, field)]
    assert not Case.objects.exists()


def test_a_colleagues_key_sees_the_case_and_an_outsiders_does_not(api, owner):
    path = f"valuations/{final_case(owner).pk}/"
    outsider = ApiClient(make_key("Lender B"))
    assert (listed(api), listed(outsider)) == (["worked-example"], [])
    for file_format, start in [("json", b"{"), ("pdf", b"%PDF"), ("xlsx", b"PK")]:
        assert api.get(path, {"format": file_format}).content.startswith(start)
        problem(outsider.get(path, {"format": file_format}), 404)
    problem(outsider.post(f"{path}revisions/?replaces=1", worked_sheet()), 404)


def test_what_an_officer_is_still_typing_is_not_visible(api, owner):
    problem(api.get(f"valuations/{draft_case(owner).pk}/"), 404)
    case = services.revise(final_case(owner, reference="final"), actor=owner)
    services.save_draft(
        case, worked_state(reference="typing"), Ticket(case.version), address="typing", actor=owner
    )
    assert (listed(api), listed(api, reference="final"), listed(api, reference="typing")) == (
        ["final"],
        ["final"],
        [],
    )
    assert "typing" not in api.get(f"valuations/{case.pk}/").text
    refused = api.post(f"valuations/{case.pk}/revisions/?replaces=1", worked_sheet())
    assert problem(refused, 409)["code"] == "draft_open"


def test_pages_do_not_shift_when_cases_are_added(api, owner, django_assert_max_num_queries):
    for reference in "abc":
        final_case(owner, reference=reference)
    with django_assert_max_num_queries(4):
        first = api.get("valuations/", {"limit": 2}).json()
    final_case(owner, reference="d")
    cases = first["results"] + api.get(first["next"]).json()["results"]
    assert [case["reference"] for case in cases] == ["c", "b", "a"]


def test_after_a_correction_the_case_is_found_and_revised_and_the_old_revision_stays(api):
    first = api.post("valuations/", worked_sheet(address="Prøvevej 1")).json()
    publish_correction()
    assert (listed(api, superseded="true"), listed(api, superseded="false")) == (["worked-example"], [])

    revisions = f"valuations/{first['id']}/revisions/?replaces=1"
    second = api.post(revisions, first["sheet"]).json()
    assert (second["revision"], second["cash_value"]) == (2, str(CORRECTED_CASH_VALUE))
    assert second["address"] == "Prøvevej 1"
    assert listed(api, superseded="true") == []
    assert api.get(first["url"], {"revision": 1}).json() == first
    assert problem(api.post(revisions, first["sheet"]), 409)["code"] == "conflict"


@pytest.mark.parametrize("path", ["valuations/{big}/", "valuations/{id}/?revision={big}", "jobs/{big}/"])
def test_a_number_too_large_for_the_database_is_just_not_found(api, owner, path):
    problem(api.get(path.format(id=final_case(owner).pk, big=10**30)), 404)


def test_a_saved_case_can_be_read_in_danish(api):
    url = api.post("valuations/", worked_sheet()).json()["url"]
    danish = {"Accept-Language": "da"}
    expected = api.post("calculate/", worked_sheet(), headers=danish).json()
    assert api.get(url, headers=danish).json()["result"] == expected != api.get(url).json()["result"]
