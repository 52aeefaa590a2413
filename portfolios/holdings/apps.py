from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class HoldingsConfig(AppConfig):
    name = "portfolios.holdings"
    label = "holdings"
    verbose_name = _("Holdings")

    def ready(self) -> None:
        from bonds import extensions

        extensions.register_list_link(_("Holdings"), "holdings:list")
