"""The log must not let its reader into anyone's account."""

import logging

import pytest
from django.contrib.auth.tokens import default_token_generator
from django.contrib.sessions.backends.db import SessionStore
from django.db import OperationalError
from django.test import Client
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode
from gunicorn.config import Config

from core.accounts.views import ChooseNewPassword
from core.logs import Formatter
from core.serving import server


@pytest.fixture
def token(owner):
    return default_token_generator.make_token(owner)


@pytest.fixture
def link(owner, token, caplog):
    caplog.handler.setFormatter(Formatter())
    caplog.set_level(logging.INFO)
    return reverse("password_reset_confirm", args=[urlsafe_base64_encode(str(owner.pk).encode()), token])


@pytest.mark.parametrize(
    ("place", "error", "status"),
    [((ChooseNewPassword, "get_user"), ValueError, 500), ((SessionStore, "save"), OperationalError, 503)],
)
def test_a_reset_link_that_meets_an_error_is_logged_by_its_route(
    link, token, caplog, monkeypatch, place, error, status
):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(*place, fail)
    assert Client(raise_request_exception=False).get(link).status_code == status
    [line] = [line for line in caplog.text.splitlines() if "django.request" in line]
    assert line.endswith(": /accounts/password/reset/<uidb64>/<token>/")
    assert token not in caplog.text


def test_a_reset_link_in_a_refused_form_is_not_logged(link, token, caplog):
    assert Client(enforce_csrf_checks=True).post(link).status_code == 403
    assert "django.security.csrf" in caplog.text
    assert token not in caplog.text


def test_the_web_servers_own_lines_hold_no_reset_link_and_no_input(link, token, capsys, monkeypatch):
    for name in ("handlers", "propagate", "level"):  # Gunicorn changes these for the whole process.
        monkeypatch.setattr(logging.getLogger("gunicorn.error"), name, {"handlers": []}.get(name, 0))
    log = server.Logger(Config())
    try:
        float(token)
    except ValueError:
        log.exception("Error handling request %s %s", "GET", link)
    logged = capsys.readouterr().err
    assert ("Error handling request" in logged, "ValueError" in logged, token in logged) == (
        True,
        True,
        False,
    )
