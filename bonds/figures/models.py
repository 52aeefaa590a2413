"""Model inputs, and figures with what lay behind them.

What a figure rests on is never changed, and has a digest of its contents for a key. So workers
can make the same record apart, and a figure still shows its own curve after that is corrected.
"""

from __future__ import annotations

import hashlib
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.audit.triggers import refuse_changes
from core.messages import Message, msg

if TYPE_CHECKING:  # Every command loads the models, and these import NumPy.
    from bonds.pricing.curves import ZeroCurve
    from bonds.pricing.prepayment import PrepaymentParameters
    from bonds.pricing.vasicek import Volatility


def digest(*contents: object) -> str:
    return hashlib.sha256(repr(contents).encode()).hexdigest()[:24]


def _with_tuples(values: dict[str, Any]) -> dict[str, Any]:
    return {name: tuple(value) if isinstance(value, list) else value for name, value in values.items()}


class VolatilityQuotes(models.Model):
    """One day's caps, or its swaptions."""

    currency = models.CharField(_("Currency"), max_length=3)
    date = models.DateField(_("Date"))
    instrument = models.CharField(_("Instrument"), max_length=8)
    quotes = models.JSONField()  # [expiry years, tenor years, volatility, convention, strike], as fractions

    class Meta:
        verbose_name = _("set of volatilities")
        verbose_name_plural = _("volatilities")
        constraints = [
            models.UniqueConstraint(
                name="one_volatility_set_a_day", fields=["currency", "date", "instrument"]
            )
        ]

    def __str__(self) -> str:
        return f"{self.currency} {self.date} {self.instrument}"


class Prepayment(models.Model):
    """What was prepaid on a term date, in a whole series (`loan_size` 0) or among loans of one size."""

    isin = models.CharField("ISIN", max_length=12)
    date = models.DateField(_("Term date"))
    loan_size = models.FloatField(_("Loan size"), default=0)
    prepaid_pct = models.FloatField(_("Prepaid, %"))
    outstanding = models.FloatField(_("Outstanding amount"), null=True, blank=True)
    cash_rate_pct = models.FloatField(_("Cash loan rate, %"), null=True, blank=True)
    refinancing_rate_pct = models.FloatField(_("Refinancing rate, %"), null=True, blank=True)
    slope_pct = models.FloatField(_("Slope, points"), null=True, blank=True)

    class Meta:
        verbose_name = _("observed prepayment")
        verbose_name_plural = _("observed prepayments")
        constraints = [
            models.UniqueConstraint(name="one_prepayment_a_term", fields=["isin", "date", "loan_size"])
        ]

    def __str__(self) -> str:
        return f"{self.isin} {self.date}: {self.prepaid_pct} %"


class UsedCurve(models.Model):
    """A zero curve as it stood when it was used."""

    id = models.CharField(primary_key=True, max_length=24)
    currency = models.CharField(max_length=3)
    date = models.DateField()
    years = models.JSONField()
    zero_rates_pct = models.JSONField()

    def __str__(self) -> str:
        return f"{self.currency} {self.date}"

    def get_absolute_url(self) -> str:
        return reverse("figures:curve", args=[self.pk])

    @property
    def zero_curve(self) -> ZeroCurve:
        from bonds.pricing.curves import ZeroCurve

        return ZeroCurve.from_yearly_rates(self.years, (rate / 100 for rate in self.zero_rates_pct))


