"""Editions of the tables, and the averages that administrators supply for them."""

from datetime import datetime
from typing import Self

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.audit.triggers import refuse_changes
from core.messages import Message, msg
from tables.engine.catalogue import Group
from tables.engine.inputs import LeftOut, SuppliedYield


class Status(models.TextChoices):
    DRAFT = "draft", _("Draft")
    REVIEW = "review", _("In review")
    PUBLISHED = "published", _("Published")
    DISCARDED = "discarded", _("Discarded")


class Origin(models.TextChoices):
    BUILT = "built", _("Built here")
    IMPORTED = "imported", _("Imported")


PENDING = [Status.DRAFT, Status.REVIEW]


class EditionQuerySet(models.QuerySet["Edition"]):
    def pending(self) -> Self:
        return self.filter(status__in=PENDING)

    def published(self) -> Self:
        """Return all published editions, superseded or not. `changed_at` is when each last changed status."""
        changed_at = Coalesce("successor__published_at", "published_at")
        return (
            self.filter(status=Status.PUBLISHED).select_related("successor").annotate(changed_at=changed_at)
        )

    def current(self) -> Self:
        """Return the editions that are published and not superseded. There is one for each first day."""
        return self.filter(status=Status.PUBLISHED, successor=None)

    def changed_since(self, moment: datetime) -> Self:
        """Return the editions published or superseded after the moment, in the order in which it happened.

        Publications take turns, and each is stamped later than the one before. So a reader who
        passes the latest `changed_at` that it has seen misses nothing.
        """
        later = Q(published_at__gt=moment) | Q(successor__published_at__gt=moment)
        return self.published().filter(later).order_by("changed_at", "id")


class Edition(models.Model):
    """A published row is never written again. That it is superseded shows on its successor."""

    valid_from = models.DateField(_("in force from"))
    extraordinary = models.BooleanField(_("extraordinary"), default=False)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.DRAFT)
    origin = models.CharField(_("origin"), max_length=10, choices=Origin)
    made_up = models.BooleanField(_("made up"), default=False)
    euro_rate = models.DecimalField(_("fixed euro rate"), max_digits=10, decimal_places=4, null=True)
    digest = models.CharField(_("digest"), max_length=64)
    # Pairs of name and currency, so that a list of editions need not load their cells.
    table_names = models.JSONField()
    built_at = models.DateTimeField(_("built"), default=timezone.now)
    built_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    built_by_name = models.CharField(_("built by"), max_length=150)
    published_at = models.DateTimeField(_("published"), null=True, unique=True)
    published_by_name = models.CharField(_("published by"), max_length=150, blank=True)
    supersedes = models.OneToOneField("self", models.PROTECT, null=True, related_name="successor")
    reason = models.TextField(_("reason for the correction"), blank=True)

    objects = EditionQuerySet.as_manager()

    class Meta:
        ordering = ["-valid_from", "-id"]
        verbose_name = _("edition")
        verbose_name_plural = _("editions")
        indexes = [models.Index(fields=["status", "valid_from"], name="edition_by_status_and_day")]
        constraints = [
            # With `supersedes` unique, this makes the editions of one day a single chain.
            models.UniqueConstraint(
                fields=["valid_from"],
                condition=Q(status="published", supersedes=None),
                name="one_first_edition_a_day",
            ),
            models.UniqueConstraint(
                fields=["valid_from", "origin"],
                condition=Q(status__in=["draft", "review"]),
                name="one_pending_edition_a_day",
            ),
            models.CheckConstraint(
                condition=Q(status="published", published_at__isnull=False)
                | (~Q(status="published") & Q(published_at=None, supersedes=None)),
                name="only_published_editions_have_a_publication",
            ),
            models.CheckConstraint(
                condition=Q(supersedes=None) | ~Q(reason=""), name="a_correction_has_a_reason"
            ),
        ]

    def __str__(self) -> str:
        return str(self.title)

    def get_absolute_url(self) -> str:
        return reverse("tables:edition", args=[self.pk])

    @property
    def title(self) -> Message:
        if self.extraordinary:
            return msg("Extraordinary edition of {day:date}", day=self.valid_from)
        return msg("Edition of {day:date}", day=self.valid_from)

    @property
    def is_published(self) -> bool:
        return self.status == Status.PUBLISHED

    @property
    def is_pending(self) -> bool:
        return self.status in PENDING

    @property
    def superseded_by(self) -> "Edition | None":
        return getattr(self, "successor", None)

    @property
    def superseded_at(self) -> datetime | None:
        return self.superseded_by.published_at if self.superseded_by else None


