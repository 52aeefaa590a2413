"""An edition as e-nettet's SOmregningstabeller6 message. It has no place for the fixed euro rate."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from django.utils import timezone

from core.intake import enettet
from tables import editions
from tables.engine.catalogue import KINDS
from tables.engine.table import Table
from tables.models import Edition

ROOT = "SOmregningstabeller6"
NAMESPACE = f"http://www.realkreditnettet.dk/{ROOT}"
# From the schema's code lists 5 and 18.
ORIGINAL_MESSAGE, TEST_MESSAGE = "9", enettet.TEST_MESSAGE
PRICES, AVERAGES = "Z19", "Z20"


def as_xml(edition: Edition) -> bytes:
    root = Element(ROOT, xmlns=NAMESPACE)
    real = edition.is_published and not edition.made_up
    header = {
        "Meddelelsens_navn": "Z03",
        "Meddelelsens_type": "MORDOC",
        "Sender_version": enettet.VERSION,
        "Meddelelsens_nummer": f"{edition.pk}-{edition.digest}"[:35],
        "Meddelelsens_funktion": ORIGINAL_MESSAGE if real else TEST_MESSAGE,
        "Dato": f"{timezone.localdate(edition.published_at or edition.built_at):%Y%m%d}",
        "Afsender_partid": "Kontantvurdering",
        # Required, but known only to whoever sends the message on.
        "Meddelelsesnr_for_foresporgselen": "",
        "ID-kode": "",
        "Modtager_partid": "",
    }
    SubElement(root, "DOCINF", header)
    dated = SubElement(root, "GYLDAT", Gyldig_fra_dato=f"{edition.valid_from:%Y%m%d}")
    tables = editions.tables_of(edition).tables.values()
    for name in KINDS:
        if currencies := [table for table in tables if table.name == name]:
            element = SubElement(dated, "TABEL", Tabelnavn=name)
            SubElement(element, "TABTYP", Type_tabel=PRICES)
            element.extend(map(_currency, currencies))
    indent(root, space=" ")
    return tostring(root, encoding="utf-8", xml_declaration=True) + b"\n"


def _currency(table: Table) -> Element:
    element = Element("VALUTA", Valuta=table.currency)
    for term, cells in table.columns.items():
        priced = [
            (coupon, cell.price) for coupon, cell in zip(table.coupons, cells, strict=True) if cell.price
        ]
        if priced:
            column = SubElement(element, "RESTID", {"Restloebetid_i_aar": str(term)} if term else {})
            for coupon, price in priced:
                SubElement(SubElement(column, "RENTE", Renteprocent=str(coupon)), "KURS", Kurs=str(price))
    return element
