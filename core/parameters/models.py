from django.db import models
from django.utils.translation import gettext_lazy as _

from core.parameters.registry import PARAMETERS


class EnteredValue(models.Model):
    """A parameter's value from a date, as entered by an administrator."""

    name = models.CharField(_("parameter"), max_length=100)
    valid_from = models.DateField(_("in force from"))
    value = models.DecimalField(_("value"), max_digits=14, decimal_places=4)
    source = models.CharField(
        _("source"), max_length=300, help_text=_("The circular, order or decision that sets it.")
    )

    class Meta:
        verbose_name = _("parameter value")
        verbose_name_plural = _("parameter values")
        ordering = ("name", "-valid_from")
        constraints = (
            models.UniqueConstraint(
                fields=("name", "valid_from"),
                name="one_parameter_value_a_day",
                violation_error_message=_("This parameter already has a value from that date."),
            ),
        )

    def __str__(self) -> str:
        parameter = PARAMETERS.get(self.name)
        return f"{parameter.label if parameter else self.name}, {self.valid_from.isoformat()}"
