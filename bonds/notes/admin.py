"""Removing what was imported by mistake."""

from django.contrib import admin

from bonds.admin import ImportedAdmin
from bonds.notes.models import Correlation, Note, ShareAdjustment, ShareAssumption, ShareDay


class ShareAdmin(ImportedAdmin):
    list_display = ("share", "date")
    search_fields = ("share",)


admin.site.register(
    Note,
    ImportedAdmin,
    list_display=("isin", "name", "issuer", "maturity"),
    date_hierarchy="maturity",
    ordering=("isin",),
)
admin.site.register(ShareAdjustment, ShareAdmin)
admin.site.register(ShareDay, ShareAdmin, list_display=("share", "date", "close", "disrupted", "agent_price"))
admin.site.register(
    ShareAssumption, ShareAdmin, list_display=("share", "date", "volatility", "dividend_yield")
)
admin.site.register(Correlation, ShareAdmin, list_display=("share", "other_share", "date", "correlation"))
