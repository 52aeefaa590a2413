from django.urls import path

from core.intake import views

app_name = "intake"

urlpatterns = [
    path("", views.upload, name="upload"),
    path("templates/<slug:kind>.xlsx", views.template, name="template"),
    path("uploads/<uuid:pk>/", views.preview, name="preview"),
    path("uploads/<uuid:pk>/confirm/<int:version>/", views.confirm, name="confirm"),
    path("uploads/<uuid:pk>/discard/", views.discard, name="discard"),
    path("uploads/<uuid:pk>/faults.xlsx", views.faults, name="faults"),
    path("history/", views.history, name="history"),
    path("history/<int:pk>/", views.import_detail, name="import"),
]
