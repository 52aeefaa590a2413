import json
import socket
import time
from contextlib import contextmanager, suppress
from ipaddress import ip_address, ip_network
from types import SimpleNamespace

import pytest

from core.accounts.models import Institution
from core.webhooks import services
from core.webhooks.models import Endpoint, Event
from tests.loopback import QuietHandler, serving


@pytest.fixture(autouse=True)
def names(monkeypatch):
    """Stands in for DNS. A made-up name has an answer for each look-up, and the last answer stays.

    No other name is looked up, and a look-up that gives anything but loopback fails the test.
    """
    known, real = {"localhost": [["127.0.0.1"]]}, socket.getaddrinfo

    def look_up(host, port, family=0, type=0, proto=0, flags=0):
        answers = known.get(host, [[host]])
        ips = answers.pop(0) if len(answers) > 1 else answers[0]
        found = [entry for ip in ips for entry in real(ip, port, family, type, proto, socket.AI_NUMERICHOST)]
        for *_, address in found:
            ip = ip_address(address[0])
            assert (getattr(ip, "ipv4_mapped", None) or ip).is_loopback
        return found

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    return known


class _Handler(QuietHandler):
    def do_POST(self):
        server, body = self.server, self.body()
        server.got.append(
            SimpleNamespace(path=self.path, headers=self.headers, body=body, **json.loads(body))
        )
        if not server.drips:
            return self.answer(server.status, "words of the receiver", **server.headers)
        with suppress(OSError):
            for byte in b"HTTP/1.1 200 OK\r\n\r\n":
                self.wfile.write(bytes([byte]))
                time.sleep(0.1)

    def do_GET(self):
        self.server.got.append(self.path)
        self.answer(200)


@contextmanager
def receiving(tls=None):
    """An institution's system. `got` lists what has been sent to it."""
    with serving(_Handler, tls) as server:
        server.got, server.status, server.headers, server.drips = [], 200, {}, False
        yield server


@pytest.fixture
def receiver(settings):
    settings.WEBHOOK_NETWORKS = [ip_network("127.0.0.1")]
    with receiving() as server:
        yield server


@pytest.fixture
def make_endpoint(db, receiver):
    def make(path="/hooks", institution="Lender A", **terms):
        lender = Institution.objects.get_or_create(name=institution)[0]
        endpoint = Endpoint(institution=lender, url=receiver.url + path, **{"events": Event.values} | terms)
        services.save_endpoint(endpoint, actor=None)
        return endpoint

    return make


@pytest.fixture
def endpoint(make_endpoint):
    return make_endpoint()
