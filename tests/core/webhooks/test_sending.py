"""One request, to a receiver on loopback."""

import base64
import hmac
import ssl
import time
from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from core.webhooks import sending
from tests.core.webhooks.conftest import receiving

KEY = b"thirty-two bytes of made-up key!"


def send(url):
    return sending.send(url, "msg_1", '{"type": "æ"}', ["whsec_" + base64.b64encode(KEY).decode()])


def test_the_signature_is_the_specifications_hmac_of_id_time_and_body(receiver):
    assert send(f"{receiver.url}/hooks?key=1").is_delivered
    [got] = receiver.got
    stamp = got.headers["webhook-timestamp"]
    digest = hmac.digest(KEY, f'msg_1.{stamp}.{{"type": "æ"}}'.encode(), "sha256")
    assert got.headers["webhook-signature"] == "v1," + base64.b64encode(digest).decode()
    assert (got.path, got.headers["webhook-id"], got.type) == ("/hooks?key=1", "msg_1", "æ")
    assert int(stamp) == pytest.approx(time.time(), abs=60)


def test_nothing_reaches_an_internal_address_that_is_not_allowed(receiver, settings):
    settings.WEBHOOK_NETWORKS = []
    assert "127.0.0.1 is an internal address" in str(send(receiver.url).message)
    assert receiver.got == []


def test_it_goes_to_the_address_that_was_checked_though_the_name_then_changes(receiver, names):
    names["hooks.test"] = [["127.0.0.1"], ["127.0.0.2"]]
    url = f"http://hooks.test:{receiver.server_port}"
    assert send(url).is_delivered
    assert "127.0.0.2 is an internal address" in str(send(url).message)
    assert [(got.headers["Host"], got.path) for got in receiver.got] == [(url.removeprefix("http://"), "/")]


@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
def test_a_redirect_is_not_followed(receiver, status):
    receiver.status, receiver.headers = status, {"Location": f"{receiver.url}/elsewhere"}
    outcome = send(receiver.url)
    assert (outcome.is_delivered, len(receiver.got)) == (False, 1)
    assert "not followed" in str(outcome.message)


def test_a_proxy_in_the_environment_is_not_used(receiver, monkeypatch):
    with receiving() as proxy:
        monkeypatch.setenv("http_proxy", proxy.url)
        monkeypatch.setenv("no_proxy", "")
        send(receiver.url)
    assert (len(receiver.got), proxy.got) == (1, [])


def test_an_answer_that_drips_meets_the_time_limit(receiver, monkeypatch):
    monkeypatch.setattr(sending, "TIMEOUT_SECONDS", 0.4)
    receiver.drips = True
    assert "No answer came within" in str(send(receiver.url).message)


def write_certificate(path, host):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name, day = x509.Name.from_rfc4514_string(f"CN={host}"), timedelta(days=1)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    builder = builder.add_extension(x509.SubjectAlternativeName([x509.DNSName(host)]), critical=False)
    pem = serialization.Encoding.PEM
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(builder.sign(key, hashes.SHA256()).public_bytes(pem) + private)


def test_the_certificate_must_be_trusted_and_for_the_name(receiver, names, tmp_path, monkeypatch):
    names["hooks.test"] = names["other.test"] = [["127.0.0.1"]]
    write_certificate(path := tmp_path / "certificate.pem", "hooks.test")
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(path)
    with receiving(tls) as secure:
        assert "signed certificate" in str(send(f"https://hooks.test:{secure.server_port}").message)
        monkeypatch.setenv("SSL_CERT_FILE", str(path))
        assert "Hostname mismatch" in str(send(f"https://other.test:{secure.server_port}").message)
        assert send(f"https://hooks.test:{secure.server_port}").is_delivered
    assert len(secure.got) == 1
