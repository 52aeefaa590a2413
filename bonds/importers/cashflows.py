"""`cashflows`: the issuers' published cash flows (CK94)."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple
from xml.etree.ElementTree import Element

from dateutil.relativedelta import relativedelta

from bonds.conventions.repayments import published_repayments
from bonds.conventions.schedule import month_number
from bonds.importers.cells import ISIN, parse_isin
from bonds.importers.notices import announce_market_data, tell_of_unknown_series
from bonds.importers.records import Parsers, parse_debt, place_of, read_fields
from bonds.models import PublishedCashFlow, Series
from core.errors import InputError
from core.intake.columns import Column
from core.intake.dates import parse_date
from core.intake.numbers import parse_integer, parse_rate
from core.intake.plausible import INTEREST, OUTSTANDING
from core.intake.registry import Format, Importer, register, xml_root
from core.intake.runs import Row, Run
from core.intake.upserts import upsert
from core.messages import msg

_HEAD: Parsers = {"isin": parse_isin, "afdragsum": parse_debt, "rentesum": parse_rate}
_TERM: Parsers = {"terminsdato": parse_date, "afdrag_belob": parse_debt, "rente_belob": parse_rate}


class _Head(NamedTuple):
    """The values of `_HEAD`, in the same order."""

    isin: str
    total_repayment: Decimal
    total_interest: Decimal


class _Term(NamedTuple):
    """The values of `_TERM`, in the same order."""

    day: date
    repayment: Decimal
    interest: Decimal


def _read(run: Run) -> Iterator[Row]:
    for record in run.source.xml_elements("ydelsesraekke"):
        head_values = read_fields(record, _HEAD, run)
        read = [read_fields(term, _TERM, run) for term in record.iter("termin")]
        terms = sorted(_Term(*term) for term in read if term)
        if head_values is None or len(terms) < len(read):
            continue
        head = _Head(*head_values)
        _check_totals(record, head, terms, run)
        if terms:
            payments = [[day.isoformat(), float(repaid), float(interest)] for day, repaid, interest in terms]
            debt = sum(term.repayment for term in terms)
            first_interest = round(100 * terms[0].interest / debt, 2) if debt else None
            figures = {"debt": debt, "first_term": terms[0].day, "first_interest": first_interest}
            yield Row(record.line, {"isin": head.isin, "payments": payments} | figures)
        else:
            run.notice(msg("{isin} has no payments and is left out.", isin=head.isin))


def _check_totals(record: Element, head: _Head, terms: list[_Term], run: Run) -> None:
    isin, place = head.isin, place_of(record)
    stated: dict[str, Decimal | None] = {
        "afdragsum": head.total_repayment,
        "rentesum": head.total_interest,
    }
    found = {
        "afdragsum": sum((term.repayment for term in terms), Decimal(0)),
        "rentesum": sum((term.interest for term in terms), Decimal(0)),
    }
    if (listing := record.find("terminer")) is not None and "antterm" in listing.attrib:
        count = run.parse(parse_integer, listing.get("antterm"), place, "antterm")
        stated["antterm"] = None if count is None else Decimal(count)
        found["antterm"] = Decimal(len(terms))
    for name, total in stated.items():
        if total is not None and abs(total - found[name]) >= 1:
            message = msg(
                "The terms of {isin} add up to {found:number}, but the file says {stated:number}.",
                isin=isin,
                found=found[name],
                stated=total,
            )
            run.refuse(message, place, name)
    if len({term.day for term in terms}) < len(terms):
        run.refuse(msg("{isin} has the same term date twice.", isin=isin), place, "terminsdato")


@register
class CashFlows(Importer):
    kind, title = "cashflows", msg("Published cash flows")
    description = msg("An issuer's CK94 file. From its date it replaces the generic cash flow.")
    key = ("isin",)
    labels = {"date": msg("Date"), "payments": msg("Cash flow")}
    date = "optional"
    formats = (Format(msg("Cash flows (CK94)"), xml_root("ydelsesraekker"), _read),)
    figures = (
        ISIN,
        Column("debt", danish="restgæld", plausible=replace(OUTSTANDING, low=1000)),
        Column("first_term", danish="første termin"),
        # In per cent of the debt, for one term.
        Column(
            "first_interest", danish="første terminsrente", plausible=replace(INTEREST, fractions_under=0)
        ),
    )

    def check(self, rows: list[Row], run: Run) -> None:
        day = run.date or _date_from_content(rows, run)
        for row in rows:
            row.values["date"] = day
        by_isin = {row.values["isin"]: _stored(row).values for row in rows}
        debt = sum(repaid for values in by_isin.values() for _, repaid, _ in values["payments"])
        run.notice(
            msg(
                "Series: {count:number}. Bond debt in all: {debt:amount}.",
                count=len(by_isin),
                debt=round(debt),
            )
        )
        tell_of_unknown_series(by_isin, run)
        for series in Series.objects.filter(isin__in=list(by_isin)).exclude(maturity=None):
            # The fault may as well be the register's, so it does not stop the other series.
            try:
                published_repayments(series.terms, PublishedCashFlow(**by_isin[series.isin]).flow, 0)
            except InputError as error:
                run.notice(error.problems[0].message)

    def store(self, rows: list[Row], run: Run) -> None:
        announce_market_data(
            upsert(PublishedCashFlow, list(map(_stored, rows)), run, key=("isin", "date")), run
        )
        run.link = "bonds:list"


def _stored(row: Row) -> Row:
    """Return the row without the figures that only the preview and its checks use."""
    return row._replace(values={name: row.values[name] for name in ("isin", "payments", "date")})


def _date_from_content(rows: list[Row], run: Run) -> date:
    """Infer the file's date as one term before its first payment, where a term is 3 to 12 months."""
    days = sorted({date.fromisoformat(day) for row in rows for day, *_ in row.values["payments"][:2]})
    months = month_number(days[1]) - month_number(days[0]) if len(days) > 1 else 0
    day = days[0] - relativedelta(months=min(max(months, 3), 12))
    run.notice(msg("The file has no date and none was given, so it counts from {day:date}.", day=day))
    return day
