"""`drawings`: the share of each series that is repaid on a term date."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from bonds.conventions.schedule import Schedule
from bonds.importers.cells import SERIES_CODE, parse_price
from bonds.importers.notices import announce_history, tell_of_fund_codes, tell_of_unknown_series
from bonds.models import Series
from core.intake.columns import Column, between
from core.intake.dates import parse_file_date
from core.intake.numbers import parse_rate
from core.intake.plausible import Plausible, Unit
from core.intake.registry import Importer, register
from core.intake.runs import Row, Run
from core.intake.upserts import upsert
from core.messages import msg
from portfolios.returns.models import PublishedDrawing


@register
class Drawings(Importer):
    kind, title = "drawings", msg("Drawings")
    description = msg("The per cent of each series that is drawn for a term date, and its price if not 100.")
    key = ("isin", "date")
    date_column = "date"
    labels = {"drawn_pct": msg("Drawn, %")}
    columns = (
        Column("date", parse_file_date, danish="termin", aliases=("dato", "terminsdato", "term date")),
        SERIES_CODE,
        Column(
            "drawn",
            between(parse_rate, 0, 100),
            danish="udtrækningsprocent",
            aliases=("udtrukket", "udtræk", "udtrækning", "udtræksprocent", "udtrækning i alt", "udtr. pct."),
            plausible=Plausible(Unit.PER_CENT, 0, 100, fractions_under=Decimal("0.2")),
        ),
        Column(
            "price",
            parse_price,
            danish="udtrækningskurs",
            aliases=("kurs", "indfrielseskurs"),
            optional=True,
            plausible=Plausible(Unit.PER_100, 100, 110),
        ),
    )

    def reconcile(self, rows: Iterable[Row], run: Run) -> Iterator[Row]:
        """Move each row's date to the series' term date in that month, or refuse the row if there is none.

        A file may give the payment day, which can be a few days after the term date.
        """
        schedules = {series.isin: Schedule.of(series.terms) for series in Series.objects.all()}
        for row in rows:
            isin, day = row.values["isin"], row.values["date"]
            if schedule := schedules.get(isin):
                if (number := schedule.number_in_month_of(day)) is None:
                    message = msg(
                        "{isin} has no term date in {day:month}. Give the day on which the drawing is paid, "
                        "such as {term:date}, and not the day on which it is published.",
                        isin=isin,
                        day=day,
                        term=schedule.date_of(schedule.number_after(day)),
                    )
                    run.refuse(message, row, "date")
                    continue
                row.values["date"] = schedule.date_of(number)
            yield row

    def check(self, rows: list[Row], run: Run) -> None:
        tell_of_fund_codes(rows, run)
        tell_of_unknown_series((row.values["isin"] for row in rows), run)

    def store(self, rows: list[Row], run: Run) -> None:
        for row in rows:
            # A price belongs to its drawing, so a file without prices must not leave an old one behind.
            row.values.update(drawn_pct=row.values.pop("drawn"), price=row.values.get("price"))
        announce_history(upsert(PublishedDrawing, rows, run, key=self.key), run)
        run.link = "bonds:list"
