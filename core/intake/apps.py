from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class IntakeConfig(AppConfig):
    name = "core.intake"
    label = "intake"
    verbose_name = _("Imports")
