"""The language of answers to programs."""

from django.http import HttpRequest
from django.utils.translation.trans_real import parse_accept_lang_header


def api_language(request: HttpRequest) -> str:
    """Return `en`, unless Accept-Language puts Danish before English."""
    for tag, weight in parse_accept_lang_header(request.META.get("HTTP_ACCEPT_LANGUAGE", "")):
        if weight > 0 and (language := tag.partition("-")[0]) in {"da", "en"}:
            return language
    return "en"
