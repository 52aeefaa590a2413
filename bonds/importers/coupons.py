"""`fixings`: coupons as the issuers announce them."""

import re

from bonds.conventions.checks import above_cap
from bonds.conventions.fixing import Coupon, fits_resets, ratchet_rises
from bonds.conventions.terms import Kind, Terms
from bonds.importers.cells import SERIES_CODE, parse_interest
from bonds.importers.notices import refresh_fixings, some, tell_of_fund_codes, tell_of_unknown_series
from bonds.models import PublishedCoupon, Series
from bonds.services import fixings
from core.intake.columns import Column
from core.intake.dates import parse_file_date
from core.intake.numbers import parse_bool
from core.intake.plausible import INTEREST
from core.intake.registry import Importer, register
from core.intake.rows import without_duplicates
from core.intake.runs import Row, Run
from core.intake.upserts import upsert
from core.messages import msg

_SAYS_LOCKED = re.compile(r"(?:^|[;,.] *)(?:knocked in|fixed until maturity|låst|fast til udløb)\b", re.I)


@register
class Coupons(Importer):
    kind, title = "fixings", msg("Published coupons")
    description = msg("Floaters' coupons as the issuer announces them. They take the place of computed ones.")
    labels = {"valid_from": msg("From"), "valid_to": msg("Last day"), "coupon_pct": msg("Coupon")}
    columns = (
        SERIES_CODE,
        Column("from", parse_file_date, danish="fra", aliases=("valid_from", "gælder fra"), blank=True),
        Column("to", parse_file_date, danish="til", aliases=("valid_to", "gælder til"), optional=True),
        Column(
            "coupon",
            parse_interest,
            danish="kupon",
            aliases=("coupon_pct", "kuponrente", "rente"),
            plausible=INTEREST,
        ),
        Column("locked", parse_bool, danish="låst", optional=True),
        Column("note", danish="bemærkning", optional=True),
        Column("name", danish="navn", optional=True),
    )

    def check(self, rows: list[Row], run: Run) -> None:
        tell_of_fund_codes(rows, run)
        isins = {row.values["isin"] for row in rows}
        tell_of_unknown_series(isins, run)
        known = {series.isin: series.terms for series in Series.objects.filter(isin__in=isins)}
        for row in rows:
            start, end = row.values["from"], row.values.get("to")
            if not (start or end):
                run.refuse(msg("Give the period's first day, its last day or both."), row, "from")
            elif start and end and end < start:
                run.refuse(msg("The period ends before it begins."), row, "to")
            elif terms := known.get(row.values["isin"]):
                _check_against(terms, Coupon(row.values["coupon"], start, end), row, run)

    def store(self, rows: list[Row], run: Run) -> None:
        records = without_duplicates(map(_record, rows), ("isin", "date"), run)
        if locked := {record.values["isin"] for record in records if record.values["locked"]}:
            run.notice(msg("Read as locked until maturity: {isins}.", isins=some(locked)))
        _tell_of_rises(records, run)
        touched = upsert(PublishedCoupon, records, run, key=("isin", "date"))
        refresh_fixings(Series.objects.filter(isin__in={row.values["isin"] for row in touched}), run)
        run.link = "bonds:list"


def _check_against(terms: Terms, coupon: Coupon, row: Row, run: Run) -> None:
    if terms.fixing is None:
        run.refuse(msg("{isin} is not registered as a floater or ratchet.", isin=terms.isin), row, "isin")
    elif terms.fixing.cap_pct is not None and coupon.coupon_pct > terms.fixing.cap_pct:
        run.refuse(above_cap(terms.fixing), row, "coupon")
    elif not fits_resets(terms, coupon):
        message = msg(
            "The period does not follow the series' resets, on the first of months {months}.",
            months=terms.fixing.reset_months,
        )
        run.refuse(message, row, "from")


def _tell_of_rises(records: list[Row], run: Run) -> None:
    arriving = [PublishedCoupon(**record.values) for record in records]
    ratchets = Series.objects.filter(kind=Kind.RATCHET, isin__in={one.isin for one in arriving})
    histories = fixings.histories(ratchets, arriving=arriving)
    for series in ratchets:
        for warning in ratchet_rises(series.terms, histories[series.isin]):
            run.notice(warning)


def _record(row: Row) -> Row:
    cells = row.values
    note, locked = cells.get("note") or "", cells.get("locked")
    values = {
        "isin": cells["isin"],
        "date": cells["from"] or cells["to"],
        "valid_from": cells["from"],
        "valid_to": cells.get("to"),
        "coupon_pct": cells["coupon"],
        "locked": bool(_SAYS_LOCKED.search(note)) if locked is None else locked,
        "note": note,
    }
    return Row(row.number, values, row.sheet)
