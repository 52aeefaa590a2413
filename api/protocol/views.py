"""The view that every route is built on."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any, ClassVar, cast

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponsePermanentRedirect
from django.http.response import HttpResponseBase
from django.urls import resolve
from django.utils import timezone, translation
from django.utils.cache import patch_cache_control
from django.views.decorators.csrf import csrf_exempt
from rest_framework import serializers
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.views import APIView

from api.keys.authentication import KeyAuthentication
from api.keys.limits import LIMITER, Allowance
from api.models import ApiKey, Scope
from api.protocol import problems
from api.protocol.problems import Refusal
from core.errors import InputError, Problem
from core.messages import msg
from core.serving.language import api_language


class _AlwaysJson(DefaultContentNegotiation):
    """A route with other formats reads `format` itself, so that errors are never spreadsheets."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class NoQuery(serializers.Serializer):
    pass


class ApiView(APIView):
    """Checks the key, its rate and its scope, and answers every failure with problem details."""

    authentication_classes = [KeyAuthentication]
    permission_classes = []
    renderer_classes = [JSONRenderer]
    content_negotiation_class = _AlwaysJson
    metadata_class = None

    # Both by HTTP method. A method without a scope is not allowed.
    scopes: ClassVar[Mapping[str, Scope | None]]
    queries: ClassVar[Mapping[str, type[serializers.Serializer]]] = {}

    query: dict[str, Any]
    _allowance: Allowance | None = None

    @property
    def key(self) -> ApiKey:
        return cast(ApiKey, self.request.auth)

    @property
    def allowed_methods(self) -> list[str]:
        return [*self.scopes, "HEAD"] if "GET" in self.scopes else [*self.scopes]

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        language = api_language(request)
        with translation.override(language):
            response = super().dispatch(request, *args, **kwargs)
        response["Content-Language"] = language
        patch_cache_control(response, private=True, no_cache=True)
        if self._allowance is not None:
            response["RateLimit-Limit"] = self.key.requests_per_minute
            response["RateLimit-Remaining"] = self._allowance.remaining
        return response

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        method = "GET" if request.method == "HEAD" else str(request.method)
        if method not in self.scopes:
            self.http_method_not_allowed(request)
        super().initial(request, *args, **kwargs)
        self._check_scope(self.scopes[method])
        self.query = _read_query(request, self.queries.get(method, NoQuery))

    def check_throttles(self, request: Request) -> None:
        self._allowance = LIMITER.count(self.key, timezone.now())
        if seconds := self._allowance.retry_after_seconds:
            detail = msg(
                "The key may make {limit:number} requests a minute. Try again in {seconds} s.",
                limit=self.key.requests_per_minute,
                seconds=seconds,
            )
            raise Refusal(HTTPStatus.TOO_MANY_REQUESTS, "rate_limited", detail, {"Retry-After": str(seconds)})

    def _check_scope(self, scope: Scope | None) -> None:
        if scope is not None and scope not in self.key.scopes:
            detail = msg("The key lacks the scope “{scope}”.", scope=scope.value)
            raise Refusal(HTTPStatus.FORBIDDEN, "scope_missing", detail)

    def handle_exception(self, exc: Exception) -> Any:
        response = problems.response_for(exc)
        if response is None:
            raise exc
        return response


def _read_query(request: Request, shape: type[serializers.Serializer]) -> dict[str, Any]:
    """Read the query, refusing unknown parameters: a misspelt `currency` must not give a krone price."""
    given = request.query_params
    if shape is NoQuery and not given:
        return {}
    # As a plain dict, since the framework takes an empty value in a query string for an absent one.
    query = shape(data=given.dict())
    faults = [
        Problem(msg("There is no such parameter."), code="unknown_field", field=name)
        if name not in query.fields
        else Problem(msg("The parameter is given more than once."), code="repeated_field", field=name)
        for name, values in given.lists()
        if (name not in query.fields or len(values) > 1) and (name, values) != ("format", ["json"])
    ]
    if faults:
        raise InputError(*faults)
    query.is_valid(raise_exception=True)
    return query.validated_data


@csrf_exempt
@login_not_required
def unknown_route(request: HttpRequest, rest: str) -> HttpResponseBase:
    if not rest.endswith("/") and resolve(request.path_info + "/").func is not unknown_route:
        return HttpResponsePermanentRedirect(
            request.get_full_path(force_append_slash=True), preserve_request=True
        )
    with translation.override(api_language(request)):
        return problems.not_found().response()
