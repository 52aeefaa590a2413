from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from core.lazy import imported_on_call


class NotesConfig(AppConfig):
    name = "bonds.notes"
    label = "notes"
    verbose_name = _("Equity-linked notes")

    def ready(self) -> None:
        from bonds import extensions
        from bonds.figures.pricers import register_repricer

        extensions.register_rows(
            imported_on_call("bonds.notes.services.rows.price_rows"),
            imported_on_call("bonds.notes.services.rows.isins"),
        )
        extensions.register_list_link(_("Equity-linked"), "notes:list")
        register_repricer("notes", imported_on_call("bonds.notes.services.valuations.reprice"))
