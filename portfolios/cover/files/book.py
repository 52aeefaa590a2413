"""A loan book from CSV or XLSX. A faulty row takes its property's loans out, and does not stop the rest."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np

from core.collecting import collecting_seldom
from core.errors import InputError, Problem
from core.intake import slips
from core.intake.columns import Choice, Column, between, parse_text
from core.intake.dates import parse_file_date, parse_years
from core.intake.numbers import parse_bool, parse_integer
from core.intake.plausible import YEARS, Plausible, Unit
from core.intake.runs import Row, Run
from core.intake.sources import Source
from core.intake.text import name_key, refusal
from core.messages import msg
from portfolios.cover.engine import oere
from portfolios.cover.engine.book import KRONER, NO_PRIORITY, Book, Coded, Lending, Paper, combined
from portfolios.cover.engine.centre import CentreNames
from portfolios.cover.files import conflicts
from portfolios.cover.files.cells import Columns
from portfolios.cover.files.columns import CENTRE, PAPER, PRICE, optional, parse_sum
from valuation.engine.choices import FUNDING, PROPERTY_TYPES, RATE_TYPES
from valuation.engine.property_types import PROPERTIES, PROPERTY_ADVICE, RO
from valuation.engine.vocabulary import Vocabulary

MAX_CENTRES = 100
MAX_DEBT = 10**14  # kroner in one book; sums in øre then stay far inside 64 bits
_LONG_LOAN_YEARS, _LONG_INTEREST_ONLY_YEARS = 30, 10

_PROPERTY_WORDS = Vocabulary(PROPERTY_TYPES)
_ADVICE = {name_key(word): advice for word, advice in PROPERTY_ADVICE.items()}
parse_funding = Choice({name: choice.spellings for name, choice in FUNDING.items()})
parse_rate_type = Choice({name: choice.spellings for name, choice in RATE_TYPES.items()})


def parse_property_type(text: str) -> str:
    if found := _PROPERTY_WORDS.find(text):
        return found
    advice = _ADVICE.get(name_key(text))
    if advice is PROPERTY_ADVICE["mixed"]:
        advice = msg(
            "Mixed property is measured part by part. Give each part a property and loans of its own."
        )
    raise refusal(advice, "invalid_choice") if advice else _PROPERTY_WORDS.unknown(text)


def parse_index_name(text: str) -> str:
    """A price index goes by a type of property, or by any other name in small letters."""
    name = parse_text(text, 100)
    return (
        name if name in PROPERTIES else _TYPE_BY_LABEL.get(name_key(name)) or " ".join(name.lower().split())
    )


# Only a type's own names: “ejerlejlighed” and “parcelhus” are both dwellings, but have an index each.
_TYPE_BY_LABEL = {
    name_key(word): name
    for name, kind in PROPERTIES.items()
    for word in (name, kind.label.render("en"), kind.spellings[0])
}

_YEARS = Plausible(Unit.PLAIN, 0, 60, counts=YEARS)
COLUMNS = (
    Column(
        "loan",
        danish="lånenummer",
        aliases=(
            "lån",
            "lånenr",
            "lån nr",
            "lånnr",
            "låne-id",
            "lån id",
            "loan id",
            "loan no",
            "loan number",
        ),
    ),
    Column(
        "property",
        danish="ejendom",
        aliases=("ejendomsnummer", "ejendomsnr", "ejendoms-id", "BFE", "BFE-nummer", "BFE-nr", "property id"),
        vague=("adresse", "address", "pant"),
    ),
    Column(
        "property_type",
        parse_property_type,
        danish="ejendomstype",
        aliases=("ejendomskategori", "ejendomsart"),
    ),
    Column(
        "property_value",
        parse_sum,
        danish="ejendomsværdi",
        aliases=("belåningsværdi", "ejendommens værdi", "pantets værdi", "vurderet værdi", "assessed value"),
        vague=("værdi", "value", "vurdering", "kontantværdi", "markedsværdi"),
        plausible=Plausible(Unit.AMOUNT, 50_000, 10**10, shared=True, in_kroner=True),
    ),
    Column(
        "valued_on",
        parse_file_date,
        danish="vurderingsdato",
        aliases=("vurderet", "vurderet den", "seneste vurdering", "værdiansættelsesdato", "valuation date"),
    ),
    Column(
        "debt",
        parse_sum,
        danish="restgæld",
        aliases=("gæld", "obligationsrestgæld", "remaining debt", "outstanding"),
        plausible=Plausible(Unit.AMOUNT, 10_000, 10**10),
    ),
    Column(
        "funding",
        parse_funding,
        danish="finansiering",
        aliases=("obligationstype", "fundingtype", "bond type"),
    ),
    optional(
        "prior_charges",
        parse_sum,
        "foranstående",
        *("foranstående lån", "foranstående hæftelser", "foranstående gæld", "foranstående prioriteter"),
        plausible=Plausible(Unit.AMOUNT, 0, 10**10, shared=True, in_kroner=True),
    ),
    optional(
        "priority",
        between(lambda text: parse_integer(_without_ordinal_words(text)), 0, NO_PRIORITY - 1),
        "prioritet",
        *("prioritetsstilling", "rang", "rank"),
    ),
    PRICE,
    optional("loan_years", parse_years, "løbetid", "lånets løbetid", "oprindelig løbetid", plausible=_YEARS),
    optional("interest_only_years", parse_years, "afdragsfrie år", "afdragsfrihed", plausible=_YEARS),
    optional("extra_collateral", parse_bool, "ekstra sikkerhed", "supplerende sikkerhed"),
    optional("commercially_let", parse_bool, "erhvervsmæssig udlejning", "erhvervsmæssigt udlejet"),
    CENTRE,
    optional("price_index", parse_index_name, "prisindeks", default=""),
    *PAPER,
    optional("rate_type", parse_rate_type, "rentetype", default="fixed"),
)


def _without_ordinal_words(text: str) -> str:
    """People write “1.” and “1. prioritet”."""
    return text.strip().lower().removesuffix("prioritet").strip().removesuffix(".")


def _lending(kind: Any, funding: Any, years: Any, interest_only: Any, let: Any, extra: Any) -> Lending:
    is_long = (years or 0) > _LONG_LOAN_YEARS or (interest_only or 0) > _LONG_INTEREST_ONLY_YEARS
    return Lending(kind or "", funding or "", is_long, bool(let), bool(extra))


def _paper(isin: Any, currency: Any, *terms: Any) -> Paper:
    """Terms of its own count only for a fixed-rate loan that names no series."""
    *own, years, interest_only, rate_type = terms
    if isin or rate_type != "fixed":
        return Paper(isin or "", currency or KRONER)
    paper = Paper("", currency or KRONER, *own)
    if not (paper.maturity and paper.amortisation) or paper.coupon_pct is None or paper.callable is None:
        return Paper("", paper.currency)
    return paper._replace(loan_years=years, interest_only_years=interest_only) if interest_only else paper


def property_key(name: str) -> str:
    """What two spellings of one property share. Case, spaces, commas and leading zeros make no difference."""
    key = name if name.isdigit() else " ".join(name.replace(",", " ").casefold().split())
    return key.lstrip("0") or name


def _properties(names: list[str]) -> Coded[str]:
    places: dict[str, int] = {}
    codes = np.array([places.setdefault(key, len(places)) for key in map(property_key, names)])
    _, firsts = np.unique(codes, return_index=True)
    return Coded(codes, [names[first] for first in firsts.tolist()])


@collecting_seldom()
def read_book(source: Source, centre_of: Callable[[str], str] | None = None) -> Book:
    """`centre_of` gives the centre that a cell stands for. InputError says that nothing can be used."""
    run = Run(source)
    try:
        found = Columns(COLUMNS, run, names=("loan", "property"), summed="debt")
        if not len(found.rows):
            run.stop_if_refused()
            raise refusal(msg("The file has no loans."), "no_rows")
        book = _book(found, centre_of or CentreNames())
        _check_size(book)
        return _with_faults(conflicts.checked(book, _faulty(book, run), run), run)
    except InputError as error:
        raise InputError(*run.causes, *error.problems) from None


def _book(found: Columns, centre_of: Callable[[str], str]) -> Book:
    amounts = {name: found.amounts(name) for name in ("property_value", "debt", "prior_charges")}
    coded = {c.name: found.coded(c.name) for c in COLUMNS if c.name not in (*amounts, *found.names)}
    _doubt_units(found, amounts, coded)

    def combine(make: Any, *names: str) -> Coded[Any]:
        return combined(make, [coded[name] for name in names]).changed(lambda value: value)

    limited_by = ("loan_years", "interest_only_years", "commercially_let", "extra_collateral")
    lendings = combine(_lending, "property_type", "funding", *limited_by)
    _doubt_limits(found, lendings, coded["loan_years"])
    return Book(
        loans=found.names["loan"],
        rows=found.rows,
        worksheets=found.worksheets,
        properties=_properties(found.names.pop("property")),
        centres=coded["capital_centre"].changed(centre_of),
        lendings=lendings,
        papers=combine(_paper, *(column.name for column in PAPER), *limited_by[:2], "rate_type"),
        price_indices=combine(lambda name, kind: name or kind or "", "price_index", "property_type"),
        value=amounts["property_value"],
        valued_on=coded["valued_on"].each(lambda day: (day or date.min).toordinal()),
        debt=amounts["debt"],
        prior_charges=amounts["prior_charges"],
        priority=coded["priority"].each(lambda priority: NO_PRIORITY if priority is None else priority),
        price=coded["price"].each(lambda price: oere.factor_of(price or Decimal(0))),
        faulty=np.zeros(len(found.rows), bool),
        faults=[],
        notices=[],
    )


def _doubt_units(found: Columns, amounts: dict[str, oere.Ints], coded: dict[str, Coded[Any]]) -> None:
    """The usual look for slips, on the rows that hold each column's smallest and largest number."""
    for column in (column for column in COLUMNS if column.plausible and column.name in found.present):
        name = column.name
        numbers = amounts[name] / 100 if name in amounts else coded[name].each(lambda one: one or 0, float)
        if len(filled := np.flatnonzero(numbers)):
            ends = sorted({int(filled[pick(numbers[filled])]) for pick in (np.argmin, np.argmax)})
            rows = [
                Row(int(found.rows[at]), {name: Decimal(str(numbers[at]))}, found.worksheets[at])
                for at in ends
            ]
            slips.check([column], None, rows, found.run)


