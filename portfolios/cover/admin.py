from django.contrib import admin

from bonds.admin import ImportedAdmin
from portfolios.cover.models import PriceIndex

admin.site.register(
    PriceIndex, ImportedAdmin, list_display=("name", "date", "value"), search_fields=("name",)
)
