"""The conversation with the provider."""

import json
import time

import pytest
from django.core.exceptions import ValidationError
from joserfc import jwt
from joserfc.jwk import OctKey
from playwright.sync_api import expect

from core.accounts.models import Provider, User
from core.accounts.signon.addresses import check_issuer, is_safe
from core.audit.models import Entry
from tests.browsing import serious_axe_findings
from tests.core.accounts.provider import CLIENT_ID, CLIENT_SECRET, signed, unpadded
from tests.core.accounts.support import is_in, new_browser, signed_on, visit_provider

DISCOVERY = "/.well-known/openid-configuration"


def assert_refused(provider, cause):
    browser = signed_on(provider)
    assert cause in browser.last.text
    assert (is_in(browser), User.objects.exists()) == (False, False)


def test_signing_on_in_a_browser_from_the_admins_door(open_page, provider, idp):
    idp.person["groups"] = ["Publishers"]
    page = open_page(None, "/admin/audit/entry/")
    assert serious_axe_findings(page) == []
    page.get_by_role("link", name="Log ind via Lender A").click()
    page.wait_for_url(f"{idp.url}/authorization?**")
    page.get_by_role("button", name="Continue").click()
    page.wait_for_url("**/admin/audit/entry/")

    page.locator("summary", has_text="anna").click()
    expect(page.get_by_role("link", name="Skift adgangskode")).to_have_count(0)
    page.get_by_role("button", name="Log ud").click()
    idp.person["groups"] = []
    page.get_by_role("link", name="Log ind via Lender A").click()
    page.get_by_role("button", name="Continue").click()
    expect(page.locator(".notice.error")).to_contain_text("Du er ikke i nogen gruppe")


@pytest.mark.parametrize(
    ("claims", "cause"),
    [
        ({"iss": "https://other.example"}, "invalid_claim iss"),
        ({"aud": "another-client"}, "invalid_claim aud"),
        ({"aud": "another-client", "azp": CLIENT_ID}, "invalid_claim aud"),
        ({"exp": int(time.time()) - 600}, "expired_token"),
        ({"exp": None}, "missing_claim exp"),
        ({"nonce": "another"}, "invalid_claim nonce"),
        ({"nonce": None}, "missing_claim nonce"),
        ({"sub": ""}, "sub)"),
        ({"sub": "nul\0"}, "sub)"),
    ],
)
def test_a_token_with_a_wrong_claim_is_refused(provider, idp, claims, cause):
    idp.person |= claims
    assert_refused(provider, cause)


def unsigned(claims):
    return ".".join(unpadded(json.dumps(part).encode()) for part in ({"alg": "none"}, claims)) + "."


@pytest.mark.parametrize(
    ("sign", "cause"),
    [
        (lambda claims: signed(claims, "a stranger's"), "bad_signature"),
        (unsigned, "not valid"),
        (lambda claims: jwt.encode({"alg": "HS256"}, claims, OctKey.import_key(CLIENT_SECRET)), "not valid"),
        (lambda claims: "nonsense", "not valid"),
        (lambda claims: None, "sent no ID token"),
    ],
)
def test_a_token_must_be_signed_with_the_providers_key(provider, idp, sign, cause):
    idp.sign = sign
    idp.described["id_token_signing_alg_values_supported"] = ["none", "HS256", "RS256"]
    assert_refused(provider, cause)


@pytest.mark.parametrize(
    ("path", "answer", "cause"),
    [
        (DISCOVERY, (503,), "HTTP 503"),
        (DISCOVERY, (200, "<html>"), "no answer that can be used"),
        (DISCOVERY, (200, "[]"), "no answer that can be used"),
        (DISCOVERY, (200, '{"issuer": "<b>other"}'), "issuer address as &lt;b&gt;other"),
        ("/keys", (404,), "HTTP 404"),
        ("/keys", (200, '{"keys": []}'), "provider"),
    ],
)
def test_a_broken_provider_gives_a_message(provider, idp, path, answer, cause):
    idp.broken[path] = answer
    assert_refused(provider, cause)


def test_a_wrong_secret_is_named(provider):
    Provider.objects.update(client_secret="old")
    assert_refused(provider, "invalid_client")


def test_a_provider_may_want_the_secret_in_the_form(provider, idp):
    idp.described["token_endpoint_auth_methods_supported"] = ["client_secret_post"]
    assert is_in(signed_on(provider))


