from datetime import date
from decimal import Decimal

import pytest

from core.audit.models import Entry
from core.parameters import store
from core.parameters.models import EnteredValue
from tests.core.parameters.support import ADD_ON, ALLOWANCE

LIST = "/admin/parameters/enteredvalue/"


@pytest.fixture
def admin(client, table_admin):
    client.force_login(table_admin)
    client.defaults["HTTP_ACCEPT_LANGUAGE"] = "en"
    return client


def send(client, parameter, value, valid_from="1.2.2024", path="add/"):
    form = {"name": parameter.name, "valid_from": valid_from, "value": value, "source": "A circular"}
    return client.post(LIST + path, form)


@pytest.mark.parametrize(
    ("parameter", "typed", "value"),
    [
        (ALLOWANCE, "61.000", 61000),
        (ALLOWANCE, "kr. 61.000,-", 61000),
        (ADD_ON, "1,125", "1.125"),
        (ADD_ON, "1.125", "1.125"),
    ],
)
@pytest.mark.parametrize("language", ["da", "en"])
def test_a_value_is_read_as_typed_and_survives_being_saved_again(admin, parameter, typed, value, language):
    admin.defaults["HTTP_ACCEPT_LANGUAGE"] = language
    send(admin, parameter, typed)
    path = f"{EnteredValue.objects.get().pk}/change/"
    shown = admin.get(LIST + path).context["adminform"].form
    assert (
        send(admin, parameter, shown["value"].value(), shown["valid_from"].value(), path).status_code == 302
    )

    dated = store.load().on(parameter, date(2024, 2, 1))
    assert (dated.valid_from, dated.value) == (date(2024, 2, 1), Decimal(value))


@pytest.mark.parametrize(
    ("parameter", "value", "valid_from", "field"),
    [
        (ALLOWANCE, "1.2.3", "1.2.2024", "value"),
        (ALLOWANCE, "-100", "1.2.2024", "value"),
        (ALLOWANCE, "100", "31.2.2024", "valid_from"),
        (ADD_ON, "1,123456", "1.2.2024", "value"),
    ],
)
def test_bad_input_is_refused_at_its_field(admin, parameter, value, valid_from, field):
    assert list(send(admin, parameter, value, valid_from).context["adminform"].form.errors) == [field]
    assert not EnteredValue.objects.exists()


def test_a_date_takes_one_value(admin):
    send(admin, ADD_ON, "2")
    assert "already has a value from that date" in send(admin, ADD_ON, "3").text


def test_every_change_is_logged_with_what_was_before(admin, table_admin):
    send(admin, ADD_ON, "2")
    row = EnteredValue.objects.get()
    send(admin, ADD_ON, "2,5", path=f"{row.pk}/change/")
    admin.post(f"{LIST}{row.pk}/delete/", {"post": "yes"})

    entries = Entry.objects.filter(actor=table_admin).reverse()
    assert [(e.action, e.details["value"], e.details.get("before", {}).get("value")) for e in entries] == [
        ("parameter.added", "2", None),
        ("parameter.changed", "2.5", "2"),
        ("parameter.removed", "2.5", None),
    ]


def test_the_list_shows_shipped_and_entered_values_together(admin):
    send(admin, ALLOWANCE, "61.500")
    page = admin.get(LIST).text
    assert page.index("<strong>61,500 kr") < page.rindex("41,000 kr") < page.rindex("37,000 kr")


def test_a_publisher_may_look_but_not_change(client, publisher):
    client.force_login(publisher)
    assert (client.get(LIST).status_code, send(client, ADD_ON, "2").status_code) == (200, 403)
