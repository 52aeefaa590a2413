from django.contrib import admin

from bonds.admin import ImportedAdmin
from bonds.figures.models import Prepayment, VolatilityQuotes

admin.site.register(Prepayment, ImportedAdmin, list_display=("isin", "date", "loan_size", "prepaid_pct"))
admin.site.register(
    VolatilityQuotes,
    ImportedAdmin,
    list_display=("currency", "date", "instrument"),
    search_fields=("currency",),
)
