from django.urls import path

from valuation.batches import views

app_name = "batches"

urlpatterns = [
    path("", views.batch_list, name="list"),
    path("template.<slug:file_format>", views.template_file, name="template"),
    path("<int:pk>/", views.batch_page, name="batch"),
    path("<int:pk>/sheets/<int:number>/", views.sheet_page, name="sheet"),
    path("<int:pk>/results.<slug:file_format>", views.result_file, name="results"),
    path("<int:pk>/delete/", views.delete, name="delete"),
]
