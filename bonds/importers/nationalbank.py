"""Danmarks Nationalbank's daily exchange rates (XML) and extracts from its statistics bank (CSV)."""

import re
from collections import Counter
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from bonds.importers.cells import MAX_RATE_NAME, parse_rate_name
from bonds.importers.notices import some
from bonds.importers.periods import is_period, parse_period_end
from bonds.services.rates import FX_PREFIX
from core.intake.columns import Column, parse_currency
from core.intake.dates import parse_date
from core.intake.numbers import parse_rate
from core.intake.registry import Format, has_columns, xml_root
from core.intake.rows import read_rows
from core.intake.runs import Row, Run
from core.intake.text import name_key, quoted, refusal
from core.messages import msg

_NO_VALUE = ("..", "-", "…")
_AVERAGE_SUFFIX = "_AVERAGE"
# How a figure is stated (OPGOER), by its code or its words, where it is not the rate on a day.
_AVERAGE = re.compile(r"^A\b|gennemsnit|average", re.I)
_TURNOVER = re.compile(r"^T\b|omsætning|turnover|volume", re.I)
_CODE = re.compile(r"(?:DESNAA|CRO30Y)\b|MCI([0-9]{2})M\b")
_LONG_BOND = re.compile(r"(?:realkreditobligation|mortgage[- ](?:credit )?bond)\D*30[ -](?:år|year)", re.I)

# An extract made without codes names the currency in its own language, in singular or plural.
_CURRENCY_NAMES = {
    "EUR": ("euro",),
    "USD": ("amerikanskedollar", "usdollar"),
    "GBP": ("britiskepund", "engelskepund", "poundsterling", "poundssterling"),
    "SEK": ("svenskekron", "swedishkron"),
    "NOK": ("norskekron", "norwegiankron"),
    "CHF": ("schweiziskefranc", "schweizerfranc", "swissfranc"),
    "JPY": ("japanskeyen", "japaneseyen"),
}


def _read_daily_rates(run: Run) -> Iterator[Row]:
    for root in run.source.xml_elements("exchangerates"):
        if (base := root.get("refcur", "DKK")) != "DKK":
            raise refusal(
                msg("The rates are against {currency}, not kroner.", currency=quoted(base)), "not_kroner"
            )
    missing = 0
    for day in run.source.xml_elements("dailyrates"):
        dated = run.parse(parse_date, day.get("id"), Row(day.line, {}), "id")
        for currency in day.iter("currency"):
            if currency.get("rate", "").strip() in _NO_VALUE:
                missing += 1
                continue
            row = Row(getattr(currency, "line", day.line), {"date": dated})
            code = run.parse(parse_currency, currency.get("code"), row, "code")
            # The rates are per 100, whatever the file's refamt says.
            value = run.parse(parse_rate, currency.get("rate"), row, "rate")
            if dated and code and value is not None:
                row.values.update(series=FX_PREFIX + code, value=value)
                yield row
    tell_of_missing(missing, run)


def parse_observation(text: str) -> Decimal | str:
    """Read a number, or return empty text for a figure that is marked as missing."""
    return "" if text.strip() in _NO_VALUE else parse_rate(text)


class _Time(NamedTuple):
    day: date
    ends_period: bool


OBSERVATIONS = (
    Column("TID", lambda text: _Time(parse_period_end(text), is_period(text)), aliases=("time",)),
    Column("INDHOLD", parse_observation, blank=True, default=""),
)
_STATISTICS = (
    *OBSERVATIONS,
    *(
        Column(name, optional=True, default="")
        for name in ("VALUTA", "KURTYP", "INSTRUMENT", "LAND", "OPGOER")
    ),
)


