"""The terms that a price list gives beside its prices, and the series that are registered from them."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from bonds.conventions.checks import contradictions
from bonds.conventions.inference import Fields, completed, terms_in_name
from bonds.extensions import other_isins
from bonds.importers.cells import parse_interest
from bonds.importers.notices import announce_history, some
from bonds.importers.series import parse_amortisation, parse_kind
from bonds.models import Series
from bonds.models.series import TERM_LABELS
from core.errors import InputError
from core.intake.columns import Column, between, parse_currency, parse_text
from core.intake.dates import parse_file_date, parse_years
from core.intake.numbers import parse_bool
from core.intake.runs import Row, Run, shown
from core.intake.upserts import upsert
from core.messages import Message, msg

_parse_years = between(parse_years, 0, 100)


def _parse_maturity(text: str) -> date | int:
    return int(text) if re.fullmatch("20[0-9]{2}", text) else parse_file_date(text)


def _parse_interest_only(text: str) -> Any:
    return _parse_years("0" if text.lower() in ("nej", "no", "ingen", "-") else text)


class _Term(NamedTuple):
    parse: Callable[[str], Any]
    danish: str
    aliases: tuple[str, ...]


# By the register's name for the field.
_TERMS = {
    "name": _Term(parse_text, "navn", ("papirnavn",)),
    "issuer": _Term(parse_text, "udsteder", ("institut", "institute")),
    "coupon": _Term(parse_interest, "kupon", ("kuponrente", "pålydende rente", "coupon_rate")),
    "loan_years": _Term(_parse_years, "løbetid", ("lånets løbetid", "loan term", "years_to_maturity")),
    "interest_only_years": _Term(
        _parse_interest_only,
        "afdragsfri år",
        ("afdragsfrihed", "max_interest_only_period"),
    ),
    "maturity": _Term(_parse_maturity, "udløb", ("udløbsdato", "udløbsår")),
    "currency": _Term(parse_currency, "valuta", ()),
    "kind": _Term(parse_kind, "rentetype", ()),
    "amortisation": _Term(parse_amortisation, "amortisering", ("afdragsform",)),
    "callable": _Term(parse_bool, "konverterbar", ()),
}
_TERM_NAMES = frozenset(_TERMS)
_VAGUE = {"name": ("låntype",), "coupon": ("rente",), "maturity": ("årgang",)}
# They are read as text, so that an odd term stops no import of prices alone.
COLUMNS = tuple(
    Column(
        name, str.strip, danish=term.danish, aliases=term.aliases, vague=_VAGUE.get(name, ()), optional=True
    )
    for name, term in _TERMS.items()
)
_DESCRIPTIONS = ("name", "issuer")
_WORDS = {"kind": parse_kind.word_for, "amortisation": parse_amortisation.word_for}
_OPENING = ("opens", "closes")


@dataclass(eq=False)
class Listed:
    """One series in a price list. `texts` maps each set of terms that it is listed with to its first row."""

    isin: str
    first_day: date
    texts: dict[tuple[tuple[str, str], ...], Row] = field(default_factory=dict)


def set_apart(rows: Iterable[Row]) -> Iterator[Row]:
    """Move each row's terms to the one `Listed` of its ISIN, which the row then holds as `listed`."""
    found: dict[str, Listed] = {}
    for row in rows:
        values = row.values
        isin, day = values["isin"], values["date"]
        if (listed := found.get(isin)) is None:
            listed = found[isin] = Listed(isin, day)
        elif day < listed.first_day:
            listed.first_day = day
        if not _TERM_NAMES.isdisjoint(values):
            texts = tuple([(name, text) for name in _TERMS if (text := values.pop(name, None))])
            listed.texts.setdefault(texts, row)
        values["listed"] = listed
        yield row


def could_register(listed: Listed) -> bool:
    """Return whether the list seems to give the series' coupon."""
    given = [dict(texts) for texts in listed.texts]
    return any("coupon" in terms or "coupon" in terms_in_name(terms.get("name", "")) for terms in given)


def register(all_listed: Iterable[Listed], run: Run) -> None:
    """Add the new series. In the others, replace only what was inferred and the list now gives."""
    stored, notes = Series.objects.in_bulk(field_name="isin"), other_isins()
    told: dict[str, list[str]] = defaultdict(list)
    passed_over: dict[Message, list[str]] = defaultdict(list)
    rows = []
    for listed in all_listed:
        stated = _stated(listed, run, told)
        known = terms_in_name(stated.get("name", "")) | stated
        try:
            if series := stored.get(listed.isin):
                values = _improved(series, known, stated, listed.first_day, told)
            else:
                values = {} if listed.isin in notes else _new(listed, known, stated)
        except InputError as error:
            passed_over[error.problems[0].message].append(listed.isin)
            continue
        if values:
            if series is None:
                told["new"].append(listed.isin)
            rows.append(Row(None, {"isin": listed.isin, **values}))
    run.stop_if_refused()
    marks = {row.values["isin"]: row.values.pop("inferred") for row in rows}
    touched = upsert(
        Series,
        rows,
        run,
        key=("isin",),
        describe=lambda values: _described(values["isin"], marks),
        words=_WORDS,
    )
    announce_history(touched, run)
    if not run.dry_run:
        for names in set(map(tuple, marks.values())):
            isins = [isin for isin, own in marks.items() if tuple(own) == names]
            Series.objects.filter(isin__in=isins).update(inferred=list(names))
    for message in _notices(told, passed_over):
        run.notice(message)


