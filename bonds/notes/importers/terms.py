"""`notes`: a row for each share of a basket, with the note's terms on at least one of them."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from typing import Any

from bonds.importers.cells import ISIN
from bonds.models import Series
from bonds.notes.importers.cells import SHARE, finish, parse_dates, parse_fraction
from bonds.notes.models import Note
from bonds.pricing.notes.holdings import check_adjustments
from core.errors import InputError, Problem
from core.intake.columns import Choice, Column, between, parse_currency
from core.intake.dates import parse_file_date
from core.intake.numbers import parse_amount, parse_bool, parse_integer, parse_rate
from core.intake.plausible import Plausible, Unit
from core.intake.registry import Importer, register
from core.intake.runs import Row, Run, shown
from core.intake.upserts import upsert
from core.messages import msg

# The simulation's matrices grow with the square of shares × dates.
MOST_PRICES = 1000
_WEIGHT_ROUNDING = Decimal("0.002")
_participation = between(parse_fraction, 0, 20)
_least = between(parse_amount, 0, 10**6)
_FEE = Plausible(Unit.AMOUNT, 1, 10_000, shared=True)
_SHARE_OF_RISE = Plausible(Unit.PLAIN, Decimal("0.1"), 5)
_exchange = Choice({"XSTO": ["Stockholm"], "XCSE": ["København", "Copenhagen"]})

_TERMS = (
    Column("name", danish="navn", blank=True),
    Column("issuer", danish="udsteder", optional=True),
    Column("currency", parse_currency, danish="valuta", blank=True),
    Column(
        "nominal",
        between(parse_amount, 0, 10**9),
        danish="stykstørrelse",
        blank=True,
        plausible=Plausible(Unit.AMOUNT, 100, 10**7, shared=True),
    ),
    Column(
        "issue_price",
        between(parse_rate, 10, 1000),
        danish="emissionskurs",
        blank=True,
        plausible=Plausible(Unit.PER_100, 50, 150),
    ),
    Column("issue_date", parse_file_date, danish="udstedelsesdato", blank=True),
    Column("maturity", parse_file_date, danish="udløb", aliases=("udløbsdato",), blank=True),
    Column("participation", _participation, danish="deltagelsesgrad", blank=True, plausible=_SHARE_OF_RISE),
    Column("indicative", parse_bool, danish="indikativ", optional=True),
    Column(
        "minimum_participation",
        _participation,
        danish="mindste deltagelsesgrad",
        optional=True,
        plausible=replace(_SHARE_OF_RISE, low=0),
    ),
    Column(
        "cap",
        between(parse_rate, 1, 10_000),
        danish="loft",
        blank=True,
        plausible=Plausible(Unit.PER_CENT, 5, 1000),
    ),
    Column("start_dates", parse_dates, danish="startdatoer", blank=True),
    Column("end_dates", parse_dates, danish="slutdatoer", blank=True),
    Column("exchange", _exchange, danish="børs", blank=True),
    Column("postponement_days", between(parse_integer, 0, 30), danish="udskydelsesdage", optional=True),
    Column(
        "commission",
        between(parse_rate, 0, 20),
        danish="kurtage",
        optional=True,
        plausible=Plausible(Unit.PER_CENT, 0, 5, fractions_under=Decimal("0.03")),
    ),
    Column("minimum_custody", _least, danish="minimum depot", optional=True, plausible=_FEE),
    Column("minimum_account", _least, danish="minimum vp-konto", optional=True, plausible=_FEE),
    Column("minimum_online", _least, danish="minimum netbank", optional=True, plausible=_FEE),
)


@register
class Notes(Importer):
    kind, title = "notes", msg("Equity-linked notes")
    description = msg("The terms of capped equity-basket notes, with a row for each share.")
    key = ("isin", "share")
    labels = {"shares": msg("Shares")}
    columns = (
        ISIN,
        SHARE,
        Column("share_name", danish="aktienavn"),
        Column(
            "weight",
            between(parse_fraction, 0, 100),
            danish="vægt",
            optional=True,
            plausible=Plausible(Unit.PLAIN, 0, 100),
        ),
        *_TERMS,
    )

    def store(self, rows: list[Row], run: Run) -> None:
        """Store the notes. A note is one record, so a file replaces its whole basket."""
        baskets = defaultdict(list)
        for row in rows:
            baskets[row.values["isin"]].append(row)
        notes = [_note(own, run) for own in baskets.values()]
        run.stop_if_refused()
        for note in notes:
            _check(note, run)
        finish(upsert(Note, notes, run, key=("isin",)), run)


def _note(rows: list[Row], run: Run) -> Row:
    first = rows[0]
    values: dict[str, Any] = {"isin": first.values["isin"], "shares": _shares(rows, run)}
    for column in _TERMS:
        given = [row for row in rows if row.values.get(column.name) is not None]
        if given:
            values[column.name] = given[0].values[column.name]
        elif not column.optional:
            run.refuse(Problem(msg("A value is needed."), code="required"), first, column.name)
        elif column.name in first.values:
            values[column.name] = Note._meta.get_field(column.name).get_default()  # type: ignore[union-attr]
        for row in given[1:]:
            if row.values[column.name] != values[column.name]:
                message = msg(
                    "A note has one set of terms, but this differs from {value} in row {row}.",
                    value=shown(values[column.name]),
                    row=given[0].number,
                )
                run.refuse(Problem(message, code="conflicting_rows"), row, column.name)
    return Row(first.number, values, first.sheet)


def _shares(rows: list[Row], run: Run) -> list[list[str]]:
    weights = [row.values.get("weight") for row in rows]
    if all(weight is None for weight in weights):
        weights = [Decimal(1)] * len(rows)
    else:
        total = sum(filter(None, weights))
        if None in weights or all(abs(total / Decimal(whole) - 1) > _WEIGHT_ROUNDING for whole in (1, 100)):
            message = msg(
                "The weights of {isin} add up to {total:number}. Give every share a weight so that they "
                "make 1 or 100, or give none for equal weights.",
                isin=rows[0].values["isin"],
                total=total,
            )
            run.refuse(message, rows[0], "weight")
    return [
        [row.values["share"], row.values["share_name"], f"{Decimal(weight or 0).normalize():f}"]
        for row, weight in zip(rows, weights, strict=True)
    ]


def _check(row: Row, run: Run) -> None:
    """Check the terms as they will be stored, taking what the file leaves out from the stored note."""
    note = Note.objects.filter(isin=row.values["isin"]).first() or Note()
    for name, value in row.values.items():
        setattr(note, name, value)
    if Series.objects.filter(isin=note.isin).exists():
        run.refuse(msg("{isin} is a bond series in the register.", isin=note.isin), row, "isin")
    if len(note.shares) * (len(note.start_dates) + len(note.end_dates)) > MOST_PRICES:
        run.refuse(
            msg("A note may have at most {limit:number} prices: shares times dates.", limit=MOST_PRICES), row
        )
    try:
        check_adjustments(note.terms, [one.adjustment for one in note.adjustments.all()] if note.pk else [])
    except InputError as error:
        run.refuse(error, row)
    else:
        for caution in note.terms.cautions:
            run.remark(caution, row, "participation")
