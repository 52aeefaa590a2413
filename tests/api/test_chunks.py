"""Bodies sent in chunks with no length, or cut off, which only a real server takes apart."""

import http.client
import io
import json
import socket
from urllib.parse import urlsplit

from django.urls import reverse

from tests.api.support import authorization, make_key, problem
from tests.support import EXAMPLES
from tests.tables.support import publish_edition
from tests.valuation.batches.support import csv_file, worked_rows
from valuation.batches.models import Batch

SHEET = (EXAMPLES / "worked" / "sheet.json").read_bytes()
FORM = b'--x\r\nContent-Disposition: form-data; name="file"; filename="a.json"\r\n\r\n%b\r\n--x--\r\n' % SHEET


def test_a_body_in_chunks_is_read_like_any_other(sqlite_deployment):
    publish_edition()
    headers = authorization(make_key())
    web = sqlite_deployment.web("--processes", 1)

    def post(route, media_type, body, *, chunked=True):
        with web.client(headers=headers | {"Content-Type": media_type, "Idempotency-Key": "first"}) as client:
            return client.post(f"/api/v1/{route}", content=iter([body[:9], body[9:]]) if chunked else body)

    assert post("calculate/", "application/json", SHEET).json()["cash_value"] == "856289"
    too_large = json.dumps("x" * 2_621_440).encode()
    assert post("calculate/", "application/json", too_large).json()["code"] == "too_large"

    # A replay shows that the very same file arrived.
    assert post("batches/", "application/json", SHEET, chunked=False).status_code == 202
    for media_type, body in (("application/json", SHEET), ("multipart/form-data; boundary=x", FORM)):
        assert post("batches/", media_type, body).headers.get("Idempotent-Replayed") == "true"


def test_a_server_that_cannot_read_chunks_says_so(api):
    response = api.post("calculate/", SHEET, headers={"Transfer-Encoding": "chunked"}, CONTENT_LENGTH="")
    assert problem(response, 411)["code"] == "length_required"


def send_and_hang_up(web, route, headers, body):
    """As when a connection is lost: the server sees the end of the stream, and can still answer."""
    head = "".join(f"{name}: {value}\r\n" for name, value in headers.items())
    with socket.create_connection(("127.0.0.1", urlsplit(web.url).port), timeout=30) as connection:
        connection.sendall(f"POST {route} HTTP/1.1\r\nHost: 127.0.0.1\r\n{head}\r\n".encode() + body)
        connection.shutdown(socket.SHUT_WR)
        response = http.client.HTTPResponse(connection)
        response.begin()
        return response.status, response.read()


def test_a_body_that_is_cut_off_is_refused_and_leaves_its_key_unused(sqlite_deployment):
    publish_edition()
    key = authorization(make_key()) | {"Idempotency-Key": "once"}
    web = sqlite_deployment.web("--processes", 1)
    whole = csv_file(*worked_rows("A")).rstrip(b",")
    cut, form = whole[:-1], FORM.replace(SHEET, whole)
    chunked = {"Transfer-Encoding": "chunked"}
    for route, media_type, framing, body in (
        ("batches/", "text/csv", {"Content-Length": len(whole)}, cut),
        ("batches/", "multipart/form-data; boundary=x", {"Content-Length": len(form)}, form[:-11]),
        ("batches/", "text/csv", chunked, b"%x\r\n%b" % (len(whole), cut)),
        ("batches/", "text/csv", chunked, b"%x\r\n%b\r\n" % (len(cut), cut)),
        ("batches/", "text/csv", chunked, b"%x\r\n%b" % (len(cut), cut)),
        ("valuations/", "application/json", {"Content-Length": len(SHEET) + 1}, SHEET),
        ("calculate/", "application/json", chunked, b"%x\r\n%b\r\n" % (len(SHEET), SHEET)),
    ):
        headers = key | framing | {"Content-Type": media_type}
        status, answer = send_and_hang_up(web, f"/api/v1/{route}", headers, body)
        assert (status, json.loads(answer)["code"]) == (400, "incomplete_body")
    assert not Batch.objects.exists()
    with web.client(headers=key | {"Content-Type": "text/csv"}) as client:
        assert client.post("/api/v1/batches/", content=whole).status_code == 202


def test_an_upload_in_the_browser_that_is_cut_off_stores_nothing(client, owner):
    client.force_login(owner)
    form = FORM[:-11]
    response = client.generic(
        "POST",
        reverse("batches:list"),
        form,
        "multipart/form-data; boundary=x",
        **{"CONTENT_LENGTH": str(len(FORM)), "wsgi.input": io.BytesIO(form)},
    )
    assert (response.status_code, Batch.objects.count()) == (400, 0)
