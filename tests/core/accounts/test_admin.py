import pytest
from django.db import IntegrityError

from core.accounts.models import User
from core.audit.log import history, record
from tests.browsing import serious_axe_findings
from tests.support import PASSWORD

NEW_USER = {"username": "new", "password1": PASSWORD, "password2": PASSWORD, "is_officer": "on"}


def test_a_superuser_makes_an_officer(admin, superuser):
    admin.post("/admin/accounts/user/add/", NEW_USER | {"institution": superuser.institution_id})
    [entry] = history(User.objects.get(username="new", is_officer=True))
    assert (entry.action, entry.actor, entry.details["roles"]) == ("user.created", superuser, ["officer"])


def test_an_officer_needs_an_institution(admin):
    assert "must belong to an institution" in admin.post("/admin/accounts/user/add/", NEW_USER).text
    with pytest.raises(IntegrityError):
        User.objects.create(username="stray", is_officer=True)


@pytest.mark.parametrize("kept", ["is_active", "is_superuser"])
def test_the_last_superuser_cannot_step_down(admin, superuser, kept):
    page = admin.post(f"/admin/accounts/user/{superuser.pk}/change/", {"username": "superuser", kept: "on"})
    assert "always be an active superuser" in page.text


def test_the_admin_sends_strangers_to_the_one_login_and_back(client, table_admin):
    page = client.get("/admin/audit/entry/", follow=True)
    assert (page.resolver_match.url_name, page.context["next"]) == ("login", "/admin/audit/entry/")


def test_a_role_is_enough_to_enter_and_staff_status_is_not(client, make_user):
    for user, status in [(make_user("a", is_publisher=True), 200), (make_user("b", is_staff=True), 403)]:
        client.force_login(user)
        assert client.get("/admin/", follow=True).status_code == status


def test_the_log_keeps_an_institutions_own_entries_from_the_others(client, table_admin, owner, outsider):
    shown = [
        record("data.imported", actor=None, subject="quotes.csv"),
        record("x", actor=None, subject=owner),
    ]
    hidden = record("x", actor=None, subject=outsider)
    client.force_login(table_admin)
    assert set(client.get("/admin/audit/entry/").context["cl"].result_list) == set(shown)
    assert "outsider" not in client.get(f"/admin/audit/entry/{hidden.pk}/change/", follow=True).text


def test_not_even_a_superuser_can_edit_the_log(admin):
    entry = record("data.imported", actor=None, subject="<b>quotes</b>", note="<i>text</i>")
    for action in ("change", "delete"):
        assert admin.post(f"/admin/audit/entry/{entry.pk}/{action}/", {"post": "yes"}).status_code == 403
    page = admin.get(f"/admin/audit/entry/{entry.pk}/change/").text
    assert "&lt;i&gt;text" in page
    assert "<b>quotes" not in page


@pytest.mark.parametrize("language", ["da", "en"])
def test_the_pages_pass_axe(open_page, superuser, language):
    record("user.changed", actor=superuser, subject=superuser, roles=["superuser"])
    page = open_page(superuser, "/admin/", language=language)
    paths = {
        "da": [
            "",
            "accounts/user/",
            f"accounts/user/{superuser.pk}/change/",
            "audit/entry/",
            "api/apikey/add/",
        ],
        "en": ["parameters/enteredvalue/", "parameters/enteredvalue/add/", "../accounts/password/"],
    }
    for path in paths[language]:
        assert page.goto(f"/admin/{path}").status == 200
        assert (path, serious_axe_findings(page)) == (path, [])
