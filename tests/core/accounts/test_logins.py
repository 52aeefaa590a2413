import re
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.core.management import CommandError
from django.db.models import F
from django.test import Client

from core.accounts.models import Institution, User
from core.audit.log import history
from tests.core.accounts.support import NEW, actions, change
from tests.support import PASSWORD, run_command


def log_in(name, password, **extra):
    return Client().post("/accounts/login/", {"username": name, "password": password}, **extra)


def gets_in(name, password=PASSWORD):
    return log_in(name, password).status_code == 302


def fail(name, times):
    # From several addresses, as a guesser's attempts may be.
    return [log_in(name, "wrong", REMOTE_ADDR=f"192.0.2.{n}").status_code for n in range(times)]


def test_five_failures_lock_the_name_even_against_the_right_password(owner, colleague):
    assert fail("owner", 5) == [200, 200, 200, 200, 429]
    locked = log_in("owner", PASSWORD, HTTP_ACCEPT_LANGUAGE="en")
    assert (locked.status_code, locked["Retry-After"]) == (429, "1800")
    assert "locked for 30 minutes" in locked.text
    assert gets_in("colleague")
    assert actions(owner) == ["user.locked_out"]


def test_an_unknown_name_is_answered_like_a_known_one(owner):
    assert fail("nobody", 5) == fail("owner", 5)


def test_a_login_wipes_the_earlier_failures(owner):
    fail("owner", 4)
    assert gets_in("owner")
    assert fail("owner", 4) == [200] * 4


@pytest.mark.parametrize(("minutes", "is_open"), [(29, False), (31, True)])
def test_the_lock_lasts_half_an_hour(owner, minutes, is_open):
    fail("owner", 5)
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=minutes))
    assert gets_in("owner") is is_open


@pytest.mark.parametrize("name", ["x" * 1000, "nul\0", ""])
def test_an_impossible_name_is_just_refused(db, name):
    assert log_in(name, "wrong").status_code == 200


def test_a_superuser_sees_the_lock_and_lifts_it(client, owner, superuser):
    fail("owner", 5)
    client.force_login(superuser)
    assert "Locked out" in client.get("/admin/accounts/user/", HTTP_ACCEPT_LANGUAGE="en").text
    client.post("/admin/accounts/user/", {"action": "unlock", "_selected_action": owner.pk})
    assert gets_in("owner")
    assert actions(owner) == ["user.locked_out", "user.unlocked"]


def test_a_password_set_by_a_superuser_lifts_the_lock(client, owner, superuser):
    fail("owner", 5)
    client.force_login(superuser)
    client.post(f"/admin/accounts/user/{owner.pk}/password/", {"password1": NEW, "password2": NEW})
    assert gets_in("owner", NEW)
    assert history(owner)[0].actor == superuser


def test_changing_the_password_ends_the_other_sessions(client, owner):
    elsewhere = Client()
    for browser in (client, elsewhere):
        browser.force_login(owner)
    assert change(client, PASSWORD, NEW).status_code == 302
    assert [browser.get("/accounts/password/").status_code for browser in (client, elsewhere)] == [200, 302]
    assert (gets_in("owner"), gets_in("owner", NEW)) == (False, True)
    assert actions(owner) == ["user.password_set"]


@pytest.mark.parametrize(
    ("old", "new"), [("wrong", NEW), (PASSWORD, "too short"), (PASSWORD, "123456789012")]
)
def test_a_change_needs_the_old_password_and_a_strong_new_one(client, owner, old, new):
    client.force_login(owner)
    assert change(client, old, new).status_code == 200
    assert gets_in("owner")


def test_a_mailed_link_sets_a_new_password_once_and_lifts_the_lock(client, owner, settings, mailoutbox):
    settings.MAIL_ENABLED = True
    fail("owner", 5)
    client.post("/accounts/password/reset/", {"email": "owner@example.org"})
    [mail] = mailoutbox
    assert mail.subject == "Ny adgangskode til Kontantvurdering"
    link = re.search(r"http://\S+", mail.body)[0]

    client.post(client.get(link)["Location"], {"new_password1": NEW, "new_password2": NEW})
    assert gets_in("owner", NEW)
    assert "has been used or has expired" in Client().get(link, HTTP_ACCEPT_LANGUAGE="en").text


def test_without_mail_the_reset_page_says_whom_to_ask(client, owner, settings, mailoutbox):
    settings.MAIL_ENABLED = False
    page = client.post("/accounts/password/reset/", {"email": owner.email}, HTTP_ACCEPT_LANGUAGE="en")
    assert "Ask your superuser" in page.text
    assert mailoutbox == []


def test_a_new_installation_tells_how_to_make_the_first_user(client, db):
    assert "create_user" in client.get("/accounts/login/").text
    password, _ = run_command("create_user", "first", "--role", "superuser")

    assert "create_user" not in client.get("/accounts/login/").text
    client.post("/accounts/login/", {"username": "first", "password": password.strip()})
    change(client, password.strip(), NEW)
    assert client.get("/admin/accounts/user/").status_code == 200


def test_the_command_finds_the_institution_in_any_capitals(db):
    run_command("create_user", "one", "--role", "officer", "--institution", "Østlån")
    run_command("create_user", "two", "--role", "officer", "--role", "publisher", "--institution", "ØSTLÅN ")
    two = User.objects.get(username="two")
    assert (two.institution.name, two.is_officer, two.is_publisher, two.is_table_admin) == (
        "Østlån",
        True,
        True,
        False,
    )


def test_a_taken_name_is_refused_and_nothing_is_made(owner):
    with pytest.raises(CommandError, match="already exists"):
        run_command("create_user", "owner", "--role", "officer", "--institution", "New")
    assert not Institution.objects.filter(name="New").exists()


def test_the_command_refuses_an_officer_without_an_institution(db):
    with pytest.raises(CommandError, match="must belong to an institution"):
        run_command("create_user", "new", "--role", "officer")


def test_a_superuser_cannot_set_an_empty_password(client, owner, superuser):
    client.force_login(superuser)
    page = client.post(f"/admin/accounts/user/{owner.pk}/password/", {"usable_password": "false"})
    assert list(page.context["form"].errors) == ["password1", "password2"]
    assert gets_in("owner")
