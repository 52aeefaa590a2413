"""Cursor paging: each page starts after the last row of the one before, whatever was added since."""

from typing import Any

from django.core import signing
from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.utils.urls import replace_query_param

from api.protocol.views import ApiView
from core.errors import InputError, Problem
from core.messages import msg


class PageQuery(serializers.Serializer):
    limit = serializers.IntegerField(default=100, min_value=1, max_value=500, help_text="Results a page.")
    cursor = serializers.CharField(required=False, help_text="Comes with `next`. Do not make your own.")


def page_of(item: type[serializers.Serializer], **more: serializers.Field) -> type[serializers.Serializer]:
    """The shape of a page of such items."""
    fields = {
        "next": serializers.URLField(allow_null=True, help_text="The next page, or null on the last."),
        **more,
        "results": item(many=True),
    }
    return type(item.__name__.replace("Serializer", "PageSerializer"), (serializers.Serializer,), fields)


def paginate(view: ApiView, rows: QuerySet, order: str) -> dict[str, Any]:
    """One page of the rows, by a unique field that never changes; `-field` for falling order."""
    field = order.removeprefix("-")
    # Signed, so that a cursor from another route or a mangled one is refused rather than misread.
    signer = signing.Signer(salt=view.request.path)
    if "cursor" in view.query:
        try:
            last = signer.unsign_object(view.query["cursor"])
        except (signing.BadSignature, UnicodeError) as error:
            fault = Problem(
                msg("This is not a cursor from this route. Start from the first page."), field="cursor"
            )
            raise InputError(fault) from error
        rows = rows.filter(**{f"{field}__{'gt' if field == order else 'lt'}": last})
    limit = view.query["limit"]
    found = list(rows.order_by(order)[: limit + 1])
    following = None
    if len(found) > limit:
        cursor = signer.sign_object(getattr(found[limit - 1], field))
        following = replace_query_param(view.request.build_absolute_uri(), "cursor", cursor)
    return {"next": following, "results": found[:limit]}
