"""What the API says about itself, and about the caller's key."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.openapi.document import document
from api.openapi.fitting import fitted_document
from api.protocol.views import ApiView


@login_not_required
@require_safe
def front(request: HttpRequest) -> HttpResponse:
    return redirect("api:docs")


@login_not_required
@require_safe
def schema(request: HttpRequest) -> HttpResponse:
    """Open to all, since it holds no prices or cases and generators fetch it without a key."""
    described = fitted_document() if request.GET.get("examples") == "fitted" else document()
    return JsonResponse(described, json_dumps_params={"indent": 1})


@login_not_required
@require_safe
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html")


class KeySerializer(serializers.Serializer):
    institution = serializers.CharField()
    name = serializers.CharField(allow_blank=True)
    prefix = serializers.CharField(help_text="The key's first eight characters.")
    scopes = serializers.ListField(child=serializers.CharField())
    requests_per_minute = serializers.IntegerField()
    last_valid_day = serializers.DateField(allow_null=True)


class OwnKey(ApiView):
    scopes = {"GET": None}

    @extend_schema(operation_id="get_key", tags=["key"], summary="Check your key", responses=KeySerializer)
    def get(self, request: Request) -> Response:
        """Whose the key is, what it may do, and when it expires."""
        return Response(KeySerializer(self.key).data)