def test_a_description_that_names_an_unsafe_address_is_not_used(provider, idp):
    idp.described["token_endpoint"] = idp.url.replace("http", "ftp")
    assert_refused(provider, "not HTTPS")


def test_the_way_back_works_once_in_its_own_browser_and_at_its_own_institution(provider, make_provider):
    browser, other = new_browser(), make_provider("Lender B")
    back = visit_provider(browser, provider)
    crossed = back.replace(f"/sign-on/{provider.institution_id}/", f"/sign-on/{other.institution_id}/")
    for client, address in [(new_browser(), back), (browser, crossed)]:
        assert "not begun in this browser" in client.get(address, follow=True).text
        assert not is_in(client)
    before = browser.session.session_key
    browser.get(back)
    assert is_in(browser)
    assert browser.session.session_key != before
    assert browser.session.get_expiry_age() == pytest.approx(10 * 3600, abs=60)
    assert "not begun in this browser" in browser.get(back, follow=True).text


@pytest.mark.parametrize(("error", "shown"), [("access_denied", "access_denied"), ("Ring 12345678", "error")])
def test_a_refusal_shows_its_code_but_no_words_from_the_address(provider, error, shown):
    address = f"/accounts/sign-on/{provider.institution_id}/return/"
    page = new_browser().get(address, {"error": error, "error_description": "Ring 12345678"}, follow=True)
    assert f"refused the sign-on ({shown})" in page.text
    assert "12345678" not in page.text


def test_sign_on_leads_on_to_this_site_alone(provider):
    browser = new_browser()
    assert browser.get(visit_provider(browser, provider, "//other.example/")).url == "/"


@pytest.mark.parametrize(
    "issuer",
    [
        "http://login.example",
        "login.example",
        "https://u:p@login.example",
        "https://[",
        f"https://a{DISCOVERY}",
    ],
)
def test_an_issuer_is_a_plain_https_address(issuer):
    check_issuer("https://login.example/realms/staff")
    with pytest.raises(ValidationError):
        check_issuer(issuer)


def test_only_a_provider_on_this_machine_may_name_plain_http_on_it():
    issuers = ("http://localhost:1", "https://login.example")
    assert [is_safe("http://127.0.0.1:1/token", issuer) for issuer in issuers] == [True, False]


def test_a_superuser_sets_it_up_and_never_sees_the_secret_again(
    admin, superuser, idp, django_capture_on_commit_callbacks
):
    form = {
        "institution": superuser.institution_id,
        "is_active": "on",
        "issuer": idp.url,
        "client_id": CLIENT_ID,
    }
    form |= {"client_secret": CLIENT_SECRET, "scopes": "groups", "groups_claim": "groups"}
    assert "at least one role" in admin.post("/admin/accounts/provider/add/", form).text
    form |= {"officer_groups": "Valuers"}
    with django_capture_on_commit_callbacks(execute=True):
        admin.post("/admin/accounts/provider/add/", form)
    provider = Provider.objects.get()
    address, form = f"/admin/accounts/provider/{provider.pk}/change/", form | {"client_secret": ""}
    browser = signed_on(provider)

    admin.post(address, form | {"scopes": "groups email"})
    assert (is_in(browser), is_in(signed_on(provider))) == (True, True)
    assert CLIENT_SECRET not in admin.get(address).text + str(list(Entry.objects.values()))
    assert "Give the secret again" in admin.post(address, form | {"issuer": f"{idp.url}/x"}).text

    admin.post(address, form | {"is_active": ""})
    assert not is_in(browser)
    assert "Log in through" not in new_browser().get("/accounts/login/").text


def test_saving_tries_the_provider(transactional_db, admin, provider, idp):
    idp.broken[DISCOVERY] = (404,)
    form = Provider.objects.values().get()
    page = admin.post(f"/admin/accounts/provider/{provider.pk}/change/", form, follow=True)
    assert "Sign-on does not work yet. The provider gave no answer that can be used (HTTP 404)" in page.text


def test_the_return_address_that_is_shown_is_the_one_that_is_used(admin, outsider, make_provider):
    provider = make_provider("Lender B")
    used = visit_provider(new_browser(), provider).partition("?")[0]
    for page in (f"institution/{outsider.institution_id}", f"provider/{provider.pk}"):
        assert f"<code>{used}</code>" in admin.get(f"/admin/accounts/{page}/change/").text
