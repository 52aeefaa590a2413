"""The trade's words for loans and properties. The made-up tables are described in `support`."""

import re
from decimal import Decimal

import pytest
from django.utils import translation

from core.errors import InputError
from tests.valuation.engine.support import TABLES, explanation, line, mortgage, parts, refusal, sheet, value
from valuation import editor
from valuation.engine.fields import LINE_FIELDS, SHEET_FIELDS
from valuation.engine.loan_names import NAMES, read_loan_name
from valuation.engine.output import sheet_to_json
from valuation.engine.products import PRODUCTS
from valuation.engine.property_types import PROPERTIES
from valuation.engine.reading import read_sheet, read_typed_sheet
from valuation.engine.rules import LINE_KINDS
from valuation.engine.values import typed_reader
from valuation.help_texts import HELP

LOAN = "mortgage_loan"


@pytest.mark.parametrize(
    ("text", "kind", "product", "terms"),
    [
        ("F5", LOAN, "f5", {}),
        ("f 10-lån", LOAN, "f10", {}),
        ("F1, 0 %", LOAN, "f1", {"coupon": 0}),
        ("FlexLån® F3", LOAN, "f3", {"rate_type": "adjustable"}),
        ("Totalkredit BoligXlån F5 uden afdrag", LOAN, "f5", {}),
        ("Kontantlån (F1) EUR", LOAN, "f1", {"currency": "EUR"}),
        ("Realkredit Danmark A/S FlexLife® F5K med op til 10 års afdragsfrihed", LOAN, "f5", {}),
        ("Obligationslån uden renteloft", LOAN, "bond_loan", {"rate_type": "variable"}),
        ("Flexlån", LOAN, "adjustable_rate_loan", {}),
        ("FKORT", LOAN, "f_kort", {}),
        ("Nordea Kort Rente", LOAN, "floating_rate_loan", {}),
        ("BoligXlån med renteloft", LOAN, "boligx", {"rate_type": "capped"}),
        ("Obligationslaan", LOAN, "bond_loan", {}),
        ("Obligationsla\u030an", LOAN, "bond_loan", {}),
        ("1. prioritet Nykredit 30-årigt obl.lån 1½ %", LOAN, "bond_loan", {"coupon": Decimal("1.5")}),
        (
            "Fastforrentet kontantlån, inkonverterbart",
            LOAN,
            "cash_loan",
            {"rate_type": "fixed", "callable": False},
        ),
        ("1 % 2050", LOAN, "fixed_rate_loan", {"coupon": 1}),
        ("Nyt F5", "new_cash_loan", None, {}),
        ("Nyt F-kort", "new_bond_loan", None, {}),
        ("Ny obligationslån 4 % 2056", "new_bond_loan", None, {"coupon": 4}),
        ("Nyt sælgerpantebrev", "private_mortgage", "sellers_mortgage", {}),
        ("Pantebrev, variabel rente", "private_mortgage", None, {"rate_type": "variable"}),
        ("3. Privat pantebrev, 8 %, usikkert", "private_mortgage", None, {"coupon": 8}),
        ("Ejerpantebrev til ejerforeningen", "association_charge", None, {}),
        ("Prioritetslån", "bank_loan", None, {}),
    ],
)
def test_a_name_is_read_as_documents_give_it(text, kind, product, terms):
    assert read_loan_name(text)[:3] == (kind, product, terms)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("F5 F3", "more than one"),
        ("F5 / F-kort", "more than one"),
        ("Kontantlån obligationslån", "more than one"),
        ("Banklån F5", "more than one"),
        ("Nyt realkreditlån", "which loan is new"),
        ("Ejerskiftelån", "which loan is new"),
        ("F11", "not known"),
        ("F1 0", "not known"),
        ("Obligationslån indfries", "not known"),
        ("Udbetaling + banklån", "not known"),
        ("Annuitetslån", "which kind of loan"),
        ("FlexLife", "which kind of loan"),
        ("Nykredit kontant 4 %", "which kind of loan"),
    ],
)
def test_a_name_in_doubt_is_refused(text, said):
    with pytest.raises(InputError, match=said):
        read_loan_name(text)


