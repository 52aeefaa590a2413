from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from core.parameters import registry
from portfolios.cover.engine import parameters


class CoverConfig(AppConfig):
    name = "portfolios.cover"
    verbose_name = _("Cover")

    def ready(self) -> None:
        registry.register(*parameters.ALL)
