from django.urls import path, re_path

from api.protocol.views import unknown_route
from api.routes import description

app_name = "api"

urlpatterns = [
    path("", description.front, name="front"),
    path("schema/", description.schema, name="schema"),
    path("docs/", description.docs, name="docs"),
    path("key/", description.OwnKey.as_view(), name="key"),
    re_path(r"", unknown_route, name="unknown"),
]
