import datetime
import json
from decimal import Decimal

import pytest
from django.utils import translation

from core import formats
from core.errors import InputError, Problem
from core.messages import Message, msg


@pytest.mark.parametrize(
    ("spec", "value", "english", "danish"),
    [
        ("amount", Decimal("856289"), "856,289", "856.289"),
        ("amount", Decimal("1234.5"), "1,234.50", "1.234,50"),
        ("amount", Decimal("2E+5"), "200,000", "200.000"),
        ("price", Decimal("100"), "100.00", "100,00"),
        ("price", Decimal("102.125"), "102.125", "102,125"),
        ("rate", Decimal("7.250"), "7.25", "7,25"),
        ("number", 0.1 + 0.2, "0.3", "0,3"),
        ("2f", -0.001, "0.00", "0,00"),
        ("date", datetime.date(2009, 10, 7), "7 October 2009", "7. oktober 2009"),
        ("month", datetime.date(2009, 5, 7), "May 2009", "maj 2009"),
    ],
)
def test_values_follow_the_language_also_after_being_stored(spec, value, english, danish):
    message = Message("{x:" + spec + "}", x=value)
    stored = Message.from_json(json.loads(json.dumps(message.to_json())))
    assert (str(message), str(stored)) == (english, english)
    with translation.override("da"):
        assert (str(message), str(stored)) == (danish, danish)


def test_a_users_text_is_not_read_as_a_template():
    assert str(msg("Cannot read {text}", text="{text.__class__}")) == "Cannot read {text.__class__}"


def test_a_problem_keeps_the_place_that_it_knew_first():
    error = InputError(Problem(msg("Too large."), field="debt")).at(field="other", line=2, source="a.json")
    assert str(error) == "a.json, line 2, debt: Too large."
    assert Problem.from_json(error.problems[0].to_json()) == error.problems[0]


def test_a_figure_that_is_cut_short_rounds_a_half_up_as_the_rules_do():
    assert [formats.fixed(value, 0, "da") for value in ("1836.50", "-2.5", "-0.4")] == ["1.837", "-3", "0"]