def _read_statistics(run: Run) -> Iterator[Row]:
    missing = 0
    left_out: Counter[str] = Counter()
    for row in read_rows(_STATISTICS, run):
        cells = row.values
        if cells["INDHOLD"] == "":
            missing += 1
            continue
        if _TURNOVER.search(stated := cells.get("OPGOER", "")):
            left_out[stated] += 1
            continue
        if "VALUTA" not in cells:
            name = _interest_name(run, row)
        elif _is_spot_rate(cells.get("KURTYP", "KBH")):
            name = run.parse(_exchange_name, cells["VALUTA"], row, "VALUTA")
        else:
            left_out[cells["KURTYP"]] += 1
            continue
        if not name:
            continue
        if cells["TID"].ends_period and _AVERAGE.search(stated):
            # A month's average must not pass for the rate on its last day.
            name = name[: MAX_RATE_NAME - len(_AVERAGE_SUFFIX)] + _AVERAGE_SUFFIX
            run.notice(msg("Averages over a period are kept apart, as {name}.", name=name))
        yield row._replace(values={"date": cells["TID"].day, "series": name, "value": cells["INDHOLD"]})
    tell_of_missing(missing, run)
    if left_out:
        message = msg(
            "Rows that are not interest or exchange rates and are left out: {count:number} ({kinds}).",
            count=left_out.total(),
            kinds=some(map(quoted, left_out)),
        )
        run.notice(message)


def _is_spot_rate(kind: str) -> bool:
    """Return whether the row is an exchange rate, as the same table also has indices and forward premiums."""
    return kind.upper().startswith("KBH") or ("100" in kind and "DKK" in kind.upper())


@lru_cache(maxsize=256)
def _exchange_name(label: str) -> str:
    key = name_key(label)
    for code, names in _CURRENCY_NAMES.items():
        if key.startswith(names):
            return FX_PREFIX + code
    if re.match(r"[A-Z]{3}\b|[a-z]{3}$", label):
        return FX_PREFIX + label[:3].upper()
    message = msg(
        "The currency “{text}” is not known by name. Fetch the table with codes.", text=quoted(label)
    )
    raise refusal(message, "not_a_currency")


def _interest_name(run: Run, row: Row) -> str | None:
    label, country = row.values.get("INSTRUMENT"), row.values.get("LAND", "")
    name = run.parse(lambda text: _instrument_name(text, country), label, row, "INSTRUMENT")
    if name and name != label:
        run.notice(msg("“{label}” is stored as {name}.", label=quoted(label or "", 80), name=name))
    return name


@lru_cache(maxsize=256)
def _instrument_name(label: str, country: str) -> str:
    """Return our name for a rate's label, in either language.

    `DESTR Referencerente` is DESTR, and `CIBOR, løbetid 6 måneder` is CIBOR6M.
    """
    if code := _CODE.match(label):
        label = f"CIBOR{int(code[1])}M" if code[1] else code[0]
    elif tenor := re.match(r"(?:.* [-–—] )?(CIBOR|EURIBOR|CITA)\D*?([0-9]+)[ -]?m", label, re.I):
        label = f"{tenor[1]}{int(tenor[2])}M"
    elif _LONG_BOND.search(label):
        label = "LONG_BOND"
    label = re.sub(r"(?<=\w) (?:referencerente|reference rate)$", "", label, flags=re.I)
    foreign = bool(country) and not name_key(country).startswith(("dk", "danmark", "denmark"))
    prefix = f"{country.partition(':')[0]} " if foreign and not label.upper().startswith("EURIBOR") else ""
    words = " ".join(filter(None, map(name_key, (prefix + label).split())))
    return parse_rate_name(words[:MAX_RATE_NAME])


def tell_of_missing(count: int, run: Run) -> None:
    if count:
        run.notice(msg("Rates that the file marks as missing: {count:number}.", count=count))


DAILY_RATES = Format(
    msg("Nationalbanken's exchange rates (XML)"), xml_root("exchangerates"), _read_daily_rates
)
STATISTICS_BANK = Format(msg("Nationalbanken's statistics bank"), has_columns(_STATISTICS), _read_statistics)
