"""The six indices from one quarterly rebalancing to the next."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise

import numpy as np

from bonds.conventions.repayments import Floats
from portfolios.engine.ledger import ledger
from portfolios.engine.membership import SUB_INDICES, Index, Verdict, rebalancing_day, sub_index
from portfolios.engine.prices import Prices
from portfolios.engine.redemptions import Bond

# The names of the ledger's flags. Each says that a day's figures use a substitute for missing data.
GAPS = ("carried", "estimated", "unfixed")
NAMED = 5  # the most ISINs that a gap lists


@dataclass(frozen=True, slots=True)
class Gap:
    count: int
    first_isins: Sequence[str]


@dataclass(slots=True)
class Day:
    """An index on one day. The return is for the members at the opening, the rest for those at the close."""

    return_pct: float | None = None
    member_count: int = 0
    equal_weights: bool = False
    gaps: dict[str, Gap] = field(default_factory=dict)


@dataclass(frozen=True, slots=True, eq=False)
class Basket:
    """What an index holds from day number `first` to `last`: the nominal of each bond, as it was bought."""

    index: Index
    first: int
    last: int
    nominals: Floats
    verdicts: Sequence[Verdict]


class Quarter:
    """The baskets of the six indices in one quarter.

    Mortgage and Total keep what they bought. Each month, Total's holdings are divided among the sub-indices.
    `prices` has a row for each bond. It starts on the day of purchase, or on a monthly rebalancing.
    """

    def __init__(
        self, bonds: Sequence[Bond], chosen: Mapping[Index, Sequence[Verdict]], prices: Prices
    ) -> None:
        self.bonds, self.prices, self.ledger = bonds, prices, ledger(bonds, prices)
        self._is_equal = any(verdict.reason == "equal" for verdict in chosen[Index.TOTAL])
        self._lacking_data = {
            index: [verdict.isin for verdict in verdicts if verdict.reason in ("no_amount", "no_cash_flow")]
            for index, verdicts in chosen.items()
        }
        days, last = prices.days, len(prices.days) - 1
        nominals = {index: self._nominals(verdicts) for index, verdicts in chosen.items()}
        self.baskets = [Basket(index, 0, last, nominals[index], chosen[index]) for index in chosen]
        # A quarter's first month is skipped, as its rebalancing opens this quarter or the next.
        monthly = [
            column
            for column, day in enumerate(days)
            if column == 0 or (day.month % 3 != 1 and day == rebalancing_day(day.year, day.month))
        ]
        for first, end in pairwise([*monthly, last]):
            self.baskets.extend(self._sub_baskets(nominals[Index.TOTAL], first, end))

    def _nominals(self, verdicts: Sequence[Verdict]) -> Floats:
        by_isin = {verdict.isin: verdict.nominal for verdict in verdicts}
        return np.array([by_isin.get(isin, 0.0) for isin in self.prices.isins], float)

    def _sub_baskets(self, total: Floats, first: int, last: int) -> Iterator[Basket]:
        verdicts: dict[Index, list[Verdict]] = {index: [] for index in SUB_INDICES}
        nominals = {index: np.zeros_like(total) for index in SUB_INDICES}
        left, prices = (total * self.ledger.kept[:, first]).tolist(), self.prices.clean[:, first].tolist()
        for row in np.flatnonzero(total * self.ledger.value[:, first] > 1e-6).tolist():
            if found := sub_index(self.bonds[row].terms, left[row], prices[row], self.prices.days[first]):
                index, verdict = found
                verdicts[index].append(verdict)
                nominals[index][row] = total[row]
        return (Basket(index, first, last, nominals[index], verdicts[index]) for index in SUB_INDICES)

    def write_days(self, days: dict[tuple[Index, date], Day]) -> None:
        """Add each index's daily figures to `days`.

        The day of a rebalancing keeps the return that the earlier members gave it.
        """
        for basket in self.baskets:
            is_equal = self._is_equal and basket.index != Index.MORTGAGE
            lacking = self._lacking_data.get(basket.index, self._lacking_data[Index.TOTAL])
            rows, span = np.flatnonzero(basket.nominals), slice(basket.first, basket.last + 1)
            returns = self.ledger.daily_returns(basket.nominals)[basket.first : basket.last].tolist()
            flags = {name: getattr(self.ledger, name)[rows, span] for name in GAPS}
            counts = {name: flagged.sum(axis=0).tolist() for name, flagged in flags.items()}
            for column, when in enumerate(self.prices.days[span]):
                day = days.setdefault((basket.index, when), Day())
                day.member_count, day.equal_weights = len(rows), is_equal
                if column and np.isfinite(returns[column - 1]):
                    day.return_pct = 100 * returns[column - 1]
                if lacking:
                    day.gaps.setdefault("left_out", Gap(len(lacking), lacking[:NAMED]))
                for name in GAPS:
                    if count := counts[name][column]:
                        named = rows[flags[name][:, column]][:NAMED]
                        day.gaps.setdefault(name, Gap(count, [self.prices.isins[row] for row in named]))

    def closing_weights(self) -> dict[Index, dict[str, float]]:
        """Return each tradable bond's share of each index on the last day, as a fraction.

        The rest of an index is what is receivable for drawn bonds.
        """
        weights = {}
        for basket in self.baskets:  # by rising date, so each index ends with its last basket
            whole = basket.nominals @ self.ledger.value[:, -1]
            values = basket.nominals * self.ledger.tradable[:, -1]
            weights[basket.index] = {
                self.prices.isins[row]: float(values[row] / whole) for row in np.flatnonzero(values).tolist()
            }
        return weights
