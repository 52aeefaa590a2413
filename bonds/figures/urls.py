from django.urls import path

from bonds.figures.views import listing, parameters, rate_model, refinancing

app_name = "figures"
urlpatterns = [
    path("figures/", listing.figures_list, name="list"),
    path("figures/reprice/", listing.reprice, name="reprice"),
    path("figures/curves/<slug:key>/", rate_model.used_curve, name="curve"),
    path("calibrations/", rate_model.calibrations, name="calibrations"),
    path("calibrations/<slug:key>/", rate_model.calibration, name="calibration"),
    path("prepayment/", parameters.parameter_sets_page, name="parameter_sets"),
    path("prepayment/estimate/", parameters.estimate, name="estimate"),
    path("prepayment/fit/", parameters.fit, name="fit"),
    path("prepayment/<slug:key>/", parameters.parameter_set, name="parameter_set"),
    path("prepayment/<slug:key>/copy/", parameters.copy, name="copy_parameter_set"),
    path("prepayment/<slug:key>/use/", parameters.use, name="use_parameter_set"),
    path("refinancing/", refinancing.refinancing, name="refinancing"),
]
