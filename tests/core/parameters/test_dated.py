from datetime import date
from decimal import Decimal

import pytest

from core.audit.models import Entry
from core.errors import InputError
from core.messages import msg
from core.parameters import registry, store
from core.parameters.dated import Parameter, ParameterValues, Unit
from core.parameters.models import EnteredValue
from tests.core.parameters.support import ALLOWANCE


def enter(valid_from, value):
    store.save(EnteredValue(name=ALLOWANCE.name, valid_from=valid_from, value=Decimal(value)), actor=None)


@pytest.mark.parametrize(
    ("day", "expected"), [(date(2000, 1, 1), 37000), (date(2002, 12, 31), 37000), (date(2003, 1, 1), 41000)]
)
def test_a_value_holds_from_its_date_until_the_next(day, expected):
    assert ParameterValues().on(ALLOWANCE, day).value == expected


def test_a_day_before_the_first_value_is_refused():
    with pytest.raises(InputError, match="“Allowance” has no value on 31 December 1999"):
        ParameterValues().on(ALLOWANCE, date(1999, 12, 31))


def test_entered_values_join_the_shipped_ones_and_win_on_the_same_date(db, django_assert_num_queries):
    enter(date(2001, 1, 1), 38000)
    enter(date(2003, 1, 1), 42000)
    with django_assert_num_queries(1):
        history = store.load().history(ALLOWANCE)
    assert [str(dated.value) for dated in history] == ["37000", "38000", "42000"]


def test_a_snapshot_does_not_see_later_changes(db):
    before = store.load()
    enter(date(2020, 1, 1), 60000)
    assert [values.on(ALLOWANCE, date(2020, 1, 1)).value for values in (before, store.load())] == [
        41000,
        60000,
    ]


@pytest.mark.parametrize(
    ("value", "reason"), [(-100, "at least 0"), (2_000_000, "at most 1,000,000"), (150, "multiple of 100")]
)
def test_a_value_out_of_range_is_neither_stored_nor_logged(db, value, reason):
    with pytest.raises(InputError, match=reason):
        enter(date(2020, 1, 1), value)
    assert (EnteredValue.objects.count(), Entry.objects.count()) == (0, 0)


def test_a_name_can_be_registered_once():
    with pytest.raises(ValueError, match="Two parameters"):
        registry.register(Parameter(ALLOWANCE.name, msg("Other"), Unit.NUMBER, ()))