class Calibration(models.Model):
    """κ and σ for one curve and one set of quotes; at the money, or for caps at `strike_pct`."""

    id = models.CharField(primary_key=True, max_length=24)
    curve = models.ForeignKey(UsedCurve, models.PROTECT, related_name="+")
    quoted_on = models.DateField()
    strike_pct = models.FloatField(null=True, blank=True)
    parameters = models.JSONField()  # the fields of Volatility
    fits = models.JSONField()  # the fields of each QuoteFit
    rms_error_bp = models.FloatField()
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.curve} {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("figures:calibration", args=[self.pk])

    @property
    def volatility(self) -> Volatility:
        from bonds.pricing.vasicek import Volatility

        return Volatility(**_with_tuples(self.parameters))


class ParameterSet(models.Model):
    """A prepayment model. Of those `in_use`, the newest that is valid on the trade date counts."""

    id = models.CharField(primary_key=True, max_length=24)
    name = models.CharField(max_length=100)
    currency = models.CharField(max_length=3)
    valid_from = models.DateField()
    source = models.JSONField()  # a Message
    values = models.JSONField()  # the fields of PrepaymentParameters
    stand_in_loan_size = models.FloatField(null=True, blank=True)  # for series with no debtor distribution
    illustrative = models.BooleanField(default=False)
    shipped = models.BooleanField(default=False)
    estimate = models.JSONField(null=True, blank=True)
    in_use = models.BooleanField(default=False)
    implied = models.JSONField(null=True, blank=True)  # how well a set fitted to prices does fit
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return str(self.title)

    def get_absolute_url(self) -> str:
        return reverse("figures:parameter_set", args=[self.pk])

    @classmethod
    def of(cls, parameters: PrepaymentParameters, source: Message, **fields: Any) -> ParameterSet:
        """Return an unsaved set with these parameters."""
        key = digest(parameters, source.to_json(), sorted(fields.items()))
        return cls(id=key, values=asdict(parameters), source=source.to_json(), **fields)

    @property
    def title(self) -> Message | str:
        return msg("Illustrative set") if self.shipped else self.name

    @property
    def origin(self) -> Message:
        return Message.from_json(self.source)

    @property
    def findings(self) -> list[Message]:
        """Return messages on what the fit to prices achieved."""
        if not self.implied:
            return []
        achieved = msg(
            "The OAS lay {before:0f} basis points from a smooth line before the fit, and {after:0f} after.",
            before=self.implied["miss_before_bp"],
            after=self.implied["miss_bp"],
        )
        weak = msg(
            "No series was priced above par, so the prices say little about how fast borrowers prepay."
        )
        return [achieved] if self.implied["above_par"] else [achieved, weak]

    @property
    def parameters(self) -> PrepaymentParameters:
        from bonds.pricing.prepayment import PrepaymentParameters

        return PrepaymentParameters(**_with_tuples(self.values))


class Figures(models.Model):
    """One series on one trade date. Where a figure is missing, `notes` says why."""

    isin = models.CharField(max_length=12)
    date = models.DateField(db_index=True)
    inputs = models.CharField(max_length=24)  # a digest of everything that the figures depend on
    computed_at = models.DateTimeField(default=timezone.now)
    curve = models.ForeignKey(UsedCurve, models.PROTECT, null=True, related_name="+")
    calibration = models.ForeignKey(Calibration, models.PROTECT, null=True, related_name="+")
    parameter_set = models.ForeignKey(ParameterSet, models.PROTECT, null=True, related_name="+")
    debtors_date = models.DateField(null=True)
    price = models.FloatField(null=True)
    model_price = models.FloatField(null=True)
    oas_bp = models.FloatField(null=True)
    oabpv = models.FloatField(null=True)
    oac = models.FloatField(null=True)
    oa_duration = models.FloatField(null=True)
    key_rate_durations = models.JSONField(null=True)  # [years, duration] pairs
    vega = models.FloatField(null=True)
    next_prepayment_date = models.DateField(null=True)
    next_prepayment_pct = models.FloatField(null=True)
    year_prepayment_pct = models.FloatField(null=True)
    expected_life = models.FloatField(null=True)
    expected_payments = models.JSONField(null=True)  # [calendar year, amount per 100] pairs
    extras = models.JSONField(default=dict)
    stored_notes = models.JSONField(default=list)
    refinancing_spread = models.FloatField(null=True)  # in points over the curve's par rate
    # The series that the spread was read from, and its price. Without one it is the parameter set's.
    refinancing_isin = models.CharField(max_length=12, blank=True, default="")
    refinancing_price = models.FloatField(null=True)

    # Not stored, as they depend on the other series' figures: see bonds.figures.doubts.
    doubts: tuple[Message, ...] = ()
    # Set on figures that are served although the model has changed since they were stored.
    outdated = False

    class Meta:
        constraints = [models.UniqueConstraint(name="one_set_of_figures_a_day", fields=["isin", "date"])]

    def __str__(self) -> str:
        return f"{self.isin} {self.date}"

    def figure(self, name: str) -> float | None:
        """Give a figure of `bonds.catalogue`. One that has no column of its own is kept in `extras`."""
        return getattr(self, name) if name in FIGURE_COLUMNS else self.extras.get(name)

    def set_figure(self, name: str, value: float | None) -> None:
        if name in FIGURE_COLUMNS:
            setattr(self, name, value)
        else:
            self.extras[name] = value

    @property
    def cautions(self) -> list[Message]:
        """Return the notes about the inputs."""
        notes = [Message.from_json(note) for note in self.stored_notes]
        if self.outdated and self.model_price is not None:
            notes.insert(
                0, msg("The figures are by an earlier version of the model. Reprice the day to renew them.")
            )
        return notes

    @property
    def notes(self) -> list[Message]:
        return [*self.cautions, *self.doubts]


FIGURE_COLUMNS = frozenset(
    field.name for field in Figures._meta.fields if isinstance(field, models.FloatField)
)

refuse_changes(UsedCurve, "A curve that figures rest on cannot be changed.")
refuse_changes(Calibration, "A calibration cannot be changed.")
refuse_changes(ParameterSet, "A parameter set cannot be changed.", except_fields=("in_use",))
