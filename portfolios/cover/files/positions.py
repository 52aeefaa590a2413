"""A file of the centres' issued bonds, swaps and reserves. Any fault refuses the whole file."""

from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import Any

from bonds.importers.cells import parse_interest
from core.errors import InputError, Problem
from core.intake import slips
from core.intake.columns import Choice, Column, between, parse_text
from core.intake.dates import parse_file_date
from core.intake.numbers import parse_bool, parse_rate
from core.intake.plausible import INTEREST, Plausible, Unit
from core.intake.rows import read_rows
from core.intake.runs import Row, Run
from core.intake.sources import Source
from core.intake.text import refusal
from core.messages import Message, msg
from portfolios.cover.engine.book import KRONER, Paper
from portfolios.cover.engine.positions import DEPOSITS, RESERVES, SWAPS, Position, Role, Swap
from portfolios.cover.files.columns import CENTRE, PAPER, PRICE, RATE_TYPE, optional, parse_sum
from portfolios.nominals import check_currency
from valuation.engine.vocabulary import words

MAX_POSITIONS = 10_000

parse_role = Choice(
    {
        Role.ISSUED_BOND: words(
            "udstedt obligation; udstedte obligationer; udstedt; udstedelse; issued; issue"
        ),
        Role.GOVERNMENT_BOND: words("statsobligation; statsobligationer; statspapir; skatkammerbevis"),
        Role.COVERED_BOND: words(
            "dækket obligation; dækkede obligationer; realkreditobligation; realkreditobligationer; "
            "mortgage bond"
        ),
        Role.CENTRAL_BANK_DEPOSIT: words(
            "indskud i centralbank; indskud i Nationalbanken; Nationalbanken; folio; indskudsbevis; "
            "central bank"
        ),
        Role.CREDIT_INSTITUTION: words(
            "fordring på kreditinstitut; kreditinstitut; bankindskud; indskud i pengeinstitut; "
            "aftaleindskud; claim on a credit institution; bank deposit"
        ),
        Role.OTHER_SECURITY: words("andet værdipapir; andre værdipapirer; erhvervsobligation; other"),
        Role.PAYER_SWAP: words(
            "swap, betaler fast; betaler fast; betalerswap; swap, paying fixed; pay fixed"
        ),
        Role.RECEIVER_SWAP: words(
            "swap, modtager fast; modtager fast; modtagerswap; swap, receiving fixed; receive fixed"
        ),
        Role.OPTION: words("afdækkende option; renteoption; hedging option; cap; floor; swaption"),
    }
)

COLUMNS = (
    Column("kind", parse_role, danish="art", aliases=("type", "position type", "positionstype")),
    Column(
        "nominal",
        parse_sum,
        danish="nominelt",
        aliases=(
            "nominel",
            "nominel værdi",
            "nominelt beløb",
            "hovedstol",
            "notional",
            "cirkulerende mængde",
        ),
        vague=("beløb", "amount"),
        plausible=Plausible(Unit.AMOUNT, 100_000, 10**12),
    ),
    optional("name", parse_text, "navn", "papirnavn", "position", default=""),
    CENTRE,
    PRICE,
    *PAPER,
    RATE_TYPE,
    optional("start", parse_file_date, "startdato", "start date"),
    optional("floating_rate", parse_interest, "variabel rente", "aktuel rente", plausible=INTEREST),
    optional("spread", parse_interest, "tillæg", "rentetillæg", plausible=Plausible(Unit.PER_CENT, -2, 5, 0)),
    optional(
        "risk_weight",
        between(parse_rate, 0, 1250),
        "risikovægt",
        plausible=Plausible(Unit.PER_CENT, 0, 150, fractions_under=Decimal("1.5")),
    ),
    optional("hedges", parse_bool, "afdækker", "afdækning"),
)
_OF_SWAPS = ("start", "floating_rate", "spread")

CurrencyOf = Callable[[set[str]], dict[str, str]]