def _doubt_limits(found: Columns, lendings: Coded[Lending], loan_years: Coded[Any]) -> None:
    def may_be_lower(one: Lending) -> bool:
        has_lower = one.property_type and PROPERTIES[one.property_type].if_long_sdo_loan
        return bool(has_lower) and one.funding != RO and not one.long_loan

    unknown = lendings.each(may_be_lower, bool) & loan_years.each(lambda years: years is None, bool)
    if unknown.any():
        message = msg(
            "Loans on housing with no term stated: {count:number}. They are taken to run at most 30 years. "
            "A longer loan has a lower limit, so give “loan_years” and “interest_only_years”.",
            count=int(unknown.sum()),
        )
        found.run.notice(message)


def _check_size(book: Book) -> None:
    if len(book.centres.values) > MAX_CENTRES:
        raise refusal(
            msg("The file names more than {limit} capital centres.", limit=MAX_CENTRES), "too_large"
        )
    if book.debt.sum(dtype=float) > MAX_DEBT * 100:
        raise refusal(msg("The debts add up to more than {limit:amount} kr.", limit=MAX_DEBT), "too_large")


def _faulty(book: Book, run: Run) -> oere.Flags:
    """The loans that have a fault. A fault that is in no loan's row puts the whole file in doubt."""
    faulty, placed = np.zeros(len(book), bool), list[Problem]()
    for code, sheet in enumerate(book.worksheets.values):
        own = [problem for problem in run.problems if problem.source == sheet]
        on_sheet = book.worksheets.codes == code
        faulty |= on_sheet & np.isin(book.rows, [problem.row or 0 for problem in own])
        rows = set(book.rows[on_sheet & faulty].tolist())
        placed += (problem for problem in own if problem.row in rows)
    if len(placed) < len(run.problems):
        raise InputError(*run.problems)
    return faulty


def _with_faults(book: Book, run: Run) -> Book:
    faulty = book.on_same_property(_faulty(book, run))
    faults = sorted(run.problems, key=lambda problem: (problem.source or "", problem.row or 0))
    if faulty.all():
        raise InputError(*faults)
    return replace(book, faulty=faulty, faults=faults, notices=run.notices)
