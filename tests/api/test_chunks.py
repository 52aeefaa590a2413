"""Bodies sent in chunks with no length, which only a real server takes apart."""

import json

from tests.api.support import authorization, make_key, problem
from tests.support import EXAMPLES
from tests.tables.support import publish_edition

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
