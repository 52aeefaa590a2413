"""The OpenAPI document."""

import functools
from typing import Any

from django.utils import translation
from drf_spectacular.generators import SchemaGenerator


@functools.cache
def document() -> dict[str, Any]:
    with translation.override("en"):
        return SchemaGenerator().get_schema(public=True)
