import re

import pytest
from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.forms import PasswordChangeForm

from core.accounts import services
from core.accounts.models import User
from core.jobs.mail import administrator_addresses
from tests.api.support import ApiClient, make_key, problem
from tests.core.accounts.support import NEW, actions, change, is_in, logged_in, new_browser, signed_on
from tests.support import PASSWORD


def set_active(thing, is_active):
    thing.refresh_from_db()
    thing.is_active = is_active
    (services.save_user if isinstance(thing, User) else services.save_institution)(thing, actor=None)


def test_an_old_cookie_stays_dead_after_reactivation(admin, owner, colleague):
    unused, colleagues = logged_in("owner"), logged_in("colleague")
    address, form = f"/admin/accounts/user/{owner.pk}/change/", {"username": "owner"}
    admin.post(address, form)
    assert not is_in(logged_in("owner"))
    admin.post(address, form | {"is_active": "on"})
    assert [is_in(browser) for browser in (unused, colleagues, logged_in("owner"))] == [False, True, True]


def test_so_does_that_of_a_user_whom_an_earlier_release_deactivated(owner):
    browser = logged_in("owner")
    User.objects.update(is_active=False)
    set_active(owner, True)
    assert not is_in(browser)


def test_a_session_signed_by_django_alone_lasts_through_the_upgrade_and_other_changes(owner):
    browser = logged_in("owner")
    assert browser.session["_auth_user_hash"] == AbstractBaseUser._get_session_auth_hash(owner)
    set_active(owner, True)
    set_active(owner.institution, True)
    assert is_in(browser)


def test_a_change_of_password_does_not_undo_a_deactivation_made_meanwhile(owner, monkeypatch):
    browser, check = logged_in("owner"), PasswordChangeForm.clean_old_password
    monkeypatch.setattr(
        PasswordChangeForm, "clean_old_password", lambda form: set_active(owner, False) or check(form)
    )
    change(browser, PASSWORD, NEW)
    assert not User.objects.get().is_active


@pytest.mark.parametrize("whole_institution", [False, True])
def test_a_reset_link_dies_too_and_no_new_one_is_sent(owner, settings, mailoutbox, whole_institution):
    settings.MAIL_ENABLED = True
    for is_active in (False, True):
        new_browser().post("/accounts/password/reset/", {"email": owner.email})
        set_active(owner.institution if whole_institution else owner, is_active)
    [mail] = mailoutbox
    assert "has been used or has expired" in new_browser().get(re.search(r"http://\S+", mail.body)[0]).text


def test_an_institution_takes_its_users_and_keys_with_it_and_brings_them_back(
    admin, outsider, owner, make_user, make_provider
):
    lender, provider = outsider.institution, make_provider("Lender B")
    make_user("left", "Lender B", is_active=False)
    make_user("publisher", "Lender B", is_publisher=True)
    unused, owners = [logged_in("outsider"), signed_on(provider)], logged_in("owner")
    assert all(map(is_in, unused))
    theirs, ours = ApiClient(make_key("Lender B")), ApiClient(make_key())
    address = f"/admin/accounts/institution/{lender.pk}/change/"

    admin.post(address, {"name": lender.name})
    assert "password is wrong" in logged_in("outsider").last.text
    assert new_browser().get(f"/accounts/sign-on/{lender.pk}/").status_code == 404
    assert problem(theirs.get("key/"), 401)["code"] == "institution_deactivated"
    assert administrator_addresses() == ["superuser@example.org"]
    assert "Institution deactivated" in admin.get("/admin/accounts/user/").text
    assert (is_in(owners), ours.get("key/").status_code) == (True, 200)

    admin.post(address, {"name": lender.name, "is_active": "on"})
    assert [is_in(browser) for browser in unused] == [False, False]
    assert [is_in(logged_in(name)) for name in ("outsider", "left")] == [True, False]
    assert theirs.get("key/").status_code == 200
    assert actions(lender) == ["institution.deactivated", "institution.reactivated"]


def test_the_last_superuser_cannot_be_shut_out_with_an_institution(admin, superuser, outsider):
    page = admin.post(f"/admin/accounts/institution/{superuser.institution_id}/change/", {"name": "Lender A"})
    assert "always be an active superuser" in page.text

    set_active(outsider.institution, False)
    move = {"username": "superuser", "is_active": "on", "is_superuser": "on"}
    page = admin.post(
        f"/admin/accounts/user/{superuser.pk}/change/", move | {"institution": outsider.institution_id}
    )
    assert "always be an active superuser" in page.text


def test_a_superuser_without_an_institution_may_deactivate_any(client, owner):
    client.force_login(User.objects.create_superuser("root"))
    client.post(f"/admin/accounts/institution/{owner.institution_id}/change/", {"name": "Lender A"})
    assert (is_in(logged_in("owner")), is_in(client)) == (False, True)
