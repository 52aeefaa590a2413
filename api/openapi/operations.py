"""Adds to each operation what ApiView gives it: the key, the query, the language and the errors."""

from collections.abc import Iterable
from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, OpenApiParameter
from rest_framework import serializers

from api.keys.authentication import KeyAuthentication
from api.openapi import examples
from api.protocol import idempotency
from api.protocol.problems import MEDIA_TYPE
from core.spreadsheets import CONTENT_TYPES

IDEMPOTENCY = [
    OpenApiParameter(
        idempotency.HEADER,
        location=OpenApiParameter.HEADER,
        pattern=idempotency.KEY_PATTERN,
        description="Makes the request safe to send again: for 30 days, the same key and content give the "
        "first answer and store nothing more. Use a new UUID for each new request.",
    ),
    OpenApiParameter(
        idempotency.REPLAYED,
        enum=["true"],
        location=OpenApiParameter.HEADER,
        response=[201, 202],
        description="Present when this is the stored answer to an earlier request.",
    ),
    OpenApiParameter("Location", location=OpenApiParameter.HEADER, response=[201, 202], required=True),
]

_LANGUAGE = OpenApiParameter(
    "Accept-Language",
    location=OpenApiParameter.HEADER,
    description="`da` gives explanations, warnings and errors in Danish. Anything else gives English.",
    examples=[OpenApiExample("English", "en"), OpenApiExample("Danish", "da")],
)

_ERRORS = {
    400: "The input cannot be used. `errors` lists each fault with its place.",
    401: "The key is missing, unknown, revoked or expired.",
    403: "The key lacks the scope.",
    404: "There is no such thing, or none that this key may see.",
    409: "The thing is not in a state that allows this.",
    411: "The server needs a Content-Length. Only the development server does.",
    413: "The request is too large.",
    415: "The body's Content-Type is not one that this route reads.",
    422: "The Idempotency-Key has been used for another request.",
    429: "The key's rate limit is used up.",
}
_RETRY_AFTER = {
    "required": True,
    "description": "Seconds to wait.",
    "schema": {"type": "integer", "minimum": 1},
}


def file_request(description: str) -> dict[str, Any]:
    """Return the request of a route that takes a file, as a form or as the whole body."""
    file = {"type": "string", "format": "binary", "description": description}
    form = {"type": "object", "properties": {"file": file}, "required": ["file"]}
    return {"multipart/form-data": form, "application/octet-stream": file}


def downloads(formats: Iterable[str]) -> dict[Any, Any]:
    """Return the responses of a route that also gives files."""
    media_types = (CONTENT_TYPES[name].partition(";")[0] for name in formats if name != "json")
    return {(200, media_type): OpenApiTypes.BINARY for media_type in media_types}


class FaultSerializer(serializers.Serializer):
    code = serializers.CharField(help_text="The kind of fault, for programs.")
    detail = serializers.CharField(help_text="What is wrong, for people.")
    row = serializers.IntegerField(
        allow_null=True, help_text="The file's row, or the sheet's place in a list. From 1."
    )
    line = serializers.IntegerField(allow_null=True, help_text="The sheet's line, from 1.")
    field = serializers.CharField(allow_null=True, help_text="The field, parameter or header.")


class ProblemSerializer(serializers.Serializer):
    """Problem details as in RFC 9457."""

    type = serializers.CharField(help_text="Always `about:blank`: `code` tells problems apart.")
    title = serializers.CharField()
    status = serializers.IntegerField()
    code = serializers.CharField(help_text="For programs, such as `invalid_input` or `key_revoked`.")
    detail = serializers.CharField(help_text="For people.")

    def get_fields(self) -> dict[str, serializers.Field]:
        # Declared here, because a serializer has an attribute of that name.
        return super().get_fields() | {"errors": FaultSerializer(many=True)}


class KeyScheme(OpenApiAuthenticationExtension):
    target_class = KeyAuthentication
    name = "ApiKey"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {
            "type": "apiKey",
            "in": "header",
            "name": "Authorization",
            "description": "The word `Api-Key`, a space, and your key.",
        }


class Operation(AutoSchema):
    view: Any

    def get_override_parameters(self) -> list[Any]:
        query = self.view.queries.get(self.method)
        return [*([query] if query else []), _LANGUAGE]

    def get_operation(self, *args: Any, **kwargs: Any) -> dict[str, Any] | None:
        operation = super().get_operation(*args, **kwargs)
        if operation is None:
            return None
        if scope := self.view.scopes[self.method]:
            operation["x-scope"] = scope.value
            operation["description"] = f"{operation.get('description', '')}\n\nScope: `{scope}`.".strip()
        example = getattr(self.view.queries.get(self.method), "example", {})
        for parameter in operation["parameters"]:
            if parameter["name"] in example:
                parameter["example"] = example[parameter["name"]]
        if "requestBody" in operation:
            operation["requestBody"]["required"] = True
        problem = {MEDIA_TYPE: {"schema": self.resolve_serializer(ProblemSerializer, "response").ref}}
        for status in sorted(self._error_statuses(operation)):
            response = operation["responses"][str(status)] = {
                "description": _ERRORS[status],
                "content": problem,
            }
            if status == 400 and "requestBody" in operation:
                response["content"] = {MEDIA_TYPE: problem[MEDIA_TYPE] | {"example": examples.REFUSAL}}
            if status == 429:
                response["headers"] = {"Retry-After": _RETRY_AFTER}
        return operation

    def _error_statuses(self, operation: dict[str, Any]) -> set[int]:
        """Return the error statuses that the route declares, and those its scope, path and body imply."""
        statuses = {400, 401, 429} | {int(code) for code in operation["responses"] if int(code) >= 400}
        if self.view.scopes[self.method]:
            statuses.add(403)
        if "{" in self.path:
            statuses.add(404)
        if "requestBody" in operation:
            statuses |= {411, 413, 415}
        if any(parameter["name"] == idempotency.HEADER for parameter in operation["parameters"]):
            statuses.add(422)
        return statuses