class EditionContent(models.Model):
    """The large parts of an edition. One row holds them all, so an edition is whole or absent."""

    edition = models.OneToOneField(Edition, models.CASCADE, primary_key=True, related_name="content")
    tables = models.JSONField()
    notes = models.JSONField(default=list)
    # Quotes, averages, rates and parameters. An imported edition has none.
    inputs = models.JSONField(null=True)

    def __str__(self) -> str:
        return str(self.edition)


class SuppliedAverage(models.Model):
    """An average that replaces the computed one or, with a reporter, an institution's estimate."""

    month = models.DateField(_("month"))
    extraordinary = models.BooleanField(_("extraordinary"), default=False)
    currency = models.CharField(_("currency"), max_length=3)
    group = models.CharField(_("group"), max_length=20, choices=[(g.value, g.value) for g in Group])
    coupon = models.DecimalField(_("coupon"), max_digits=3, decimal_places=1, null=True)
    term = models.PositiveSmallIntegerField(_("term in years"))
    yield_percent = models.DecimalField(_("effective rate"), max_digits=11, decimal_places=8)
    reporter = models.CharField(_("reporter"), max_length=200, blank=True)

    class Meta:
        ordering = ["-month", "extraordinary", "currency", "group", "term", "coupon", "reporter"]
        verbose_name = _("supplied average")
        verbose_name_plural = _("supplied averages")
        constraints = [
            models.UniqueConstraint(
                fields=["month", "extraordinary", "currency", "group", "term", "coupon", "reporter"],
                name="one_supplied_average_a_cell",
            ),
            models.UniqueConstraint(
                fields=["month", "extraordinary", "currency", "group", "term", "reporter"],
                condition=Q(coupon=None),
                name="one_supplied_average_a_column",
            ),
        ]

    def __str__(self) -> str:
        coupon = "" if self.coupon is None else f" {self.coupon} %"
        return f"{self.month:%Y-%m} {self.currency} {self.group}{coupon} {self.term} {self.reporter}".strip()

    @property
    def as_input(self) -> SuppliedYield:
        group = Group(self.group)
        return SuppliedYield(self.currency, group, self.coupon, self.term, self.yield_percent, self.reporter)


class LeftOutQuote(models.Model):
    """A reviewer's choice to build one edition without a series' quote of a day, or without them all."""

    valid_from = models.DateField()
    isin = models.CharField(max_length=12)
    day = models.DateField(null=True)
    reason = models.TextField()
    by_name = models.CharField(max_length=150)

    class Meta:
        ordering = ["valid_from", "isin", "day"]
        constraints = [models.CheckConstraint(condition=~Q(reason=""), name="a_left_out_quote_has_a_reason")]

    def __str__(self) -> str:
        return f"{self.isin} {self.day or ''}".strip()

    @property
    def as_input(self) -> LeftOut:
        return LeftOut(self.isin, self.day, self.reason, self.by_name)


class SinglePublisher(models.Model):
    """While there is a row, the installation has chosen to let a publisher publish their own editions."""

    chosen_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.chosen_at:%Y-%m-%d}"


_FROZEN = "A published edition cannot be changed."
refuse_changes(Edition, _FROZEN, when="{row}.status = 'published'")
refuse_changes(
    EditionContent,
    _FROZEN,
    when="EXISTS (SELECT 1 FROM tables_edition e WHERE e.id = {row}.edition_id AND e.status = 'published')",
)
