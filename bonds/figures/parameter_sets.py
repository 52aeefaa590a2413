"""Named, dated sets of prepayment parameters."""

from datetime import date
from typing import Any

from django.db import transaction

from bonds.figures.models import ParameterSet
from bonds.pricing.illustrative import KRONER_PER_UNIT, from_kroner, illustrative_in
from bonds.signals import market_imported
from core.audit.log import record
from core.errors import InputError
from core.messages import msg


def shipped(currency: str = "DKK") -> ParameterSet:
    """Return the illustrative set that ships with the code.

    It is stored only once figures are based on it.
    """
    source = msg(
        "Made up to give figures of the signs and sizes that Nykredit published for 1 September 2009, "
        "with the refinancing costs that it gave then. Not estimated from any history."
    )
    if currency != "DKK":
        source = msg("The illustrative set in kroner, with its amounts converted at the central rate.")
    return ParameterSet.of(
        illustrative_in(currency),
        source,
        name="Illustrative set",
        currency=currency,
        valid_from=date.min,
        stand_in_loan_size=from_kroner(1_000_000, currency),
        illustrative=True,
        shipped=True,
        in_use=True,
    )


def all_sets() -> list[ParameterSet]:
    """Return the entered parameter sets, newest first, and then the shipped ones."""
    entered = ParameterSet.objects.filter(shipped=False).order_by("-valid_from", "-created_at")
    return [*entered, *map(shipped, KRONER_PER_UNIT)]


def find(key: str) -> ParameterSet | None:
    own = {found.pk: found for found in map(shipped, KRONER_PER_UNIT)}
    return own.get(key) or ParameterSet.objects.filter(pk=key).first()


def in_force(currency: str, day: date) -> ParameterSet | None:
    return next((s for s in all_sets() if s.in_use and s.currency == currency and s.valid_from <= day), None)


def check_name(name: str) -> None:
    if ParameterSet.objects.filter(name=name).exists() or name == shipped().name:
        raise InputError(msg("There is already a parameter set called “{name}”.", name=name))


@transaction.atomic
def add(new: ParameterSet, actor: Any) -> ParameterSet:
    """Store a set. It counts only once it is taken into use."""
    check_name(new.name)
    new.save(force_insert=True)
    record("prepayment_parameters.added", actor=actor, subject=new, valid_from=new.valid_from, **new.values)
    return new


@transaction.atomic
def set_in_use(chosen: ParameterSet, in_use: bool, actor: Any) -> None:
    """Take a parameter set into use or out of use. A shipped set is always in use, after all the others."""
    if chosen.shipped:
        return
    if ParameterSet.objects.filter(pk=chosen.pk, in_use=not in_use).update(in_use=in_use):
        action = "prepayment_parameters.used" if in_use else "prepayment_parameters.withdrawn"
        record(action, actor=actor, subject=chosen)
        market_imported.send(None, since=chosen.valid_from)
    chosen.in_use = in_use
