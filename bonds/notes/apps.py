from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class NotesConfig(AppConfig):
    name = "bonds.notes"
    label = "notes"
    verbose_name = _("Equity-linked notes")

    def ready(self) -> None:
        from bonds import extensions
        from bonds.figures.pricers import register_repricer
        from bonds.notes.services import rows, valuations

        extensions.register_rows(rows.price_rows, rows.isins)
        extensions.register_list_link(_("Equity-linked"), "notes:list")
        register_repricer("notes", valuations.reprice)
