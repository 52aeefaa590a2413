from django.urls import path
from rest_framework.request import Request
from rest_framework.response import Response

from api.protocol.views import ApiView
from config import urls


class Empty(ApiView):
    scopes = {"POST": None}

    def post(self, request: Request) -> Response:
        return Response({})


urlpatterns = [path("api/v1/empty/", Empty.as_view()), *urls.urlpatterns]
