from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.audit import actions
from core.audit.triggers import refuse_changes


class Entry(models.Model):
    """One act. Names are copied in, so that the entry reads the same after a renaming."""

    at = models.DateTimeField(_("time"), default=timezone.now, db_index=True)
    action = models.CharField(_("action"), max_length=60, db_index=True)
    actor = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    actor_name = models.CharField(_("by"), max_length=200)
    # Set where the subject is an institution's own, which keeps the entry from other institutions.
    institution = models.ForeignKey(
        "accounts.Institution",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("institution"),
    )
    subject_type = models.CharField(max_length=100, blank=True)
    subject_id = models.CharField(max_length=100, blank=True)
    subject_name = models.TextField(_("subject"), blank=True)
    details = models.JSONField(_("details"), default=dict, blank=True)

    class Meta:
        verbose_name = _("log entry")
        verbose_name_plural = _("log entries")
        ordering = ("-id",)
        default_permissions = ("view",)
        indexes = (models.Index(fields=("subject_type", "subject_id"), name="audit_by_subject"),)

    def __str__(self) -> str:
        return ": ".join(filter(None, (actions.label(self.action), self.subject_name)))


refuse_changes(Entry, "The audit log cannot be changed.")
