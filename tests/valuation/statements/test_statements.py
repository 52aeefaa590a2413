import datetime

import pytest
from lxml import etree

from core.errors import InputError
from core.intake.sources import Source
from tests.api.support import ApiClient, load_bonds, make_key, problem
from tests.tables.support import publish_edition
from tests.valuation.statements.support import DEBTOR, F5, loan, statement
from valuation.statements.reading import read_statement

pytestmark = pytest.mark.django_db


def read(*loans, on=None, unit=None, **header):
    found = read_statement(Source("statement", statement(*loans, **header)), on, unit)
    return found.lines(), " ".join(map(str, found.notices))


def test_the_made_up_statements_are_valid_by_the_schema(real_files):
    schema = etree.XMLSchema(etree.parse(real_files / "SRestgaeld63.xsd"))
    schema.assertValid(etree.fromstring(statement(loan(LATER={}, KURSOP={"Officiel_kurs": 99}), loan(**F5))))


def test_a_cash_loan_and_an_f5():
    (first, second), _ = read(loan(), loan(**F5))
    amounts = {"kind": "mortgage_loan", "debt": "512217", "bond_debt": "607449"}
    assert first == amounts | {
        **{"product": "cash_loan", "label": "Nykredit", "coupon": "6", "remaining_months": 330},
        **{"amortisation": "annuity", "callable": True, "lenders_table": "A", "lenders_price": "83.15"},
    }
    assert second == amounts | {
        **{"product": "f5", "label": "Realkredit Danmark", "coupon": "2.37", "remaining_months": 40},
        **{"callable": False, "lenders_table": "SIK", "lenders_price": "97.1"},
    }


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"LAANOP": {"Laanetype": "VOU"}}, {"product": "floating_rate_loan", "coupon": None}),
        (
            {
                "LAANOP": {"Laanetype": "VOM"},
                "LAANBE": {"Renteloft": "5", "Renteprocent": "5"},
                "KURSOP": {"Officiel_kurs": "98.5"},
            },
            {"product": "capped_loan", "cap_reached": True, "day_price": "98.5"},
        ),
        ({"LAANBE": {"Amortisationskode": "G"}}, {"product": "land_improvement_loan", "coupon": "7.9"}),
        ({"LAANBE": {"Amortisationskode": "IS"}}, {"kind": "index_loan"}),
        ({"LAANBE": {"Laanebestanddelstype": "AM"}}, {"amortisation": "mixed"}),
        (
            {"LAANOP": {"Kreditorbetegnelse": "EJP", "Laanetype": "P"}},
            {"kind": "owners_mortgage", "coupon": None},
        ),
        ({"LAANOP": {"Laanetype": "RF"}}, {"kind": None, "debt": "512217"}),
        ({"TERMIN": {"Valutakode1": "EUR", "Valutakode2": "978"}}, {"currency": "EUR"}),
        (
            {"TERMIN": {"Obligationsrestgaeld": None}, "FONKOD": {"Obligationsrestgaeld": "600000"}},
            {"bond_debt": "600000"},
        ),
        (
            {"LAANOP": {"Laanetype": "VOM"}, "FONKOD": {"Dato_for_renteloftsudloeb": "20080101"}},
            {"product": "floating_rate_loan"},
        ),
        # The cash loan's own rate must not stand in for the bonds' coupon.
        ({"FONKOD": {"Nominel_rente_procent": None}}, {"coupon": None}),
        (
            F5
            | {
                "TERMIN": {"Vejede_loebetid": "0", "Vejede_rentepocent": "0"},
                "LAANBE": {"Naeste_rentefix_pr_dato": "20130101"},
            },
            {"remaining_months": None, "months_to_reset": 39, "coupon": "6"},
        ),
    ],
)
def test_the_codes_choose_the_kind_of_line(changes, expected):
    [found], _ = read(loan(**changes))
    assert {name: found.get(name) for name in expected} == expected


@pytest.mark.parametrize(
    ("count", "months", "unit"), [(110, 330, "terms"), (330, 330, "months"), (27, 324, "years")]
)
def test_the_unit_of_the_term_is_found_from_the_payments(count, months, unit):
    [found], told = read(loan(TERMIN={"Restloebetid": count}), unit="years")
    assert found["remaining_months"] == months
    assert f"counted in {unit}, as that fits the payments" in told


@pytest.mark.parametrize("term", [{"Afdrag": "0"}, {"Restloebetid": 60}])
def test_where_the_payments_do_not_show_the_unit_it_is_asked_for(term):
    [found], told = read(loan(TERMIN=term))
    assert ("remaining_months" in found, "Choose the unit" in told) == (False, True)
    [found], _ = read(loan(TERMIN=term), unit="terms")
    assert found["remaining_months"] == 3 * term.get("Restloebetid", 110)


def test_the_debt_is_the_latest_on_the_sheets_date():
    two_terms = loan(
        LATER={"Restgaeldsdato": "20091231", "Pantebrevsrestgaeld": "510885", "Restloebetid": 109}
    )
    assert read(two_terms)[0][0]["debt"] == "512217"
    [found], told = read(two_terms, on=datetime.date(2010, 12, 31))
    assert (found["debt"], found["remaining_months"]) == ("510885", 315)
    assert "nearest debt is that of 31 December 2009" in told


def test_an_isin_is_kept_if_the_register_has_it():
    load_bonds()
    assert read(loan())[0][0]["isin"] == "DK0009769895"


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (statement(loan(), **{"Meddelelsens-status": "8"}), "rejected"),
        (
            statement(loan(TERMIN={"Pantebrevsrestgaeld": "512.217,00"})),
            "TERMIN Pantebrevsrestgaeld: “512.217,00”",
        ),
        (statement(loan(TERMIN={"Restgaeldsdato": None})), "“Restgaeldsdato” is missing"),
        (statement(loan(TERMIN={"Valutakode2": "EUR"})), "same currency"),
        (statement(loan(LAANOP={"Debitor_terminsantal": 0})), "0 terms a year"),
        (statement(loan())[:-20], "cut off"),
        (statement(*[loan()] * 201), "at most 200"),
        (b"a;b\n1;2", "not e-nettet's statement"),
    ],
    ids=range(8),
)
def test_a_faulty_statement_is_refused_with_its_cause(data, said):
    with pytest.raises(InputError, match=said):
        read_statement(Source("statement", data))


def test_over_rest_the_lenders_price_is_held_against_ours_and_no_name_comes_back():
    publish_edition()
    api, data = ApiClient(make_key()), statement(loan(), loan(**F5), **{"Meddelelsens-status": "3"})
    response = api.post("statements/?property_type=dwelling", data, "application/xml")
    answer = response.json()
    assert DEBTOR not in response.text
    assert "Andetsted" not in response.text
    assert (answer["address"], answer["errors"]) == ("Prøvevej 1, 9991 Prøveby", [])
    assert "institutions is missing" in answer["notices"][0]
    first, _ = answer["result"]["lines"]
    assert first["cash_value"] == "505094"
    assert "The lender's statement agrees: table A, price 83.15." in first["explanation"]
    [warning] = answer["result"]["warnings"]
    assert warning.startswith(
        "Line 2: The lender's statement has table SIK, price 97.10, where we have table SIK"
    )
    assert api.post("calculate/", answer["sheet"]).json() == answer["result"]

    incomplete = api.post("statements/", data, "application/xml").json()
    assert (incomplete["result"], [fault["field"] for fault in incomplete["errors"]]) == (
        None,
        ["property_type"],
    )
    assert (
        problem(api.post("statements/", b"<a/>", "application/xml"), 400)["errors"][0]["code"]
        == "unknown_format"
    )
