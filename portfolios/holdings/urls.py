from django.urls import path

from portfolios.holdings import views

app_name = "holdings"
urlpatterns = [
    path("", views.portfolio_list, name="list"),
    path("<int:pk>/", views.portfolio_page, name="portfolio"),
    path("<int:pk>/delete/", views.delete, name="delete"),
]
