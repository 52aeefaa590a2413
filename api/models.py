from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.accounts.models import Institution

DEFAULT_REQUESTS_PER_MINUTE = 1200


class Scope(models.TextChoices):
    TABLES = "tables:read", _("Read editions and prices")
    BONDS = "bonds:read", _("Read bonds and key figures")
    CALCULATE = "calculate", _("Value sheets without saving them")
    VALUATIONS_READ = "valuations:read", _("Read the institution's cases")
    VALUATIONS_WRITE = "valuations:write", _("Save cases")
    VALUATIONS_ERASE = "valuations:erase", _("Erase cases")
    BATCHES = "batches", _("Send batches and fetch their results")
    COVER = "cover", _("Send loan books and read the tests of cover")
    HOLDINGS = "holdings", _("Keep and value the institution's holdings of bonds")
    IMPORTS = "imports", _("Import market data and tables, for all institutions")


# Imported data is shared by all institutions, and an erasure cannot be undone. So a key gets those
# scopes only when they are asked for.
DEFAULT_SCOPES = [scope for scope in Scope.values if scope not in (Scope.IMPORTS, Scope.VALUATIONS_ERASE)]


class ApiKey(models.Model):
    """An institution's key. Of the key itself only the prefix and a hash are kept."""

    institution = models.ForeignKey(
        Institution, models.PROTECT, related_name="api_keys", verbose_name=_("institution")
    )
    name = models.CharField(
        _("name"), max_length=100, blank=True, help_text=_("The system that uses the key.")
    )
    prefix = models.CharField(_("begins with"), max_length=8, unique=True, editable=False)
    hashed_key = models.CharField(max_length=150, editable=False)
    scopes = models.JSONField(_("scopes"), default=list)
    requests_per_minute = models.PositiveIntegerField(
        _("requests a minute"),
        default=DEFAULT_REQUESTS_PER_MINUTE,
        validators=[MinValueValidator(1), MaxValueValidator(1_000_000)],
    )
    created_at = models.DateTimeField(_("created"), default=timezone.now, editable=False)
    last_valid_day = models.DateField(
        _("last valid day"),
        null=True,
        blank=True,
        help_text=_("Leave empty for a key that does not expire."),
    )
    revoked_at = models.DateTimeField(_("revoked"), null=True, editable=False)
    last_used_at = models.DateTimeField(_("last used"), null=True, editable=False)
    # The rate limit's current minute: when it ends, as Unix time, and the requests booked in it.
    window_closes = models.FloatField(default=0, editable=False)
    window_requests = models.PositiveIntegerField(default=0, editable=False)

    class Meta:
        verbose_name = _("API key")
        verbose_name_plural = _("API keys")
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"{self.name} ({self.prefix})" if self.name else self.prefix

    @property
    def has_expired(self) -> bool:
        return self.last_valid_day is not None and self.last_valid_day < timezone.localdate()

    @property
    def actor(self) -> str:
        """Return the key's name in the audit log."""
        return f"API {self}"


class StoredAnswer(models.Model):
    """The first answer to a request that carried an Idempotency-Key."""

    institution = models.ForeignKey(Institution, models.CASCADE, related_name="+")
    key = models.CharField(max_length=255)
    request_digest = models.CharField(max_length=64)
    created_at = models.DateTimeField(default=timezone.now, db_index=True)
    status = models.PositiveSmallIntegerField(default=0)
    location = models.TextField(blank=True)
    # Text, because PostgreSQL's JSON columns reorder the members.
    body = models.TextField(blank=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("institution", "key"), name="one_answer_a_key"),)

    def __str__(self) -> str:
        return self.key
