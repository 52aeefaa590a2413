from django.urls import path

from portfolios.loans import views

app_name = "loans"

urlpatterns = [
    path("", views.page, name="index"),
    path("form/", views.form_for_line, name="form"),
    path("<slug:name>/", views.page, name="page"),
    path("<slug:name>/answer/", views.work_out, name="answer"),
]
