"""What the indices are called, and what is said of their gaps."""

from typing import NamedTuple

from core.messages import Message, msg
from portfolios.engine.membership import Index

DESCRIPTIONS = {
    Index.MORTGAGE: msg(
        "The ten largest groups of callables, bullets and capped floaters, of series with at least 5 billion "
        "kr outstanding. A group shares coupon, maturity and profile. The members are chosen each quarter."
    ),
    Index.TOTAL: msg(
        "The fixed-rate callables that were quoted on at least half of the days since the last rebalancing. "
        "The members are chosen each quarter."
    ),
    Index.SHORT: msg("The total index's series with over 1 and up to 12 years left, chosen each month."),
    Index.LONG_MINUS: msg(
        "The total index's series with over 12 years left and a price up to 98, chosen each month."
    ),
    Index.PAR: msg(
        "The total index's series with over 12 years left and a price over 98 and up to 102, chosen each "
        "month."
    ),
    Index.LONG_PLUS: msg(
        "The total index's series with over 12 years left and a price over 102, chosen each month."
    ),
}
TITLES = {
    Index.MORTGAGE: msg("Mortgage index"),
    Index.TOTAL: msg("Total index"),
    Index.SHORT: msg("Short index"),
    Index.LONG_MINUS: msg("Long−"),
    Index.PAR: msg("Par index"),
    Index.LONG_PLUS: msg("Long+"),
}
NOT_NYKREDITS = msg("These indices follow Nykredit's published description. They are not Nykredit's indices.")
NEEDS_CURVE = msg("Duration and OAS need a zero curve for DKK from the day or before.")
NO_MEMBERS = msg("The index has no members, so its value stands still.")


class GapWording(NamedTuple):
    day: Message
    period: Message


GAPS = {
    "carried": GapWording(
        msg("Members whose last price is carried forward: {count:number} ({isins})."),
        msg("Days on which a missing price is carried forward: {count:number}, the first on {day:date}."),
    ),
    "estimated": GapWording(
        msg("Members whose drawing is not published, and is estimated: {count:number} ({isins})."),
        msg("Days that rest on a drawing that is not published: {count:number}, the first on {day:date}."),
    ),
    "left_out": GapWording(
        msg("Series left out, as their amount or payments are not known: {count:number} ({isins})."),
        msg("Days on which series are left out for want of data: {count:number}, the first on {day:date}."),
    ),
    "unfixed": GapWording(
        msg("Members whose coupon is not known, and is taken to be unchanged: {count:number} ({isins})."),
        msg("Days on which a floater's coupon is not known: {count:number}, the first on {day:date}."),
    ),
}
