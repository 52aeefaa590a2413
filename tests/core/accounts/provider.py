"""An OpenID Connect provider that holds its client to the code flow, and can be told to go wrong."""

import base64
import functools
import hashlib
import json
import secrets
import time
from contextlib import contextmanager
from urllib.parse import parse_qsl, urlencode, urlsplit

from joserfc import jwt
from joserfc.jwk import RSAKey

from tests.loopback import QuietHandler, serving

CLIENT_ID, CLIENT_SECRET = "kontant", "a-secret-for-tests"
ANNA = {
    "sub": "u-1",
    "preferred_username": "anna",
    "given_name": "Anna",
    "family_name": "Prøve",
    "email": "anna@example.org",
    "groups": ["Valuers", "Canteen"],
}


@functools.cache
def rsa_key(name):
    """The same key for each name. All have one id, so a stranger's looks like the provider's own."""
    return RSAKey.generate_key(2048, {"kid": "one"})


def unpadded(data):
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


def signed(claims, key="own"):
    return jwt.encode({"alg": "RS256", "kid": "one"}, claims, rsa_key(key))


class _Handler(QuietHandler):
    def send_json(self, data, status=200):
        self.answer(status, json.dumps(data), Content_Type="application/json")

    def do_GET(self):
        server, path = self.server, urlsplit(self.path).path
        if path in server.broken:
            self.answer(*server.broken[path])
        elif path == "/.well-known/openid-configuration":
            endpoints = {f"{n}_endpoint": f"{server.url}/{n}" for n in ("authorization", "token", "userinfo")}
            self.send_json(
                {"issuer": server.url, "jwks_uri": f"{server.url}/keys"} | endpoints | server.described
            )
        elif path == "/keys":
            self.send_json({"keys": [rsa_key("own").as_dict(private=False)]})
        elif path == "/userinfo" and self.headers["Authorization"] == "Bearer access":
            self.send_json({"sub": server.person["sub"]} | server.userinfo)
        elif path == "/authorization":
            page = "<title>Provider</title><form method=post><button>Continue</button></form>"
            self.answer(200, page, Content_Type="text/html")
        else:
            self.answer(404)

    def do_POST(self):
        address, form = urlsplit(self.path), dict(parse_qsl(self.body().decode()))
        if address.path == "/token":
            return self.give_token(form)
        asked, code = dict(parse_qsl(address.query)), secrets.token_hex(8)
        self.server.codes[code] = asked
        self.answer(
            303, Location=f"{asked['redirect_uri']}?{urlencode({'code': code, 'state': asked['state']})}"
        )

    def give_token(self, form):
        server = self.server
        if "token_endpoint_auth_methods_supported" in server.described:
            given = f"{form.get('client_id')}:{form.get('client_secret')}"
        else:
            given = base64.b64decode(self.headers.get("Authorization", "").removeprefix("Basic ")).decode()
        if given != f"{CLIENT_ID}:{CLIENT_SECRET}":
            return self.send_json({"error": "invalid_client"}, 401)
        asked = server.codes.pop(form["code"], {})
        challenge = unpadded(hashlib.sha256(form["code_verifier"].encode()).digest())
        if (asked.get("code_challenge"), asked.get("redirect_uri")) != (challenge, form["redirect_uri"]):
            return self.send_json({"error": "invalid_grant"}, 400)
        now = int(time.time())
        claims = {"iss": server.url, "aud": CLIENT_ID, "iat": now, "exp": now + 60, "nonce": asked["nonce"]}
        claims = {name: value for name, value in (claims | server.person).items() if value is not None}
        token = {"access_token": "access", "token_type": "Bearer", "id_token": server.sign(claims)}
        self.send_json({name: value for name, value in token.items() if value})


@contextmanager
def running():
    """`person` has the claims of whoever logs in next. A claim of None is left out."""
    with serving(_Handler) as server:
        server.person, server.userinfo, server.sign = dict(ANNA), {}, signed
        server.described, server.broken, server.codes = {}, {}, {}
        yield server