@pytest.mark.parametrize("read", [read_sheet, read_typed_sheet])
@pytest.mark.parametrize(
    ("language", "given", "suggestion"),
    [
        ("da", sheet(line("Obligatonslån")), "Mente du: Obligationslån"),
        ("en", sheet(line("Obligatonslån")), "Did you mean: Bond loan"),
        ("da", sheet(line("Pantbrev")), "Pantebrev (Privat pantebrev)"),
        ("da", sheet(line("Xyz")), "Skriv fx: Obligationslån, Kontantlån, F5"),
        ("da", sheet(line("Udbetaling"), property_type="Vila"), "Mente du: Villa (Helårsbolig)"),
        ("da", sheet(line("Udbetaling"), property_type="Blandet ejendom"), "måles del for del"),
        ("da", sheet(mortgage(amortisation="Anuitet")), "Annuitet (Annuitetslån)"),
        ("da", sheet(mortgage(rate_type="Rentetilpasning")), "Fast rente, Variabel rente"),
    ],
)
def test_an_unknown_word_gets_suggestions_and_no_identifier(read, language, given, suggestion):
    with translation.override(language), pytest.raises(InputError) as caught:
        read(given)
    said = " ".join(problem.message.render(language) for problem in caught.value.problems)
    assert suggestion in said
    assert not re.search("[a-z]_[a-z]", said)


@pytest.mark.parametrize("language", ["da", "en"])
def test_every_label_and_spelling_reads_as_its_own_choice(language):
    for name, choice in NAMES.choices.items():
        for word in (name, choice.label.render(language), *choice.spellings):
            found = read_loan_name(word)
            assert (found.product or found.kind) == name
    for field in (SHEET_FIELDS | LINE_FIELDS).values():
        for name, choice in field.choices.items():
            assert typed_reader(field)(choice.label.render(language)) == name


def test_a_product_is_asked_only_for_what_its_statement_shows():
    result = value(
        line("F5", coupon="1", remaining_months=60),
        line("Obligationslån", coupon="6", remaining_months=120),
        line("F-kort", label="Totalkredit"),
        line("Kontantlån", bond_debt="100000", rate_type="adjustable", coupon="1", remaining_months=60),
        line("Obligationslån", coupon="6", remaining_months=120, amortisation="serial", callable=False),
    )
    assert [parts(result, number)[0][2:4] for number in range(1, 6)] == [
        ("SIK", "81.00"),
        ("A", "84.00"),
        (None, "100.00"),
        ("SIK", "81.00"),
        ("IK", "88.00"),
    ]
    assert [found["name"] for found in result["lines"][:3]] == [
        "F5, 1 %",
        "Bond loan, 6 %",
        "F-kort (Totalkredit)",
    ]
    assert "“F5” is read as: Existing mortgage-bank loan, Adjustable rate." in explanation(result)
    assert "taken as usual for such a loan: Annuity loan, Callable." in explanation(result, 2)
    assert result["warnings"] == []


def test_what_is_not_usual_is_asked_for():
    bullet = line("Obligationslån", coupon="6", remaining_months=120, amortisation="bullet")
    assert refusal(bullet)[0] == [(1, "callable", "missing")]
    assert {place[1] for place in refusal(line("Sælgerpantebrev", coupon="6"))[0]} == {
        "amortisation",
        "redeemable_at_par",
    }


def test_a_name_and_a_field_that_disagree_are_told():
    assert refusal(line("Kontantlån 1 % 2019", coupon="1.12"))[0] == [(1, "coupon", "contradiction")]
    assert refusal(line("bank_loan", product="f5"))[0] == [(1, "product", "invalid_choice")]
    result = value(line("F5", rate_type="variable", coupon="1", remaining_months=60))
    assert (result["cash_value"], "does not go with F5" in result["warnings"][0]) == ("81000", True)


def test_a_boligx_loan_says_that_its_rate_is_assumed():
    assert "read as adjustable" in value(line("BoligXlån", coupon="1", remaining_months=60))["warnings"][0]
    assert value(line("BoligXlån", rate_type="capped", cap_reached=False))["warnings"] == []


