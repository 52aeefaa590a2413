"""Holds an answer against the OpenAPI schema, more strictly than a client would: no field may be unlisted."""

import functools
import json
import re

from jsonschema import Draft4Validator

from api.openapi.document import document


def _strict(node):
    """As JSON Schema, which has no `nullable`, and with every object closed."""
    if isinstance(node, list):
        return [_strict(item) for item in node]
    if not isinstance(node, dict):
        return node
    converted = {name: _strict(value) for name, value in node.items()}
    if node.get("type") == "object" and "properties" in node:
        converted.setdefault("additionalProperties", False)
    return {"anyOf": [{"type": "null"}, converted]} if node.get("nullable") is True else converted


@functools.cache
def _strict_document():
    return _strict(document())


def check_value(value, schema):
    whole = schema | {"components": _strict_document()["components"]}
    Draft4Validator(whole, format_checker=Draft4Validator.FORMAT_CHECKER).validate(value)


def check_against_schema(response):
    path = "/" + re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", response.resolver_match.route)
    operation = _strict_document()["paths"].get(path, {}).get(response.request["REQUEST_METHOD"].lower())
    if operation is None:
        return
    promised = operation["responses"][str(response.status_code)]
    for name, header in promised.get("headers", {}).items():
        assert name in response or not header.get("required"), f"{name} is missing"
    if "content" in promised:
        media_type = response["Content-Type"].partition(";")[0]
        schema = promised["content"][media_type]["schema"]
        if media_type.endswith("json"):
            if response.streaming:
                response.streaming_content = [content := response.getvalue()]
            check_value(json.loads(content if response.streaming else response.content), schema)
