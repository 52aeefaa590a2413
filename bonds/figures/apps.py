from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from core.lazy import imported_on_call


class FiguresConfig(AppConfig):
    name = "bonds.figures"
    label = "figures"
    verbose_name = _("Model figures")

    def ready(self) -> None:
        from bonds import extensions
        from bonds.conventions.terms import Kind
        from bonds.figures import columns, pricers, repricing
        from bonds.signals import market_imported, quotes_imported

        pricers.register_pricer(Kind.FIXED, "bonds.figures.fixed.FixedRatePricer")
        for kind in (Kind.FLOATER, Kind.RATCHET):
            pricers.register_pricer(kind, "bonds.figures.floating.FloatingRatePricer")
        extensions.register_columns(columns.NAMES, columns.fill)
        extensions.register_section(imported_on_call("bonds.figures.views.section.model_section"))
        extensions.register_section(imported_on_call("bonds.figures.views.observed.observed_section"))
        extensions.register_list_link(_("Model figures"), "figures:list")
        extensions.register_list_link(_("Rate model"), "figures:calibrations")
        extensions.register_list_link(_("Prepayment model"), "figures:parameter_sets")
        extensions.register_list_link(_("Refinancing"), "figures:refinancing")
        quotes_imported.connect(repricing.after_quotes)
        market_imported.connect(repricing.reprice_newest_day)
