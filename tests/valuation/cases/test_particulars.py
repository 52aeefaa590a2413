"""The BFE number, notes, reasons and a second officer's approval, on pages, in the API and in reports."""

import io

import openpyxl
import pytest
from django.db import IntegrityError, transaction
from django.utils import translation
from playwright.sync_api import expect

from core.audit.log import history
from core.errors import InputError
from tests.api.support import ApiClient, make_key, places
from tests.browsing import serious_axe_findings
from tests.valuation.cases.support import draft_case, final_case, finalise, worked
from tests.valuation.reports.test_reports import pages_of
from valuation.cases import approval, policies, searching, services
from valuation.cases.locking import Ticket
from valuation.cases.models import Decision
from valuation.cases.particulars import read_bfe

pytestmark = pytest.mark.usefixtures("edition")


@pytest.fixture
def four_eyes(owner):
    policies.set_policy(owner.institution, retention_months=None, requires_approval=True, actor=None)


@pytest.fixture
def api(db):
    return ApiClient(make_key())


@pytest.mark.parametrize(
    "typed", ["1234567", 1234567, " 0001234567", "1.234.567", "BFE-nr.: 1234567", "bfe 1 234 567"]
)
def test_a_bfe_number_is_read_as_people_copy_it(typed):
    assert read_bfe(typed) == "1234567"


@pytest.mark.parametrize(
    "typed", ["12a Vanløse", "101-123456", "0", "12345678901", "1,5", "12 34", True, "9" * 41]
)
def test_what_is_no_bfe_number_is_refused(typed):
    with pytest.raises(InputError) as refused:
        read_bfe(typed)
    assert refused.value.problems[0].field == "bfe"


def test_a_draft_keeps_a_half_typed_number_but_is_not_finalised_with_it(owner):
    case = draft_case(owner)
    case = services.save_draft(case, case.draft, Ticket(case.version), address="", bfe="12a", actor=owner)
    with pytest.raises(InputError, match="“12a” is not a BFE number"):
        finalise(case, owner)
    services.save_draft(case, case.draft, Ticket(case.version), address="", bfe="1.234.567", actor=owner)
    assert finalise(case, owner).bfe == "1234567"
    for text in ("1234567", "BFE-nr. 1234567"):
        assert list(searching.search(owner.institution, text)) == [case]

    case = services.revise(case, actor=owner)
    case = services.save_draft(
        case, case.draft, Ticket(case.version), address="", bfe="7", notes="x", actor=owner
    )
    case = services.discard_draft(case, Ticket(case.version), actor=owner)
    assert (case.bfe, case.notes, services.copy(case, actor=owner).bfe) == ("1234567", "", "1234567")


def test_the_api_stores_them_and_a_revision_keeps_what_is_left_out(api):
    first = api.post("valuations/", worked(bfe="1234567", notes="Seen\r\nin May")).json()
    api.post("valuations/", worked())
    second = api.post(f"valuations/{first['id']}/revisions/?replaces=1", worked(reason="New price")).json()
    assert [(one["bfe"], one["notes"], one["reason"], one["approval"]) for one in (first, second)] == [
        ("1234567", "Seen\nin May", "", "not_required"),
        ("1234567", "Seen\nin May", "New price", "not_required"),
    ]
    assert [one["id"] for one in api.get("valuations/?bfe=1234567").json()["results"]] == [first["id"]]
    for field, value in [
        ("bfe", "12a"),
        ("notes", "x" * 4001),
        ("notes", "\1"),
        ("notes", 1),
        ("reason", "a\nb"),
    ]:
        assert places(api.post("valuations/", worked(**{field: value}))) == [(None, field)]
    assert len(api.get("valuations/").json()["results"]) == 2


def test_only_a_colleague_decides_and_only_once(client, four_eyes, owner, colleague, outsider):
    case = final_case(owner)
    address = f"/cases/{case.pk}/revisions/1/decide/"

    def post(user, **form):
        client.force_login(user)
        return client.post(address, form, follow=True, headers={"Accept-Language": "en"})

    owner.username = "renamed"
    owner.save()
    assert "a colleague must approve it" in post(owner, decision="approve").text
    assert post(outsider, decision="approve").status_code == 404
    assert "Say why" in post(colleague, decision="return").text
    assert not Decision.objects.exists()
    assert "The revision is approved." in post(colleague, decision="approve").text
    assert "already decided" in post(colleague, decision="return", comment="No").text
    assert Decision.objects.get().approved
    assert (history(case)[0].action, history(case)[0].actor) == ("case.approved", colleague)
    for change in ({"approved": False}, {"comment": ""}):
        with pytest.raises(IntegrityError), transaction.atomic():
            Decision.objects.update(**change)


