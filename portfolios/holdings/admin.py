from django.contrib import admin

from bonds.admin import ImportedAdmin
from portfolios.holdings.models import HaircutSchedule

admin.site.register(
    HaircutSchedule,
    ImportedAdmin,
    list_display=("bank", "currency", "valid_from"),
    search_fields=("bank",),
    date_hierarchy=None,
    ordering=("-valid_from", "pk"),
)
