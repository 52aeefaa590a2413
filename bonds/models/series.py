from decimal import Decimal
from fractions import Fraction

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from bonds.conventions.terms import NOTICE_MONTHS, PAR, Amortisation, FixingTerms, Kind, Successor, Terms
from bonds.models.fields import NumberField
from core.messages import Message, msg

KINDS = {
    Kind.FIXED.value: _("Fixed rate"),
    Kind.FLOATER.value: _("Floating rate"),
    Kind.RATCHET.value: _("Ratchet"),
    Kind.INDEX.value: _("Index-linked"),
}
AMORTISATIONS = {
    Amortisation.ANNUITY.value: pgettext_lazy("bond", "Annuity"),
    Amortisation.SERIAL.value: pgettext_lazy("bond", "Serial"),
    Amortisation.BULLET.value: pgettext_lazy("bond", "Bullet"),
    Amortisation.PERPETUAL.value: pgettext_lazy("bond", "Perpetual"),
}
TERMS_PER_YEAR = (1, 2, 4, 12)
# The terms that may be inferred from a price list.
TERM_LABELS = {
    "currency": msg("Currency"),
    "kind": msg("Kind"),
    "coupon": msg("Coupon"),
    "amortisation": msg("Amortisation"),
    "terms_per_year": msg("Terms a year"),
    "callable": msg("Callable"),
    "maturity": msg("Maturity"),
    "loan_years": msg("Loan term"),
    "interest_only_years": msg("Interest only"),
    "opens": msg("Opens"),
    "closes": msg("Closes"),
}


def half_yearly_resets() -> list[int]:
    return [4, 10]


class Series(models.Model):
    """A bond series. The fields are the columns of a `bonds` file; rates are in per cent."""

    isin = models.CharField("ISIN", max_length=12, unique=True)
    name = models.CharField(_("Name"), max_length=200)
    issuer = models.CharField(max_length=200, blank=True)
    currency = models.CharField(_("Currency"), max_length=3, default="DKK")
    kind = models.CharField(max_length=10, choices=KINDS, default=Kind.FIXED.value)
    amortisation = models.CharField(max_length=10, choices=AMORTISATIONS, default=Amortisation.ANNUITY.value)
    callable = models.BooleanField(default=False)
    call_price = NumberField(default=PAR)
    notice_months = models.PositiveSmallIntegerField(default=NOTICE_MONTHS)
    coupon = NumberField()
    terms_per_year = models.PositiveSmallIntegerField(default=4)
    maturity = models.DateField(_("Maturity"), null=True, blank=True)
    loan_years = NumberField(null=True, blank=True)
    interest_only_years = NumberField(default=Decimal(0))
    opens = models.DateField(null=True, blank=True)
    closes = models.DateField(null=True, blank=True)
    average_maturity = models.DateField(null=True, blank=True)
    interest_from = models.DateField(null=True, blank=True)
    first_term = models.DateField(null=True, blank=True)
    month_end = models.BooleanField(default=False)

    reference = models.CharField(max_length=40, blank=True)
    spread = NumberField(default=Decimal(0))
    factor = models.CharField(max_length=7, choices={"1": "1", "365/360": "365/360"}, default="1")
    cap = NumberField(null=True, blank=True)
    floor = NumberField(null=True, blank=True)
    locks_at_cap = models.BooleanField(default=False)
    reset_months = models.JSONField(default=half_yearly_resets)
    observation_days = models.PositiveSmallIntegerField(default=5)
    observation_lag = models.PositiveSmallIntegerField(default=4)
    reference_decimals = models.PositiveSmallIntegerField(default=2)
    coupon_decimals = models.PositiveSmallIntegerField(default=4)
    successor = models.CharField(max_length=40, blank=True, default="")
    successor_from = models.DateField(null=True, blank=True)
    successor_spread = NumberField(default=Decimal(0))

    # The fields whose values nobody has stated: they are read from a name, or are those of the usual bond.
    inferred = models.JSONField(default=list, blank=True)

    class Meta:
        verbose_name = _("bond series")
        verbose_name_plural = _("series of bonds")
        constraints = [
            models.CheckConstraint(name="series_kind", condition=Q(kind__in=list(KINDS))),
            models.CheckConstraint(name="series_shape", condition=Q(amortisation__in=list(AMORTISATIONS))),
            models.CheckConstraint(name="series_terms", condition=Q(terms_per_year__in=TERMS_PER_YEAR)),
            models.CheckConstraint(name="series_opening", condition=Q(opens__lte=F("closes"))),
            models.CheckConstraint(
                name="series_matures", condition=Q(maturity__isnull=False) | Q(amortisation="perpetual")
            ),
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.isin})"

    def get_absolute_url(self) -> str:
        return reverse("bonds:series", args=[self.isin])

    @property
    def inferred_labels(self) -> list[Message]:
        return [TERM_LABELS[name] for name in self.inferred]

    @property
    def terms(self) -> Terms:
        return Terms(
            isin=self.isin,
            name=self.name,
            issuer=self.issuer,
            currency=self.currency,
            kind=Kind(self.kind),
            amortisation=Amortisation(self.amortisation),
            callable=self.callable,
            call_price=self.call_price,
            notice_months=self.notice_months,
            coupon_pct=self.coupon,
            terms_per_year=self.terms_per_year,
            maturity=self.maturity,
            loan_years=self.loan_years,
            interest_only_years=self.interest_only_years,
            opens=self.opens,
            closes=self.closes,
            stated_average_maturity=self.average_maturity,
            interest_from=self.interest_from,
            first_term=self.first_term,
            month_end=self.month_end,
            inferred=tuple(self.inferred),
            fixing=self._fixing_terms() if self.kind in (Kind.FLOATER, Kind.RATCHET) else None,
        )

    def _fixing_terms(self) -> FixingTerms:
        first_day = self.successor_from
        return FixingTerms(
            reference=self.reference,
            spread_pct=self.spread,
            factor=Fraction(self.factor),
            cap_pct=self.cap,
            floor_pct=self.floor,
            locks_at_cap=self.locks_at_cap,
            reset_months=tuple(self.reset_months),
            observation_days=self.observation_days,
            observation_lag=self.observation_lag,
            reference_decimals=self.reference_decimals,
            coupon_decimals=self.coupon_decimals,
            successor=Successor(self.successor, first_day, self.successor_spread) if first_day else None,
        )
