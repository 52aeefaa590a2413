from datetime import date
from decimal import Decimal

import pytest
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from core.errors import InputError
from tests.valuation.engine.support import TABLES, line, loan, mortgage, refusal, sheet
from valuation import editor
from valuation.engine.basis import Basis
from valuation.engine.choices import KINDS
from valuation.engine.fields import LINE_FIELDS, SHEET_FIELDS, TERM_TWINS, Type
from valuation.engine.output import result_to_json, sheet_to_json
from valuation.engine.reading import read_sheet, read_typed_sheet
from valuation.engine.values import json_reader, typed_reader
from valuation.engine.valuing import value_against


@pytest.mark.parametrize(
    ("field", "text", "code"),
    [
        ("isin", " dk 0009 7572 96", "DK0009757296"),
        ("isin", "DK\u00a00009757296", "DK0009757296"),
        ("currency", " eur ", "EUR"),
        ("currency", "DEM", "DEM"),
        ("currency", "kr.", "DKK"),
        ("currency", "€", "EUR"),
    ],
)
def test_a_sheet_reads_codes_as_a_file_does(field, text, code):
    assert json_reader(LINE_FIELDS[field])(text) == typed_reader(LINE_FIELDS[field])(text) == code


@pytest.mark.parametrize(
    ("change", "field", "cause"),
    [
        ({"debt": "-1"}, "debt", "negative"),
        ({"debt": "NaN"}, "debt", "not a plain decimal"),
        ({"debt": float("nan")}, "debt", "not a plain decimal"),
        ({"debt": Decimal("Infinity")}, "debt", "not a plain decimal"),
        ({"debt": "1e5"}, "debt", "not a plain decimal"),
        ({"debt": True}, "debt", "not a plain decimal"),
        ({"debt": "200,000"}, "debt", "not a plain decimal"),
        ({"debt": "200.000"}, "debt", "more than two decimals"),
        ({"debt": Decimal("200.000")}, "debt", "more than two decimals"),
        ({"debt": "1" + "0" * 12}, "debt", "at most"),
        ({"debt": None}, "debt", "missing"),
        ({"callable": None}, "callable", "missing"),
        ({"callable": "false"}, "callable", "true or false"),
        ({"remaining_months": 421}, "remaining_months", "over 35 years"),
        ({"remaining_months": 1201}, "remaining_months", "over 100 years"),
        ({"remaining_months": -1}, "remaining_months", "negative"),
        ({"remaining_months": "27.5"}, "remaining_months", "whole number"),
        ({"amortisation": "atypical"}, "amortisation", "one of"),
        ({"kind": "loan"}, "kind", "not one of"),
        ({"kind": ["mortgage_loan"]}, "kind", "not one of"),
        ({"day_price": "0"}, "day_price", "cannot be 0"),
        ({"day_price": "1001"}, "day_price", "between"),
        ({"isin": "DK0009757297"}, "isin", "wrong check digit"),
        ({"currency": "dollars"}, "currency", "currency code"),
        ({"label": "a\x00b"}, "label", "control"),
        ({"bond_dept": "5"}, "bond_dept", "Did you mean “bond_debt”?"),
        ({"unused": []}, "unused", "no field"),
    ],
)
def test_a_bad_field_is_named_with_its_line_and_cause(change, field, cause):
    places, text = refusal(line("down_payment"), loan(**change))
    assert [place[:2] for place in places] == [(2, field)]
    assert cause in text


def test_all_faults_are_reported_at_once():
    places, _ = refusal(
        line("mortgage_loan", "x"), "text", date="31-02-2009", property_type=None, colour="red"
    )
    assert {place[:2] for place in places} == {
        *[(None, name) for name in ("date", "property_type", "colour")],
        *[(1, name) for name in ("debt", "coupon", "remaining_months", "amortisation", "callable")],
        (2, None),
    }


def test_spaces_around_a_choice_do_not_count():
    assert read_sheet(sheet(loan(amortisation=" serial "))).lines[0].amortisation == "serial"


def test_a_sheet_has_from_1_to_200_lines():
    assert len(read_sheet(sheet(*[line("k_loan")] * 200)).lines) == 200
    assert refusal(*[line("k_loan")] * 201)[0] == [(201, "lines", "too_many_lines")]
    assert refusal()[0] == [(None, "lines", "missing")]


