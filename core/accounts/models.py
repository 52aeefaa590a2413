from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils.translation import gettext_lazy as _


class Institution(models.Model):
    """A lender. Its cases are seen by its own officers and keys alone."""

    name = models.CharField(_("name"), max_length=200, unique=True)

    class Meta:
        ordering = ["name"]
        verbose_name = _("institution")
        verbose_name_plural = _("institutions")

    def __str__(self) -> str:
        return self.name


class User(AbstractUser):
    institution = models.ForeignKey(
        Institution, models.PROTECT, null=True, blank=True, verbose_name=_("institution")
    )
    is_officer = models.BooleanField(
        _("valuation officer"), default=False, help_text=_("Values sheets, and sees the institution's cases.")
    )
    is_table_admin = models.BooleanField(
        _("table administrator"),
        default=False,
        help_text=_("Imports market data, builds editions and sets parameters."),
    )
    is_publisher = models.BooleanField(
        _("publisher"), default=False, help_text=_("Reviews and publishes editions.")
    )

    class Meta:
        verbose_name = _("user")
        verbose_name_plural = _("users")
        constraints = [
            models.CheckConstraint(
                condition=models.Q(is_officer=False) | models.Q(institution__isnull=False),
                name="an_officer_has_an_institution",
                violation_error_message=_("A valuation officer must belong to an institution."),
            )
        ]
