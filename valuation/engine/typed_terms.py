"""Reads a sheet's dates and terms as documents give them. A term is rounded to the nearest month."""

import datetime
import functools
import re
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from core.errors import InputError
from core.intake.dates import parse_date, parse_file_date, parse_month, parse_years
from core.intake.text import MAX_VALUE_CHARACTERS, quoted, refusal, tidy
from core.messages import Message, msg
from valuation.engine.loan_fields import TERMS_PER_YEAR
from valuation.engine.sheet import LONGEST_TERM_MONTHS, Note
from valuation.engine.vocabulary import Vocabulary

_QUARTERLY = "4"
DAYS_A_MONTH = 365.25 / 12
_FREQUENCIES = Vocabulary(TERMS_PER_YEAR)

_SHORT_YEAR = re.compile(r"([0-9]{1,2}[-./ ]+(?:[0-9]{1,2}|[a-z]+)[-./ ]+)([0-9]{2})")
_LEAD_IN = re.compile(r"^(?:ca\.? ?|udløb(?:er)?:? |(?:ind)?til |ends |until )")
_YEAR = re.compile(r"(?:år )?((?:19|20|21)[0-9]{2})")
_TERMS = re.compile(
    r"(?P<count>[0-9]{1,4}) ?(?:(?P<quarters>kvartaler|kvartal|kvt\.?|quarters?)|(?P<halves>halvår)"
    r"|(?P<frequency>[^\W\d]*?)s? ?(?:terminer|termin|term\.?|terms))"
)
# No number of years is written like any of these.
_LIKE_A_DATE = re.compile(
    r"[0-9]+[-./][0-9]+[-./ ][0-9]+"  # 1.4.2037
    r"|[a-z]{3}\.?[ -]?[0-9]{4}"  # april 2037
    r"|^(?:[0-9]{1,2}[-/]|0[1-9]\.)[0-9]{4}$|^[0-9]{4}-[0-9]{2}$"  # 4/2037, 04.2037, 2037-04
    r"|^[0-9]{5}(?:[0-9]{3})?$"  # a spreadsheet's day number, or 20370401
)
_YEARS_OR_MONTH = re.compile(r"(?:[1-9]|1[0-2])\.20[0-9]{2}")


def parse_sheet_date(text: str) -> datetime.date:
    """Read a date as `parse_date` does. A two-digit year is the latest that is at most a year ahead."""
    if not (short := _SHORT_YEAR.fullmatch(tidy(text))):
        return parse_date(text)
    latest = datetime.date.today() + relativedelta(years=1)
    day = parse_date(f"{short[1]}{latest.year // 100}{short[2]}")
    return day if day <= latest else day - relativedelta(years=100)


def months_between(start: datetime.date, end: datetime.date) -> int:
    """Return the time from `start` to `end`, rounded to the nearest month."""
    gap = relativedelta(end, start)
    return gap.years * 12 + gap.months + round(gap.days / DAYS_A_MONTH)


class TypedTerm(NamedTuple):
    """A term as it was typed in `text`: either `years`, a number of `terms` or the day that it `ends`."""

    text: str
    years: Decimal | None = None
    terms: int | None = None
    terms_per_year: str | None = None
    ends: datetime.date | None = None
    year_alone: bool = False

    def months(self, day: datetime.date, terms_per_year: str | None) -> int:
        """Return the term in months, counted from the sheet's `day` and with the line's terms a year."""
        if self.ends is not None:
            months = self._months_from(day, self.ends)
        elif self.terms is not None:
            months = self.terms * 12 // int(self.terms_per_year or terms_per_year or _QUARTERLY)
        else:
            months = int(((self.years or Decimal(0)) * 12).to_integral_value(ROUND_HALF_UP))
        if months > LONGEST_TERM_MONTHS:
            raise too_long(months)
        return months

    def _months_from(self, day: datetime.date, ends: datetime.date) -> int:
        if ends < day:
            reason = msg(
                "“{text}” is read as {ends:date}, which is before the sheet's date.",
                text=self.text,
                ends=ends,
            )
            raise refusal(reason, "negative")
        return months_between(day, ends)

    def note(self, field: str, months: int) -> Note | None:
        """Return a note on how the text became this many months, or None if that is obvious."""
        figures = {"text": self.text, "months": months, "ends": self.ends}
        if self.ends is None:
            is_exact = self.years is not None and abs(self.years * 12 - months) < Decimal("0.001")
            return None if is_exact else Note(field, msg("“{text}” is read as {months} months.", **figures))
        doubt: Message | None = None
        if self.year_alone:
            doubt = msg(
                "“{text}” is only a year. It is read as {ends:date}, which is {months} months away. A loan "
                "can end up to three years before its series, so enter the loan's own date if you have it.",
                code="term_is_a_year",
                **figures,
            )
        elif months < 12 and 1 < self.ends.day < 30 and self.ends.day != 11:
            # Terms fall on a month's first or last day, or on the 11th.
            doubt = msg(
                "The term ends on {ends:date}, in {months} months. Check that a spreadsheet has not made a "
                "date of a number such as 27.5.",
                code="term_may_be_a_number",
                **figures,
            )
        plain = msg("From the sheet's date to {ends:date} is {months} months.", **figures)
        return Note(field, doubt or plain, warns=doubt is not None)


def too_long(months: int) -> InputError:
    return refusal(msg("A term of {months} months is over 100 years.", months=months), "term_too_long")


def _end_date(text: str) -> datetime.date:
    # A loan ends in the future, so its year of two digits is in this century.
    text = _SHORT_YEAR.sub(r"\g<1>20\2", text) if _SHORT_YEAR.fullmatch(text) else text
    try:
        return parse_month(text)
    except InputError:
        return parse_file_date(text)


@functools.lru_cache(maxsize=4096)
def read_term(written: str) -> TypedTerm:
    """Read a term such as `27½`, `27,5`, `27 år 6 mdr`, `110 terminer`, `01-04-2037` or `2037`.

    A bare number is years.
    """
    text, shown = _LEAD_IN.sub("", tidy(written)), quoted(written, MAX_VALUE_CHARACTERS)
    if year := _YEAR.fullmatch(text):
        return TypedTerm(shown, ends=datetime.date(int(year[1]), 7, 1), year_alone=True)
    if terms := _TERMS.fullmatch(text):
        per_year = _QUARTERLY if terms["quarters"] else "2" if terms["halves"] else None
        if terms["frequency"] and not (per_year := _FREQUENCIES.find(terms["frequency"])):
            raise _FREQUENCIES.unknown(terms["frequency"])
        return TypedTerm(shown, terms=int(terms["count"]), terms_per_year=per_year)
    if _YEARS_OR_MONTH.fullmatch(text):
        reason = msg(
            "“{text}” can be years, or a month and a year. Write it like 7,2 or 07-2041.", text=shown
        )
        raise refusal(reason, "not_a_term")
    if _LIKE_A_DATE.search(text) or _SHORT_YEAR.fullmatch(text):
        return TypedTerm(shown, ends=_end_date(text))
    return TypedTerm(shown, years=parse_years(text))


def read_count_of_terms(written: str) -> TypedTerm:
    """Read a term as `read_term` does, but take a bare number as a count of terms."""
    return read_term(f"{written} terminer" if written.strip().isdecimal() else written)
