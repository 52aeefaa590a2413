from django.urls import path

from tables.views import browsing, drilling, look_up, overview, revising, setting_up

app_name = "tables"

urlpatterns = [
    path("", browsing.index, name="index"),
    path("overview/", overview.overview, name="overview"),
    path("overview/publishers/", setting_up.choose_publishers, name="choose_publishers"),
    path("overview/build/", setting_up.build_first, name="build_first"),
    path("paste/", setting_up.paste, name="paste"),
    path("averages/enter/", revising.average, name="enter_average"),
    path("averages/<int:pk>/correct/", revising.average, name="correct_average"),
    path("look-up/", look_up.look_up, name="look_up"),
    path("editions/", browsing.edition_list, name="editions"),
    path("editions/<int:pk>/", browsing.edition, name="edition"),
    path("editions/<int:pk>/tables.<slug:file_format>", browsing.export, name="export"),
    path("editions/<int:pk>/compare/<int:other_pk>/", browsing.compare, name="compare"),
    path("editions/<int:pk>/rebuild/", revising.rebuild, name="rebuild"),
    path("editions/<int:pk>/leave-out/<slug:isin>/", revising.leave_out, name="leave_out"),
    path("editions/<int:pk>/estimates/<slug:name>/", revising.estimate, name="estimate"),
    path("editions/<int:pk>/averages/<slug:currency>/<slug:group>/", drilling.average, name="average"),
    path("editions/<int:pk>/<slug:currency>/<slug:name>/", browsing.table, name="table"),
    path("editions/<int:pk>/<slug:currency>/<slug:name>/cell/", drilling.cell, name="cell"),
]
