from django.urls import path

from portfolios.cover.views import centres, loans, runs

app_name = "cover"

urlpatterns = [
    path("", runs.overview, name="overview"),
    path("example-<slug:name>.csv", runs.example, name="example"),
    path("centres/new/", centres.centre, name="new_centre"),
    path("centres/<int:pk>/", centres.centre, name="centre"),
    path("centres/<int:pk>/delete/", centres.delete, name="delete_centre"),
    path("runs/<int:pk>/", runs.run_page, name="run"),
    path("runs/<int:pk>/report.<slug:file_format>", runs.report, name="report"),
    path("runs/<int:pk>/again/", runs.again, name="again"),
    path("runs/<int:pk>/delete/", runs.delete, name="delete"),
    path("runs/<int:pk>/loans/", loans.loan_list, name="loans"),
    path("runs/<int:pk>/loans/<int:number>/", loans.loan_page, name="loan"),
    path("runs/<int:pk>/loans/<int:number>/case/", loans.open_case, name="open_case"),
]
