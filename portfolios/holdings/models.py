from decimal import Decimal

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.accounts.models import Institution
from core.messages import Message
from portfolios.engine.collateral import Band, Haircuts


class Portfolio(models.Model):
    """An institution's holdings of bonds, as a file listed them."""

    institution = models.ForeignKey(Institution, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    uploaded_at = models.DateTimeField(default=timezone.now)
    holdings = models.JSONField()  # [ISIN, nominal as text], in the file's order
    stored_notices = models.JSONField(default=list)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("holdings:portfolio", args=[self.pk])

    @property
    def nominals(self) -> dict[str, Decimal]:
        return {isin: Decimal(nominal) for isin, nominal in self.holdings}

    @property
    def notices(self) -> list[Message]:
        """Return the notices about how the file was read."""
        return [Message.from_json(notice) for notice in self.stored_notices]


class HaircutSchedule(models.Model):
    """A central bank's haircuts for bonds in one currency, until a later schedule takes over."""

    bank = models.CharField(_("Central bank"), max_length=60)
    currency = models.CharField(_("Currency"), max_length=3)
    valid_from = models.DateField(_("Valid from"))
    bands = models.JSONField()  # [from years, to years or None, haircut in per cent as text], rising

    class Meta:
        verbose_name = _("schedule of haircuts")
        verbose_name_plural = _("haircuts")
        constraints = [
            models.UniqueConstraint(name="one_schedule_a_day", fields=["bank", "currency", "valid_from"])
        ]

    def __str__(self) -> str:
        return f"{self.bank} {self.currency} {self.valid_from}"

    @property
    def haircuts(self) -> Haircuts:
        bands = tuple(Band(low, high, Decimal(haircut)) for low, high, haircut in self.bands)
        return Haircuts(self.bank, self.currency, self.valid_from, bands)
