from django.urls import path

from tables.views import browsing, drilling, look_up, overview

app_name = "tables"

urlpatterns = [
    path("", browsing.index, name="index"),
    path("overview/", overview.overview, name="overview"),
    path("look-up/", look_up.look_up, name="look_up"),
    path("editions/", browsing.edition_list, name="editions"),
    path("editions/<int:pk>/", browsing.edition, name="edition"),
    path("editions/<int:pk>/tables.<slug:file_format>", browsing.export, name="export"),
    path("editions/<int:pk>/compare/<int:other_pk>/", browsing.compare, name="compare"),
    path("editions/<int:pk>/averages/<slug:currency>/<slug:group>/", drilling.average, name="average"),
    path("editions/<int:pk>/<slug:currency>/<slug:name>/", browsing.table, name="table"),
    path("editions/<int:pk>/<slug:currency>/<slug:name>/cell/", drilling.cell, name="cell"),
]
