from django.urls import path, re_path

from bonds.views import entries, listing, market, series

app_name = "bonds"
urlpatterns = [
    path("", listing.series_list, name="list"),
    path("rates/", market.rate_list, name="rates"),
    path("rates/<str:name>/", market.rate_page, name="rate"),
    path("enter/rate/", entries.rate, name="enter_rate"),
    path("enter/quote/", entries.quote, name="enter_quote"),
    path("enter/series/", entries.series, name="enter_series"),
    re_path(r"^(?P<isin>[A-Z]{2}[A-Z0-9]{10})/correct/$", entries.series, name="correct_series"),
    path("curves/", market.curve_page, name="curves"),
    re_path(r"^(?P<isin>[A-Z]{2}[A-Z0-9]{10})/$", series.series_page, name="series"),
    re_path(r"^(?P<isin>[A-Z]{2}[A-Z0-9]{10})/cash-flow\.csv$", series.cash_flow_file, name="cash_flow"),
]
