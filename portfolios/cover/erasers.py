"""Erasing the names of loans and properties from loan books. The figures stay."""

import re
from dataclasses import replace

import numpy as np
from django.db import transaction

from core.audit.log import record
from core.errors import InputError, Problem
from core.jobs.models import State
from core.messages import Message, msg
from portfolios.cover import packing, services
from portfolios.cover.engine.book import Book, Coded, key_of
from portfolios.cover.engine.oere import Flags
from portfolios.cover.models import LoanBook, Run
from valuation.batches.naming import Names
from valuation.cases.erasure.registry import Erasure, eraser

_is_short_number = re.compile("[0-9]{1,5}").fullmatch
_ERASED = msg("The text has been erased.")


@eraser("loan_books", msg("Loan books"))
def erase_loan_books(erasure: Erasure) -> int:
    """Erase names from the institution's loan books, and return the number of books affected.

    A book that could not be read has no figures and cannot be searched, so it is deleted.
    """
    if not (erasure.before or erasure.names):
        return 0
    runs = services.runs_of(erasure.institution).exclude(book__file_name="")
    busy = set(runs.exclude(job__state__in=[State.SUCCEEDED, State.FAILED]).values_list("book", flat=True))
    if busy and erasure.names:
        raise InputError(Problem(msg("A run of a loan book has not finished yet."), code="not_finished"))
    chosen = runs.filter(job__created_at__lt=erasure.before) if erasure.before else runs
    ids = sorted(set(chosen.values_list("book", flat=True)) - busy)
    return sum(_erase(LoanBook.objects.get(pk=pk), erasure) for pk in ids)


def _erase(stored: LoanBook, erasure: Erasure) -> bool:
    if stored.packed is None:
        if not erasure.dry_run:
            services.delete_book(stored, actor=erasure.actor)
        return True
    book: Book = packing.unpack(stored.packed)
    chosen = np.ones(len(book), bool) if erasure.before else _named(book, erasure)
    # An empty name marks a book that is wholly erased.
    file_names = {
        field: "" if erasure.before else "…"
        for field in ("file_name", "positions_file_name")
        if erasure.before or Names(erasure.names).are_in(getattr(stored, field))
    }
    is_affected = bool(chosen.any() or file_names)
    if erasure.dry_run or not is_affected:
        return is_affected
    # A fault or a notice may quote a cell, so those that could hold a name go too.
    names = set() if erasure.before else _names_in(book, chosen) | {name.casefold() for name in erasure.names}

    def cleared(text: Message) -> Message:
        return _ERASED if erasure.before or any(name in str(text).casefold() for name in names) else text

    def cleared_faults(faults: list[Problem]) -> list[Problem]:
        return [replace(fault, message=cleared(fault.message)) for fault in faults]

    book = _nameless(book, chosen)
    book = replace(book, faults=cleared_faults(book.faults), notices=[*map(cleared, book.notices)])
    stored.packed = packing.pack(book)
    for field, name in file_names.items():
        setattr(stored, field, name)
    with transaction.atomic():
        stored.save()
        for pk in stored.runs.exclude(result=None).values_list("pk", flat=True):
            run = Run.objects.get(pk=pk)
            loans, result = packing.unpack(run.loans), packing.unpack(run.result)
            run.loans = packing.pack(replace(loans, faults=cleared_faults(loans.faults)))
            result |= {key: [*dict.fromkeys(map(cleared, result[key]))] for key in ("faults", "notices")}
            run.result = packing.pack(result)
            run.save()
        record("cover_book.erased", actor=erasure.actor, subject=stored, loans=int(chosen.sum()))
    return True


def _named(book: Book, erasure: Erasure) -> Flags:
    """Return flags for all loans on each property that the case names, or whose loan has its reference.

    A short number as a reference is passed over, as it may well be another customer's number in the book.
    """
    references = {name for name in erasure.names - erasure.property_names if not _is_short_number(name)}
    names, loans = Names(erasure.property_names | references), set(map(key_of, references))
    keys = loans | set(map(key_of, erasure.property_names))
    by_loan = np.fromiter((key_of(loan) in loans for loan in book.loans), bool, len(book))
    by_property = book.properties.each(lambda name: key_of(name) in keys or names.match(name), bool)
    return book.on_same_property(by_loan | by_property)


def _names_in(book: Book, chosen: Flags) -> set[str]:
    places = np.flatnonzero(chosen).tolist()
    return {name.casefold() for place in places for name in (book.loans[place], book.properties[place])} - {
        ""
    }


def _nameless(book: Book, chosen: Flags) -> Book:
    gone = set(book.properties.codes[chosen].tolist())
    properties = ["" if code in gone else name for code, name in enumerate(book.properties.values)]
    loans = ["" if is_gone else loan for loan, is_gone in zip(book.loans, chosen.tolist(), strict=True)]
    return replace(book, loans=loans, properties=Coded(book.properties.codes, properties))
