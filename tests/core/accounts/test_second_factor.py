import base64
import re
import time
from types import SimpleNamespace

import pytest
from axes.models import AccessAttempt
from django.core.management import CommandError

from core.accounts.models import SecondFactor
from core.accounts.second_factor import services, views
from tests.browsing import serious_axe_findings
from tests.core.accounts.support import NEW, actions, change, is_in, logged_in, new_browser, signed_on
from tests.support import PASSWORD, run_command

# RFC 6238, appendix B: the key, and the last six digits of its codes in two half minutes in a row.
KEY = base64.b32encode(b"12345678901234567890").decode()
EARLIER_CODE = "081804"
NOW, CODE = 1111111111, "050471"


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    clock = SimpleNamespace(now=NOW)
    monkeypatch.setattr(services, "time", SimpleNamespace(time=lambda: clock.now))
    monkeypatch.setattr("pyotp.random_base32", lambda: KEY)
    return clock


@pytest.fixture
def recovery_codes(owner):
    return services.set_up(owner, KEY, 0)


def give(browser, code):
    return browser.post("/accounts/login/code/", {"code": code})


def gets_in(code):
    browser = logged_in("owner")
    give(browser, code)
    return is_in(browser)


@pytest.mark.parametrize(("off", "is_right"), [(-60, False), (-30, True), (0, True), (30, True), (60, False)])
def test_a_clock_may_be_half_a_minute_off(recovery_codes, clock, off, is_right):
    clock.now += off
    assert gets_in("050 471") is is_right


def test_the_password_alone_opens_nothing(recovery_codes):
    browser = logged_in("owner")
    assert browser.last.url == "/accounts/login/code/?next=%2F"
    for path in ("/jobs/", "/admin/", "/accounts/two-step/", "/accounts/password/"):
        assert browser.get(path, follow=True).resolver_match.url_name == "login"


def test_the_code_alone_opens_nothing(recovery_codes):
    browser = logged_in("owner", "wrong")
    give(browser, CODE)
    assert not is_in(browser)


def test_a_code_works_once_and_no_earlier_one_after_it(recovery_codes):
    assert [gets_in(code) for code in (CODE, CODE, EARLIER_CODE, "æøå")] == [True, False, False, False]


def test_a_recovery_code_works_once_however_it_is_typed_and_is_not_stored(owner, recovery_codes):
    first = recovery_codes[0]
    assert [gets_in(code) for code in (first.upper().replace("-", " "), first)] == [True, False]
    assert actions(owner) == ["user.second_factor_set_up", "user.recovery_code_used"]
    stored = str([*SecondFactor.objects.values(), *AccessAttempt.objects.values()]).replace("-", "")
    assert not any(code.replace("-", "") in stored for code in recovery_codes)


def test_five_wrong_codes_lock_the_name_though_the_password_is_given_between(owner, recovery_codes):
    waiting = logged_in("owner")
    assert [give(logged_in("owner"), "000000").status_code for _ in range(5)] == [200] * 4 + [429]
    assert give(waiting, CODE).status_code == 429
    assert not is_in(waiting)
    assert actions(owner)[-1] == "user.locked_out"


def test_a_reset_link_neither_skips_the_code_nor_buys_more_guesses(
    owner, recovery_codes, settings, mailoutbox
):
    settings.MAIL_ENABLED = True
    for _ in range(4):
        give(logged_in("owner"), "000000")
    browser = new_browser()
    browser.post("/accounts/password/reset/", {"email": owner.email})
    form = browser.get(re.search(r"http://\S+", mailoutbox[0].body)[0]).url
    change(browser, "", NEW, form)
    again = logged_in("owner", NEW)
    assert (is_in(browser), is_in(again), give(again, "000000").status_code) == (False, False, 429)


def test_the_wait_for_the_code_ends_with_time_or_a_new_password(owner, recovery_codes, monkeypatch):
    slow, overtaken = logged_in("owner"), logged_in("owner")
    with monkeypatch.context() as later:
        later.setattr(views, "time", SimpleNamespace(time=lambda: time.time() + 601))
        give(slow, CODE)
    owner.set_password(NEW)
    owner.save()
    give(overtaken, CODE)
    assert (is_in(slow), is_in(overtaken)) == (False, False)


def test_setting_up_needs_the_password_and_a_code_and_ends_the_other_sessions(owner):
    browser, elsewhere = logged_in("owner"), logged_in("owner")
    for code, password in [("000000", PASSWORD), (CODE, "wrong")]:
        browser.post("/accounts/two-step/", {"code": code, "password": password})
    assert not SecondFactor.objects.exists()
    form = {"code": CODE, "password": PASSWORD}
    assert len(set(browser.post("/accounts/two-step/", form).context["codes"])) == 10
    assert (is_in(browser), is_in(elsewhere)) == (True, False)
    assert "Recovery codes left: 10" in browser.post("/accounts/two-step/", form, follow=True).text
    assert not gets_in(CODE)


def test_removing_it_needs_a_code(recovery_codes):
    browser = logged_in("owner")
    give(browser, CODE)
    for code, is_left in [("000000", True), (recovery_codes[0], False)]:
        browser.post("/accounts/two-step/", {"code": code, "remove": ""})
        assert SecondFactor.objects.exists() is is_left
    assert is_in(browser)


def test_a_requirement_reaches_open_sessions_and_superusers_but_no_providers_user(admin, provider, settings):
    settings.REQUIRE_SECOND_FACTOR = True
    assert admin.get("/admin/").url == "/accounts/two-step/?next=%2Fadmin%2F"
    assert is_in(signed_on(provider))


def test_a_superuser_or_the_operator_helps_one_who_lost_everything(admin, owner, recovery_codes):
    on_the_lost_phone = logged_in("owner")
    give(on_the_lost_phone, CODE)
    admin.post("/admin/accounts/user/", {"action": "remove_second_factor", "_selected_action": owner.pk})
    assert (is_in(on_the_lost_phone), is_in(logged_in("owner"))) == (False, True)

    services.set_up(owner, KEY, 0)
    run_command("remove_second_factor", "owner")
    assert is_in(logged_in("owner"))
    with pytest.raises(CommandError, match="no user “owner” with two-step login"):
        run_command("remove_second_factor", "owner")


def test_a_new_users_first_day_in_a_browser(open_page, make_user, settings):
    settings.REQUIRE_SECOND_FACTOR = True
    page = open_page(make_user("new", is_officer=True, must_change_password=True), "/cases/")
    page.get_by_label("Gammel adgangskode").fill(PASSWORD)
    for name in ("new_password1", "new_password2"):
        page.fill(f"[name={name}]", NEW)
    page.get_by_role("button", name="Skift adgangskode").click()

    assert page.inner_text("#key").replace(" ", "") == KEY
    page.wait_for_load_state()
    assert page.get_by_alt_text("QR-kode").evaluate("image => image.naturalWidth") > 150
    assert serious_axe_findings(page) == []
    page.fill("[name=code]", EARLIER_CODE)
    page.fill("[name=password]", NEW)
    page.get_by_role("button", name="Slå totrinslogin til").click()
    page.get_by_role("link", name="Jeg har gemt dem").click()
    page.wait_for_url("**/cases/")

    page.context.clear_cookies()
    page.reload()
    page.fill("[name=username]", "new")
    page.fill("[name=password]", NEW)
    page.press("[name=password]", "Enter")
    page.fill("[name=code]", CODE)
    page.press("[name=code]", "Enter")
    page.wait_for_url("**/cases/")
