"""An answer that comes before a large body is read must not cost the client its next request."""

import http.client
from contextlib import closing
from urllib.parse import urlsplit

from tests.api.support import authorization, make_key

LARGE = b" " * 12_000_000


def test_a_refused_body_gets_its_answer_and_so_does_the_next_request(sqlite_deployment):
    key = authorization(make_key()) | {"Content-Type": "application/json"}
    port = urlsplit(sqlite_deployment.web("--processes", 1).url).port
    # This client sends all before it reads, and never tries again on a connection that was dropped.
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as client:

        def ask(*request):
            client.request(*request)
            answer = client.getresponse()
            answer.read()
            return answer.status, answer.headers["Connection"]

        for body, headers, expected in [
            (LARGE[:100_000], {}, (401, "close")),
            (LARGE, key, (413, "close")),
            (iter([LARGE]), key, (413, "close")),
            (b"{", key, (400, "keep-alive")),
        ]:
            assert ask("POST", "/api/v1/calculate/", body, headers) == expected
            assert ask("GET", "/healthz") == (200, "keep-alive")
