from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class TablesConfig(AppConfig):
    name = "tables"
    verbose_name = _("Conversion tables")

    def ready(self) -> None:
        from core.parameters.registry import register
        from tables import parameters

        register(*parameters.ALL)
