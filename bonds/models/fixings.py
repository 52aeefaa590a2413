from datetime import date
from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from bonds.conventions.fixing import Coupon, Source
from bonds.models.fields import NumberField


class PublishedCoupon(models.Model):
    """An issuer's announcement. It may give the period's start, its end or both."""

    isin = models.CharField("ISIN", max_length=12)
    date = models.DateField(_("Date"))  # the start or, failing that, the end
    valid_from = models.DateField(null=True, blank=True)
    valid_to = models.DateField(null=True, blank=True)
    coupon_pct = NumberField(_("Coupon"))
    locked = models.BooleanField(default=False)
    note = models.CharField(max_length=200, blank=True)

    class Meta:
        verbose_name = _("published coupon")
        verbose_name_plural = _("published coupons")
        constraints = [models.UniqueConstraint(name="one_published_coupon", fields=["isin", "date"])]

    def __str__(self) -> str:
        return f"{self.isin} {self.date}: {self.coupon_pct}"

    @property
    def coupon(self) -> Coupon:
        return Coupon(self.coupon_pct, self.valid_from, self.valid_to, Source.PUBLISHED, locked=self.locked)


class Fixing(models.Model):
    """A floater's coupon for one period, derived from its terms, the rates and the announcements."""

    isin = models.CharField(max_length=12)
    valid_from = models.DateField()
    valid_to = models.DateField(null=True, blank=True)
    coupon_pct = NumberField()
    source = models.CharField(max_length=10)
    cap_reached = models.BooleanField(default=False)
    locked = models.BooleanField(default=False)
    reference_pct = NumberField(null=True, blank=True)
    observations = models.JSONField(default=list)  # [day, rate]

    class Meta:
        constraints = [models.UniqueConstraint(name="one_fixing_a_period", fields=["isin", "valid_from"])]

    def __str__(self) -> str:
        return f"{self.isin} {self.valid_from}: {self.coupon_pct}"

    @property
    def coupon(self) -> Coupon:
        return Coupon(
            self.coupon_pct,
            self.valid_from,
            self.valid_to,
            Source(self.source),
            self.cap_reached,
            self.locked,
            self.reference_pct,
            tuple((date.fromisoformat(day), Decimal(rate)) for day, rate in self.observations),
        )

    @classmethod
    def of(cls, isin: str, coupon: Coupon) -> "Fixing":
        assert coupon.valid_from is not None
        return cls(
            isin=isin,
            valid_from=coupon.valid_from,
            valid_to=coupon.valid_to,
            coupon_pct=coupon.coupon_pct,
            source=coupon.source.value,
            cap_reached=coupon.cap_reached,
            locked=coupon.locked,
            reference_pct=coupon.reference_pct,
            observations=[[day.isoformat(), str(rate)] for day, rate in coupon.observations],
        )
