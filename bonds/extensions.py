"""Where the apps that build on the register add to its pages and to `price_bonds`.

They call these functions from their `AppConfig.ready`.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from django.http import HttpRequest

    from bonds.models import Series
    from bonds.services.register import Position

Row = dict[str, Any]
Fill = Callable[[date, Sequence["Position"]], Mapping[str, Row]]
Provider = Callable[[date, Sequence[str] | None], Iterable[Row]]
Section = Callable[["HttpRequest", "Series", date], str]

columns: list[tuple[tuple[str, ...], Fill]] = []
row_providers: list[Provider] = []
isin_providers: list[Callable[[], Iterable[str]]] = []
sections: list[Section] = []
tabs: list[tuple[Any, str]] = []


def register_columns(names: Sequence[str], fill: Fill) -> None:
    """Add columns to `price_bonds`.

    `fill(trade_date, positions)` returns their values by ISIN. Messages under `notes` are added to the row's
    own.
    """
    columns.append((tuple(names), fill))


def register_rows(provider: Provider, isins: Callable[[], Iterable[str]]) -> None:
    """Add rows to `price_bonds` for instruments that are not series.

    `provider(trade_date, isins or None)` returns the rows, and `isins()` returns the ISINs of all of them.
    """
    row_providers.append(provider)
    isin_providers.append(isins)


def other_isins() -> set[str]:
    return {isin for isins in isin_providers for isin in isins()}


def register_section(render: Section) -> None:
    """Add a section to the series' page.

    `render(request, series, trade_date)` gives safe HTML, or nothing.
    """
    sections.append(render)


def register_list_link(label: Any, url_name: str) -> None:
    """Add a tab beside those for series, rates and curves."""
    tabs.append((label, url_name))
