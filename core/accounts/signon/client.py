"""The conversation with a provider, held by Authlib: the code flow with PKCE, state and nonce.

Authlib is slow to import, so this module is imported only where it is used.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import requests
from authlib.common.errors import AuthlibBaseError
from authlib.integrations.base_client import MismatchingStateError
from authlib.integrations.django_client import DjangoIntegration, DjangoOAuth2App
from django.http import HttpRequest, HttpResponse
from joserfc.errors import JoseError

from core.accounts.models import Provider
from core.accounts.signon.addresses import DISCOVERY_PATH, is_safe
from core.accounts.signon.users import claim
from core.errors import InputError, Problem
from core.messages import msg

TIMEOUT_SECONDS = 10
_ENDPOINTS = ("authorization_endpoint", "token_endpoint", "jwks_uri")
# Signatures by a private key alone, whatever the provider offers: never "none", nor a shared secret.
_ALGORITHMS = [f"{family}{bits}" for family in ("RS", "PS", "ES") for bits in (256, 384, 512)]


@contextmanager
def _explained() -> Iterator[None]:
    """Turn what can go wrong into a sentence. An error's description is left out: anyone can forge it."""
    try:
        yield
    except MismatchingStateError:
        message = msg("The sign-on was not begun in this browser, or has been used. Try again.")
        raise InputError(Problem(message, "state")) from None
    except (AuthlibBaseError, JoseError) as error:
        code = str(error.error)
        cause = code if code.replace("_", "").isalpha() and len(code) <= 40 else "error"
        if isinstance(error, JoseError):
            cause = f"{cause} {getattr(error, 'claim', '')}".strip()
            message = msg("The provider's proof of who you are is not valid ({cause}).", cause=cause)
        else:
            message = msg("The provider refused the sign-on ({cause}).", cause=cause)
        raise InputError(Problem(message, cause)) from None
    except (requests.RequestException, ValueError, KeyError, TypeError, AttributeError) as error:
        # All but the first come of an answer that is not the JSON that it should be.
        response = getattr(error, "response", None)
        cause = type(error).__name__ if response is None else f"HTTP {response.status_code}"
        message = msg("The provider gave no answer that can be used ({cause}).", cause=cause)
        raise InputError(Problem(message, cause)) from None


@_explained()
def discover(provider: Provider) -> DjangoOAuth2App:
    """Return a client for the provider, set up from the description that it publishes."""
    address = provider.issuer.rstrip("/") + DISCOVERY_PATH
    response = requests.get(address, timeout=TIMEOUT_SECONDS, allow_redirects=False)
    response.raise_for_status()
    described = response.json()
    if described["issuer"] != provider.issuer:
        message = msg(
            "The provider gives its issuer address as {issuer}.", issuer=str(described["issuer"])[:255]
        )
        raise InputError(Problem(message, "issuer"))
    # Only these are passed on, since Authlib would also take options such as `verify` from the description.
    endpoints = {name: described[name] for name in _ENDPOINTS}
    if described.get("userinfo_endpoint"):
        endpoints["userinfo_endpoint"] = described["userinfo_endpoint"]
    if not all(is_safe(endpoint, provider.issuer) for endpoint in endpoints.values()):
        raise InputError(Problem(msg("The provider names an address that is not HTTPS."), "not_https"))
    basic = "client_secret_basic"
    methods = described.get("token_endpoint_auth_methods_supported") or [basic]
    return DjangoOAuth2App(
        # The name keeps each provider's states apart in the session.
        DjangoIntegration(f"provider{provider.pk}"),
        client_id=provider.client_id,
        client_secret=provider.client_secret,
        client_kwargs={
            "scope": " ".join(dict.fromkeys(["openid", *provider.scopes.split()])),
            "code_challenge_method": "S256",
            "token_endpoint_auth_method": basic if basic in methods else "client_secret_post",
            "default_timeout": TIMEOUT_SECONDS,
        },
        id_token_signing_alg_values_supported=_ALGORITHMS,
        **endpoints,
    )


@_explained()
def begin(request: HttpRequest, provider: Provider, return_address: str) -> HttpResponse:
    """Return the redirect to the provider's login page."""
    return discover(provider).authorize_redirect(request, return_address)


@_explained()
def finish(request: HttpRequest, provider: Provider) -> dict[str, Any]:
    """Return the verified claims about the person whom the provider has sent back."""
    client = discover(provider)
    expected = {"iss": provider.issuer, "aud": provider.client_id}
    options = {name: {"essential": True, "values": [value]} for name, value in expected.items()}
    token = client.authorize_access_token(request, claims_options=options)
    if "id_token" not in token:
        raise InputError(Problem(msg("The provider sent no ID token."), "no_id_token"))
    claims = dict(token["userinfo"])
    is_thin = claim(claims, provider.groups_claim) is None or "email" not in claims
    if is_thin and "userinfo_endpoint" in client.server_metadata:
        claims = _further_claims(client, token, provider) | claims
    return claims


def _further_claims(client: DjangoOAuth2App, token: dict[str, Any], provider: Provider) -> dict[str, Any]:
    """Fetch more claims from the user-info address, since some providers keep the ID token small."""
    proven = token["userinfo"]
    try:
        further = dict(client.userinfo(token=token))
    except requests.RequestException:
        if claim(proven, provider.groups_claim) is None:
            raise
        return {}
    return further if further.get("sub") == proven["sub"] else {}
