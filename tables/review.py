"""An edition beside the one before it, with all that a reviewer should be warned of."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from core.parameters import store as parameter_store
from tables import editions
from tables.engine import findings
from tables.engine.averages import averages_of
from tables.engine.building import quoted_real_rate
from tables.engine.comparison import TableComparison, compare_tables
from tables.engine.edition import EditionTables
from tables.engine.findings import Finding
from tables.engine.gaps import Gap, gaps
from tables.models import Edition
from tables.parameters import LARGE_MOVE, U_COUPON


@dataclass(frozen=True)
class Review:
    tables: EditionTables
    last: Edition | None
    comparisons: list[TableComparison]
    large_move: Decimal
    warnings: list[Finding]
    gaps: Sequence[Gap] = ()

    @property
    def filled_percent(self) -> int | None:
        return findings.filled_percent(self.tables.tables.values())


def last_edition(edition: Edition) -> Edition | None:
    """Return the edition that this one replaces: the one it corrects, or else the latest before it."""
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
    by_key = averages_of(inputs) if inputs else {}
    averages = list(by_key.values())
    real_rate = inputs and quoted_real_rate(inputs)
    u_coupon = inputs.parameters.u_coupon if inputs else U_COUPON.shipped[0].value
    warnings = [
        *findings.lost_tables(comparisons),
        *(Finding("note", note) for note in editions.notes_of(edition)),
        *findings.outliers([*averages, real_rate] if real_rate else averages),
        *findings.strays(tables.tables.values(), by_key),
        *findings.large_moves(comparisons, limit),
        *findings.falling_prices(tables.tables.values()),
        *findings.thin_data(averages),
    ]
    return Review(tables, last, comparisons, limit, warnings, gaps(tables.tables, u_coupon))
