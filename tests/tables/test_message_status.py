"""The status that e-nettet gives its message decides whether the prices in it count."""

import pytest

from core.errors import InputError
from core.intake.services import import_file
from core.intake.sources import Source
from tables.models import Edition
from tests.tables.test_importers import message, tables_xml

pytestmark = pytest.mark.django_db


def load(status, body):
    text = message(body).replace("<e:DOCINF", f'<e:DOCINF Meddelelsens-status="{status}"')
    return import_file("tables", Source("svar.xml", text.encode()))


@pytest.mark.parametrize(
    ("status", "cause"),
    [
        ("8", "rejected the request"),
        ("11", "not available"),
        ("Z02", "date is not valid"),
        ("7", "not known"),
    ],
)
def test_the_prices_of_a_rejected_message_are_not_read(status, cause):
    with pytest.raises(InputError, match=cause):
        load(status, tables_xml())
    assert not Edition.objects.exists()


def test_a_rejection_gives_e_nettets_own_reason_too():
    with pytest.raises(InputError, match=r"(?s)status 8.*Ukendt afsender"):
        load("8", '<e:FJLTXT Fejlkode="4" Fejltekst="Ukendt afsender"/>')


def test_nothing_new_is_an_answer_and_no_fault():
    done = load("Z01", "")
    assert (done.new, Edition.objects.count()) == (0, 0)
    assert "nothing new" in str(done.notices[-1])


@pytest.mark.parametrize(("status", "is_told"), [("1", False), ("3", True)])
def test_an_accepted_or_incomplete_message_is_read(status, is_told):
    done = load(status, tables_xml())
    assert (done.new, any("is missing" in str(notice) for notice in done.notices)) == (1, is_told)
