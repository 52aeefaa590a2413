from django.urls import path

from valuation import views

app_name = "valuation"

urlpatterns = [
    path("", views.sheet_page, name="sheet"),
    path("preview/", views.preview, name="preview"),
    path("series/", views.find_series, name="series"),
    path("help/", views.help_page, name="help"),
]