def typed(**fields):
    loan_line = {"kind": "Realkreditlån", "amortisation": "ANNUITET", "callable": "ja", "coupon": "6"}
    given_line = loan_line | {"debt": "1", "remaining_term": "10"} | fields
    return read_typed_sheet({"date": "12. oktober 2009", "property_type": "Bolig", "lines": [given_line]})


@pytest.mark.parametrize(
    ("fields", "name", "expected"),
    [
        ({"debt": "kr. 200.000,-"}, "debt", 200000),
        ({"debt": "200,000"}, "debt", 200000),
        ({"coupon": "6,125"}, "coupon", Decimal("6.125")),
        ({"coupon": "6.125"}, "coupon", Decimal("6.125")),
        ({"remaining_term": "27½"}, "remaining_months", 330),
        ({"remaining_term": "30"}, "remaining_months", 360),
        ({"remaining_term": "", "remaining_months": "30"}, "remaining_months", 30),
        ({"remaining_term": "", "remaining_months": "27 år 6 mdr"}, "remaining_months", 330),
    ],
)
def test_typed_text_is_read_by_its_field(fields, name, expected):
    read = typed(**fields)
    assert (read.date, read.property_type) == (date(2009, 10, 12), "dwelling")
    assert getattr(read.lines[0], name) == expected


def test_two_terms_that_differ_are_refused():
    with pytest.raises(InputError, match="twice"):
        typed(remaining_months="119")


@pytest.mark.parametrize("language", ["da", "en"])
def test_every_label_of_a_choice_can_be_typed_in_its_place(language):
    with translation.override(language):
        for name, choice in KINDS.items():
            only = {"kind": str(choice.label), "debt": "1"}
            assert read_typed_sheet(sheet(only, cash_price="1")).lines[0].kind == name


@pytest.mark.parametrize("language", ["da", "en"])
@pytest.mark.parametrize("months", [0, 5, 6, 12, 330, 331])
def test_a_sheet_survives_being_stored_and_being_put_in_the_editor(language, months):
    first = loan(
        debt="1234.5", coupon="6.125", remaining_months=months, currency="EUR", exchange_rate="745.123"
    )
    original = read_sheet(
        sheet(first, mortgage(redeemable_at_par=False), reference="A 1", assessed_value="5000")
    )
    assert read_sheet(sheet_to_json(original)) == original
    with translation.override(language):
        assert read_typed_sheet(editor.state_of(original)) == original


NUMBERS = st.sampled_from(["0", "0.01", "0.5", "6", "7.25", "25", "100", "745", "999999999999.99", "-0"])


def plausible(field):
    if field.choices:
        return st.sampled_from(list(field.choices))
    return {
        Type.FLAG: st.booleans(),
        Type.MONTHS: st.integers(0, 420),
        Type.TEXT: st.just("text"),
        Type.DATE: st.just("2009-10-12"),
        Type.ISIN: st.just("DK0009757296"),
        Type.CURRENCY: st.sampled_from(["DKK", "EUR", "JPY"]),
    }.get(field.type, NUMBERS)


def some_of(fields, most):
    pairs = st.one_of(*(st.tuples(st.just(name), plausible(field)) for name, field in fields.items()))
    return st.lists(pairs, max_size=most).map(dict)


@given(
    st.lists(st.tuples(st.sampled_from([loan(), mortgage()]), some_of(LINE_FIELDS, 4)), max_size=3),
    some_of(SHEET_FIELDS, 3),
)
def test_any_mix_of_fields_gives_a_result_that_adds_up_or_a_clear_refusal(lines, fields):
    try:
        read = read_sheet(sheet(*(base | change for base, change in lines), **fields))
        result = result_to_json(value_against(read, Basis(TABLES)))
    except InputError as error:
        assert all(problem.line or problem.field for problem in error.problems)  # noqa: PT017
        return
    if result["edition"]:
        assert int(result["cash_value"]) == sum(int(found["cash_value"]) for found in result["lines"])


@given(
    st.dictionaries(
        st.sampled_from([*LINE_FIELDS, *TERM_TWINS]),
        st.recursive(
            st.none() | st.booleans() | st.floats() | st.integers() | st.text(), st.lists, max_leaves=2
        ),
        min_size=1,
    ),
    st.sampled_from([read_sheet, read_typed_sheet]),
)
def test_values_of_any_type_are_refused_by_line(junk, read):
    with pytest.raises(InputError) as caught:
        read(sheet(junk | {"debt": "-1"}))
    assert {problem.line for problem in caught.value.problems} == {1}
