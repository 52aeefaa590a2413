"""Tables and their changes, laid out for the templates."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from django.urls import reverse

from core import formats
from core.messages import Message, active_language, msg
from tables import editions
from tables.engine.catalogue import KINDS, coupon_rows
from tables.engine.comparison import Place, TableComparison
from tables.engine.findings import filled_percent
from tables.engine.table import Step, Table
from tables.exports.labels import column_heads
from tables.models import Edition
from tables.views.finding import place_query

# The upper limit of each shade but the darkest, as a share of a large move.
_SHADES = (Decimal("0.2"), Decimal("0.5"), Decimal(1))


class GridCell(NamedTuple):
    text: str
    style: str = ""
    hint: str = ""
    url: str = ""


class GridRow(NamedTuple):
    coupon: Decimal
    beyond_range: bool
    cells: list[GridCell]


@dataclass(frozen=True)
class Grid:
    heads: list[Message]
    rows: list[GridRow]

    @property
    def beyond_range(self) -> bool:
        return self.rows[0].beyond_range


def price_grid(edition: Edition, table: Table) -> Grid:
    language, hints = active_language(), {step: str(step.label) for step in Step}

    def show(place: Place) -> GridCell:
        cell = table.cell(*place)
        assert cell is not None
        text = "–" if cell.price is None else formats.price(cell.price, language)
        return GridCell(text, cell.step.value, hints[cell.step])

    return _grid(edition, table, show)


def change_grid(edition: Edition, table: Table, comparison: TableComparison, large_move: Decimal) -> Grid:
    language = active_language()

    def show(place: Place) -> GridCell:
        old, new = (side.get(place) for side in (comparison.old, comparison.new))
        before, after = ("–" if price is None else formats.price(price, language) for price in (old, new))
        change = comparison.changes.get(place)
        text = after if change is None else ("+" if change > 0 else "") + formats.price(change, language)
        return GridCell(text, _shade(comparison, place, large_move), f"{before} → {after}")

    return _grid(edition, table, show)


def _grid(edition: Edition, table: Table, show: Callable[[Place], GridCell]) -> Grid:
    url = reverse("tables:cell", args=[edition.pk, table.currency, table.name])
    rows = [
        GridRow(
            coupon,
            table.beyond_official_range(coupon),
            [show((coupon, term))._replace(url=url + place_query(coupon, term)) for term in table.columns],
        )
        for coupon in table.coupons
    ]
    return Grid(column_heads(table), rows)


def _shade(comparison: TableComparison, place: Place, large_move: Decimal) -> str:
    change = comparison.changes.get(place)
    if change is None:
        return "unmatched" if place in comparison.new or place in comparison.old else "same"
    if not change:
        return "same"
    depth = 1 + sum(comparison.size(place) > share * large_move for share in _SHADES)
    return f"{'up' if change > 0 else 'down'}-{depth}"


def _thumbnail(comparison: TableComparison, large_move: Decimal) -> dict[str, Any]:
    """Return a small heat map of a table as an SVG path for each shade. Coupons go across and terms down."""
    known = [coupon for coupon, _ in (*comparison.new, *comparison.old)]
    coupons, terms = coupon_rows(min(known), max(known)), KINDS[comparison.name].terms
    paths: dict[str, str] = defaultdict(str)
    for x, coupon in enumerate(coupons):
        for y, term in enumerate(terms):
            paths[_shade(comparison, (coupon, term), large_move)] += f"M{x} {y}h1v1h-1z"
    return {"box": f"0 0 {len(coupons)} {len(terms)}", "paths": dict(paths)}


def comparison_context(
    edition: Edition, comparisons: list[TableComparison], large_move: Decimal, chosen: str | None
) -> dict[str, Any]:
    """Return the context for `tables/comparison.html`.

    `chosen` names the table whose heat map is shown in full, such as `A.DKK`.
    """
    tables = editions.tables_of(edition).tables
    rows: list[dict[str, Any]] = []
    for comparison in comparisons:
        table = tables.get((comparison.name, comparison.currency))
        rows.append(
            {
                "key": f"{comparison.name}.{comparison.currency}",
                "comparison": comparison,
                "table": table,
                "filled_percent": filled_percent([table] if table else []),
                "thumbnail": _thumbnail(comparison, large_move),
            }
        )
    present = [row for row in rows if row["table"]]
    shown = next((row for row in present if row["key"] == chosen), present[0])
    limits = [msg("up to {limit:number}", limit=share * large_move) for share in _SHADES]
    return {
        "compared": rows,
        "shown": shown,
        "grid": change_grid(edition, shown["table"], shown["comparison"], large_move),
        "shades": [*limits, msg("over {limit:number}", limit=large_move)],
        "caveat": next((table.kind.caveat for table in tables.values() if table.kind.caveat), None),
    }
