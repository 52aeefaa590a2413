from typing import Any

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from core.audit.triggers import refuse_changes
from core.messages import active_language, msg
from valuation.cases.erasure import blanking
from valuation.engine.values import MAX_TEXT_LENGTH

MAX_WORD_LENGTH = 40
MAX_BFE_LENGTH = 40
MAX_NOTES_LENGTH = 4000


class Case(models.Model):
    """One valuation case. It has a draft, or revisions, or both while the next revision is being typed."""

    institution = models.ForeignKey("accounts.Institution", models.PROTECT, related_name="+", db_index=False)
    reference = models.CharField(max_length=MAX_TEXT_LENGTH, blank=True)
    address = models.CharField(max_length=MAX_TEXT_LENGTH, blank=True)
    # The property's number. While there is a draft, it is as it was typed.
    bfe = models.CharField(max_length=MAX_BFE_LENGTH, blank=True)
    notes = models.TextField(blank=True)
    search_text = models.TextField(blank=True)

    # The editor's state: text as it was typed, right or wrong.
    draft = models.JSONField(null=True)
    is_draft = models.BooleanField(default=True)
    latest = models.OneToOneField("Revision", models.PROTECT, null=True, related_name="+")
    # This repeats the latest revision's edition, so that one index finds an institution's cases by edition.
    edition = models.ForeignKey("tables.Edition", models.PROTECT, null=True, related_name="+", db_index=False)
    # This is true if the latest revision needs approval and has no decision. It too is here for an index.
    awaits_approval = models.BooleanField(default=False)
    erased_at = models.DateTimeField(null=True)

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
            models.Index(fields=["institution", "bfe"], name="case_by_bfe"),
            models.Index(
                fields=["institution", "updated_at", "id"],
                condition=Q(awaits_approval=True),
                name="awaiting_by_change",
            ),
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
    """A finalised valuation. The database refuses to remove it, and every change but its erasure."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="revisions", db_index=False)
    number = models.PositiveIntegerField()
    reference = models.CharField(max_length=MAX_TEXT_LENGTH, blank=True)
    address = models.CharField(max_length=MAX_TEXT_LENGTH, blank=True)
    bfe = models.CharField(max_length=MAX_BFE_LENGTH, blank=True)
    notes = models.TextField(blank=True)
    reason = models.CharField(max_length=MAX_TEXT_LENGTH, blank=True)
    date = models.DateField()
    purpose = models.CharField(max_length=20)
    cash_value = models.DecimalField(max_digits=24, decimal_places=2)
    edition = models.ForeignKey("tables.Edition", models.PROTECT, null=True, related_name="+")
    finalised_at = models.DateTimeField(default=timezone.now)
    finalised_by_name = models.CharField(max_length=200)
    # The name alone would let an officer who is renamed approve their own work.
    finalised_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False
    )
    needs_approval = models.BooleanField(default=False)
    erased_at = models.DateTimeField(null=True)

    sheet = models.JSONField()
    # The sheet with all that the bond register and the official exchange rates supplied.
    completed_sheet = models.JSONField()
    # The result in each language, with the parameters and every sentence, so that showing it needs no rule.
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
        """Return the stored result in the active language."""
        return dict(self.results[active_language()])

    @property
    def decided(self) -> "Decision | None":
        return getattr(self, "decision", None) if self.needs_approval else None


class Decision(models.Model):
    """A second officer's yes or no to a revision. Like the revision, it can only be erased."""

    revision = models.OneToOneField(Revision, models.PROTECT, related_name="decision")
    approved = models.BooleanField()
    comment = models.CharField(max_length=MAX_TEXT_LENGTH, blank=True)
    decided_at = models.DateTimeField(default=timezone.now)
    decided_by_name = models.CharField(max_length=200)

    def __str__(self) -> str:
        return str(msg("Approved") if self.approved else msg("Sent back"))


class Policy(models.Model):
    """How an institution treats its cases. One without a row keeps them for good and needs no approval."""

    institution = models.OneToOneField("accounts.Institution", models.CASCADE, related_name="+")
    retention_months = models.PositiveSmallIntegerField(null=True, blank=True)
    requires_approval = models.BooleanField(default=False)
    changed_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.CheckConstraint(condition=~Q(retention_months=0), name="retention_is_at_least_a_month")
        ]

    def __str__(self) -> str:
        return str(self.institution)


# A list of revisions need not load these fields.
LARGE_FIELDS = ("sheet", "completed_sheet", "results")


class SearchWord(models.Model):
    """A word of a case's reference, address or BFE number, so that a search need not read every case."""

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


refuse_changes(
    Revision,
    "A finalised revision cannot be changed.",
    except_update=lambda vendor: blanking.is_erasure_of_revision(Revision, vendor),
)
refuse_changes(
    Decision,
    "A decision on a revision cannot be changed.",
    except_update=lambda vendor: blanking.is_erasure_of_decision(Decision, vendor),
)
