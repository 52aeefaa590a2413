"""e-nettet's SAlle6. No sample is public, so this message is made up from its schema."""

import pytest
from lxml import etree

from bonds.models import Quote
from tests.bonds.support import CAPPED, FOUR_2035, faults, load, said

pytestmark = pytest.mark.django_db


def message(*prices, status="1", function="9"):
    series = "".join(
        f'\n<FONKOD Fondskode="{code}"><KURSOP Kurs_1700="{price}" Dato_kursopl="20250103"/></FONKOD>'
        for code, price in prices
    )
    return (
        '<SAlle6 xmlns="http://www.realkreditnettet.dk/SAlle6"><DOCINF Sender_version="060" Dato="20250106" '
        'Meddelelsens_nummer="1" Meddelelsesnr_for_foresporgselen="1" Afsender_partid="a" ID-kode="b" '
        f'Modtager_partid="c" Meddelelsens_funktion="{function}" Meddelelsens-status="{status}"/>'
        f"{series}</SAlle6>"
    )


SOUND = message((FOUR_2035, "98.1250"), ("954187", "101.5"), (CAPPED, "0.0000"))


def test_the_prices_are_read_with_their_own_date():
    assert "no price in the file are left out: 1" in said(load("quotes", SOUND))
    assert sorted(map(str, Quote.objects.all())) == [
        "DK0009541872 2025-01-03: 101.5",
        f"{FOUR_2035} 2025-01-03: 98.125",
    ]


def test_the_made_up_message_follows_the_schema(real_files):
    etree.XMLSchema(etree.parse(real_files / "SAlle6.xsd")).assertValid(etree.fromstring(SOUND))


def test_the_status_counts():
    assert "rejected" in str(faults("quotes", message((FOUR_2035, "98"), status="8"))[0])
    assert "test message" in str(faults("quotes", message((FOUR_2035, "98"), function="53"))[0])
    assert "nothing new" in said(load("quotes", message(status="Z01")))
    assert not Quote.objects.exists()


def test_a_fault_names_its_line():
    (fault,) = faults("quotes", message((FOUR_2035, "98"), ("DK0009757297", "98")))
    assert (fault.row, fault.field) == (3, "Fondskode")
