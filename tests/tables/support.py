"""Editions in the database, for the tests of every app."""

from datetime import date

from tables import drafts, publishing
from tables.engine.calendar import Period
from tests.tables.engine.support import FULL_AVERAGES, FULL_RATES, make_inputs


def draft_edition(
    month="2009-10", averages=FULL_AVERAGES, rates=FULL_RATES, *, bonds=(), extraordinary=False, actor=None
):
    """By default it has every table in kroner and euro, and the worked example's prices."""
    period = Period(date.fromisoformat(f"{month}-01"), extraordinary)
    inputs = make_inputs(averages, rates, bonds, month, extraordinary)
    return drafts.store(drafts.draft_from(period, inputs), actor=actor)


def publish_edition(month="2009-10", averages=FULL_AVERAGES, rates=FULL_RATES, *, reason="", **options):
    """As `draft_edition`. With other figures and a reason, it corrects the month's edition."""
    edition = draft_edition(month, averages, rates, **options)
    publishing.publish_as_operator(edition, reason=reason)
    return edition
