"""Cursor paging: each page starts after the last row of the one before, whatever was added since."""

from collections.abc import Sequence
from typing import Any

from django.core import signing
from django.db.models import Q, QuerySet
from rest_framework import serializers
from rest_framework.utils.urls import replace_query_param

from api.protocol.views import ApiView
from core.errors import InputError, Problem
from core.messages import msg


class PageQuery(serializers.Serializer):
    limit = serializers.IntegerField(default=100, min_value=1, max_value=500, help_text="Results a page.")
    cursor = serializers.CharField(required=False, help_text="Comes with `next`. Do not make your own.")


def page_of(item: type[serializers.Serializer], **more: serializers.Field) -> type[serializers.Serializer]:
    """Return the shape of a page of such items."""
    fields = {
        "next": serializers.URLField(allow_null=True, help_text="The next page, or null on the last."),
        **more,
        "results": item(many=True),
    }
    return type(item.__name__.replace("Serializer", "PageSerializer"), (serializers.Serializer,), fields)


def paginate(view: ApiView, rows: QuerySet, *order: str) -> dict[str, Any]:
    """Return one page of the rows, ordered by fields that together are unique.

    `-field` gives falling order.
    """
    # Signed, so that a cursor from another route or a mangled one is refused rather than misread.
    signer = signing.Signer(salt=view.request.path)
    if "cursor" in view.query:
        try:
            rows = rows.filter(_after(order, signer.unsign_object(view.query["cursor"])))
        except signing.BadSignature as error:
            reason = msg("This is not a cursor from this route. Start from the first page.")
            raise InputError(Problem(reason, field="cursor")) from error
    limit = view.query["limit"]
    found = list(rows.order_by(*order)[: limit + 1])
    following = None
    if len(found) > limit:
        place = [str(getattr(found[limit - 1], field.removeprefix("-"))) for field in order]
        following = replace_query_param(
            view.request.build_absolute_uri(), "cursor", signer.sign_object(place)
        )
    return {"next": following, "results": found[:limit]}


def _after(order: Sequence[str], place: Sequence[str]) -> Q:
    """Select the rows that sort after the one whose values for the fields in `order` are `place`."""
    field, is_falling = order[0].removeprefix("-"), order[0].startswith("-")
    beyond = Q(**{f"{field}__{'lt' if is_falling else 'gt'}": place[0]})
    if len(order) == 1:
        return beyond
    tied = Q(**{field: place[0]})
    return beyond | (tied & _after(order[1:], place[1:]))
