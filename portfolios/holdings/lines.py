"""Each holding on a trade date: its market value, collateral value and risk, in kroner."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from bonds.conventions.cashflows import CashFlow, Purchase, cash_flows
from bonds.conventions.schedule import settlement_date
from bonds.conventions.terms import Kind, Terms
from bonds.figures import services as modelling
from bonds.figures.models import Figures
from bonds.pricing.curves import KEY_RATE_YEARS
from bonds.pricing.fixed_rate import scheduled_flow
from bonds.services import indexed, rates, register
from bonds.services.key_figures import OLDEST_USABLE_PRICE
from bonds.services.register import Listing, Position
from core.calendars import DANISH
from core.errors import InputError
from core.messages import Message, msg
from portfolios.engine.collateral import Haircuts, collateral_price
from portfolios.engine.hedging import Risk
from portfolios.engine.ledger import Return

KRONER = "DKK"


def money(amount: Decimal | float) -> Decimal:
    return Decimal(amount).quantize(Decimal("0.01"), ROUND_HALF_UP) + 0  # adding 0 turns -0.00 into 0.00


@dataclass
class Line:
    """One holding and its figures. A figure that cannot be worked out is None, and `notes` says why."""

    isin: str
    nominal: Decimal
    position: Position | None = None
    figures: Figures | None = None
    scale: Decimal | None = None
    """Kroner for each point of price on 1 nominal, with exchange rate and index factor."""
    market_value: Decimal | None = None
    haircut_pct: Decimal | None = None
    collateral_value: Decimal | None = None
    opening_value: Decimal | None = None
    period_return: Return | None = None
    notes: list[Message] = field(default_factory=list)

    @property
    def unit_risk(self) -> Risk | None:
        """Return the interest-rate risk in kroner for 1 nominal, or None if it is not known."""
        figures, flow = self.figures, self.position and self.position.flow
        if not (figures and flow and self.scale) or figures.oabpv is None or figures.price is None:
            return None
        scale, durations = float(self.scale), dict(figures.key_rate_durations or ())
        per_year = scale * (figures.price + flow.accrued) / 100
        return Risk(scale * figures.oabpv, tuple(per_year * durations.get(key, 0) for key in KEY_RATE_YEARS))

    @property
    def has_expected_payments(self) -> bool:
        return bool(self.figures and self.figures.expected_payments)

    def payments(self) -> Iterator[tuple[int, float]]:
        """Yield each calendar year and its payments in kroner: the model's, or else the scheduled ones."""
        if self.scale and self.position and self.position.flow:
            by_year = self.figures.expected_payments if self.figures else None
            for year, amount in by_year or scheduled_flow(self.position.flow).payments_by_year(100):
                yield year, amount * float(self.scale * self.nominal)


class Kroner:
    """The exchange rates of one day."""

    def __init__(self, terms: list[Terms], day: date) -> None:
        self.day = day
        foreign = {one.currency for one in terms} - {KRONER}
        self._rates = rates.exchange_rates(foreign, day) if foreign else {}

    def per_unit(self, currency: str, notes: list[Message]) -> Decimal:
        if currency == KRONER:
            return Decimal(1)
        rate = self._rates.get(currency)
        if rate is None or self.day - rate.date > OLDEST_USABLE_PRICE:
            message = msg(
                "There is no recent exchange rate for {currency} on {day:date}.",
                currency=currency,
                day=self.day,
            )
            raise InputError(message)
        if rate.date < DANISH.on_or_before(self.day):
            notes.append(
                msg("The exchange rate for {currency} is from {day:date}.", currency=currency, day=rate.date)
            )
        return rate.value / 100


def check_price(quoted_on: date | None, day: date, notes: list[Message]) -> None:
    """Refuse a price that is missing or too old for `day`, and note one that is carried forward."""
    if quoted_on is None:
        raise InputError(msg("There is no price on or before {day:date}.", day=day))
    if day - quoted_on > OLDEST_USABLE_PRICE:
        raise InputError(
            msg(
                "The last price before {day:date} is from {quoted:date}, and too old.",
                day=day,
                quoted=quoted_on,
            )
        )
    if quoted_on < DANISH.on_or_before(day):
        notes.append(
            msg(
                "There is no price for {day:date}, so that of {quoted:date} is used.",
                day=day,
                quoted=quoted_on,
            )
        )


def valued(nominals: Mapping[str, Decimal], day: date) -> list[Line]:
    positions = {position.terms.isin: position for position in register.positions(day, nominals)}
    figures = modelling.figures_on(day, [position for position in positions.values() if position.flow])
    kroner = Kroner([position.terms for position in positions.values()], day)
    lines = [
        Line(isin, nominal, positions.get(isin), figures.get(isin)) for isin, nominal in nominals.items()
    ]
    for line in lines:
        try:
            _value(line, day, kroner)
        except InputError as error:
            line.notes.append(error.problems[0].message)
    return lines


def _value(line: Line, day: date, kroner: Kroner) -> None:
    if (position := line.position) is None:
        raise InputError(msg("The series is not in the register."))
    if position.flow is None:
        raise InputError(*filter(None, [position.problem]))
    factor = index_factor(position, position.flow.settlement)
    line.scale = kroner.per_unit(position.terms.currency, line.notes) * factor / 100
    line.notes.extend(indexed.notes(position))
    check_price(position.quote.date if position.quote else None, day, line.notes)
    assert position.quote is not None
    line.market_value = money(
        line.nominal * line.scale * (position.quote.price + Decimal(position.flow.accrued))
    )
    if line.figures:
        line.notes.extend(line.figures.notes)


def index_factor(position: Position, day: date) -> Decimal:
    """Return the series' index factor on `day`. It is 1 unless the series is index-linked."""
    if position.terms.kind != Kind.INDEX:
        return Decimal(1)
    if (found := position.index_factor(day)) is None:
        raise InputError(msg("There is no index factor on or before {day:date}.", day=day))
    return found.factor


def pledge(lines: list[Line], day: date, bank: str, schedules: Mapping[str, Haircuts]) -> None:
    """Fill in the collateral values for a pledge on `day`."""
    known = [(line, line.position) for line in lines if line.position and line.scale]
    isins, previous = [line.isin for line, _ in known], DANISH.add_days(day, -1)
    before, today = register.look_up(isins, previous), register.look_up(isins, day)
    flows = cash_flows([_settled_at_once(today[isin], day) for isin in isins])
    for (line, position), flow in zip(known, flows, strict=True):
        terms, quote, schedule = (
            position.terms,
            before[line.isin].quote,
            schedules.get(position.terms.currency),
        )
        try:
            if not isinstance(flow, CashFlow):
                raise InputError(flow)
            line.haircut_pct = schedule.haircut_pct(day, terms.maturity) if schedule else None
            if line.haircut_pct is None:
                raise InputError(
                    msg("{bank} has no haircut for this currency and maturity on that day.", bank=bank)
                )
            check_price(quote.date if quote else None, previous, line.notes)
            assert quote is not None
            assert line.scale is not None
            scale = line.scale * index_factor(position, day) / index_factor(position, settlement_date(day))
            line.collateral_value = money(
                line.nominal * scale * collateral_price(quote.price, flow.accrued, line.haircut_pct)
            )
        except InputError as error:
            line.notes.append(msg("No collateral value: {reason}", reason=error.problems[0].message))


def _settled_at_once(listing: Listing, day: date) -> Purchase:
    return Purchase(listing.terms, day, listing.coupon.coupon_pct if listing.coupon else None, settlement=day)
