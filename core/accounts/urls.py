from django.contrib.auth.views import LogoutView
from django.urls import path

from core.accounts import views
from core.accounts.second_factor import views as second_factor
from core.accounts.signon import views as signon

urlpatterns = [
    path("login/", views.Login.as_view(), name="login"),
    path("login/code/", second_factor.give_code, name="login_code"),
    path("sign-on/<int:institution>/", signon.begin, name="sign_on"),
    path("sign-on/<int:institution>/return/", signon.finish, name="sign_on_return"),
    path("two-step/", second_factor.manage, name="second_factor"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("password/", views.ChangePassword.as_view(), name="password_change"),
    path("password/reset/", views.AskForReset.as_view(), name="password_reset"),
    path(
        "password/reset/<uidb64>/<token>/", views.ChooseNewPassword.as_view(), name="password_reset_confirm"
    ),
]