def _described(isin: str, marks: dict[str, list[str]]) -> list[object]:
    labels = [TERM_LABELS[name] for name in marks[isin]]
    return [isin, msg("with these inferred: {terms}", terms=labels) if labels else None]


def _stated(listed: Listed, run: Run, told: dict[str, list[str]]) -> Fields:
    """Return the terms that the list's columns state. A loan term of 0 counts as not stated."""
    stated: Fields = {}
    for texts, row in listed.texts.items():
        for name, text in texts:
            value = run.parse(_TERMS[name].parse, text, row, name)
            if value is None or (name == "loan_years" and not value):
                continue
            first = stated.setdefault(name, value)
            if first == value or name in _DESCRIPTIONS:
                continue
            if name in ("loan_years", "interest_only_years"):
                # Shorter loans may be funded in a longer series, and are then listed at its price.
                shorter, stated[name] = sorted([stated[name], value])
                told["twice"].append(f"{listed.isin} ({_years(shorter)}/{_years(stated[name])})")
            else:
                message = msg(
                    "{isin} has {value} here, but {other} in an earlier row.",
                    isin=listed.isin,
                    value=shown(value),
                    other=shown(first),
                )
                run.refuse(message, row, name)
    return stated


def _years(years: Decimal) -> str:
    return f"{years.normalize():f}"


def _new(listed: Listed, known: Fields, stated: Fields) -> Fields:
    terms = completed(known, listed.first_day)
    inferred = [name for name in TERM_LABELS if name in terms and terms[name] != stated.get(name)]
    values = {"name": _name(terms), **terms, "inferred": inferred}
    _check(Series(isin=listed.isin, **values))
    return values


def _improved(series: Series, known: Fields, stated: Fields, day: date, told: dict[str, list[str]]) -> Fields:
    values = {name: known[name] for name in series.inferred if name in known}
    kept = [name for name in ("coupon", "currency") if name in known and name not in values]
    if any(known[name] != getattr(series, name) for name in kept):
        told["differing"].append(series.isin)
    if "maturity" in values:
        dates = completed({"loan_years": series.loan_years, "coupon": series.coupon} | known, day)
        guessed = [name for name in _OPENING if name in series.inferred or not getattr(series, name)]
        values |= {name: dates[name] for name in ("maturity", *guessed) if name in dates}
    marked = {*series.inferred, *values} - {name for name in values if values[name] == stated.get(name)}
    values["inferred"] = [name for name in TERM_LABELS if name in marked]
    if all(getattr(series, name) == value for name, value in values.items()):
        return {}
    for name, value in values.items():
        setattr(series, name, value)
    _check(series)
    return values


def _check(series: Series) -> None:
    if found := contradictions(series.terms):
        raise InputError(msg("its terms contradict each other ({cause})", cause=found[0].message))


def _name(terms: Fields) -> str:
    """Make a name for a series that has none, the same in both languages: `4% RD 30Y IO10`."""
    term = f"{_years(terms['loan_years'])}Y" if "loan_years" in terms else terms["maturity"].year
    interest_only = terms["interest_only_years"] and f"IO{_years(terms['interest_only_years'])}"
    parts = (f"{terms['coupon'].normalize():f}%", terms.get("issuer", "")[:100], term, interest_only)
    return " ".join(str(part) for part in parts if part)


def _notices(told: dict[str, list[str]], passed_over: dict[Message, list[str]]) -> Iterator[Message]:
    if told["new"]:
        yield msg(
            "New series: {count:number}. Where the list does not say otherwise, they are taken for callable "
            "annuity bonds. Each series' page marks what was inferred, and there it can be corrected.",
            count=len(told["new"]),
        )
    if told["twice"]:
        yield msg(
            "These series are listed under more than one term in years, and count with the longest: {isins}.",
            isins=some(set(told["twice"])),
        )
    if told["differing"]:
        yield msg(
            "The list has another coupon or currency than the register, which is kept: {isins}.",
            isins=some(told["differing"]),
        )
    for cause, isins in passed_over.items():
        yield msg(
            "The list's terms are not used for {isins}, as {cause}. The prices are kept.",
            isins=some(isins),
            cause=cause,
        )
