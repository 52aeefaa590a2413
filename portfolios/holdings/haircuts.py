"""Finding the central bank's schedule of haircuts that is in force on a day."""

from datetime import date, timedelta

from core.errors import InputError, Problem
from core.intake.columns import parse_text
from core.intake.text import name_key, quoted
from core.messages import Message, msg
from portfolios.engine.collateral import NATIONALBANKEN, SHIPPED, Haircuts
from portfolios.holdings.models import HaircutSchedule

_OLD = timedelta(days=366)
_SPELLINGS = {
    NATIONALBANKEN: ("Nationalbanken", "Danmarks Nationalbank", "Nationalbank", "DN"),
    "ECB": ("ECB", "European Central Bank", "Den Europæiske Centralbank", "Eurosystem", "Eurosystemet"),
}
_BANKS = {name_key(spelling): bank for bank, spellings in _SPELLINGS.items() for spelling in spellings}


def parse_bank(text: str) -> str:
    """Return the usual name of a known bank, and any other name as it is."""
    name = parse_text(text, 60)
    return _BANKS.get(name_key(name), name)


def banks() -> list[str]:
    return list(dict.fromkeys([NATIONALBANKEN, *HaircutSchedule.objects.values_list("bank", flat=True)]))


def in_force(bank: str, day: date) -> dict[str, Haircuts]:
    """Return the bank's schedules that are in force on `day`, keyed by currency.

    An imported schedule replaces a shipped one with the same date.
    """
    known = [*SHIPPED, *(row.haircuts for row in HaircutSchedule.objects.all())]
    own = [one for one in known if name_key(one.bank) == name_key(parse_bank(bank))]
    if not own:
        message = msg("“{text}” is not one of: {names}.", text=quoted(bank), names=banks())
        raise InputError(Problem(message, code="not_a_choice", field="bank"))
    return {one.currency: one for one in sorted(own, key=lambda one: one.valid_from) if one.valid_from <= day}


def caution(schedule: Haircuts, day: date) -> Message | None:
    if day - schedule.valid_from <= _OLD:
        return None
    if schedule in SHIPPED:
        return msg(
            "The haircuts are Nationalbanken's from 2009, which have since been revised. "
            "Import the present ones."
        )
    return msg(
        "The haircuts of {bank} for {currency} are from {day:date}. Check that they still hold.",
        bank=schedule.bank,
        currency=schedule.currency,
        day=schedule.valid_from,
    )
