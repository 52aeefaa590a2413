"""Notes and their market data. The fields are the columns of the files; shares are named by ISIN alone."""

import datetime
from decimal import Decimal

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bonds.figures.models import UsedCurve
from bonds.models.fields import NumberField
from bonds.pricing.notes.holdings import Action, Adjustment
from bonds.pricing.notes.terms import BasketShare, NoteTerms
from core.messages import Message


class Note(models.Model):
    isin = models.CharField("ISIN", max_length=12, unique=True)
    name = models.CharField(_("Name"), max_length=200)
    issuer = models.CharField(max_length=200, blank=True)
    currency = models.CharField(max_length=3)
    nominal = NumberField(decimal_places=2)
    issue_price = NumberField()
    issue_date = models.DateField()
    maturity = models.DateField(_("Maturity"))
    participation = NumberField()
    indicative = models.BooleanField(default=False)  # the issuer has yet to set the participation
    minimum_participation = NumberField(null=True, blank=True)
    cap = NumberField()
    start_dates = models.JSONField()
    end_dates = models.JSONField()
    exchange = models.CharField(max_length=4)
    postponement_days = models.PositiveSmallIntegerField(default=8)
    commission = NumberField(default=Decimal(0))
    minimum_custody = NumberField(decimal_places=2, default=Decimal(0))
    minimum_account = NumberField(decimal_places=2, default=Decimal(0))
    minimum_online = NumberField(decimal_places=2, default=Decimal(0))
    shares = models.JSONField()  # [ISIN, name, weight as a decimal string]

    class Meta:
        verbose_name = _("equity-linked note")
        verbose_name_plural = _("equity-linked notes")
        constraints = [models.CheckConstraint(name="note_runs", condition=Q(maturity__gt=F("issue_date")))]

    def __str__(self) -> str:
        return f"{self.name} ({self.isin})"

    def get_absolute_url(self) -> str:
        return reverse("notes:note", args=[self.isin])

    @property
    def terms(self) -> NoteTerms:
        return NoteTerms(
            isin=self.isin,
            name=self.name,
            currency=self.currency,
            nominal=self.nominal,
            issue_price=self.issue_price,
            issue_date=self.issue_date,
            maturity=self.maturity,
            participation=self.participation,
            participation_is_final=not self.indicative,
            minimum_participation=self.minimum_participation,
            cap_pct=self.cap,
            shares=tuple(BasketShare(isin, name, Decimal(weight)) for isin, name, weight in self.shares),
            start_dates=tuple(map(datetime.date.fromisoformat, self.start_dates)),
            end_dates=tuple(map(datetime.date.fromisoformat, self.end_dates)),
            exchange=self.exchange,
            postponement_days=self.postponement_days,
            commission_pct=self.commission,
            minimum_commission_custody=self.minimum_custody,
            minimum_commission_account=self.minimum_account,
            minimum_commission_online=self.minimum_online,
        )


class ShareDay(models.Model):
    share = models.CharField(_("Share"), max_length=12)
    date = models.DateField(_("Date"))
    close = NumberField(_("Closing price"), null=True, blank=True)
    disrupted = models.BooleanField(_("Disrupted"), default=False)
    agent_price = NumberField(_("The agent's price"), null=True, blank=True)

    class Meta:
        verbose_name = _("share price")
        verbose_name_plural = _("share prices")
        constraints = [models.UniqueConstraint(name="one_share_price_a_day", fields=["share", "date"])]

    def __str__(self) -> str:
        return f"{self.share} {self.date}"


class ShareAdjustment(models.Model):
    """The calculation agent's decision, which holds for one note."""

    note = models.ForeignKey(Note, models.CASCADE, to_field="isin", related_name="adjustments")
    share = models.CharField(_("Share"), max_length=12)
    date = models.DateField(_("Date"))
    action = models.CharField(max_length=11)
    ratio = NumberField(default=Decimal(1))
    new_share = models.CharField(max_length=12, blank=True)
    new_name = models.CharField(max_length=200, blank=True)
    reason = models.CharField(max_length=200, blank=True)

    class Meta:
        verbose_name = _("share adjustment")
        verbose_name_plural = _("share adjustments")
        ordering = ("date", "share")
        constraints = [
            models.UniqueConstraint(name="one_adjustment_a_day", fields=["note", "share", "date"]),
            models.CheckConstraint(name="adjustment_ratio", condition=Q(ratio__gt=0)),
        ]

    def __str__(self) -> str:
        return f"{self.note_id} {self.share} {self.date}"

    @property
    def adjustment(self) -> Adjustment:
        return Adjustment(
            self.share, self.date, Action(self.action), self.ratio, self.new_share, self.new_name
        )


class ShareAssumption(models.Model):
    """A share's volatility and dividend yield in per cent a year, from its date until a newer one."""

    share = models.CharField(_("Share"), max_length=12)
    date = models.DateField(_("Date"))
    volatility = NumberField(_("Volatility"))
    dividend_yield = NumberField(_("Dividend yield"))

    class Meta:
        verbose_name = _("share volatility and dividend")
        verbose_name_plural = _("share volatilities and dividends")
        constraints = [models.UniqueConstraint(name="one_assumption_a_day", fields=["share", "date"])]

    def __str__(self) -> str:
        return f"{self.share} {self.date}"


class Correlation(models.Model):
    """The correlation of two shares. Each pair is stored once, with the ISINs in alphabetical order."""

    share = models.CharField(_("Share"), max_length=12)
    other_share = models.CharField(_("Other share"), max_length=12)
    date = models.DateField(_("Date"))
    correlation = NumberField(_("Correlation"))

    class Meta:
        verbose_name = _("correlation")
        verbose_name_plural = _("correlations")
        constraints = [
            models.UniqueConstraint(name="one_correlation_a_day", fields=["share", "other_share", "date"]),
            models.CheckConstraint(name="correlation_range", condition=Q(correlation__range=(-1, 1))),
        ]

    def __str__(self) -> str:
        return f"{self.share} {self.other_share} {self.date}"


class Valuation(models.Model):
    """One note on one trade date, with what lay behind it."""

    note = models.ForeignKey(Note, models.CASCADE, related_name="+")
    date = models.DateField()
    inputs = models.CharField(max_length=24)  # a digest of everything that the figures depend on
    computed_at = models.DateTimeField(default=timezone.now)
    curve = models.ForeignKey(UsedCurve, models.PROTECT, null=True, related_name="+")
    figures = models.JSONField(default=dict)  # by their names in price_bonds; empty where `notes` says why
    basis = models.JSONField(default=dict)  # the seed, and the shares' prices, assumptions and correlations
    stored_notes = models.JSONField(default=list)

    class Meta:
        constraints = [models.UniqueConstraint(name="one_note_valuation_a_day", fields=["note", "date"])]

    def __str__(self) -> str:
        return f"{self.note} {self.date}"

    @property
    def notes(self) -> list[Message]:
        return [Message.from_json(note) for note in self.stored_notes]
