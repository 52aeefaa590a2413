"""Version 1 of the API may grow, but not break. After adding to it, refresh the baseline:

python manage.py spectacular --lang en --format openapi-json --file tests/api/schema-v1.json
"""

import copy
import functools
import gzip
import json
import operator
from pathlib import Path

import pytest

from tests.api.compatibility import breaking_changes
from tools.translations import RELEASES

BASELINE = json.loads(Path(__file__).with_name("schema-v1.json").read_text(encoding="utf-8"))
GONE = object()


@pytest.fixture
def served(client):
    return client.get("/api/v1/schema/").json()


def test_the_schema_breaks_no_client_of_the_baseline(served):
    assert breaking_changes(BASELINE, served) == []


@pytest.mark.parametrize("path", sorted(RELEASES.glob("*-schema.json.gz")), ids=lambda path: path.name)
def test_the_schema_breaks_no_client_of_a_release(served, path):
    assert breaking_changes(json.loads(gzip.decompress(path.read_bytes())), served) == []


def test_the_baseline_guards_every_route(served):
    assert {path: list(methods) for path, methods in served["paths"].items()} == {
        path: list(methods) for path, methods in BASELINE["paths"].items()
    }


def changed(place, value):
    document = copy.deepcopy(BASELINE)
    root = "paths" if place.startswith("/") else "components schemas"
    *steps, last = [int(s) if s.isdigit() and len(s) < 3 else s for s in f"{root} {place}".split()]
    parent = functools.reduce(operator.getitem, steps, document)
    if value is GONE:
        del parent[last]
    else:
        parent[last] = value(parent[last]) if callable(value) else value
    return document


def parameter(required):
    return lambda old: [
        *old,
        {"in": "query", "name": "new", "required": required, "schema": {"type": "string"}},
    ]


@pytest.mark.parametrize(
    ("place", "value", "finding"),
    [
        ("/api/v1/price/", GONE, "GET /api/v1/price/: removed"),
        ("/api/v1/price/ get operationId", "read_price", "operationId changed"),
        ("/api/v1/price/ get x-scope", "calculate", "x-scope changed"),
        ("/api/v1/price/ get parameters", parameter(required=True), "query new is required"),
        ("/api/v1/price/ get parameters", lambda old: old[1:], "query date removed"),
        ("/api/v1/editions/{id}/ get responses 200 content text/csv", GONE, "text/csv removed"),
        ("/api/v1/editions/ get responses 200 headers ETag", GONE, "ETag removed"),
        ("Part properties cash_value", GONE, "200.lines[].parts[].cash_value removed"),
        ("Result properties cash_value type", "number", "cash_value: type changed"),
        ("Result properties cash_value nullable", True, "cash_value: null"),
        ("Result required", lambda old: old[1:], "may be absent"),
        ("Part properties part enum", lambda old: [*old, "half"], "part: enum"),
        ("Line properties kind enum", lambda old: old[1:], "body.lines[].kind: enum"),
        ("Line properties coupon", GONE, "coupon removed"),
        ("Sheet required", lambda old: [*old, "reference"], "reference is required"),
        ("Sheet properties lines maxItems", 10, "maxItems"),
    ],
)
def test_a_breaking_change_is_found(place, value, finding):
    assert finding in "\n".join(breaking_changes(BASELINE, changed(place, value)))


@pytest.mark.parametrize(
    ("place", "value"),
    [
        ("/api/v1/price/ get parameters", parameter(required=False)),
        ("/api/v1/price/ get summary", "Other words"),
        ("Result properties new", {"type": "string"}),
        ("Result properties room nullable", False),
        ("Line properties new", {"type": "string"}),
        ("Line properties kind enum", lambda old: [*old, "new_kind"]),
        ("Sheet required", lambda old: old[1:]),
        ("Sheet properties lines maxItems", 1000),
    ],
)
def test_an_addition_is_let_through(place, value):
    assert breaking_changes(BASELINE, changed(place, value)) == []
