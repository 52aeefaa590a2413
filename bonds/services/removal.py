"""Taking imported records out again."""

from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Min, QuerySet

from bonds.models import Fixing, PublishedCoupon, Rate, Series
from bonds.services import fixings
from bonds.signals import history_changed
from core.audit.log import record

_NAMED_IN_LOG = 100


@transaction.atomic
def remove(records: QuerySet[Any], actor: Any) -> None:
    """Delete the records, note that in the audit log, and work out again the fixings that used them."""
    model = records.model
    named = [str(one) for one in records[:_NAMED_IN_LOG]]
    record("market_data.removed", actor=actor, subject=model.__name__, count=records.count(), records=named)
    fields = {field.name for field in model._meta.fields}
    since = records.aggregate(first=Min("date"))["first"] if "date" in fields else date.min
    if since and fields & {"isin", "date"}:
        history_changed.send(None, since=since, isins=None)
    records.delete()
    if model in (Series, Rate, PublishedCoupon):
        Fixing.objects.exclude(isin__in=Series.objects.values("isin")).delete()
        fixings.refresh()
