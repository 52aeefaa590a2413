"""Removing what was imported by mistake. Adding and correcting is done by importing."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from bonds.models import Curve, DebtorDistribution, PublishedCashFlow, PublishedCoupon, Quote, Rate, Series
from bonds.services.removal import remove
from core.accounts.admin_access import RoleAdmin, acting_user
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


admin.site.register([DebtorDistribution, PublishedCashFlow], ImportedAdmin)
admin.site.register(Quote, ImportedAdmin, list_display=("isin", "date", "price"))
admin.site.register(PublishedCoupon, ImportedAdmin, list_display=("isin", "date", "coupon_pct"))
admin.site.register(Rate, ImportedAdmin, list_display=("series", "date", "value"), search_fields=("series",))
admin.site.register(Curve, ImportedAdmin, list_display=("currency", "date"), search_fields=("currency",))
admin.site.register(
    Series,
    ImportedAdmin,
    list_display=("isin", "name", "maturity"),
    search_fields=("isin", "name"),
    date_hierarchy=None,
    ordering=("isin",),
)
