"""Webhooks and their log, for superusers alone."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from core.accounts.admin_access import SuperuserAdmin, acting_user
from core.errors import InputError
from core.templatetags.display import moment
from core.webhooks import services
from core.webhooks.addresses import checked_target
from core.webhooks.models import Delivery, Endpoint, Event

_CHOICES = [choice for choice in Event.choices if choice[0] != Event.TEST]
_TONES = {Delivery.State.DELIVERED.value: "success", Delivery.State.GIVEN_UP.value: "error"}


def _badge(delivery: Delivery) -> str:
    tone = _TONES.get(delivery.state, "info")
    return format_html('<span class="badge {}">{}</span>', tone, delivery.get_state_display())


class _EndpointForm(forms.ModelForm):
    events = forms.MultipleChoiceField(
        label=_("Events"),
        choices=_CHOICES,
        initial=[name for name, label in _CHOICES],
        widget=forms.CheckboxSelectMultiple,
    )

    def clean_url(self) -> str:
        # Each attempt checks again. One that is unchanged is left, or a dead host could not be switched off.
        if "url" in self.changed_data:
            try:
                checked_target(self.cleaned_data["url"])
            except InputError as error:
                raise forms.ValidationError(str(error)) from None
        return self.cleaned_data["url"]


@admin.register(Endpoint)
class EndpointAdmin(SuperuserAdmin):
    form = _EndpointForm
    fields = ("institution", "url", "events", "is_active")
    list_display = ("host", "institution", "is_active", "latest")
    list_select_related = ("institution",)
    actions = ("send_test", "replace_secret")

    def get_readonly_fields(self, request: HttpRequest, obj: Endpoint | None = None) -> tuple[str, ...]:
        return ("institution",) if obj else ()

    @admin.display(description=_("webhook"))
    def host(self, endpoint: Endpoint) -> str:
        return str(endpoint)

    @admin.display(description=_("latest message"))
    def latest(self, endpoint: Endpoint) -> str | None:
        if (delivery := endpoint.deliveries.first()) is None:
            return None
        log = reverse("admin:webhooks_delivery_changelist", query={"endpoint__id__exact": endpoint.pk})
        return format_html('<a href="{}">{}</a> {}', log, moment(delivery.created_at), _badge(delivery))

    @admin.action(description=_("Send a test message"), permissions=["change"])
    def send_test(self, request: HttpRequest, endpoints: QuerySet[Endpoint]) -> HttpResponse:
        for endpoint in endpoints:
            services.deliver(endpoint, Event.TEST, {"id": endpoint.pk})
        return redirect("admin:webhooks_delivery_changelist")

    @admin.action(description=_("Replace the secret"), permissions=["change"])
    def replace_secret(self, request: HttpRequest, endpoints: QuerySet[Endpoint]) -> HttpResponse | None:
        if len(endpoints) != 1:
            self.message_user(request, _("Choose one webhook at a time."), messages.ERROR)
            return None
        services.replace_secret(endpoints[0], actor=acting_user(request))
        return self.response_add(request, endpoints[0])

    def save_model(self, request: HttpRequest, obj: Endpoint, form: Any, change: bool) -> None:
        services.save_endpoint(obj, actor=acting_user(request))

    def response_add(
        self, request: HttpRequest, obj: Endpoint, post_url_continue: Any = None
    ) -> HttpResponse:
        """Show the webhook's secret. This is the only response that does."""
        context = {
            **self.admin_site.each_context(request),
            "title": _("The webhook's secret"),
            "endpoint": obj,
        }
        return TemplateResponse(request, "admin/webhooks/secret.html", context)


@admin.register(Delivery)
class DeliveryAdmin(SuperuserAdmin):
    list_display = ("time", "event", "endpoint", "status", "outcome")
    list_filter = ("state", "event", "endpoint")
    list_select_related = ("endpoint",)
    search_fields = ("message_id",)
    fields = ("time", "event", "endpoint", "status", "message_id", "contents", "log")
    actions = ("redeliver",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Delivery]:
        return super().get_queryset(request).prefetch_related("attempts")

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    has_change_permission = has_add_permission

    @admin.display(description=_("time"), ordering="created_at")
    def time(self, delivery: Delivery) -> str:
        return moment(delivery.created_at)

    @admin.display(description=_("status"), ordering="state")
    def status(self, delivery: Delivery) -> str:
        return _badge(delivery)

    @admin.display(description=_("latest attempt"))
    def outcome(self, delivery: Delivery) -> str | None:
        attempts = list(delivery.attempts.all())
        return str(attempts[-1]) if attempts else None

    @admin.display(description=_("contents"))
    def contents(self, delivery: Delivery) -> str:
        return format_html("<code>{}</code>", delivery.body)

    @admin.display(description=_("attempts"))
    def log(self, delivery: Delivery) -> str:
        return render_to_string("admin/webhooks/attempts.html", {"delivery": delivery})

    @admin.action(description=_("Send the chosen messages again"), permissions=["view"])
    def redeliver(self, request: HttpRequest, deliveries: QuerySet[Delivery]) -> None:
        for delivery in deliveries.order_by("pk"):
            services.redeliver(delivery, actor=acting_user(request))
        self.message_user(request, _("The chosen messages are on their way again."))
