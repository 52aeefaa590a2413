"""Keys and clients for the API's tests."""

import json

from django.test import Client

from api.keys import services
from api.models import ApiKey, Scope
from core.accounts.models import Institution
from core.intake.services import import_file
from tests.api.conformance import check_against_schema
from tests.support import EXAMPLES

ROOT = "/api/v1/"


def make_key(institution="Lender A", **terms):
    """A stored key, with its secret as the attribute `secret`."""
    lender = Institution.objects.get_or_create(name=institution)[0]
    key = ApiKey(institution=lender, **{"scopes": Scope.values, "requests_per_minute": 100_000} | terms)
    key.secret = services.issue(key, actor=None)
    return key


def worked_sheet(**changes):
    return json.loads((EXAMPLES / "worked" / "sheet.json").read_text()) | changes


def authorization(key):
    return {"Authorization": f"Api-Key {key.secret}"}


class ApiClient(Client):
    """Takes paths from the API's root, posts JSON, and holds every answer against the schema."""

    def __init__(self, key):
        super().__init__(enforce_csrf_checks=True, headers=authorization(key))

    def request(self, **request):
        response = super().request(**request)
        check_against_schema(response)
        return response

    def get(self, path, data=None, **options):
        return super().get(path if ROOT in path else ROOT + path, data, **options)

    def post(self, path, data=None, content_type="application/json", **options):
        return super().post(ROOT + path, data, content_type, **options)


def problem(response, status):
    """The body of an error, having checked that it has the one shape."""
    assert (response.status_code, response["Content-Type"]) == (status, "application/problem+json")
    body = response.json()
    assert list(body) == ["type", "title", "status", "code", "detail", "errors"]
    assert body["status"] == status
    return body


def places(response):
    """The (line, field) of each fault of a refused input."""
    return [(fault["line"], fault["field"]) for fault in problem(response, 400)["errors"]]


def load_bonds():
    """Nykredit's seven series with their quotes of 1 September 2009."""
    for kind in ("bonds", "quotes"):
        import_file(kind, EXAMPLES / "nykredit-2009" / f"{kind}.csv")
