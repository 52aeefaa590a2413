"""What the users were told, held against the database once all is quiet."""

from collections import Counter

from django.db.models import Count

from bonds.models import Rate
from core.audit.models import Entry
from core.intake.models import Import
from core.jobs.models import Job
from tables import editions
from tables.models import Edition
from tests.valuation.cases.support import worked
from valuation.batches.models import Batch
from valuation.cases.models import Case, Revision, SearchWord
from valuation.engine.output import result_to_json
from valuation.engine.reading import read_sheet
from valuation.services import value_sheet


def figures(result):
    prices = (part["price"] for line in result["lines"] for part in line["parts"] if part["table"])
    return result["edition"]["id"], result["cash_value"], tuple(prices)


class Ledger:
    def __init__(self):
        # Each figure is kept with the newest edition that was published before it was asked for.
        self.results = []
        self.totals = []
        self.cases = {}  # The address last acknowledged, by reference.
        self.finalised = set()
        self.batches = []
        self.offered = {}  # The rows of each file of rates, by series.
        self.imported = set()

    def note(self, newest_edition, result):
        self.results.append((newest_edition, figures(result)))

    def editions_seen(self):
        return {edition for _, (edition, *_) in self.results}

    def faults(self):
        """A count of each way in which a promise was broken."""
        checks = (self._of_figures(), self._of_cases(), self._of_batches(), self._of_imports())
        return Counter(fault for check in checks for fault in check)

    def _of_figures(self):
        sheet = read_sheet(worked())
        alone = {
            pk: figures(result_to_json(value_sheet(sheet, editions.snapshot(pk))))
            for pk in Edition.objects.published().values_list("pk", flat=True)
        }
        # Both tables that the sheet reads differ in every edition, so any mixture shows.
        assert alone[min(alone)][1] == "856289"
        assert all(len({prices[part] for *_, prices in alone.values()}) == len(alone) for part in (0, -1))
        by_total = {found[1]: found for found in alone.values()}

        stored = [(0, figures(revision.result)) for revision in Revision.objects.iterator()]
        shown = [(newest, by_total.get(total)) for newest, total in self.totals]
        for newest, found in self.results + shown + stored:
            if found not in alone.values():
                yield "a result that no one edition gives"
            elif found[0] < newest:
                yield "a result from an edition that was already superseded"

    def _of_cases(self):
        rows = Case.objects.annotate(count=Count("revisions"))
        cases = list(rows.values_list("reference", "address", "is_draft", "latest", "count"))
        times = Counter(reference for reference, *_ in cases)
        yield from ("an acknowledged case is missing" for reference in self.cases if not times[reference])
        yield from ("a case is there twice" for count in times.values() if count > 1)
        for reference, address, is_draft, latest, revisions in cases:
            if address != self.cases.get(reference, ""):
                yield "an acknowledged save is lost"
            if (is_draft, bool(latest), revisions) != (
                (False, True, 1) if reference in self.finalised else (True, False, 0)
            ):
                yield "a case is not finalised exactly as acknowledged"
        if SearchWord.objects.values("case").distinct().count() != len(cases):
            yield "a case cannot be searched for"
        if Entry.objects.filter(action="case.finalised").count() != len(self.finalised):
            yield "the audit log and the cases disagree"

    def _of_batches(self):
        if sorted(Batch.objects.values_list("file_name", flat=True)) != sorted(self.batches):
            yield "a batch is missing or there twice"
        if Job.objects.filter(scheduled_for=None, state="failed").exists():
            yield "a job failed"

    def _of_imports(self):
        stored = Counter(Rate.objects.values_list("series", flat=True))
        recorded = Counter(Import.objects.values_list("file_name", flat=True))
        for series, rows in self.offered.items():
            if (stored[series], recorded[f"{series}.csv"]) != (
                (rows, 1) if series in self.imported else (0, 0)
            ):
                yield "an import is missing, half there or there twice"