def test_a_new_revision_needs_its_own_approval(api, owner, colleague):
    earlier = final_case(owner)
    policies.set_policy(owner.institution, retention_months=None, requires_approval=True, actor=None)
    case = final_case(owner)
    first = case.latest

    def awaiting():
        return [
            (one["id"], one["approval"])
            for one in api.get("valuations/?awaits_approval=true").json()["results"]
        ]

    assert awaiting() == [(case.pk, "pending")]
    approval.decide(first, approved=False, comment="Wrong debt", officer=colleague)
    answer = api.get(f"valuations/{case.pk}/").json()
    assert (answer["approval"], answer["decision"]["by"], awaiting()) == ("returned", "colleague", [])
    finalise(services.revise(case, actor=owner), owner)
    assert awaiting() == [(case.pk, "pending")]
    for revision, why in [(first, "later revision"), (earlier.latest, "needs no approval")]:
        with translation.override("en"), pytest.raises(InputError, match=why):
            approval.decide(revision, approved=True, officer=colleague)


def test_both_reports_show_them_and_say_when_approval_is_lacking(api, four_eyes, colleague):
    body = worked(bfe="1234567", notes="=1+1 <b>damp</b>\nSecond line", reason="First offer")
    url = api.post("valuations/", body).json()["url"]

    def reports():
        book = openpyxl.load_workbook(io.BytesIO(api.get(url + "?format=xlsx").content))
        cells = [cell for row in book.worksheets[0] for cell in row if cell.value]
        assert "f" not in {cell.data_type for cell in cells}
        pages = pages_of(api.get(url + "?format=pdf").content)
        return " ".join(pages), " ".join(str(cell.value) for cell in cells)

    for text in reports():
        for shown in (
            "BFE number 1234567",
            "=1+1 <b>damp</b>",
            "Second line",
            "First offer",
            "not been approved",
        ):
            assert shown in text
    revision = services.cases_of(colleague.institution).get().latest
    approval.decide(revision, approved=True, comment="Checked", officer=colleague)
    for text in reports():
        assert ("by colleague" in text, "Checked" in text, "not been approved" in text) == (True, True, False)


def test_a_superuser_sets_both_on_the_institutions_page(client, superuser):
    client.force_login(superuser)
    address = f"/admin/accounts/institution/{superuser.institution_id}/change/"
    form = {"name": "Lender A", "is_active": "on", "retention_months": "60", "requires_approval": "on"}
    assert client.post(address, form | {"retention_months": "5"}).status_code == 200
    assert client.post(address, form).status_code == 302
    policy = policies.policy_of(superuser.institution)
    assert (policy.retention_months, policy.requires_approval) == (60, True)
    assert history(policy).get().details == {"retention_months": 60, "requires_approval": True}
    assert '<option value="60" selected>5 år' in client.get(address).text


def test_from_typing_to_approval_and_erasure_in_a_browser(open_page, four_eyes, owner, colleague):
    case = services.revise(final_case(owner), actor=owner)
    page = open_page(owner, case.get_absolute_url())
    page.get_by_label("BFE-nummer").fill("1.234.567")
    page.get_by_label("Sagsnotater").fill("Fugt i kælderen.\nSælger udbedrer.")
    page.locator("#finalise").click()
    confirm = page.locator("#finalising [data-confirm]")
    confirm.click()
    expect(page.locator("#reason:invalid")).to_be_focused()
    page.get_by_label("Begrundelse for versionen").fill("Ny besigtigelse")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_contain_text("Afventer godkendelse")
    expect(page.get_by_role("button", name="Godkend")).to_have_count(0)

    page = open_page(colleague, "/cases/?show=awaiting")
    page.get_by_role("link", name="worked-example").click()
    for shown in ("1234567", "Sælger udbedrer.", "Ny besigtigelse"):
        expect(page.locator("main")).to_contain_text(shown)
    assert serious_axe_findings(page) == []
    page.get_by_label("Kommentar").press("Enter")
    page.get_by_role("button", name="Send retur").click()
    expect(page.get_by_text("Skriv, hvorfor")).to_be_visible()
    page.get_by_role("button", name="Godkend").click()
    expect(page.locator("h1")).to_contain_text("Godkendt")

    page.get_by_role("link", name="Slet sagens personoplysninger").click()
    page.get_by_label("Jeg ved").check()
    assert serious_axe_findings(page) == []
    page.get_by_role("button", name="Slet sagens personoplysninger").click()
    expect(page.locator("main")).to_contain_text("856.289")
    for gone in ("1234567", "Sælger udbedrer.", "Ny besigtigelse", "Prøvevej"):
        expect(page.locator("main")).not_to_contain_text(gone)
