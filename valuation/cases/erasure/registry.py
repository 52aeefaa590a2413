"""How an app erases its own copies of what identifies a property or a person.

The app declares a function in its `erasers.py`, which is imported when something is to be erased:

    @eraser("loan_books", msg("Loan books"))
    def erase_loan_books(erasure: Erasure) -> int: ...

The function gives the number of things that it erased, or would erase in a dry run.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from django.utils.module_loading import autodiscover_modules

from core.accounts.models import Institution
from core.audit.log import Actor
from core.messages import Message


@dataclass(frozen=True)
class Erasure:
    """What is to be erased from one institution's data. It has either `case_ids` or `before`.

    With `case_ids`, the eraser runs in the transaction that erases those cases, and an InputError from it
    undoes the whole. If someone asked for a case's erasure, `names` has every reference, address and BFE
    number that the case has had, and whatever bears one of them goes too, however new it is.

    With `before`, all that was stored before that moment goes. There is then no transaction around the
    eraser, which opens its own, and logs what it does with `actor`.
    """

    institution: Institution
    actor: Actor
    dry_run: bool = False
    case_ids: tuple[int, ...] = ()
    names: frozenset[str] = frozenset()
    before: datetime | None = None
    property_names: frozenset[str] = frozenset()  # those of `names` that are addresses and BFE numbers


Erase = Callable[[Erasure], int]


class Eraser(NamedTuple):
    label: Message
    erase: Erase


_ERASERS: dict[str, Eraser] = {}


def eraser(name: str, label: Message) -> Callable[[Erase], Erase]:
    """Register the decorated function as an eraser.

    `name` is for programs and the audit log, and `label` says in the plural what is counted.
    """

    def register(erase: Erase) -> Erase:
        _ERASERS[name] = Eraser(label, erase)
        return erase

    return register


def erasers() -> dict[str, Eraser]:
    """Return the erasers by name, in the order of the installed apps, so a copy goes after its source."""
    autodiscover_modules("erasers")
    return _ERASERS
