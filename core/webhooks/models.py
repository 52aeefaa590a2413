from urllib.parse import urlsplit

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.messages import Message


class Event(models.TextChoices):
    EDITION_PUBLISHED = "edition.published", _("Edition published")
    EDITION_SUPERSEDED = "edition.superseded", _("Edition superseded")
    BATCH_FINISHED = "batch.finished", _("File of sheets finished")
    TEST = "webhook.test", _("Test message")


class Endpoint(models.Model):
    """An address of an institution's, and the events that are sent to it."""

    institution = models.ForeignKey(
        "accounts.Institution", models.PROTECT, related_name="+", verbose_name=_("institution")
    )
    url = models.CharField(pgettext_lazy("webhook", "address"), max_length=1000)
    events = models.JSONField(_("events"), default=list)
    is_active = models.BooleanField(_("active"), default=True)
    secret = models.CharField(max_length=100, editable=False)
    # A secret that has been replaced signs beside the new one for a while.
    former_secret = models.CharField(max_length=100, blank=True, editable=False)
    former_secret_ends = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ("-id",)
        verbose_name = _("webhook")
        verbose_name_plural = _("webhooks")

    def __str__(self) -> str:
        """Show only the host and the number, since the rest of the address may hold a key."""
        return f"{urlsplit(self.url).hostname} (#{self.pk})"

    @property
    def is_open(self) -> bool:
        return self.is_active and self.institution.is_active

    @property
    def signing_secrets(self) -> list[str]:
        overlaps = self.former_secret_ends and timezone.now() < self.former_secret_ends
        return [self.secret, self.former_secret] if overlaps else [self.secret]


class Delivery(models.Model):
    """One event on its way to one endpoint. The id and the body are the same in every attempt."""

    class State(models.TextChoices):
        PENDING = "pending", pgettext_lazy("webhook", "On its way")
        DELIVERED = "delivered", pgettext_lazy("webhook", "Delivered")
        GIVEN_UP = "given_up", pgettext_lazy("webhook", "Given up")

    endpoint = models.ForeignKey(
        Endpoint, models.PROTECT, related_name="deliveries", verbose_name=_("webhook")
    )
    message_id = models.CharField("webhook-id", max_length=40, unique=True)
    event = models.CharField(_("event"), max_length=40, choices=Event)
    body = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)
    state = models.CharField(_("status"), max_length=10, choices=State, default=State.PENDING)
    # The jobs queued since it was made or last sent again by hand, and the latest of them.
    tries = models.PositiveSmallIntegerField(default=0)
    job = models.ForeignKey("jobs.Job", models.SET_NULL, null=True, related_name="+")
    due_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ("-id",)
        verbose_name = pgettext_lazy("webhook", "delivery")
        verbose_name_plural = pgettext_lazy("webhook", "deliveries")
        indexes = (models.Index(fields=("state", "due_at"), name="delivery_due"),)

    def __str__(self) -> str:
        return self.message_id


class Attempt(models.Model):
    """A line in the log. Of the receiver's answer only the status is kept."""

    delivery = models.ForeignKey(Delivery, models.CASCADE, related_name="attempts")
    at = models.DateTimeField()
    milliseconds = models.PositiveIntegerField()
    status = models.PositiveSmallIntegerField(null=True)
    stored_outcome = models.JSONField()

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return str(Message.from_json(self.stored_outcome))
