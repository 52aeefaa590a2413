from django.urls import path, re_path

from api.protocol.views import unknown_route
from api.routes import bonds, calculate, description, editions, price

app_name = "api"

urlpatterns = [
    path("", description.front, name="front"),
    path("schema/", description.schema, name="schema"),
    path("docs/", description.docs, name="docs"),
    path("key/", description.OwnKey.as_view(), name="key"),
    path("editions/", editions.Editions.as_view(), name="editions"),
    path("editions/in-force/", editions.EditionInForce.as_view(), name="edition_in_force"),
    path("editions/<int:id>/", editions.OneEdition.as_view(), name="edition"),
    path("price/", price.Price.as_view(), name="price"),
    path("calculate/", calculate.Calculate.as_view(), name="calculate"),
    path("bonds/", bonds.Bonds.as_view(), name="bonds"),
    path("bonds/<str:isin>/", bonds.OneBond.as_view(), name="bond"),
    path("bonds/<str:isin>/quotes/", bonds.Quotes.as_view(), name="quotes"),
    re_path(r"", unknown_route, name="unknown"),
]
