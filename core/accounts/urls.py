from django.contrib.auth.views import LogoutView
from django.urls import path

from core.accounts import views

urlpatterns = [
    path("login/", views.Login.as_view(), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("password/", views.ChangePassword.as_view(), name="password_change"),
    path("password/reset/", views.AskForReset.as_view(), name="password_reset"),
    path(
        "password/reset/<uidb64>/<token>/", views.ChooseNewPassword.as_view(), name="password_reset_confirm"
    ),
]
