"""e-nettet's SAlle6 message: each series' price at 17:00."""

from collections.abc import Iterator
from decimal import Decimal

from django.conf import settings

from bonds.importers.cells import parse_isin_or_fund_code, parse_price
from bonds.importers.notices import tell_of_unpriced
from bonds.importers.records import place_of
from core.intake.dates import parse_date
from core.intake.enettet import NOTHING_NEW, check_status, is_test, status_of
from core.intake.numbers import parse_rate
from core.intake.registry import Format, xml_root
from core.intake.runs import Row, Run
from core.intake.text import refusal
from core.messages import msg

_ROOT = "SAlle6"


def _parse_price(text: str) -> Decimal:
    """Read a price, or 0, which is how the format writes a series that has no price."""
    number = parse_rate(text)
    return number if number == 0 else parse_price(text)


def _read(run: Run) -> Iterator[Row]:
    unpriced = 0
    for root in run.source.xml_elements(_ROOT):
        for notice in check_status(root):
            run.notice(notice)
        if is_test(root) and not settings.DEMO:
            raise refusal(msg("A test message is not imported. Only the demo takes it."), "test_message")
        run.may_be_empty = status_of(root) == NOTHING_NEW
        for series in root.iter("FONKOD"):
            quote = next(series.iter("KURSOP"), series)
            row = place_of(quote)
            price = run.parse(_parse_price, quote.get("Kurs_1700"), row, "Kurs_1700")
            if price == 0:
                unpriced += 1
                continue
            isin = run.parse(parse_isin_or_fund_code, series.get("Fondskode"), place_of(series), "Fondskode")
            day = run.parse(parse_date, quote.get("Dato_kursopl"), row, "Dato_kursopl")
            if isin and day and price:
                row.values.update(date=day, isin=isin, price=price)
                yield row
    tell_of_unpriced(unpriced, run)


PRICES = Format(msg("e-nettet's bond prices (XML)"), xml_root(_ROOT), _read)