def test_the_year_in_a_name_is_a_last_resort_for_the_term():
    by_name, stated = (
        value(line("Obligationslån 6 % 2019", **term)) for term in ({}, {"remaining_months": 60})
    )
    assert (by_name["lines"][0]["remaining_months"], len(by_name["warnings"])) == (117, 1)
    assert (stated["lines"][0]["remaining_months"], stated["warnings"]) == (60, [])
    assert refusal(line("F5 1 % 2039"))[0] == [(1, "remaining_months", "missing")]


EVERY_TERM = {
    **{"coupon": "6", "remaining_months": 12, "day_price": "99", "cap_reached": False},
    **{"amortisation": "annuity", "callable": True, "redeemable_at_par": True},
}


@pytest.mark.parametrize("name", [*LINE_KINDS, *PRODUCTS])
def test_every_kind_and_product_can_be_valued_stored_and_edited(name):
    kind = LINE_KINDS[PRODUCTS[name].kind if name in PRODUCTS else name]
    terms = {
        field: one
        for field, one in EVERY_TERM.items()
        if name not in PRODUCTS or field not in PRODUCTS[name].terms
    }
    for purpose in {"purchase", "prior_charges"} - set(kind.refusals):
        given = sheet(line(name, **terms), purpose=purpose, funding="sdo")
        assert 60000 < int(value(*given.pop("lines"), **given)["cash_value"]) <= 100000
    original = read_sheet(sheet(line(name, **terms)))
    for again in (read_sheet(sheet_to_json(original)), read_typed_sheet(editor.state_of(original))):
        assert sheet_to_json(again) == sheet_to_json(original)
    assert name in dict(option for _, options in editor.kind_groups() for option in options)


@pytest.mark.parametrize("name", PROPERTIES)
def test_every_type_of_property_has_both_limits_and_an_unsafe_table(name):
    purchase = value(mortgage(), property_type=name)
    assert [part[0] for part in parts(purchase)] == ["safe", "unsafe"]
    assert (parts(purchase)[1][2], "DKK") in TABLES.tables
    for funding in ("ro", "sdo"):
        result = value(purpose="prior_charges", property_type=name, assessed_value="1000", funding=funding)
        assert 400 <= int(result["room"]) <= 800


def test_every_input_has_help():
    assert set(HELP) == {*SHEET_FIELDS, *editor.LINE_INPUTS}


@pytest.mark.parametrize(
    ("texts", "kind", "product"),
    [
        ({"kind": "F3", "product": "Kontantlån"}, LOAN, "f3"),
        ({"kind": "Kontantlån", "product": "F3"}, LOAN, "f3"),
        ({"kind": "Realkreditlån", "rate_type": "F3"}, LOAN, "f3"),
        ({"kind": "Realkreditlån", "product": "Indekslån"}, "index_loan", None),
        ({"kind": "Nyt kontantlån", "product": "F3"}, "new_cash_loan", None),
        (
            {
                "kind": "F3",
                "product": "-",
                "bond_debt": "–",
                "amortisation": "Afdragsfri",
                "callable": "Inkonverterbar",
            },
            LOAN,
            "f3",
        ),
    ],
)
def test_the_columns_that_name_a_loan_are_read_together(texts, kind, product):
    terms = {"debt": "1", "coupon": "1", "remaining_term": "2", "day_price": "99"}
    [found] = read_typed_sheet(sheet(terms | texts)).lines
    assert (found.kind, found.product, found.bond_debt) == (kind, product, None)


@pytest.mark.parametrize(
    ("kind", "product"), [("F5", "F3"), ("F5", "F-kort"), ("Pantebrev 4 %", "Sælgerpantebrev 5 %")]
)
def test_two_columns_that_name_different_loans_are_refused(kind, product):
    places, said = refusal(line(kind, product=product))
    assert (places, said.endswith(f"“{product}” does not go with “{kind}”.")) == (
        [(1, "product", "invalid_choice")],
        True,
    )
