"""What the notes' files have in common."""

import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction

from bonds.figures.repricing import reprice_newest_day
from bonds.importers.cells import parse_isin
from core.errors import InputError
from core.intake.columns import Column, between
from core.intake.dates import parse_file_date
from core.intake.numbers import parse_rate
from core.intake.runs import Row, Run
from core.intake.text import quoted, refusal
from core.messages import msg

MOST_DATES = 60
SHARE = Column("share", parse_isin, danish="aktie", aliases=("share isin", "aktie isin"))
parse_share_price = between(parse_rate, Decimal("0.0001"), 1_000_000)


def parse_fraction(text: str) -> Decimal:
    """Parse a fraction. 0.1, 10 % and 1/10 are the same."""
    above, slash, below = text.partition("/")
    if slash and above.strip().isdecimal() and (divisor := parse_rate(below)):
        return parse_rate(above) / divisor
    return parse_rate(text) / 100 if "%" in text else parse_rate(text)


def parse_dates(text: str) -> list[str]:
    """Parse several dates in one cell, separated by semicolons, commas or spaces. Return them as ISO text."""
    days: list[date] = []
    for part in filter(str.strip, re.split(r"[;,|\n]", text)):
        try:
            days.append(parse_file_date(part))
        except InputError:
            # With a month's name, spaces are part of the date.
            if re.search(r"[^\W\d]", part):
                raise
            days.extend(map(parse_file_date, part.split()))
    if len(days) > MOST_DATES:
        message = msg("“{text}” has more than {limit} dates.", text=quoted(text), limit=MOST_DATES)
        raise refusal(message, "too_many_dates")
    return [day.isoformat() for day in days]


def finish(touched: Sequence[Row], run: Run) -> None:
    """Have the notes repriced on what has changed."""
    if touched:
        since = min(row.values.get("date", date.min) for row in touched)
        transaction.on_commit(lambda: reprice_newest_day(since), robust=True)
    run.link = "notes:list"
