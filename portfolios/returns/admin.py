from django.contrib import admin

from bonds.admin import ImportedAdmin
from portfolios.returns.models import PublishedDrawing

admin.site.register(PublishedDrawing, ImportedAdmin, list_display=("isin", "date", "drawn_pct", "price"))
