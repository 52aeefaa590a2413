import ast
import re

import pytest

from tests.api.support import problem, worked_sheet
from tests.support import ROOT
from valuation.engine.placing import FILE_READING

pytestmark = pytest.mark.usefixtures("edition")


def placed(answer):
    return [(one["code"], one["line"], one["field"]) for one in answer["warning_details"]]


@pytest.mark.parametrize(("language", "start"), [("en", "Line 1: "), ("da", "Linje 1: ")])
def test_a_warning_has_the_same_code_and_place_in_both_languages(api, language, start):
    sheet = worked_sheet(date="2010-10-12", agreed_price="900000")
    sheet["lines"][0]["coupon"] = "6.25"
    result = api.post("calculate/", sheet, headers={"Accept-Language": language}).json()
    assert placed(result) == [
        ("edition_out_of_date", None, "date"),
        ("agreed_price_differs", None, "agreed_price"),
        ("coupon_interpolated", 1, "coupon"),
    ]
    first, second, third = (one["detail"] for one in result["warning_details"])
    assert result["warnings"] == [first, second, start + third]


def test_a_price_and_a_saved_case_have_them_too(api):
    price = api.get("price/", {"date": "2010-10-12", "table": "A", "coupon": "6.25", "months": 120}).json()
    assert placed(price) == [("coupon_interpolated", None, "coupon"), ("edition_out_of_date", None, "date")]
    url = api.post("valuations/", worked_sheet(agreed_price="1")).json()["url"]
    assert placed(api.get(url).json()["result"]) == [("agreed_price_differs", None, "agreed_price")]


def test_a_loan_calculation_has_them_too(api):
    asked = {
        "date": "2009-11-01",
        "bond_debt": "1000000",
        "price": "1.03",
        "callable": True,
        "coupon": "0.06",
    }
    found = api.post("loans/redemption/", asked | {"deposit_rate": "0.3"}).json()
    assert placed(found) == [
        ("unusual_price", None, "price"),
        ("unusual_rate", None, "coupon"),
        ("last_day_for_notice", None, None),
    ]


def test_the_manual_lists_every_code_and_no_other():
    """A code that is renamed or dropped must be changed in the manual too, where it is seen as a break."""
    files = [
        file for app in ("valuation", "tables", "portfolios/loans") for file in (ROOT / app).rglob("*.py")
    ]
    calls = (node for file in files for node in ast.walk(ast.parse(file.read_bytes())))
    codes = {
        keyword.value.value
        for call in calls
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") == "msg"
        for keyword in call.keywords
        if keyword.arg == "code" and isinstance(keyword.value, ast.Constant)
    }
    manual = (ROOT / "docs" / "warnings.md").read_text(encoding="utf-8")
    assert re.findall(r"^\| `(\w+)`", manual, re.MULTILINE) == sorted(codes | {FILE_READING})


def test_each_sheet_of_a_list_can_have_its_own_result_or_errors(api):
    faulty = worked_sheet(reference="b")
    faulty["lines"][2]["debt"] = "200.000"
    sheets = [worked_sheet(reference="a"), faulty, 7, {"reference": ["x"]}, worked_sheet(reference="e")]
    answers = api.post("calculate/each/", sheets).json()
    assert [one["cash_value"] for one in answers] == ["856289", None, None, None, "856289"]
    assert answers[0] == api.post("calculate/", sheets[0]).json()
    assert answers[1]["reference"] == "b"
    assert [(f["row"], f["line"], f["field"]) for f in answers[1]["errors"]] == [(2, 3, "debt")]
    assert [(f["row"], f["code"]) for f in answers[2]["errors"]] == [(3, "invalid_shape")]


@pytest.mark.parametrize(
    ("body", "code"), [(worked_sheet(), "invalid_shape"), ([{}] * 101, "too_many_sheets")]
)
def test_only_a_short_list_can_be_valued_sheet_by_sheet(api, body, code):
    assert [fault["code"] for fault in problem(api.post("calculate/each/", body), 400)["errors"]] == [code]
