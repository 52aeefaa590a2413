import pytest

from core.accounts.models import Institution, Provider
from tests.core.accounts import provider as openid


@pytest.fixture
def idp(monkeypatch):
    """The provider's server."""
    monkeypatch.setenv("no_proxy", "*")
    with openid.running() as server:
        yield server


@pytest.fixture
def make_provider(db, idp):
    def make(institution):
        return Provider.objects.create(
            institution=Institution.objects.get_or_create(name=institution)[0],
            issuer=idp.url,
            client_id=openid.CLIENT_ID,
            client_secret=openid.CLIENT_SECRET,
            officer_groups="Valuers\r\n\r\nCN=Valuers,OU=Branch 2",
            publisher_groups="Publishers",
        )

    return make


@pytest.fixture
def provider(make_provider):
    return make_provider("Lender A")


@pytest.fixture
def admin(client, superuser):
    client.force_login(superuser)
    client.defaults["HTTP_ACCEPT_LANGUAGE"] = "en"
    return client
