import pytest
from django.db import OperationalError

from api.routes import description
from tests.api.support import problem


@pytest.mark.parametrize(
    ("asked", "language"),
    [
        ("", "en"),
        ("de", "en"),
        ("*", "en"),
        ("da", "da"),
        ("da-DK,en;q=0.8", "da"),
        ("en,da;q=0.9", "en"),
        ("da;q=0", "en"),
    ],
)
def test_messages_are_english_unless_danish_is_asked_for(api, asked, language):
    api.cookies["django_language"] = "da"
    response = api.get("key/?x=1", headers={"Accept-Language": asked})
    expected = {"en": "x: There is no such parameter.", "da": "x: Parameteren findes ikke."}
    assert (problem(response, 400)["detail"], response["Content-Language"]) == (expected[language], language)


@pytest.mark.parametrize("path", ["nothing/", "nothing", "editions/x/", "editions/" + "9" * 30 + "/"])
def test_an_unknown_address_has_the_same_shape_of_error(api, path):
    assert problem(api.get(path), 404)["detail"] == "There is nothing at this address."


def test_a_forgotten_slash_is_redirected_with_its_method_and_query(api):
    response = api.post("calculate?x=1", {})
    assert (response.status_code, response["Location"]) == (308, "/api/v1/calculate/?x=1")


@pytest.mark.parametrize("method", ["PUT", "DELETE", "OPTIONS"])
def test_another_method_is_told_which_are_allowed(api, method):
    response = api.generic(method, "/api/v1/editions/")
    assert (problem(response, 405)["code"], response["Allow"]) == ("method_not_allowed", "GET, HEAD")


def test_a_browsers_accept_header_still_gets_json(api):
    assert api.get("key/", headers={"Accept": "text/html"})["Content-Type"] == "application/json"


@pytest.mark.parametrize(("fault", "status"), [(ZeroDivisionError, 500), (OperationalError, 503)])
def test_our_own_failure_has_the_same_shape_and_tells_nothing(client, key, monkeypatch, fault, status):
    def fail(*_):
        raise fault("inner detail")

    monkeypatch.setattr(description, "KeySerializer", fail)
    client.raise_request_exception = False
    response = client.get("/api/v1/key/", headers={"Authorization": f"Api-Key {key.secret}"})
    assert "try again" in problem(response, status)["detail"].lower()
    assert "inner detail" not in response.text
