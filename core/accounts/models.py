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
    is_officer = models.BooleanField(_("valuation officer"), default=False)
    is_table_admin = models.BooleanField(_("table administrator"), default=False)
    is_publisher = models.BooleanField(_("publisher"), default=False)
