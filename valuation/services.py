"""Loads what a sheet is valued against, and values it. Pages, the API and batches all use this module."""

import datetime
import functools
from collections.abc import Callable

from django.utils import timezone

from bonds.rate_names import CONSTRUCTION_COST
from bonds.services import rates, register
from core.parameters import store
from core.parameters.dated import ParameterValues
from tables import editions
from tables.engine.edition import EditionTables
from valuation.engine.basis import Basis, Observed, SeriesOnDay
from valuation.engine.results import Result
from valuation.engine.rules import LINE_KINDS
from valuation.engine.sheet import KRONER, PRIOR_CHARGES, Sheet
from valuation.engine.valuing import at_cash_price, begin_valuing

_REMEMBERED = 8192
_NONE = frozenset[str]()


def value_sheet(sheet: Sheet, edition: EditionTables | None = None) -> Result:
    """Value a sheet by the given edition, or else by the one in force on its date. Raises InputError."""
    return Valuer(edition_on=(lambda day: edition) if edition else editions.in_force).value(sheet)


def uses_market_data(sheet: Sheet) -> bool:
    """Return whether the result may depend on the register, prices or rates, which imports can change."""
    return any(
        line.isin or line.currency not in (None, KRONER) or LINE_KINDS[line.kind].gets_allowance
        for line in sheet.lines
    )


class Valuer:
    """Values sheets, and remembers what it loaded for one so that a batch asks for it once.

    A sheet takes a fixed number of queries, however many lines it has.
    """

    def __init__(
        self,
        edition_on: Callable[[datetime.date], EditionTables] = editions.in_force,
        parameters: ParameterValues | None = None,
        today: datetime.date | None = None,
    ) -> None:
        self._parameters, self._today = parameters, today
        self._edition_on = functools.lru_cache(_REMEMBERED)(edition_on)
        self._cost_index = functools.cache(_cost_index)
        self._basis = functools.lru_cache(_REMEMBERED)(self._load_basis)

    def value(self, sheet: Sheet) -> Result:
        return self.begin(sheet)()

    def begin(self, sheet: Sheet) -> Callable[[], Result]:
        """Do the first half of `value`, and return a function that does the second."""
        if result := at_cash_price(sheet):
            return lambda: result
        return begin_valuing(sheet, self.basis(sheet))

    def basis(self, sheet: Sheet) -> Basis:
        isins = currencies = _NONE
        for line in sheet.lines:
            if line.isin:
                isins |= {line.isin}
            if line.currency:
                currencies |= {line.currency}
        prior_charges = sheet.purpose == PRIOR_CHARGES
        allowance = prior_charges and any(LINE_KINDS[line.kind].gets_allowance for line in sheet.lines)
        return self._basis(sheet.date, isins, currencies, prior_charges, allowance)

    def _load_basis(
        self,
        day: datetime.date,
        isins: frozenset[str],
        currencies: frozenset[str],
        prior_charges: bool,
        allowance: bool,
    ) -> Basis:
        edition = self._edition_on(day)
        if self._parameters is None:
            self._parameters = store.load()
        series = _series(isins, day) if isins else {}
        foreign = (currencies | {found.terms.currency for found in series.values()}) - {KRONER}
        earlier_euro_rate = None
        if prior_charges and "EUR" in foreign:
            earlier_euro_rate = _exchange_rates(frozenset(["EUR"]), day - datetime.timedelta(days=1)).get(
                "EUR"
            )
        stale = editions.staleness(edition, day)
        return Basis(
            edition,
            self._parameters,
            series,
            _exchange_rates(foreign, day) if foreign else {},
            earlier_euro_rate,
            (stale,) if stale else (),
            self._cost_index() if allowance else (),
            self._today or timezone.localdate(),
        )


def _cost_index() -> tuple[Observed, ...]:
    return tuple(Observed(value, day) for day, value in rates.history(CONSTRUCTION_COST).items())


def _series(isins: frozenset[str], day: datetime.date) -> dict[str, SeriesOnDay]:
    return {
        isin: SeriesOnDay(
            found.terms,
            Observed(found.quote.price, found.quote.date) if found.quote else None,
            found.cap_reached,
        )
        for isin, found in register.look_up(isins, day).items()
    }


def _exchange_rates(currencies: frozenset[str], day: datetime.date) -> dict[str, Observed]:
    found = rates.exchange_rates(currencies, day)
    return {currency: Observed(rate.value, rate.date) for currency, rate in found.items()}
