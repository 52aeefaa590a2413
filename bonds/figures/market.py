"""What the models need for one currency on one trade date."""

from dataclasses import asdict, replace
from datetime import date, timedelta
from functools import cached_property

from bonds.figures import parameter_sets
from bonds.figures.models import Calibration, ParameterSet, UsedCurve, VolatilityQuotes, digest
from bonds.figures.new_loan import NewLoan, new_loan_on
from bonds.pricing.calibration import at_the_money, calibrate, calibrate_at_strike
from bonds.pricing.option_quotes import VolatilityQuote, shifted_quote
from bonds.pricing.prepayment import PrepaymentParameters
from bonds.pricing.vasicek import RateModel
from bonds.services.market import curve_on
from core.errors import InputError, Problem
from core.messages import Message, msg

# Raise this with any change that moves the figures, so that stored ones are worked out again.
METHOD_VERSION = 2
POOR_FIT_BP = 10.0
_FRESH_VOLATILITIES = timedelta(days=7)
_QUOTED_TOGETHER = timedelta(days=31)
# Even in 2019 and 2020, a real curve was further from zero than this at some term, in per cent.
_FRACTIONS_UNDER = 0.12


class Market:
    """The model inputs for one currency on one day, each loaded once.

    A missing input raises an InputError that says what to import.

    Nothing is written: a curve or calibration is stored with the first figures that rest on it.
    """

    def __init__(self, currency: str, day: date) -> None:
        self.currency, self.day = currency, day
        self._calibrations: dict[float | None, Calibration | InputError] = {}
        self._fingerprints: dict[int, str] = {}

    @property
    def fingerprint(self) -> str:
        return self.fingerprint_for(METHOD_VERSION)

    def fingerprint_for(self, version: int) -> str:
        """Return a digest of the inputs, under this version of the method."""
        if version not in self._fingerprints:
            curve, parameters = self._curve, self._parameter_set
            found = digest(version, curve and curve.pk, self._quotes, parameters and parameters.pk)
            self._fingerprints[version] = found
        return self._fingerprints[version]

    @property
    def curve(self) -> UsedCurve:
        if self._curve is None:
            message = msg(
                "There is no {currency} zero curve on or before {day:date}. Import one, or swap rates.",
                currency=self.currency,
                day=self.day,
            )
            raise InputError(Problem(message, code="missing_curve"))
        return self._curve

    @property
    def parameter_set(self) -> ParameterSet:
        if self._parameter_set is None:
            message = msg(
                "No prepayment parameters for {currency} are in use on {day:date}.",
                currency=self.currency,
                day=self.day,
            )
            raise InputError(Problem(message, code="missing_parameters"))
        return self._parameter_set

    @cached_property
    def new_loan(self) -> NewLoan | None:
        return new_loan_on(self.currency, self.day, self._curve.zero_curve) if self._curve else None

    @property
    def parameters(self) -> PrepaymentParameters:
        """Return the parameters in force, with the day's own refinancing spread if the market gives one."""
        own = self.parameter_set.parameters
        return replace(own, refinancing_spread=self.new_loan.spread) if self.new_loan else own

    def calibration(self, strike_pct: float | None = None) -> Calibration:
        """Return the calibration to the at-the-money quotes, or to the caps at `strike_pct` if given."""
        if strike_pct not in self._calibrations:
            try:
                self._calibrations[strike_pct] = self._calibrate(strike_pct)
            except InputError as error:
                self._calibrations[strike_pct] = error
        found = self._calibrations[strike_pct]
        if isinstance(found, InputError):
            raise InputError(*found.problems)
        return found

    def model(self, strike_pct: float | None = None) -> RateModel:
        return RateModel(self.curve.zero_curve, self.calibration(strike_pct).volatility)

    def with_volatility_shifted(self, points: float) -> "Market":
        """Return a copy of the market with every quote moved by `shifted_quote`.

        Its models are calibrated anew.
        """
        other = Market(self.currency, self.day)
        other._curve = self._curve
        if self._quotes and self._curve:
            quoted_on, quotes = self._quotes
            other._quotes = quoted_on, [shifted_quote(one, self._curve.zero_curve, points) for one in quotes]
        return other

    @property
    def quotes(self) -> list[VolatilityQuote]:
        """Return the caps and swaptions that the models are calibrated to."""
        return self._quotes[1] if self._quotes else []

    @property
    def has_caps(self) -> bool:
        return any(quote.instrument == "cap" for quote in self.quotes)

    @property
    def cap_strikes_pct(self) -> list[float]:
        """Return the strikes at which caps are quoted, rising."""
        strikes = {q.strike for q in self.quotes if q.instrument == "cap" and q.strike is not None}
        return sorted(strike * 100 for strike in strikes)

    def cautions(self, calibration: Calibration | None, years: float = 0.0) -> list[Message]:
        """Return the warnings about this curve and calibration, for payments that run for `years`."""
        notes, end = [], max(self.curve.years)
        if 0 < (highest := max(map(abs, self.curve.zero_rates_pct))) < _FRACTIONS_UNDER:
            message = msg(
                "No rate on the zero curve is beyond {rate:4f} %. If they were typed as fractions, import "
                "the curve again in per cent.",
                rate=highest,
            )
            notes.append(message)
        if years > end + max(2, end / 4):
            message = msg(
                "The zero curve ends after {years:1f} years, long before the last payment. Its last rate "
                "is used from there on.",
                years=end,
            )
            notes.append(message)
        if self.curve.date < self.day:
            notes.append(
                msg("The zero curve is from {day:date}, before the trade date.", day=self.curve.date)
            )
        if calibration and calibration.quoted_on < self.day - _FRESH_VOLATILITIES:
            notes.append(msg("The volatilities are from {day:date}.", day=calibration.quoted_on))
        if calibration and calibration.rms_error_bp > POOR_FIT_BP:
            message = msg(
                "The rate model misses the quoted volatilities by {error:1f} basis points on average.",
                error=calibration.rms_error_bp,
            )
            notes.append(message)
        return notes

    @cached_property
    def _curve(self) -> UsedCurve | None:
        found = curve_on(self.currency, self.day)
        if found is None:
            return None
        fields = {name: getattr(found, name) for name in ("currency", "date", "years", "zero_rates_pct")}
        return UsedCurve(id=digest(fields), **fields)

    @cached_property
    def _parameter_set(self) -> ParameterSet | None:
        return parameter_sets.in_force(self.currency, self.day)

    @cached_property
    def _quotes(self) -> tuple[date, list[VolatilityQuote]] | None:
        """Return the newest caps and swaptions, and the older of their dates.

        If one kind is much older than the other, it is left out.
        """
        known = VolatilityQuotes.objects.filter(currency=self.currency, date__lte=self.day).order_by("-date")
        sets = [found for name in ("swaption", "cap") if (found := known.filter(instrument=name).first())]
        if not sets:
            return None
        newest = max(found.date for found in sets)
        sets = [found for found in sets if newest - found.date <= _QUOTED_TOGETHER]
        quotes = [VolatilityQuote(found.instrument, *quote) for found in sets for quote in found.quotes]  # type: ignore[arg-type]
        return min(found.date for found in sets), quotes

    def _calibrate(self, strike_pct: float | None) -> Calibration:
        curve = self.curve
        if self._quotes is None:
            message = msg(
                "There are no {currency} cap or swaption volatilities on or before {day:date}. Import them.",
                currency=self.currency,
                day=self.day,
            )
            raise InputError(Problem(message, code="missing_volatilities"))
        key = digest(METHOD_VERSION, curve.pk, self._quotes, strike_pct)
        if stored := Calibration.objects.filter(pk=key).first():
            return stored
        quoted_on, quotes = self._quotes
        if strike_pct is None:
            fitted = calibrate(curve.zero_curve, at_the_money(quotes))
        else:
            kappa_from = self.calibration().volatility
            fitted = calibrate_at_strike(curve.zero_curve, quotes, strike_pct / 100, kappa_from)
        return Calibration(
            id=key,
            curve=curve,
            quoted_on=quoted_on,
            strike_pct=strike_pct,
            parameters=asdict(fitted.volatility),
            fits=[asdict(fit) for fit in fitted.fits],
            rms_error_bp=fitted.rms_error_bp,
        )
