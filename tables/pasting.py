"""Official tables that are pasted in. They join the day's imported tables, so they may come one by one."""

from collections import Counter
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from core.accounts.models import User
from core.errors import InputError
from core.intake import services
from core.intake.registry import has_columns
from core.intake.runs import Run
from core.intake.sources import Source
from core.messages import Message, msg
from tables import editions
from tables.engine.edition import EditionTables
from tables.importers.official import OfficialTables
from tables.models import Edition, Origin


class Pasted(NamedTuple):
    edition: Edition
    labels: list[Message]
    # On how the text was read. What concerns the edition is in its review.
    notices: list[Message]


class _JoiningTables(OfficialTables):
    edition: Edition

    def joins(self, day: date) -> EditionTables | None:
        imported = Edition.objects.filter(valid_from=day, origin=Origin.IMPORTED)
        earlier = imported.pending().first() or imported.current().first()
        return editions.tables_of(earlier) if earlier else None

    def stored(self, edition: Edition, run: Run) -> None:
        super().stored(edition, run)
        self.edition = edition


def paste_tables(text: str, date: date | None, euro_rate: Decimal | None, *, actor: User) -> Pasted:
    importer = _JoiningTables()
    run = Run(Source(str(msg("Pasted text")), text.encode("utf-8-sig")), date=date, actor=actor)
    if not (
        services.format_of(importer, run.source)
        or has_columns(services.columns_of(importer, date))(run.source)
    ):
        message = msg(
            "There is no table in the text. It needs a line of terms such as “Rente 5 10 15”, or "
            "“Rente Kurs”, with a line for each coupon under it."
        )
        raise InputError(message)
    rows = services.read(importer, run)
    notices = list(run.notices)
    if euro_rate:
        for row in rows:
            row.values["euro_rate"] = euro_rate
    services.store(importer, rows, run)
    counts = Counter((row.values["table"], row.values["currency"]) for row in rows)
    labels = [
        msg("{table} ({currency}) with {count:number} prices", table=table, currency=currency, count=count)
        for (table, currency), count in counts.items()
    ]
    return Pasted(importer.edition, labels, notices)
