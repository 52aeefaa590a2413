"""`curve`: zero rates, a row for each term or a column for each."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from bonds.importers.cells import DATE, parse_interest
from bonds.importers.notices import announce_market_data, some
from bonds.models import Curve
from core.errors import InputError
from core.intake.account import Account
from core.intake.columns import Column, between, parse_currency
from core.intake.dates import MAX_TERM_YEARS, parse_years
from core.intake.headers import Table, best_table, tell_of_left_out
from core.intake.plausible import INTEREST, YEARS, History, Plausible, Unit, Values
from core.intake.registry import Format, Importer, register
from core.intake.rows import accounted_for
from core.intake.runs import Row, Run
from core.intake.sources import Source
from core.intake.text import quoted
from core.intake.units import KRONER, in_title
from core.intake.upserts import upsert
from core.messages import Message, msg

CURRENCY = Column("currency", parse_currency, danish="valuta")
parse_term = between(parse_years, 0, MAX_TERM_YEARS)


def _wide_tables(source: Source) -> Iterator[tuple[Table, dict[int, Decimal]]]:
    """Yield each table that has a date column and terms as headers, with the term at each position."""
    for grid in source.grids:
        table = best_table(grid, (DATE, replace(CURRENCY, optional=True)))
        if table is None or table.missing:
            continue
        terms = {}
        for position, header in enumerate(table.headers):
            try:
                terms[position] = parse_term(header)
            except InputError:
                continue
        if len(terms) >= 2:
            yield table, terms


def _why_kroner(table: Table) -> Message:
    """Return the notice that the curves are read as kroner.

    A currency in a title is not used, because a curve in kroner may well be made from swaps in euro.
    """
    titles = [cell for number, cells in table.grid.top() if number < table.header_row for cell in cells]
    for text in (table.grid.sheet or "", *titles):
        if any(unit.currency not in (None, KRONER) for unit in in_title(text)):
            return msg(
                "“{text}” names another currency, but the curves are read as kroner. To change that, add a "
                "column “currency”.",
                text=quoted(text),
            )
    return msg("The file names no currency, and is read as curves in kroner.")


def _read_wide(run: Run) -> Iterator[Row]:
    with accounted_for(run) as account:
        yield from _wide_rows(run, account)


def _wide_rows(run: Run, account: Account) -> Iterator[Row]:
    tables = list(_wide_tables(run.source))
    tell_of_left_out(run.source, [table.grid for table, _ in tables], run.notice)
    for table, terms in tables:
        named = table.positions
        run.headers |= {(table.grid.sheet, name): table.headers[at] for name, at in named.items()}
        others = (at for at, name in enumerate(table.names) if not name and at not in terms)
        if ignored := [table.headers[at] for at in others if at not in table.unheaded]:
            run.notice(
                msg(
                    "These columns are not terms and are left out: {names}.", names=some(map(quoted, ignored))
                )
            )
        if "currency" not in named:
            run.notice(_why_kroner(table))
        for number, cells in table.rows(lambda problem, _cells: run.refuse(problem), account):
            place = Row(number, {}, table.grid.sheet)
            curve = {"currency": KRONER} | {
                column.name: run.parse(column.parse, cells[at], place, table.headers[at])
                for column in (DATE, CURRENCY)
                if (at := named.get(column.name)) is not None
            }
            for position, years in terms.items():
                if cells[position].strip():
                    rate = run.parse(parse_interest, cells[position], place, table.headers[position])
                    if rate is not None and all(curve.values()):
                        yield Row(number, curve | {"years": years, "zero_rate": rate}, place.sheet)


def _stored_points(_history: History, rows: Sequence[Values]) -> Iterator[Values]:
    earlier = Curve.objects.filter(date__lte=min(values["date"] for values in rows)).order_by("date")
    for currency in {values["currency"] for values in rows}:
        if curve := earlier.filter(currency=currency).last():
            for years, rate in zip(curve.years, curve.zero_rates_pct, strict=True):
                point = {"years": Decimal(str(years)), "zero_rate": Decimal(str(rate))}
                yield point | {"date": curve.date, "currency": currency}


@register
class Curves(Importer):
    kind, title = "curve", msg("Zero curves")
    description = msg("Yearly compounded zero rates, with a row or a column for each term.")
    key = ("date", "currency", "years")
    labels = {"zero_rates_pct": msg("Zero rates, compounded yearly")}
    date_column = "date"
    columns = (
        DATE,
        CURRENCY,
        Column(
            "years",
            parse_term,
            danish="år",
            aliases=("løbetid", "term", "tenor"),
            plausible=Plausible(Unit.PLAIN, 0, 150, counts=YEARS),
        ),
        Column(
            "zero_rate",
            parse_interest,
            danish="nulkuponrente",
            aliases=("nulrente", "rente"),
            plausible=INTEREST,
        ),
    )
    history = History(("currency", "years"), ("zero_rate",), _stored_points)
    formats = (Format(msg("Curves with a column for each term"), lambda s: any(_wide_tables(s)), _read_wide),)

    def store(self, rows: list[Row], run: Run) -> None:
        """Store the curves. A curve is one record, so a file replaces the whole of a day's curve."""
        points = defaultdict(list)
        for row in rows:
            points[row.values["currency"], row.values["date"]].append(row)
        curves = []
        for (currency, day), own in points.items():
            own.sort(key=lambda row: row.values["years"])
            years, rates = ([float(row.values[name]) for row in own] for name in ("years", "zero_rate"))
            values = {"currency": currency, "date": day, "years": years, "zero_rates_pct": rates}
            curves.append(Row(own[0].number, values, own[0].sheet))
        announce_market_data(upsert(Curve, curves, run, key=("currency", "date")), run)
        run.link = "bonds:curves"
