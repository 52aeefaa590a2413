from datetime import timedelta

from django.db import models
from django.utils.translation import gettext_lazy as _

from bonds.models.fields import NumberField

# With five months' notice, a drawing is published less than this long before its term date.
DRAWN_AHEAD = timedelta(days=140)


class PublishedDrawing(models.Model):
    """The share of a series that is repaid on a term date."""

    isin = models.CharField("ISIN", max_length=12)
    date = models.DateField(_("Term date"), db_index=True)
    drawn_pct = NumberField(_("Drawn, %"))
    price = NumberField(_("Price"), null=True, blank=True)

    class Meta:
        verbose_name = _("published drawing")
        verbose_name_plural = _("published drawings")
        constraints = [
            models.UniqueConstraint(name="one_drawing_a_term", fields=["isin", "date"]),
            models.CheckConstraint(name="drawn_share", condition=models.Q(drawn_pct__range=(0, 100))),
        ]

    def __str__(self) -> str:
        return f"{self.isin} {self.date}: {self.drawn_pct} %"
