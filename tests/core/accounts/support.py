"""Browsers without a screen, and the steps of logging in."""

import httpx
from django.test import Client

from core.audit.log import history
from tests.deployment import PLAIN_HTTP
from tests.support import PASSWORD

NEW = "a quite different phrase"


def new_browser():
    return Client(headers={"Accept-Language": "en"})


def logged_in(name, password=PASSWORD):
    browser = new_browser()
    browser.last = browser.post("/accounts/login/", {"username": name, "password": password})
    return browser


def is_in(browser):
    return browser.get("/jobs/").status_code == 200


def actions(subject):
    return [entry.action for entry in history(subject).reverse()]


def change(client, old, new, address="/accounts/password/"):
    return client.post(address, {"old_password": old, "new_password1": new, "new_password2": new})


def visit_provider(browser, provider, onward="/jobs/"):
    """Goes to the provider and logs in there. Returns the address that it sends the browser back to."""
    sent_to = browser.get(f"/accounts/sign-on/{provider.institution_id}/", {"next": onward})["Location"]
    if sent_to.startswith("/"):
        return sent_to
    return httpx.post(sent_to, **PLAIN_HTTP).headers["Location"]


def signed_on(provider, **options):
    """A browser that has been all the way round. `last` is the page where it ended."""
    browser = new_browser()
    browser.last = browser.get(visit_provider(browser, provider, **options), follow=True)
    return browser
