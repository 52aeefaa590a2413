import pytest

from api.routes.loans import ADJUSTABLE_RATE, CASH_LOAN, REDEMPTION
from tests.api.support import problem


def valued(api, line):
    sheet = {"date": "2009-10-12", "property_type": "dwelling", "lines": [line]}
    return api.post("calculate/", sheet).json()["lines"][0]["parts"][0]


def test_a_cash_loan_and_its_line(api, edition):
    found = api.post("loans/cash-loan/", CASH_LOAN).json()
    assert (found["bond_debt"], found["payment"], len(found["payments"])) == ("1052632", "16983", 120)
    assert float(found["cash_rate"]) == pytest.approx(5.457, abs=0.0005)
    part = valued(api, found["line"])
    assert (part["table"], part["amount"]) == ("A", "1052632")


def test_a_basket_gives_table_sik_its_line(api, edition):
    found = api.post("loans/adjustable-rate/", ADJUSTABLE_RATE).json()
    assert [bond["nominal"] for bond in found["bonds"]] == ["10810", "11242", "944343"]
    part = valued(api, found["line"])
    assert (part["table"], part["amount"]) == ("SIK", "966395")


def test_a_redemption_with_two_months_to_the_term(api, edition):
    found = api.post("loans/redemption/", REDEMPTION, headers={"Accept-Language": "da"}).json()
    assert (found["way"], found["notice"]["interest_difference"]) == ("notice", "9500")
    assert found["over_bond_debt"] == "22525"
    assert "allersidste dag" in found["warnings"][0]
    assert valued(api, found["line"])["cash_value"] == "1022525"
    assert api.post("loans/redemption/", REDEMPTION | {"callable": False}).json()["notice"] is None


@pytest.mark.parametrize(
    ("route", "body", "place"),
    [
        ("cash-loan", CASH_LOAN | {"principal": "200.000"}, (None, "principal")),
        ("cash-loan", CASH_LOAN | {"bonds": []}, (None, "bonds")),
        ("adjustable-rate", ADJUSTABLE_RATE | {"bonds": [{}, {"kurs": "1"}]}, (2, "kurs")),
        ("adjustable-rate", ADJUSTABLE_RATE | {"bonds": [{}] * 12}, (None, "bonds")),
        ("redemption", [], (None, None)),
    ],
)
def test_a_fault_names_its_place(api, route, body, place):
    [fault] = problem(api.post(f"loans/{route}/", body), 400)["errors"]
    assert (fault["row"], fault["field"]) == place
