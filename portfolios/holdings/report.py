"""A portfolio's figures on a trade date, as the page, the command and the API all give them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from bonds.importers.notices import some
from bonds.pricing.curves import KEY_RATE_YEARS
from core.errors import InputError, Problem
from core.messages import Message, msg
from portfolios.engine.collateral import NATIONALBANKEN
from portfolios.engine.hedging import Risk, hedge
from portfolios.engine.ledger import Return
from portfolios.engine.membership import Index
from portfolios.holdings import haircuts, performance
from portfolios.holdings.lines import Line, money, pledge, valued
from portfolios.holdings.performance import Performance
from portfolios.indices.services import Period

Row = dict[str, Any]
_TOTALS = {
    "market_value": msg("the market value"),
    "collateral_value": msg("the collateral value"),
    "oabpv_kr": msg("the interest-rate risk"),
    "return_pct": msg("the return"),
}


@dataclass(frozen=True)
class Question:
    day: date
    since: date | None = None
    """The trade date from which the return counts."""
    bank: str = NATIONALBANKEN
    hedges: Sequence[str] = ()
    index: Index | None = None


@dataclass(frozen=True)
class Report:
    figures: Row
    """The figures under the names that they have in JSON. Amounts are in kroner."""
    path: list[tuple[date, float]]
    index: Period | None


def report(nominals: Mapping[str, Decimal], question: Question) -> Report:
    day, since = question.day, question.since
    schedules = haircuts.in_force(question.bank, day)
    lines = valued(nominals, day)
    pledge(lines, day, question.bank, schedules)
    earned = performance.earned(lines, since, day) if since else Performance()
    period, notes = performance.of_index(question.index, since or day, day) if question.index else (None, [])
    rows = [_holding(line) for line in lines]
    used = {
        line.position.terms.currency for line in lines if line.position and line.collateral_value is not None
    }
    cautions = filter(None, (haircuts.caution(schedules[currency], day) for currency in sorted(used)))
    left_out = {
        name: [row["isin"] for row in rows if row[name] is None and (since or name != "return_pct")]
        for name in _TOTALS
    }
    figures = {
        "date": day,
        "from": since,
        **{
            name: _sum(row[name] for row in rows)
            for name in ("market_value", "collateral_value", "opening_value")
        },
        **_return(earned.total),
        "reinvested_return_pct": earned.reinvested_pct,
        **_risk(rows),
        "bank": haircuts.parse_bank(question.bank),
        "expected_payments": _payments(lines),
        "hedge": _hedge(lines, question) if question.hedges else None,
        "comparison": period and _comparison(period, earned),
        "left_out": left_out,
        "notes": [*_omissions(left_out, lines), *cautions, *earned.notes, *notes],
        "holdings": rows,
    }
    return Report(figures, earned.path, period)


def _sum(amounts: Iterable[Decimal | None]) -> Decimal | None:
    known = [amount for amount in amounts if amount is not None]
    return sum(known, Decimal(0)) if known else None


def _return(found: Return | None) -> Row:
    parts = {
        f"{name}_return_pct": found and getattr(found, f"{name}_pct")
        for name in ("coupon", "drawings", "price")
    }
    return {"return_pct": found and found.total_pct, **parts}


def _key_rates(amounts: Iterable[float]) -> dict[str, Decimal]:
    return {f"{years:g}": money(amount) for years, amount in zip(KEY_RATE_YEARS, amounts, strict=True)}


def _holding(line: Line) -> Row:
    position, nominal = line.position, float(line.nominal)
    quote, flow = (position.quote, position.flow) if position else (None, None)
    risk = line.unit_risk
    figures = line.figures if risk else None
    return {
        "isin": line.isin,
        "name": position and position.terms.name,
        "currency": position and position.terms.currency,
        "nominal": line.nominal,
        "price": quote and quote.price,
        "price_date": quote and quote.date,
        "accrued": flow and flow.accrued,
        "market_value": line.market_value,
        "haircut_pct": line.haircut_pct,
        "collateral_value": line.collateral_value,
        "opening_value": line.opening_value,
        **_return(line.period_return),
        "oabpv_kr": risk and money(risk.bpv * nominal),
        "oac_kr": figures and money((figures.oac or 0) * nominal * float(line.scale or 0)),
        "oa_duration": figures and figures.oa_duration,
        "oas_bp": figures and figures.oas_bp,
        "key_rates_kr": risk and _key_rates(amount * nominal for amount in risk.key_rates),
        "notes": list(dict.fromkeys(line.notes)),
    }


def _risk(rows: list[Row]) -> Row:
    priced = [row for row in rows if row["oabpv_kr"] is not None]
    whole = float(sum(row["market_value"] for row in priced))
    means = {
        name: sum(float(row["market_value"]) * row[name] for row in priced) / whole if whole else None
        for name in ("oa_duration", "oas_bp")
    }
    key_rates = {
        key: _sum(row["key_rates_kr"][key] for row in priced) for key in map("{:g}".format, KEY_RATE_YEARS)
    }
    sums = {name: _sum(row[name] for row in priced) for name in ("oabpv_kr", "oac_kr")}
    return sums | means | {"key_rates_kr": key_rates if priced else None}


def _payments(lines: list[Line]) -> dict[str, Decimal]:
    by_year: dict[int, float] = defaultdict(float)
    for line in lines:
        for year, amount in line.payments():
            by_year[year] += amount
    return {str(year): money(by_year[year]) for year in sorted(by_year)}


def _omissions(left_out: Mapping[str, list[str]], lines: list[Line]) -> Iterator[Message]:
    lacking = defaultdict(list)
    for name, isins in left_out.items():
        if isins:
            lacking[tuple(isins)].append(_TOTALS[name])
    for shared, totals in lacking.items():
        yield msg(
            "Left out of {totals}: {isins} ({count:number} of {all:number} holdings).",
            totals=totals,
            isins=some(shared),
            count=len(shared),
            all=len(lines),
        )
    if unknown := [line.isin for line in lines if not line.scale]:
        yield msg("The expected payments leave out {isins}.", isins=some(unknown))
    if scheduled := [line.isin for line in lines if line.scale and not line.has_expected_payments]:
        yield msg(
            "For want of a model, the payments of {isins} are the scheduled ones.", isins=some(scheduled)
        )


def _hedge(lines: list[Line], question: Question) -> Row:
    instruments = valued(dict.fromkeys(question.hedges, Decimal(1)), question.day)
    faults = [
        Problem(
            msg("{isin} has no OABPV to hedge with. {reasons}", isin=one.isin, reasons=one.notes[:1]),
            field="hedge",
        )
        for one in instruments
        if not (one.unit_risk and one.unit_risk.bpv)
    ]
    risks = [(float(line.nominal), risk) for line in lines if (risk := line.unit_risk)]
    if not risks:
        faults.append(Problem(msg("No holding has an OABPV, so there is nothing to hedge."), field="hedge"))
    if faults:
        raise InputError(*faults)
    key_rates = (sum(n * risk.key_rates[at] for n, risk in risks) for at in range(len(KEY_RATE_YEARS)))
    held = Risk(sum(nominal * risk.bpv for nominal, risk in risks), tuple(key_rates))
    found = hedge(held, [risk for one in instruments if (risk := one.unit_risk)])
    alike = msg("These bonds' key rates are too alike to tell apart, so other amounts would hedge as well.")
    return {
        "bonds": [
            {
                "isin": one.isin,
                "name": one.position and one.position.terms.name,
                "nominal": money(nominal),
                "notes": one.notes,
            }
            for one, nominal in zip(instruments, found.nominals, strict=True)
        ],
        "remaining_oabpv_kr": money(found.remaining.bpv),
        "remaining_key_rates_kr": _key_rates(found.remaining.key_rates),
        "notes": [] if found.is_unique else [alike],
    }


def _comparison(period: Period, earned: Performance) -> Row:
    own, theirs = earned.reinvested_pct, period.return_pct
    return {
        "index": period.index.value,
        "return_pct": None if own is None else theirs,
        "excess_return_pct": None if own is None or theirs is None else own - theirs,
        "oa_duration": period.last.stored.duration,
        "oas_bp": period.last.stored.oas_bp,
    }


def grouped_notes(rows: Iterable[Row]) -> list[Message]:
    """Return each of the holdings' notes once, beginning with the ISINs that it is about."""
    isins_by_note = defaultdict(list)
    # A bond can be both a holding and a hedge.
    for note, isin in dict.fromkeys((note, row["isin"]) for row in rows for note in row["notes"]):
        isins_by_note[note].append(isin)
    return [Message("{isins}: {note}", isins=some(isins), note=note) for note, isins in isins_by_note.items()]


def with_total(figures: Row) -> list[Row]:
    """Return the holdings' rows and a total row, whose name says so if a figure leaves a holding out."""
    name = msg("Total (incomplete)") if any(figures["left_out"].values()) else msg("Total")
    return [*figures["holdings"], figures | {"isin": None, "name": name, "currency": "DKK"}]
