"""An edition beside the one before it, with all that a reviewer should be warned of."""

from dataclasses import dataclass
from decimal import Decimal

from core.parameters import store as parameter_store
from tables import editions
from tables.engine import findings
from tables.engine.averages import averages_of
from tables.engine.comparison import TableComparison, compare_tables
from tables.engine.edition import EditionTables
from tables.engine.findings import Finding
from tables.models import Edition
from tables.parameters import LARGE_MOVE


@dataclass(frozen=True)
class Review:
    tables: EditionTables
    last: Edition | None
    comparisons: list[TableComparison]
    large_move: Decimal
    warnings: list[Finding]

    @property
    def filled_percent(self) -> int | None:
        return findings.filled_percent(self.tables.tables.values())


def last_edition(edition: Edition) -> Edition | None:
    """The one that it takes over from: that which it corrects, or else the latest before it."""
    earlier = Edition.objects.current().filter(valid_from__lte=edition.valid_from)
    if edition.is_published:
        return edition.supersedes or earlier.exclude(valid_from=edition.valid_from).first()
    return earlier.first()


def compare(edition: Edition, other: Edition | None) -> list[TableComparison]:
    return compare_tables(
        editions.tables_of(edition).tables, editions.tables_of(other).tables if other else {}
    )


def review(edition: Edition) -> Review:
    tables, last = editions.tables_of(edition), last_edition(edition)
    comparisons = compare(edition, last)
    limit = parameter_store.load().on(LARGE_MOVE, edition.valid_from).value
    inputs = editions.inputs_of(edition)
    averages = list(averages_of(inputs).values()) if inputs else []
    warnings = [
        *findings.lost_tables(comparisons),
        *(Finding("note", note) for note in editions.notes_of(edition)),
        *findings.outliers(averages),
        *findings.large_moves(comparisons, limit),
        *findings.falling_prices(tables.tables.values()),
        *findings.thin_data(averages),
    ]
    return Review(tables, last, comparisons, limit, warnings)
