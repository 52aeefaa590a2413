from django.urls import path

from portfolios.indices import views

app_name = "indices"
urlpatterns = [
    path("", views.index_page, name="page"),
    path("figures/", views.work_out_figures, name="figures"),
]
