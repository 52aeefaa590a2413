from typing import Any

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from core.audit.triggers import refuse_changes
from core.messages import active_language, msg
from valuation.engine.values import MAX_TEXT_LENGTH

MAX_WORD_LENGTH = 40


class Case(models.Model):
    """It has a draft, or revisions, or both while the next revision is being typed."""

    institution = models.ForeignKey("accounts.Institution", models.PROTECT, related_name="+", db_index=False)
    reference = models.CharField(max_length=MAX_TEXT_LENGTH, blank=True)
    address = models.CharField(max_length=MAX_TEXT_LENGTH, blank=True)
    search_text = models.TextField(blank=True)

    # The editor's state: text as it was typed, right or wrong.
    draft = models.JSONField(null=True)
    is_draft = models.BooleanField(default=True)
    latest = models.OneToOneField("Revision", models.PROTECT, null=True, related_name="+")
    # The latest revision's, repeated so that one index finds an institution's cases by edition.
    edition = models.ForeignKey("tables.Edition", models.PROTECT, null=True, related_name="+", db_index=False)

    # See `locking.Ticket`.
    version = models.PositiveIntegerField(default=1)
    writer = models.CharField(max_length=64, blank=True)
    attempt = models.PositiveIntegerField(default=0)

    created_at = models.DateTimeField(default=timezone.now)
    created_by_name = models.CharField(max_length=200)
    updated_at = models.DateTimeField(default=timezone.now)
    updated_by_name = models.CharField(max_length=200)

    class Meta:
        indexes = [
            models.Index(fields=["institution", "id"], name="case_by_age"),
            models.Index(fields=["institution", "updated_at", "id"], name="case_by_change"),
            models.Index(
                fields=["institution", "updated_at", "id"], condition=Q(is_draft=True), name="draft_by_change"
            ),
            models.Index(fields=["institution", "edition"], name="case_by_edition"),
            models.Index(fields=["institution", "reference"], name="case_by_reference"),
        ]
        constraints = [
            models.CheckConstraint(
                condition=Q(is_draft=True, draft__isnull=False) | Q(is_draft=False, draft__isnull=True),
                name="a_draft_has_its_text",
            )
        ]

    def __str__(self) -> str:
        return str(msg("Case {number}", number=self.pk))

    def get_absolute_url(self) -> str:
        return reverse("cases:case", args=[self.pk])

    @property
    def title(self) -> str:
        return self.reference or self.address or str(self)


class Revision(models.Model):
    """A finalised valuation. The database refuses to change or remove it."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="revisions", db_index=False)
    number = models.PositiveIntegerField()
    reference = models.CharField(max_length=MAX_TEXT_LENGTH, blank=True)
    address = models.CharField(max_length=MAX_TEXT_LENGTH, blank=True)
    date = models.DateField()
    purpose = models.CharField(max_length=20)
    cash_value = models.DecimalField(max_digits=24, decimal_places=2)
    edition = models.ForeignKey("tables.Edition", models.PROTECT, null=True, related_name="+")
    finalised_at = models.DateTimeField(default=timezone.now)
    finalised_by_name = models.CharField(max_length=200)

    sheet = models.JSONField()
    # The sheet with all that the bond register and the official exchange rates supplied.
    completed_sheet = models.JSONField()
    # By language, with the parameters and every sentence, so that showing it needs no rule.
    results = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["case", "number"], name="revisions_are_numbered")]

    def __str__(self) -> str:
        return str(msg("Revision {number}", number=self.number))

    def get_absolute_url(self) -> str:
        return reverse("cases:revision", args=[self.case_id, self.number])

    @property
    def title(self) -> str:
        return self.reference or self.address or str(Case(pk=self.case_id))

    @property
    def result(self) -> dict[str, Any]:
        """In the active language."""
        return dict(self.results[active_language()])


# What a list of revisions can do without.
LARGE_FIELDS = ("sheet", "completed_sheet", "results")


class SearchWord(models.Model):
    """A word of a case's reference or address, so that a search need not read every case."""

    institution = models.ForeignKey("accounts.Institution", models.PROTECT, related_name="+", db_index=False)
    word = models.CharField(max_length=MAX_WORD_LENGTH)
    case = models.ForeignKey(Case, models.CASCADE, related_name="+")

    class Meta:
        indexes = [
            models.Index(
                fields=["institution", "word", "case"],
                opclasses=["int8_ops", "varchar_pattern_ops", "int8_ops"],
                name="case_by_word",
            )
        ]

    def __str__(self) -> str:
        return self.word


refuse_changes(Revision, "A finalised revision cannot be changed.")
