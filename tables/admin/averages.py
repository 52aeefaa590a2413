"""Supplied averages come in by import or are typed in. Here a wrong one can be taken out again."""

from typing import Any

from django.contrib import admin
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from core import formats
from core.accounts.admin_access import RoleAdmin, acting_user, correction_link
from core.accounts.roles import Role
from core.audit.log import record
from core.messages import active_language
from tables.engine.calendar import Period
from tables.models import SuppliedAverage


@admin.register(SuppliedAverage)
class SuppliedAverageAdmin(RoleAdmin):
    change_roles = (Role.TABLE_ADMIN,)
    list_display = ("edition", "currency", "bonds", "coupon", "term", "rate", "reporter")
    list_filter = ("currency",)
    date_hierarchy = "month"

    @admin.display(description=_("edition"), ordering="month")
    def edition(self, row: SuppliedAverage) -> str:
        return formats.date(Period(row.month, row.extraordinary).valid_from, active_language())

    @admin.display(description=_("group"), ordering="group")
    def bonds(self, row: SuppliedAverage) -> str:
        return capfirst(str(row.as_input.group.label))

    @admin.display(description=_("effective rate"), ordering="yield_percent")
    def rate(self, row: SuppliedAverage) -> str:
        return f"{formats.price(row.yield_percent, active_language())} %"

    @admin.display(description="")
    def correction(self, row: SuppliedAverage) -> str:
        return correction_link(reverse("tables:correct_average", args=[row.pk]))

    def get_list_display(self, request: HttpRequest) -> Any:
        return [*self.list_display, *(["correction"] if self.has_delete_permission(request) else [])]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    @transaction.atomic
    def delete_model(self, request: HttpRequest, obj: SuppliedAverage) -> None:
        record("average.removed", actor=acting_user(request), subject=obj, yield_percent=obj.yield_percent)
        obj.delete()

    @transaction.atomic
    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[SuppliedAverage]) -> None:
        for row in queryset:
            self.delete_model(request, row)
