import json

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from playwright.sync_api import expect

from tests.api.support import ApiClient, make_key, places, problem, worked_sheet
from tests.support import EXAMPLES, run_command

pytestmark = pytest.mark.usefixtures("edition")


def test_the_worked_example_has_the_figures_of_the_rules(api):
    result = api.post("calculate/", worked_sheet()).json()
    assert (result["cash_value"], result["nominal_price"]) == ("856289", "872217")
    assert [(p["part"], p["amount"], p["price"], p["cash_value"]) for p in result["lines"][2]["parts"]] == [
        ("safe", "89937", "100.00", "89937"),
        ("unsafe", "110063", "92.00", "101258"),
    ]


def test_only_the_keys_counter_is_written(api):
    with CaptureQueriesContext(connection) as queries:
        api.post("calculate/", worked_sheet())
    statements = [query["sql"].split()[:2] for query in queries]
    assert [words for words in statements if words[0] != "SELECT"] == [["UPDATE", "api_apikey"]]


def test_a_cash_price_needs_no_edition(api):
    sheet = {"date": "2001-01-01", "property_type": "farm", "cash_price": "750000"}
    result = api.post("calculate/", sheet).json()
    assert (result["cash_value"], result["edition"]) == ("750000", None)


def test_json_numbers_are_read_exactly(api):
    body = '{"date": "2009-10-12", "property_type": "farm", "cash_price": 999999999999.99}'
    assert api.post("calculate/", body).json()["nominal_price"] == "999999999999.99"


def test_every_fault_is_placed_at_its_line_and_field(api):
    sheet = worked_sheet(property_type="castle")
    sheet["lines"][1]["dept"] = "1"
    sheet["lines"][2]["debt"] = "200.000"
    assert places(api.post("calculate/", sheet)) == [(None, "property_type"), (2, "dept"), (3, "debt")]


def test_a_list_gives_a_list_or_the_faults_of_each_sheet(api):
    results = api.post("calculate/", [worked_sheet(reference="a"), worked_sheet(reference="b")]).json()
    assert [(r["reference"], r["cash_value"]) for r in results] == [("a", "856289"), ("b", "856289")]

    refused = api.post("calculate/", [worked_sheet(), worked_sheet(date="2001-01-01"), 7])
    assert [(f["row"], f["code"]) for f in problem(refused, 400)["errors"]] == [
        (2, "no_edition"),
        (3, "invalid_shape"),
    ]
    assert "at most 100" in problem(api.post("calculate/", [{}] * 101), 400)["detail"]


@pytest.mark.parametrize("body", [b"{", b"null", b"\xff\xfe\x00", b'{"date": 1, "date": 2}', b"[" * 100_000])
def test_a_body_that_is_no_sheet_is_refused(api, body):
    assert problem(api.post("calculate/", body), 400)["errors"]


def test_a_form_and_an_oversized_body_are_refused(api):
    problem(api.post("calculate/", "a=b", "application/x-www-form-urlencoded"), 415)
    problem(api.post("calculate/", b" " * 3_000_000), 413)


def test_the_page_the_command_and_the_api_agree(open_page, owner, settings):
    by_api = ApiClient(make_key()).post("calculate/", worked_sheet()).json()
    by_command = json.loads(run_command("value", EXAMPLES / "worked" / "sheet.json", "--format", "json")[0])
    assert by_api == by_command

    settings.DEMO = True  # The page then opens with the example typed in.
    page = open_page(owner, "/", language="en")
    main = page.locator("main")
    expect(main).to_contain_text("856,289")
    for line in by_api["lines"]:
        expect(main).to_contain_text(f"{int(line['cash_value']):,}")
        for sentence in line["explanation"]:
            expect(main).to_contain_text(sentence)
