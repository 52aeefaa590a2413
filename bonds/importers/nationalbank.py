"""Danmarks Nationalbank's daily exchange rates (XML) and extracts from its statistics bank (CSV)."""

import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache

from bonds.importers.cells import MAX_RATE_NAME, parse_rate_name
from bonds.importers.notices import some
from bonds.services.rates import FX_PREFIX
from core.intake.columns import Column, parse_currency
from core.intake.dates import parse_date, parse_file_date
from core.intake.numbers import parse_rate
from core.intake.registry import Format, has_columns, xml_root
from core.intake.rows import read_rows
from core.intake.runs import Row, Run
from core.intake.text import name_key, quoted, refusal
from core.messages import msg

_NO_VALUE = ("..", "-", "…")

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
        date = run.parse(parse_date, day.get("id"), Row(day.line, {}), "id")
        for currency in day.iter("currency"):
            if currency.get("rate", "").strip() in _NO_VALUE:
                missing += 1
                continue
            row = Row(getattr(currency, "line", day.line), {"date": date})
            code = run.parse(parse_currency, currency.get("code"), row, "code")
            # The rates are per 100, whatever the file's refamt says.
            value = run.parse(parse_rate, currency.get("rate"), row, "rate")
            if date and code and value is not None:
                row.values.update(series=FX_PREFIX + code, value=value)
                yield row
    _tell_of_missing(missing, run)


def _parse_observation(text: str) -> Decimal | str:
    return "" if text.strip() in _NO_VALUE else parse_rate(text)


_STATISTICS = (
    Column("TID", parse_file_date, aliases=("time",)),
    Column("INDHOLD", _parse_observation, blank=True, default=""),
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
        if "VALUTA" not in cells:
            name = _interest_name(run, row)
        elif _is_spot_rate(cells.get("KURTYP", "KBH")):
            name = run.parse(_exchange_name, cells["VALUTA"], row, "VALUTA")
        else:
            left_out[cells["KURTYP"]] += 1
            continue
        if name:
            yield Row(
                row.number, {"date": cells["TID"], "series": name, "value": cells["INDHOLD"]}, row.sheet
            )
    _tell_of_missing(missing, run)
    if left_out:
        message = msg(
            "Rows that are not exchange rates and are left out: {count:number} ({kinds}).",
            count=left_out.total(),
            kinds=some(map(quoted, left_out)),
        )
        run.notice(message)


def _is_spot_rate(kind: str) -> bool:
    """The same table holds indices and forward premiums."""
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
    """`DESTR Referencerente` is DESTR, and `CIBOR, løbetid 6 måneder` CIBOR6M, in either language."""
    if tenor := re.match(r"(CIBOR|EURIBOR|CITA)\D*?([0-9]+)[ -]?(?:m|md|mdr|måned|month)", label, re.I):
        label = f"{tenor[1]}{int(tenor[2])}M"
    label = re.sub(r"(?<=\w) (?:referencerente|reference rate)$", "", label, flags=re.I)
    foreign = not name_key(country).startswith(("dk", "danmark", "denmark")) and country
    prefix = f"{country.partition(':')[0]} " if foreign and not label.upper().startswith("EURIBOR") else ""
    words = " ".join(filter(None, map(name_key, (prefix + label).split())))
    return parse_rate_name(words[:MAX_RATE_NAME])


def _tell_of_missing(count: int, run: Run) -> None:
    if count:
        run.notice(msg("Rates that the file marks as missing: {count:number}.", count=count))


DAILY_RATES = Format(
    msg("Nationalbanken's exchange rates (XML)"), xml_root("exchangerates"), _read_daily_rates
)
STATISTICS_BANK = Format(msg("Nationalbanken's statistics bank"), has_columns(_STATISTICS), _read_statistics)
