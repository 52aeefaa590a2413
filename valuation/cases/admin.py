"""Retention and approval on the institution's own page in the admin."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from core.accounts import admin as accounts
from core.accounts.admin_access import acting_user
from core.accounts.models import Institution
from core.messages import msg
from valuation.cases import policies
from valuation.cases.erasure.services import due

# The period is chosen from a list, since "5" typed for five years would erase all over five months old.
_MONTHS = (1, 3, 6, *range(12, 121, 12), 180, 240, 360, 420, 480)


def period_name(months: int) -> str:
    years, rest = divmod(months, 12)
    if rest:
        return ngettext("%(count)s month", "%(count)s months", months) % {"count": months}
    return ngettext("%(count)s year", "%(count)s years", years) % {"count": years}


class _PolicyForm(accounts.InstitutionAdmin.form):  # type: ignore[misc, valid-type]
    retention_months = forms.TypedChoiceField(
        label=_("Retention period"),
        help_text=_(
            "Each night, addresses, references and notes are erased from the cases and files of sheets that "
            "are older than this. The figures stay. It cannot be undone."
        ),
        required=False,
        coerce=int,
        empty_value=None,
    )
    requires_approval = forms.BooleanField(
        label=_("A second officer approves each revision"),
        help_text=_("It holds for revisions that are finalised from now on."),
        required=False,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        policy = policies.policy_of(self.instance)
        self.initial.update(
            retention_months=policy.retention_months, requires_approval=policy.requires_approval
        )
        offered = sorted({*_MONTHS, policy.retention_months or _MONTHS[0]})
        periods = [(months, period_name(months)) for months in offered]
        self.fields["retention_months"].choices = [("", _("None: keep everything")), *periods]


admin.site.unregister(Institution)


@admin.register(Institution)
class InstitutionWithPolicyAdmin(accounts.InstitutionAdmin):
    form = _PolicyForm

    def save_model(self, request: HttpRequest, obj: Institution, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        chosen = {name: form.cleaned_data[name] for name in ("retention_months", "requires_approval")}
        day = policies.first_day_kept(policies.set_policy(obj, actor=acting_user(request), **chosen))
        if day and (count := due(obj, day, drafts=True).count()):
            warning = msg(
                "Cases from before {day:date} will be erased at 03:00: {count:number}. Until then you can "
                "change the period.",
                day=day,
                count=count,
            )
            self.message_user(request, str(warning), messages.WARNING)