def read_positions(
    source: Source, day: date, centre_of: Callable[[str], str], currencies_of: CurrencyOf
) -> tuple[list[Position], list[Message]]:
    """Read a file of positions, and return them with the notices about the file.

    `currencies_of` gives the currencies of the registered ISINs.
    """
    run = Run(source, needs_all_rows=True)
    rows = list(islice(read_rows(COLUMNS, run), MAX_POSITIONS + 1))
    if len(rows) > MAX_POSITIONS:
        raise refusal(
            msg("The file has more than {limit:number} positions.", limit=MAX_POSITIONS), "too_large"
        )
    slips.check(COLUMNS, None, rows, run)
    currencies = currencies_of({row.values.get("isin") or "" for row in rows})
    firsts: dict[Position, Row] = {}
    prices: dict[Paper | Swap, tuple[Decimal, Row]] = {}
    positions = []
    for row in rows:
        if faults := list(_faults(row.values, day, currencies)):
            run.refuse(InputError(*faults), row)
            continue
        positions.append(position := _position(row.values, centre_of, currencies))
        check_currency(position.terms.currency, row, run)
        if (first := firsts.setdefault(position, row)) is not row:
            run.remark(msg("The row repeats row {row}. Both count.", row=first.number), row)
        if position.price is not None:
            price, first = prices.setdefault(position.terms, (position.price, row))
            if price != position.price:
                message = msg(
                    "The same paper has the price {price:price} in row {row}.", price=price, row=first.number
                )
                run.refuse(Problem(message, "conflicting_rows"), row, "price")
    run.stop_if_refused()
    if not positions:
        raise refusal(msg("The file has no rows to import."), "no_rows")
    return positions, run.notices


def _faults(values: dict[str, Any], day: date, currencies: dict[str, str]) -> Iterator[Problem]:
    role, isin, maturity = values["kind"], values.get("isin"), values.get("maturity")
    needed: tuple[str, ...] = ("coupon", "maturity")
    unused: tuple[str, ...] = _OF_SWAPS
    if role in SWAPS:
        unused = ("isin", "price", "amortisation", "callable")
    elif role == Role.OPTION:
        needed = ("maturity",)
    elif isin in currencies or (not maturity and (isin or role in DEPOSITS)):
        needed = ()
    elif (values.get("rate_type") or "fixed") != "fixed":
        yield Problem(msg("A rate that is not fixed needs a registered series."), field="rate_type")
    elif role in (Role.ISSUED_BOND, Role.COVERED_BOND):
        needed += ("amortisation", "callable")
    for name in needed:
        if values.get(name) is None or values.get(name) == "":
            yield Problem(
                msg("A value is needed for a position that is not a registered series."), "required", name
            )
    for name in unused + (("risk_weight", "hedges") if role not in RESERVES else ()):
        if values.get(name):
            yield Problem(
                msg("The column is not used for this kind of position. Leave it empty."), "unused", name
            )
    if maturity and maturity <= max(day, values.get("start") or day):
        yield Problem(
            msg("The position has ended by {day:date}.", day=max(day, values.get("start") or day)),
            field="maturity",
        )
    if isin in currencies and values.get("currency") not in (None, currencies[isin]):
        message = msg("{isin} is registered in {currency}.", isin=isin, currency=currencies[isin])
        yield Problem(message, "conflicting_rows", "currency")


def _position(
    values: dict[str, Any], centre_of: Callable[[str], str], currencies: dict[str, str]
) -> Position:
    get, role = values.get, values["kind"]
    currency = get("currency") or currencies.get(get("isin") or "", KRONER)
    terms: Paper | Swap
    if role in SWAPS:
        terms = Swap(
            currency=currency,
            fixed_pct=values["coupon"],
            maturity=values["maturity"],
            start=get("start"),
            floating_terms_per_year=get("terms_per_year") or 2,
            running_rate_pct=get("floating_rate"),
            spread_pct=get("spread") or Decimal(0),
        )
    elif get("isin") in currencies or (get("isin") and not get("maturity")):
        terms = Paper(values["isin"], currency)
    else:
        terms = Paper(
            currency=currency,
            coupon_pct=get("coupon"),
            maturity=get("maturity"),
            amortisation=get("amortisation") or "bullet",
            callable=bool(get("callable")),
            terms_per_year=get("terms_per_year"),
        ).with_usual_terms()
    name = get("name") or get("isin") or ""
    weight = get("risk_weight") or Decimal(0)
    centre = centre_of(get("capital_centre") or "")
    return Position(centre, role, values["nominal"], terms, name, get("price"), weight, get("hedges"))
