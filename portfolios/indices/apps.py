from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class IndicesConfig(AppConfig):
    name = "portfolios.indices"
    label = "indices"
    verbose_name = _("Indices")

    def ready(self) -> None:
        from bonds import extensions, signals
        from portfolios.indices import changes

        extensions.register_list_link(_("Indices"), "indices:page")
        signals.quotes_imported.connect(changes.after_quotes)
        signals.market_imported.connect(changes.note_change)
        signals.history_changed.connect(changes.after_history)
