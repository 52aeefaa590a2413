"""The price list that Totalkredit's web pages load (JSON)."""

from collections.abc import Iterator
from typing import Any

from bonds.importers.cells import parse_isin_or_fund_code, parse_price
from bonds.importers.notices import tell_of_unpriced
from core.intake.dates import parse_date
from core.intake.registry import Format
from core.intake.runs import Row, Run
from core.intake.sources import Source
from core.messages import msg

# The list's other price, `priceRate`, and its effective rate are those of the exchange day before.
_PRICE = "spotPriceRatePayment"
_STAMP = "lastUpdatedTimestamp"


def _entries(source: Source) -> list[tuple[str, Any]]:
    """Return each entry with the name of its group."""
    document = source.json() if source.format == "json" else None
    groups = document.get("groups") if isinstance(document, dict) else None
    return [
        (str(group.get("name") or ""), entry)
        for group in (groups if isinstance(groups, list) else ())
        if isinstance(group, dict) and isinstance(group.get("entries"), list)
        for entry in group["entries"]
    ]


def _recognises(source: Source) -> bool:
    return any(isinstance(entry, dict) and "fondCode" in entry for _, entry in _entries(source))


def _read(run: Run) -> Iterator[Row]:
    """Yield a row for each entry that has a price. The entries are numbered from 1."""
    stamp = run.source.json().get(_STAMP)
    day = run.parse(parse_date, str(stamp or run.date or ""), Row(None, {}), _STAMP)
    if run.date and day and run.date != day:
        run.notice(msg("The file has dates of its own, and they are used rather than the one given."))
    unpriced = 0
    for number, (group, entry) in enumerate(_entries(run.source), 1):
        fields = entry.items() if isinstance(entry, dict) else ()
        text = {name: str(value).strip() for name, value in fields if value is not None}
        if text.get(_PRICE) in ("", "-"):
            unpriced += 1
            continue
        row = Row(
            number, {"name": text.get("name"), "loan_years": text.get("lifetime"), "issuer": "Totalkredit"}
        )
        if "variabel" in group.lower():
            row.values["kind"] = "floater"
        isin = run.parse(parse_isin_or_fund_code, text.get("fondCode"), row, "fondCode")
        price = run.parse(parse_price, text.get(_PRICE), row, _PRICE)
        if day and isin and price:
            # As plain text: the codes are this format's own, so they call for no notice.
            row.values.update(date=day, isin=str(isin), price=price)
            yield row
    tell_of_unpriced(unpriced, run)


PRICE_LIST = Format(
    msg("Totalkredit's price list (JSON), at its current prices after the issuer's deduction"),
    _recognises,
    _read,
)
