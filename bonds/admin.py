"""Removing what was imported by mistake. Adding and correcting have pages of their own."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse

from bonds.models import (
    Curve,
    DebtorDistribution,
    IndexFactor,
    PublishedCashFlow,
    PublishedCoupon,
    Quote,
    Rate,
    Series,
)
from bonds.services.removal import remove
from core.accounts.admin_access import RoleAdmin, acting_user, correction_link
from core.accounts.roles import Role


class ImportedAdmin(RoleAdmin):
    change_roles = (Role.TABLE_ADMIN,)
    search_fields = ("isin",)
    list_display = ("isin", "date")
    date_hierarchy = "date"
    ordering = ("-date", "pk")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        self.delete_queryset(request, self.model.objects.filter(pk=obj.pk))

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> None:
        remove(queryset, acting_user(request))


@admin.display(description="")
def _correction(row: Quote | Rate | Series) -> str:
    if isinstance(row, Series):
        return correction_link(reverse("bonds:correct_series", args=[row.isin]))
    if isinstance(row, Rate):
        return correction_link(reverse("bonds:enter_rate", query={"series": row.series, "date": row.date}))
    return correction_link(reverse("bonds:enter_quote", query={"isin": row.isin, "date": row.date}))


class CorrectableAdmin(ImportedAdmin):
    def get_list_display(self, request: HttpRequest) -> Any:
        return [*self.list_display, *([_correction] if self.has_delete_permission(request) else [])]


admin.site.register([DebtorDistribution, PublishedCashFlow], ImportedAdmin)
admin.site.register(Quote, CorrectableAdmin, list_display=("isin", "date", "price"))
admin.site.register(IndexFactor, ImportedAdmin, list_display=("isin", "date", "factor"))
admin.site.register(PublishedCoupon, ImportedAdmin, list_display=("isin", "date", "coupon_pct"))
admin.site.register(
    Rate, CorrectableAdmin, list_display=("series", "date", "value"), search_fields=("series",)
)
admin.site.register(Curve, ImportedAdmin, list_display=("currency", "date"), search_fields=("currency",))
admin.site.register(
    Series,
    CorrectableAdmin,
    list_display=("isin", "name", "maturity"),
    search_fields=("isin", "name"),
    date_hierarchy=None,
    ordering=("isin",),
)
