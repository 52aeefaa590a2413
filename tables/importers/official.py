"""`import_data tables`: officially published tables become draft editions."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial

from django.conf import settings
from django.urls import reverse

from core.errors import InputError
from core.intake.columns import Column
from core.intake.numbers import parse_bool
from core.intake.plausible import Plausible, Unit
from core.intake.registry import Format, Importer, register, xml_root
from core.intake.runs import Row, Run
from core.messages import Message, msg
from tables import drafts, publishing
from tables.engine.calendar import Period
from tables.engine.catalogue import KINDS, KRONER, coupon_rows, table_order
from tables.engine.edition import EditionTables
from tables.engine.formulas import PAR, PRICE_STEP
from tables.engine.table import Cell, Step, Table
from tables.importers import cells, copied, documents, enettet, grids
from tables.models import Edition, Origin


@register
class OfficialTables(Importer):
    kind = "tables"
    title = msg("Official tables")
    monthly = True
    description = msg(
        "Published conversion tables, as a list, as grids of coupon by term or as e-nettet's XML. They "
        "become a draft edition."
    )
    columns = (
        cells.VALID_FROM,
        cells.TABLE,
        cells.CURRENCY,
        cells.COUPON,
        replace(cells.TERM, blank=True),
        cells.PRICE,
        Column(
            "euro_rate",
            cells.parse_euro_rate,
            danish="fast eurokurs",
            optional=True,
            plausible=Plausible(Unit.PER_100, 600, 900),
        ),
        Column("made_up", parse_bool, danish="fiktiv", optional=True),
        # Written by the export. Here every cell counts as imported, whatever made it.
        Column("step", lambda text: None, danish="trin", optional=True),
    )
    formats = (
        Format(msg("e-nettet's XML"), xml_root(enettet.ROOT), enettet.read),
        Format(msg("Grids copied from a web page or a PDF"), copied.recognises, copied.read),
        Format(msg("Grids of coupon by term"), grids.recognises, grids.read),
        Format(msg("An edition exported as JSON"), documents.recognises, partial(documents.read, columns)),
    )
    key = ("valid_from", "table", "currency", "coupon", "term")
    date_column = "valid_from"
    can_publish = True

    def check(self, rows: list[Row], run: Run) -> None:
        for row in rows:
            if fault := _fault(row):
                column, message = fault
                run.refuse(message, row, column)
        made_up = next((row for row in rows if row.values.get("made_up")), None)
        if made_up and not settings.DEMO:
            run.refuse(msg("These tables are marked as made up. Only the demo takes them."), made_up)

    def store(self, rows: list[Row], run: Run) -> None:
        by_day: dict[date, list[Row]] = defaultdict(list)
        for row in rows:
            by_day[row.values["valid_from"]].append(row)
        for day, own in sorted(by_day.items()):
            draft = _draft(day, own, self.joins(day))
            known = set(Edition.objects.filter(valid_from=day).values_list("pk", flat=True))
            edition = drafts.store(draft, actor=run.actor)
            if edition.pk in known:
                run.changes.unchanged += len(own)
            else:
                for row in own:
                    run.changes.add_new(
                        [row.values[name] for name in self.key], {"price": row.values["price"]}
                    )
            for note in draft.notes:
                run.notice(note)
            if run.publish:
                _publish(edition, run)
            if not run.dry_run:
                self.stored(edition, run)

    def joins(self, day: date) -> EditionTables | None:
        """Return the stored tables to keep beside the new ones: none, as a file is a whole edition."""
        return None

    def stored(self, edition: Edition, run: Run) -> None:
        run.notice(publishing.standing(edition))
        run.link = reverse("admin:tables_edition_change", args=[edition.pk])


def _fault(row: Row) -> tuple[str, Message] | None:
    kind, term = KINDS[row.values["table"]], row.values["term"]
    if kind.by_term and term is None:
        return "term", msg("Table {table} needs a term.", table=kind.name)
    if term is not None and not kind.by_term:
        return "term", msg(
            "Table {table} has one price for all terms. Leave the term empty.", table=kind.name
        )
    if kind.group is None and row.values["currency"] != KRONER:
        return "currency", msg("Table {table} exists only in kroner.", table=kind.name)
    if kind.capped and row.values["price"] > PAR:
        return "price", msg("Table {table} is capped at 100.", table=kind.name)
    return None


def _draft(day: date, rows: list[Row], earlier: EditionTables | None) -> drafts.Draft:
    prices: dict[tuple[str, str], dict[tuple[Decimal, int | None], Decimal]] = defaultdict(dict)
    for row in rows:
        values = row.values
        prices[values["table"], values["currency"]][values["coupon"], values["term"]] = values["price"]
    kept = earlier.tables if earlier else {}
    for key in prices.keys() & kept.keys():
        before = {(coupon, term): cell.price for coupon, term, cell in kept[key].cells() if cell.price}
        # The next page of a table adds to it. A cell that is given again makes it a replacement.
        if before.keys().isdisjoint(prices[key]):
            prices[key] |= before
    by_name = {**kept, **{key: _table(*key, prices[key]) for key in prices}}
    tables = [by_name[key] for key in sorted(by_name, key=lambda key: table_order(*key))]
    euro_rates = {round(rate, 4) for row in rows if (rate := row.values.get("euro_rate"))}
    if len(euro_rates) > 1:
        raise InputError(msg("The edition of {day:date} is given more than one fixed euro rate.", day=day))
    return drafts.Draft(
        valid_from=day,
        extraordinary=Period.starting(day).extraordinary,
        tables=tables,
        euro_rate=next(iter(euro_rates), earlier.euro_rate if earlier else None),
        notes=list(_notes(day, tables)),
        made_up=bool(earlier and earlier.made_up) or any(row.values.get("made_up") for row in rows),
    )


def _table(name: str, currency: str, prices: dict[tuple[Decimal, int | None], Decimal]) -> Table:
    if max(prices.values()) < 2:
        message = msg("The prices of table {table} look like fractions. Write 89.55, not 0.8955.", table=name)
        raise InputError(message)
    given = [coupon for coupon, _ in prices]
    coupons = coupon_rows(min(given), max(given))
    columns = {
        term: tuple(Cell(prices.get((coupon, term)), Step.IMPORTED) for coupon in coupons)
        for term in KINDS[name].terms
    }
    return Table(name, currency, coupons, columns)


def _notes(day: date, tables: list[Table]) -> Iterator[Message]:
    if Period.starting(day).valid_from != day:
        yield msg("Editions take force on the 7th or the 22nd, but this one on {day:date}.", day=day)
    present = {table.name for table in tables if table.currency == KRONER}
    if missing := [name for name in KINDS if name not in present]:
        yield msg("The edition of {day:date} lacks these krone tables: {tables}.", day=day, tables=missing)
    for table in tables:
        rows = coupon_rows(table.kind.first_coupon, table.kind.last_coupon)
        if holes := sum(table.price(coupon, term) is None for coupon in rows for term in table.columns):
            yield msg(
                "Table {table} has no price in {count} of its {total} cells.",
                table=table.label,
                count=holes,
                total=len(rows) * len(table.columns),
            )
        if any(cell.price and cell.price % PRICE_STEP for *_, cell in table.cells()):
            yield msg("Table {table} has prices that are not rounded to 0.05.", table=table.label)


def _publish(edition: Edition, run: Run) -> None:
    old = None if edition.is_published else publishing.would_supersede(edition)
    if old and old.origin == Origin.IMPORTED:
        message = msg(
            "Other tables of {day:date} are already imported and published. Import these without "
            "--publish, then run publish_tables with --reason.",
            day=edition.valid_from,
        )
        raise InputError(message)
    reason = msg("The tables imported from {file} replace those built here.", file=run.source.name)
    publishing.publish_as_operator(edition, reason=str(reason) if old else "")
