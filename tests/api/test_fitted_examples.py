"""Every example that the docs page sends is answered, whatever edition the installation has."""

import pytest

from core.intake.services import import_file
from tables import publishing
from tables.models import Edition
from tests.support import EXAMPLES
from tests.tables.support import publish_edition


def statuses(api):
    """Send each route's examples as the page would, and give the statuses by route."""
    found = {}
    for path, methods in api.get("schema/", {"examples": "fitted"}).json()["paths"].items():
        route = path.removeprefix("/api/v1/")
        if "get" in methods:
            given = {
                one["name"]: one.get("example") or next(iter(one["examples"].values()))["value"]
                for one in methods["get"]["parameters"]
                if one["in"] != "header" and {"example", "examples"} & one.keys()
            }
            if given:
                query = {name: value for name, value in given.items() if f"{{{name}}}" not in route}
                found[route] = {api.get(route.format(**given), query).status_code}
        body = methods.get("post", {}).get("requestBody", {}).get("content", {}).get("application/json", {})
        if "examples" in body and "{" not in route:
            answers = [api.post(route, example["value"]) for example in body["examples"].values()]
            assert not any(b'"errors"' in answer.content for answer in answers), route
            found[route] = {answer.status_code for answer in answers}
    return found


def only_table(tmp_path, row):
    path = tmp_path / "tables.csv"
    path.write_text(f"valid_from,table,currency,coupon,term,price\n2024-03-07,{row}\n")
    import_file("tables", path)
    publishing.publish_as_operator(Edition.objects.get())


@pytest.mark.parametrize(
    "edition", ["2009-10", "2005-03", "2024-03", "2099-03", "C,DKK,3,,91", "A,EUR,2,30,88"]
)
def test_the_examples_are_answered(api, tmp_path, edition):
    only_table(tmp_path, edition) if "," in edition else publish_edition(edition)
    found = statuses(api)
    for route in ("price/", "calculate/", "calculate/each/", "editions/{id}/", "editions/in-force/"):
        assert found[route] == {200}, route
    assert found["valuations/"] == {201}


def test_the_series_is_one_that_is_registered(api, edition):
    import_file("bonds", EXAMPLES / "floaters" / "bonds.csv")
    found = statuses(api)
    assert found["bonds/{isin}/"] == found["bonds/{isin}/quotes/"] == {200}


def test_without_an_edition_the_examples_are_the_worked_ones(api):
    assert api.get("schema/", {"examples": "fitted"}).json() == api.get("schema/").json()
