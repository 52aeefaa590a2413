from django.contrib import admin
from django.contrib.auth.decorators import login_not_required
from django.urls import include, path
from django.views.i18n import set_language

from config.home import home

urlpatterns = [
    path("", home, name="home"),
    path("language/", login_not_required(set_language), name="set_language"),
    path("accounts/", include("core.accounts.urls")),
    path("jobs/", include("core.jobs.urls")),
    path("imports/", include("core.intake.urls")),
    path("bonds/", include("bonds.urls")),
    path("bonds/", include("bonds.figures.urls")),
    path("bonds/notes/", include("bonds.notes.urls")),
    path("bonds/indices/", include("portfolios.indices.urls")),
    path("bonds/holdings/", include("portfolios.holdings.urls")),
    path("tables/", include("tables.urls")),
    path("sheet/", include("valuation.urls")),
    path("sheet/loans/", include("portfolios.loans.urls")),
    path("cases/", include("valuation.cases.urls")),
    path("batches/", include("valuation.batches.urls")),
    path("cover/", include("portfolios.cover.urls")),
    path("api/v1/", include("api.urls")),
    path("admin/", admin.site.urls),
]

handler400 = "core.serving.errors.bad_request"
handler500 = "core.serving.errors.server_error"
