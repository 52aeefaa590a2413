"""An importer of the tests' own."""

from bonds.models import Quote
from core.intake.dates import parse_date
from core.intake.numbers import parse_rate
from core.intake.registry import Format, Importer, xml_root
from core.intake.runs import Row
from core.intake.upserts import upsert
from core.messages import Message
from tests.core.intake.support import COLUMNS


def _read_xml(run):
    for element in run.source.xml_elements("price"):
        row = Row(element.line, {"isin": element.get("isin")})
        row.values["date"] = run.parse(parse_date, element.get("date"), row, "date")
        row.values["price"] = run.parse(parse_rate, element.text, row, "price")
        if None not in row.values.values():
            yield row


class Prices(Importer):
    kind, title = "prices", Message("Made-up prices")
    columns, key, date_column = COLUMNS, ("date", "isin"), "date"
    formats = (Format(Message("Made-up XML"), xml_root("prices"), _read_xml),)

    def check(self, rows, run):
        for row in rows:
            if row.values["isin"] == "UNKNOWN":
                run.refuse(Message("No such series."), row, "isin")

    def store(self, rows, run):
        upsert(Quote, rows, run, key=self.key)
