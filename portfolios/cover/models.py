from dataclasses import fields
from decimal import Decimal

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from bonds.models.fields import NumberField
from portfolios.cover.engine.centre import MAX_NAME, Centre


class PriceIndex(models.Model):
    """A value of a property price index. All institutions share it, like other market data."""

    name = models.CharField(_("Name"), max_length=100)
    date = models.DateField(_("Date"))
    value = NumberField(_("Value"))

    class Meta:
        verbose_name = _("property price index")
        verbose_name_plural = _("property price indices")
        constraints = [models.UniqueConstraint(name="one_index_value_a_day", fields=["name", "date"])]

    def __str__(self) -> str:
        return f"{self.name} {self.date}: {self.value}"


class CapitalCentre(models.Model):
    """A stored capital centre, with the fields of `engine.centre.Centre`.

    A run keeps its own copy of them.
    """

    institution = models.ForeignKey("accounts.Institution", models.PROTECT, related_name="+")
    name = models.CharField(max_length=MAX_NAME)
    issuer_type = models.CharField(max_length=10)
    bond_type = models.CharField(max_length=4)
    principle = models.CharField(max_length=10)
    residential_weight_pct = models.DecimalField(max_digits=9, decimal_places=6)
    commercial_weight_pct = models.DecimalField(max_digits=9, decimal_places=6)
    capital_base = models.DecimalField(max_digits=16, decimal_places=2, null=True)
    margin_pct = models.DecimalField(max_digits=7, decimal_places=6)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(name="one_centre_of_a_name", fields=["institution", "name"])]

    def __str__(self) -> str:
        return self.name

    @property
    def centre(self) -> Centre:
        values = (getattr(self, field.name) for field in fields(Centre))
        return Centre(*(Decimal(f"{v.normalize():f}") if isinstance(v, Decimal) else v for v in values))  # type: ignore[arg-type]


class LoanBook(models.Model):
    """An institution's loans on a date, with the centres' positions.

    `packing` writes `packed` and `positions`. The uploaded file is kept only until it has been read. A run's
    figures refer to the loans by their places in `packed`, and hold no names.
    """

    institution = models.ForeignKey("accounts.Institution", models.PROTECT, related_name="+")
    date = models.DateField()
    file_name = models.CharField(max_length=255)
    digest = models.CharField(max_length=64)
    default_centre = models.CharField(max_length=MAX_NAME, blank=True)
    upload = models.BinaryField(null=True)
    packed = models.BinaryField(null=True)
    positions_file_name = models.CharField(max_length=255, blank=True)
    positions = models.BinaryField()

    def __str__(self) -> str:
        return f"#{self.pk}"


class Run(models.Model):
    """One calculation of a book, with the prices and limits of that moment.

    `packing` writes the binary fields.
    """

    book = models.ForeignKey(LoanBook, models.CASCADE, related_name="runs")
    job = models.OneToOneField("jobs.Job", models.PROTECT, related_name="cover_run")
    indexed = models.BooleanField(default=False)
    started_by_name = models.CharField(max_length=200)
    loans = models.BinaryField(null=True)
    plan = models.BinaryField(null=True)
    result = models.BinaryField(null=True)

    def __str__(self) -> str:
        return f"#{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("cover:run", args=[self.pk])
