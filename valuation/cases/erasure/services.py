"""Erasing one case on request, or all from before a given day. Every erasure uses these functions."""

import datetime
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from core.accounts.models import Institution
from core.audit.log import Actor, record
from core.jobs.services import enqueue
from core.messages import Message, msg
from valuation.batches.naming import Names
from valuation.cases.erasure import blanking
from valuation.cases.erasure.registry import Erasure, erasers
from valuation.cases.jobs import COMPACT
from valuation.cases.models import Case, Decision, Revision, SearchWord
from valuation.cases.particulars import bfe_digits

CASES, DRAFTS = "cases", "drafts"
# This many cases are erased in one transaction, which on SQLite keeps all other writers waiting.
_AT_A_TIME = 100
_MOST_NAMESAKES = 500
# A copy has “(copy)” after its reference, in the language of the officer who made it.
_COPY_MARKS = re.compile(r"(?: \(\w+\))+$")


def labels() -> dict[str, Message]:
    """Return the label of each count that an erasure reports."""
    own = {CASES: msg("Cases"), DRAFTS: msg("Drafts that were never finalised")}
    return own | {name: one.label for name, one in erasers().items()}


def names_of(case: Case) -> frozenset[str]:
    """Return every reference, address and BFE number that the case has or has had."""
    references = [case.reference, *case.revisions.values_list("reference", flat=True)]
    return _property_names_of(case) | frozenset(filter(None, map(str.strip, references)))


def _property_names_of(case: Case) -> frozenset[str]:
    rows = [(case.address, bfe_digits(case.bfe)), *case.revisions.values_list("address", "bfe")]
    return frozenset(name.strip() for row in rows for name in row) - {""}


def namesakes(case: Case) -> QuerySet[Case]:
    """Return the institution's other cases that share a reference, address or BFE number with this one.

    They may be copies of it. Each must be erased separately.
    """
    names = Names(_COPY_MARKS.sub("", name) for name in names_of(case))
    cases = Case.objects.filter(institution=case.institution_id)
    revisions = Revision.objects.filter(case__institution=case.institution_id)
    found = {
        pk
        for rows, key in ((cases, "pk"), (revisions, "case"))
        for pk, reference, address, bfe in rows.values_list(key, "reference", "address", "bfe").iterator()
        if names.may_be_in(f"{reference} {address} {bfe}")
        and any(map(names.is_one, (_COPY_MARKS.sub("", reference), address, bfe_digits(bfe))))
    }
    return cases.filter(pk__in=sorted(found - {case.pk})[-_MOST_NAMESAKES:]).order_by("-pk")


@transaction.atomic
def erase_case(case: Case, *, actor: Actor, dry_run: bool = False, compact: bool = True) -> Counter[str]:
    """Erase the case and its copies, and count them. A case that was never finalised is deleted.

    With `compact`, a job then clears the old bytes from the database's file.
    """
    cases = list(Case.objects.select_for_update().filter(pk=case.pk, erased_at=None))
    if not cases:
        return Counter()
    names, property_names = names_of(cases[0]), _property_names_of(cases[0])
    erasure = Erasure(case.institution, actor, dry_run, names=names, property_names=property_names)
    counts = _erase(cases, erasure, ground="request")
    if compact and not dry_run:
        # Nobody waits for this job. As a scheduled one, its failure is shown and mailed.
        enqueue(COMPACT, scheduled_for=timezone.now())
    return counts


def start_of(day: datetime.date) -> datetime.datetime:
    return datetime.datetime.combine(day, datetime.time.min, timezone.get_default_timezone())


def finalised_before(institution: Institution, day: datetime.date) -> QuerySet[Case]:
    """Return the cases that are not yet erased, and whose latest revision was finalised before the day."""
    return Case.objects.filter(
        institution=institution, erased_at=None, latest__finalised_at__lt=start_of(day)
    )


def due(institution: Institution, day: datetime.date, *, drafts: bool) -> QuerySet[Case]:
    """Return the cases to erase: those finalised before the day, unless a new draft has been saved since.

    With `drafts`, it includes those that were never finalised and have not been saved since.
    """
    moment = start_of(day)
    idle = Q(is_draft=True, updated_at__lt=moment)
    wanted = Q(latest__finalised_at__lt=moment) & (Q(is_draft=False) | idle)
    if drafts:
        wanted |= Q(latest=None) & idle
    return Case.objects.filter(wanted, institution=institution, erased_at=None)


def erase_before(
    institution: Institution, day: datetime.date, *, actor: Actor, drafts: bool = False, dry_run: bool = False
) -> Counter[str]:
    """Erase the cases that are `due`, and all else that was stored before the day, and count them.

    It can be stopped and run again. The caller sees to it that the database is compacted.
    """
    erasure, cases = Erasure(institution, actor, dry_run), due(institution, day, drafts=drafts)
    ids, counts = list(cases.order_by("pk").values_list("pk", flat=True)), Counter[str]()
    for start in range(0, len(ids), _AT_A_TIME):
        with transaction.atomic():
            some = ids[start : start + _AT_A_TIME]
            # Lock the cases and then select them again, as an officer may have changed one meanwhile.
            list(Case.objects.select_for_update().filter(pk__in=some).order_by("pk").values_list("pk"))
            counts += _erase(list(cases.filter(pk__in=some)), erasure, ground="age", before=day)
    return counts + _erase_copies(replace(erasure, before=start_of(day)))


def _erase_copies(erasure: Erasure) -> Counter[str]:
    return +Counter({name: one.erase(erasure) for name, one in erasers().items()})


def _erase(cases: Sequence[Case], erasure: Erasure, **logged: object) -> Counter[str]:
    counts = Counter(CASES if case.latest_id else DRAFTS for case in cases)
    counts += _erase_copies(replace(erasure, case_ids=tuple(case.pk for case in cases)))
    for case in () if erasure.dry_run else cases:
        record("case.erased", actor=erasure.actor, subject=case, **logged)
        if case.latest_id:
            _blank(case)
        else:
            case.delete()
    return counts


def _blank(case: Case) -> None:
    now = timezone.now()
    for revision in case.revisions.values("pk", *blanking.JSON_COLUMNS):
        Revision.objects.filter(pk=revision["pk"]).update(
            erased_at=now,
            **dict.fromkeys(blanking.TEXT_COLUMNS, ""),
            **{column: blanking.blanked(revision[column]) for column in blanking.JSON_COLUMNS},
        )
    Decision.objects.filter(revision__case=case).update(comment="")
    SearchWord.objects.filter(case=case).delete()
    case.reference = case.address = case.bfe = case.notes = case.search_text = case.writer = ""
    # The new version stops an editor that is still open from saving its text again.
    case.draft, case.is_draft, case.version = None, False, case.version + 1
    case.awaits_approval, case.erased_at = False, now
    case.save()
