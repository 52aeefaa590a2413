"""Answers for requests that went wrong. They need neither the database nor a session."""

import sys
from http import HTTPStatus

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils import translation

from core.logs import correlation_id
from core.messages import Message, msg
from core.serving import disk
from core.serving.language import api_language
from core.shortages import Shortage, shortage_behind


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    title = msg("The request could not be read")
    advice = msg("It was too large or malformed, or sent to an address that the server does not answer to.")
    return _answer(request, 400, "bad_request", title, advice)


def server_error(request: HttpRequest) -> HttpResponse:
    # Django calls this while it handles the exception, also for one raised in a middleware.
    error = sys.exception()
    shortage = shortage_behind(error)
    if shortage is Shortage.DISK:
        disk.note_full()
    if isinstance(error, OperationalError | InterfaceError):
        title = shortage.value if shortage else msg("The database is not answering")
        advice = msg("What was saved before is safe. Wait a moment and try again.")
        response = _answer(request, 503, "database_unavailable", title, advice)
        response["Retry-After"] = "5"
        return response
    title = shortage.value if shortage else msg("Something went wrong on our side")
    advice = msg("Try again. If it happens again, give the reference to those who run the server.")
    return _answer(request, 500, "server_error", title, advice)


def _answer(request: HttpRequest, status: int, code: str, title: Message, advice: Message) -> HttpResponse:
    request_id = correlation_id.get()
    is_api = request.path_info.startswith("/api/")
    language = api_language(request) if is_api else translation.get_language_from_request(request)
    with translation.override(language):
        if is_api:
            # Problem details, in the shape of the API's own errors.
            head = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status}
            body = {**head, "code": code, "detail": f"{title}. {advice}", "errors": []}
            return JsonResponse(body, status=status, content_type="application/problem+json")
        context = {"title": title, "advice": advice, "request_id": request_id}
        return HttpResponse(render_to_string("errors/bare.html", context), status=status)
