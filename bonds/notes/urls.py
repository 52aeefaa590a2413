from django.urls import path, re_path

from bonds.notes import views

app_name = "notes"
urlpatterns = [
    path("", views.note_list, name="list"),
    re_path(r"^(?P<isin>[A-Z]{2}[A-Z0-9]{10})/$", views.note_page, name="note"),
]
