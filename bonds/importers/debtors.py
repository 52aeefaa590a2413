"""`debtors`: the issuers' debtor distributions (CK92)."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import fields, replace
from decimal import Decimal
from typing import Any

from django.utils import timezone

from bonds.conventions.debtors import BANDS, OTHER, PRIVATE, DebtorGroup
from bonds.importers.cells import ISIN, parse_interest, parse_isin
from bonds.importers.notices import announce_history, announce_market_data, tell_of_unknown_series
from bonds.importers.records import Parsers, parse_debt, place_of, read_fields
from bonds.models import DebtorDistribution
from core.intake.columns import Choice, Column, between
from core.intake.numbers import parse_integer
from core.intake.plausible import INTEREST, OUTSTANDING
from core.intake.registry import Format, Importer, register, xml_root
from core.intake.runs import Row, Run
from core.intake.upserts import upsert
from core.messages import msg

NOTICES = "C"
_parse_count = between(parse_integer, 0, 10**8)
_HEAD: Parsers = {
    "isin": parse_isin,
    "laan_gruppe": Choice({PRIVATE: (), OTHER: (), NOTICES: ()}),
    "restgaeldinterval": between(parse_integer, BANDS[0], BANDS[-1]),
}
# In the order of DebtorGroup's fields.
_DEBT: Parsers = {
    "restgaeld_obl": parse_debt,
    "restgaeld_obl_kontant": parse_debt,
    "restgaeld_kontant": parse_debt,
    "kontant_rente": parse_interest,
    "antal_obl_laan": _parse_count,
    "antal_kontant_laan": _parse_count,
}
_GROUP_FIELDS = [field.name for field in fields(DebtorGroup)]


def _read(run: Run) -> Iterator[Row]:
    for record in run.source.xml_elements("debitormasse"):
        if (head := read_fields(record, _HEAD, run)) is None:
            continue
        isin, kind, band = head
        tag, parsers = ("I", {"opsagt_beloeb": parse_debt}) if kind == NOTICES else ("D", _DEBT)
        if not (bodies := record.findall(tag)):
            run.refuse(msg("The record has no element {tag}.", tag=tag), place_of(record), tag)
            continue
        read = [found for body in bodies if (found := read_fields(body, parsers, run)) is not None]
        values = {"isin": isin, "kind": kind, "band": band}
        if kind == NOTICES:  # one element for each term date that notice is given for
            yield Row(record.line, values | {"under_notice": sum(amount for (amount,) in read)})
        else:
            for amounts in read:
                yield Row(record.line, values | dict(zip(_GROUP_FIELDS[2:], amounts, strict=True)))


@register
class Debtors(Importer):
    kind, title = "debtors", msg("Debtor distributions")
    description = msg("An issuer's CK92 file. It has no date inside, so give the day that it is for.")
    key = ("isin", "kind", "band")
    labels = {"date": msg("Date"), "groups": msg("Debtor groups"), "under_notice": msg("Under notice")}
    date = "optional"
    formats = (Format(msg("Debtor distributions (CK92)"), xml_root("debitormasser"), _read),)
    figures = (
        ISIN,
        Column("kind", danish="lånegruppe"),
        Column("band", danish="restgældsinterval"),
        Column("bond_loan_debt", danish="obligationslån", plausible=OUTSTANDING),
        Column("cash_loan_bond_debt", danish="kontantlån", plausible=replace(OUTSTANDING, low=1000)),
        Column("cash_rate_pct", danish="kontantlånsrente", plausible=INTEREST),
        Column("under_notice", danish="opsagt", plausible=replace(OUTSTANDING, low=1000)),
    )

    def check(self, rows: list[Row], run: Run) -> None:
        isins = {row.values["isin"] for row in rows}
        debt = sum(
            row.values.get(name, 0) for row in rows for name in ("bond_loan_debt", "cash_loan_bond_debt")
        )
        run.notice(
            msg("Series: {count:number}. Bond debt in all: {debt:amount}.", count=len(isins), debt=debt)
        )
        tell_of_unknown_series(isins, run)

    def store(self, rows: list[Row], run: Run) -> None:
        by_series = defaultdict(list)
        for row in rows:
            by_series[row.values["isin"]].append(row)
        day = run.date or timezone.localdate()
        distributions = [Row(own[0].number, _distribution(own) | {"date": day}) for own in by_series.values()]
        if run.date is None:
            run.notice(msg("The file has no date and none was given, so it counts from {day:date}.", day=day))
            _keep_dates_of_repeats(distributions)
        touched = upsert(DebtorDistribution, distributions, run, key=("isin", "date"))
        announce_market_data(touched, run)
        announce_history(touched, run)
        run.link = "bonds:list"


def _distribution(rows: list[Row]) -> dict[str, Any]:
    records = sorted((row.values for row in rows), key=lambda values: (values["band"], values["kind"]))
    groups = [
        {name: float(v) if isinstance(v := values[name], Decimal) else v for name in _GROUP_FIELDS}
        for values in records
        if values.get("bond_loan_debt") or values.get("cash_loan_bond_debt")
    ]
    under_notice = sum(values.get("under_notice", 0) for values in records)
    return {"isin": records[0]["isin"], "groups": groups, "under_notice": float(under_notice)}


def _keep_dates_of_repeats(distributions: list[Row]) -> None:
    """Give an unchanged distribution its stored date, as the same undated file is no new observation."""
    by_isin = {row.values["isin"]: row.values for row in distributions}
    stored = DebtorDistribution.objects.filter(isin__in=list(by_isin), date__lte=timezone.localdate())
    for old in stored.order_by("date").iterator():
        new = by_isin[old.isin]
        if (old.groups, old.under_notice) == (new["groups"], new["under_notice"]):
            new["date"] = old.date
