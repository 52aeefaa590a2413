"""A portfolio's figures as a workbook, with all that its page shows."""

from collections.abc import Iterator

from bonds.pricing.curves import KEY_RATE_YEARS
from core.messages import msg
from core.spreadsheets import Worksheet, xlsx_bytes
from portfolios.holdings.models import Portfolio
from portfolios.holdings.report import Report, Row, with_total
from portfolios.workbooks import Heading, worksheet

_SERIES = {"isin": Heading("ISIN"), "name": Heading(msg("Name"))}
_NOTES = {"notes": Heading(msg("Notes"))}
_RETURN = {"return_pct": Heading(msg("Return, %"), 3)}
_OABPV = {"oabpv_kr": Heading(msg("OABPV, kr"), 0)}
_MEANS = {"oa_duration": Heading(msg("Duration"), 2), "oas_bp": Heading(msg("OAS, bp"), 1)}
_VALUE = {
    "currency": Heading(msg("Currency")),
    "nominal": Heading(msg("Nominal amount"), 2),
    "price": Heading(msg("Price"), 3),
    "price_date": Heading(msg("Date of the price")),
    "accrued": Heading(msg("Accrued interest"), 4),
    "market_value": Heading(msg("Market value, kr"), 2),
    "haircut_pct": Heading(msg("Haircut, %")),
    "collateral_value": Heading(msg("Collateral value, kr"), 2),
    **_OABPV,
    "oac_kr": Heading(msg("OAC, kr"), 0),
    **_MEANS,
}
_RETURN_PARTS = {
    "opening_value": Heading(msg("Opening value, kr"), 2),
    "coupon_return_pct": Heading(msg("From coupon, %"), 3),
    "drawings_return_pct": Heading(msg("From drawings, %"), 3),
    "price_return_pct": Heading(msg("From price, %"), 3),
}
_KEY_RATES = {f"{years:g}": Heading(msg("Year {year}", year=f"{years:g}"), 0) for years in KEY_RATE_YEARS}


def workbook(portfolio: Portfolio, found: Report) -> bytes:
    return xlsx_bytes(_worksheets(portfolio, found))


def _worksheets(portfolio: Portfolio, found: Report) -> Iterator[Worksheet]:
    figures = found.figures
    *holdings, total = with_total(figures)
    rows = [*holdings, total | {"notes": ()}]
    titles = [msg("{name} on {day:date}", name=portfolio.name, day=figures["date"]), *figures["notes"]]
    titles += portfolio.notices
    yield worksheet(msg("Value and risk"), rows, _SERIES | _VALUE | _NOTES, titles)
    if figures["from"]:
        period = msg("Return from {first:date} to {last:date}", first=figures["from"], last=figures["date"])
        yield worksheet(msg("Return"), rows, _SERIES | _RETURN_PARTS | _RETURN, [period, *figures["notes"]])
    if found.index:
        own = figures | {"name": msg("Holdings"), "return_pct": figures["reinvested_return_pct"]}
        other = figures["comparison"] | {"name": found.index.title}
        excess = {"name": msg("Excess return"), "return_pct": other["excess_return_pct"]}
        headings = {"name": _SERIES["name"]} | _RETURN | _MEANS
        titles = [msg("Value with reinvestment"), *figures["notes"]]
        yield worksheet(found.index.title, [own, other, excess], headings, titles)
    yield from _risk(rows, figures["hedge"])
    payments = [{"year": int(year), "kr": amount} for year, amount in figures["expected_payments"].items()]
    headings = {"year": Heading(msg("Year")), "kr": Heading(msg("Amount, kr"), 0)}
    yield worksheet(
        msg("Expected payments"), payments, headings, [msg("Expected payments"), *figures["notes"]]
    )


def _risk(rows: list[Row], hedge: Row | None) -> Iterator[Worksheet]:
    rows = [row | (row["key_rates_kr"] or {}) for row in rows]
    if hedge:
        remaining = {"name": msg("With the hedge"), "oabpv_kr": hedge["remaining_oabpv_kr"]}
        rows.append(remaining | hedge["remaining_key_rates_kr"])
    yield worksheet(msg("OABPV by key rate"), rows, _SERIES | _KEY_RATES | _OABPV)
    if hedge:
        headings = _SERIES | {"nominal": Heading(msg("Nominal to buy (+) or sell (−)"), 0)} | _NOTES
        yield worksheet(msg("Hedge"), hedge["bonds"], headings, [msg("Hedge"), *hedge["notes"]])
