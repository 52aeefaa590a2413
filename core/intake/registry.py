"""The kinds of data that can be imported. Each app declares its own in `<app>/importers`."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeVar

from core.intake.columns import Column
from core.intake.headers import Table, best_table
from core.intake.plausible import History
from core.intake.runs import Row, Run
from core.intake.sources import Source
from core.intake.text import quoted, refusal
from core.messages import Message, msg

if TYPE_CHECKING:
    from core.intake.staging import Staged


@dataclass(frozen=True)
class Format:
    """Someone else's layout, recognised by content and read into the importer's own rows."""

    title: Message
    recognises: Callable[[Source], bool]
    read: Callable[[Run], Iterable[Row]]


def xml_root(*names: str) -> Callable[[Source], bool]:
    return lambda source: source.xml_root in names


def has_columns(columns: Sequence[Column]) -> Callable[[Source], bool]:
    """Return a test for whether a file's header has all of these columns, except the optional ones."""
    return lambda source: any(not table.missing for table in _tables(source, columns))


class Importer(ABC):
    """One KIND of `import_data`."""

    kind: str
    title: Message
    description: Message | str = ""
    columns: Sequence[Column] = ()
    formats: Sequence[Format] = ()  # tried in order, for a file that lacks the columns
    key: Sequence[str] = ()  # the values that tell one row from another
    date: Literal["unused", "optional", "required"] = "unused"
    date_column: str | None = None  # a column that may be missing when a date is given
    figures: Sequence[Column] = ()  # numbers in a format's rows that no column has, with what is plausible
    history: History | None = None
    can_publish = False
    can_create_series = False
    monthly = False  # part of the monthly run, and so listed first
    labels: Mapping[str, Message] = {}  # for the preview: stored fields that are not columns
    # For kinds that come by the million. The rows are then `PackedRows`, whose values cannot be changed.
    packs_rows = False

    def reconcile(self, rows: Iterable[Row], run: Run) -> Iterable[Row]:
        """Settle what rows with the same key may differ in, before they are compared."""
        return rows

    def check(self, rows: list[Row], run: Run) -> None:  # noqa: B027
        """Call `run.refuse` for what is wrong across columns or rows, or against the database.

        It gets the rows that parsed even when others did not, so that all faults show at once.
        """

    def stage(self, rows: list[Row], run: Run) -> "Staged | None":
        """Make sound rows ready before any lock is taken. `store` finds the result in `run.staged`."""
        return None

    @abstractmethod
    def store(self, rows: list[Row], run: Run) -> None:
        """Write the rows, and count them in `run.changes`; `upsert` does both.

        It runs in a transaction, which is rolled back after a fault and after a dry run.
        """

    @property
    def takes_date(self) -> bool:
        return self.date != "unused" or self.date_column is not None


ImporterClass = TypeVar("ImporterClass", bound=type[Importer])

_importers: dict[str, Importer] = {}


def register(importer: ImporterClass) -> ImporterClass:
    if importer.kind in _importers:
        raise ValueError(f"There is already an importer of {importer.kind!r}")
    _importers[importer.kind] = importer()
    return importer


def importers() -> dict[str, Importer]:
    # Found on first use, so that commands that import nothing do not pay for loading them.
    from django.utils.module_loading import autodiscover_modules

    autodiscover_modules("importers")
    return dict(sorted(_importers.items()))


def in_listing_order() -> list[Importer]:
    return sorted(importers().values(), key=lambda importer: (not importer.monthly, str(importer.title)))


def importer_of(kind: str) -> Importer:
    known = importers()
    if kind not in known:
        message = msg(
            "“{kind}” is not a kind of data. The kinds are: {kinds}.", kind=quoted(kind), kinds=list(known)
        )
        raise refusal(message, "unknown_kind")
    return known[kind]


def recognise(source: Source) -> list[Importer]:
    """Return the kinds that the file fits best: one if it is clear, none if nothing fits."""
    fits = {importer: _fit(importer, source) for importer in importers().values()}
    best = max(fits.values(), default=0)
    return [importer for importer, fit in fits.items() if fit == best > 0]


def _fit(importer: Importer, source: Source) -> float:
    if known := [len(table.positions) for table in _tables(source, importer.columns) if not table.missing]:
        return max(known)
    # Declared columns are surer evidence than a layout.
    return 0.5 * any(layout.recognises(source) for layout in importer.formats)


def likeliest(source: Source) -> Importer | None:
    """Return the one kind that the file fits, or else the one that it has most columns of, or else None."""
    if fitting := recognise(source):
        return fitting[0] if len(fitting) == 1 else None
    known = {
        importer: max((len(table.positions) for table in _tables(source, importer.columns)), default=0)
        for importer in importers().values()
    }
    most = max([2, *known.values()])
    closest = [importer for importer, count in known.items() if count == most]
    return closest[0] if len(closest) == 1 else None


def _tables(source: Source, columns: Sequence[Column]) -> list[Table]:
    return [table for grid in source.grids if columns and (table := best_table(grid, columns))]
