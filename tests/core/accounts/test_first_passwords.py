import pytest

from core.accounts.models import Institution, SecondFactor, User
from demo.users import create_logins
from tests.core.accounts.support import NEW, change, is_in, logged_in
from tests.support import PASSWORD, run_command


def make(*options):
    return run_command("create_user", "new", "--role", "superuser", *options)[0].strip()


def test_the_printed_password_opens_nothing_until_it_is_changed(db):
    password = make()
    browser = logged_in("new", password)
    assert browser.get("/admin/").url == "/accounts/password/?next=%2Fadmin%2F"
    assert browser.post("/admin/accounts/institution/add/", {"name": "X"}).url == "/accounts/password/"
    assert "Choose your own" in browser.get("/accounts/two-step/", follow=True).text

    assert "Choose another password" in change(browser, password, password).text
    assert change(browser, password, NEW, "/accounts/password/?next=%2Fadmin%2F").url == "/admin/"
    assert is_in(browser)
    assert is_in(logged_in("new", NEW))


def test_one_who_must_change_can_still_switch_language_and_log_out(db):
    browser = logged_in("new", make())
    assert browser.post("/language/", {"language": "da"}).cookies["django_language"].value == "da"
    assert browser.post("/accounts/logout/").url == "/accounts/login/"


def test_a_scripts_user_may_keep_the_password(db):
    assert is_in(logged_in("new", make("--keep-password")))


def test_a_password_that_a_superuser_chose_for_another_must_be_changed(admin, superuser, owner):
    admin.post("/admin/accounts/user/add/", {"username": "new", "password1": NEW, "password2": NEW})
    for user in (owner, superuser):
        admin.post(f"/admin/accounts/user/{user.pk}/password/", {"password1": NEW, "password2": NEW})
    led_to = [logged_in(name, NEW).get("/jobs/").get("Location") for name in ("new", "owner", "superuser")]
    assert led_to == ["/accounts/password/?next=%2Fjobs%2F"] * 2 + [None]


@pytest.mark.parametrize("onward", ["https://other.example/", "//other.example/", "logout"])
def test_the_change_leads_on_to_this_site_alone(owner, onward):
    assert change(logged_in("owner"), PASSWORD, NEW, f"/accounts/password/?next={onward}").url == "/"


def test_the_demos_printed_logins_work_whatever_was_tried_in_the_last_run(db):
    create_logins()
    User.objects.update(must_change_password=True, is_active=False)
    officer = User.objects.get(username="officer")
    SecondFactor.objects.create(user=officer, key="A" * 32, last_step=0)
    Institution.objects.update(is_active=False)
    assert is_in(logged_in("officer", create_logins()))
