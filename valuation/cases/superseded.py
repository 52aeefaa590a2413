"""The cases that rest on an edition which has since been corrected."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from core.accounts.models import Institution
from core.errors import InputError
from tables import editions
from tables.engine.edition import EditionTables
from tables.models import Edition, Status
from valuation.cases.freezing import value_again
from valuation.cases.models import Case, Revision


class Impact(NamedTuple):
    """A revision's value under the edition now in force on its date. `fault` says why it has no value."""

    revision: Revision
    edition: EditionTables
    cash_value: Decimal | None
    fault: str = ""

    @property
    def change(self) -> Decimal | None:
        return None if self.cash_value is None else self.cash_value - self.revision.cash_value


def edition_ids() -> list[int]:
    corrections = Edition.objects.filter(status=Status.PUBLISHED, supersedes__isnull=False)
    return list(filter(None, corrections.order_by().values_list("supersedes", flat=True)))


def on_superseded_editions(institution: Institution) -> QuerySet[Case]:
    """Return the cases whose latest revision uses an edition that has been corrected.

    A case leaves this list when it gets a revision on a current edition.
    """
    return Case.objects.filter(institution=institution, edition__in=edition_ids())


def impacts(revisions: Iterable[Revision]) -> Iterator[Impact]:
    in_force = {}
    for revision in revisions:
        if revision.date not in in_force:
            in_force[revision.date] = editions.in_force(revision.date)
        edition = in_force[revision.date]
        try:
            yield Impact(revision, edition, value_again(revision, edition).cash_value)
        except InputError as error:
            yield Impact(revision, edition, None, str(error))


def impact_on(revision: Revision) -> Impact | None:
    """Return the revision's value under the edition now in force on its date, or None if that is its own."""
    if revision.edition_id is None or editions.in_force(revision.date).id == revision.edition_id:
        return None
    return next(impacts([revision]))
