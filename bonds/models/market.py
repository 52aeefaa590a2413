"""Dated market data. It names its series by ISIN alone, as it may arrive before the series does."""

import datetime

from django.db import models
from django.utils.translation import gettext_lazy as _

from bonds.conventions.debtors import DebtorGroup, Debtors
from bonds.conventions.published import PublishedFlow
from bonds.models.fields import NumberField


class Quote(models.Model):
    isin = models.CharField("ISIN", max_length=12)
    date = models.DateField(_("Date"), db_index=True)
    price = NumberField(_("Price"))
    outstanding = NumberField(_("Outstanding amount"), decimal_places=2, null=True, blank=True)
    given_yield = NumberField(_("Yield"), null=True, blank=True)

    class Meta:
        verbose_name = _("quote")
        verbose_name_plural = _("quotes")
        constraints = [
            models.UniqueConstraint(name="one_quote_a_day", fields=["isin", "date"]),
            models.CheckConstraint(name="quote_above_zero", condition=models.Q(price__gt=0)),
        ]

    def __str__(self) -> str:
        return f"{self.isin} {self.date}: {self.price}"


class Rate(models.Model):
    """An interest rate in per cent or, where `series` starts with FX_, kroner per 100 of a currency."""

    series = models.CharField(_("Name"), max_length=40)
    date = models.DateField(_("Date"))
    value = NumberField(_("Value"))

    class Meta:
        verbose_name = _("interest or exchange rate")
        verbose_name_plural = _("interest and exchange rates")
        constraints = [models.UniqueConstraint(name="one_rate_a_day", fields=["series", "date"])]

    def __str__(self) -> str:
        return f"{self.series} {self.date}: {self.value}"


class IndexFactor(models.Model):
    """An index-linked series' indexed debt per 1 of nominal debt."""

    isin = models.CharField("ISIN", max_length=12)
    date = models.DateField(_("Date"))
    factor = NumberField(_("Index factor"))

    class Meta:
        verbose_name = _("index factor")
        verbose_name_plural = _("index factors")
        constraints = [
            models.UniqueConstraint(name="one_index_factor_a_day", fields=["isin", "date"]),
            models.CheckConstraint(name="index_factor_above_zero", condition=models.Q(factor__gt=0)),
        ]

    def __str__(self) -> str:
        return f"{self.isin} {self.date}: {self.factor}"


class Curve(models.Model):
    """Yearly compounded zero rates, at rising terms."""

    currency = models.CharField(_("Currency"), max_length=3)
    date = models.DateField(_("Date"))
    years = models.JSONField()
    zero_rates_pct = models.JSONField()

    class Meta:
        verbose_name = _("zero curve")
        verbose_name_plural = _("zero curves")
        constraints = [models.UniqueConstraint(name="one_curve_a_day", fields=["currency", "date"])]

    def __str__(self) -> str:
        return f"{self.currency} {self.date}"


class DebtorDistribution(models.Model):
    isin = models.CharField("ISIN", max_length=12)
    date = models.DateField(_("Date"))
    groups = models.JSONField()  # the fields of each DebtorGroup
    under_notice = models.FloatField(default=0)

    class Meta:
        verbose_name = _("debtor distribution")
        verbose_name_plural = _("debtor distributions")
        constraints = [models.UniqueConstraint(name="one_distribution_a_day", fields=["isin", "date"])]

    def __str__(self) -> str:
        return f"{self.isin} {self.date}"

    @property
    def debtors(self) -> Debtors:
        return Debtors(self.date, tuple(DebtorGroup(**group) for group in self.groups), self.under_notice)


class PublishedCashFlow(models.Model):
    isin = models.CharField("ISIN", max_length=12)
    date = models.DateField(_("Date"))
    payments = models.JSONField()  # [term date, repayment, interest], by date

    class Meta:
        verbose_name = _("published cash flow")
        verbose_name_plural = _("published cash flows")
        constraints = [models.UniqueConstraint(name="one_cash_flow_a_day", fields=["isin", "date"])]

    def __str__(self) -> str:
        return f"{self.isin} {self.date}"

    @property
    def flow(self) -> PublishedFlow:
        days, repayments, _interest = zip(*self.payments, strict=True)
        return PublishedFlow(self.date, tuple(map(datetime.date.fromisoformat, days)), repayments)
