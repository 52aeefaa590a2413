"""The check on its own. Nothing here is looked up or connected to, but for loopback's own numbers."""

from ipaddress import ip_address, ip_network

import pytest

from config import environment
from core.errors import InputError
from core.webhooks.addresses import check_ips, checked_target, is_public

# From IANA's registries of special-purpose addresses, and the IPv6 forms that carry an IPv4 address.
INTERNAL = """
    0.0.0.0 0.1.2.3 10.0.0.1 100.64.0.1 100.100.100.200 127.0.0.1 127.255.255.254 168.63.129.16
    169.254.169.254 172.16.0.1 172.31.255.255 192.0.0.192
    192.0.2.1 192.168.1.1 198.18.0.1 224.0.0.1 240.0.0.1 255.255.255.255
    :: ::1 fc00::1 fd00:ec2::254 fe80::1 fe80::1%1 fec0::1 ff0e::1 2001:db8::1 2001::a00:1 2002:a00:1::
    ::10.0.0.1 ::ffff:10.0.0.1 ::ffff:0:a00:1 64:ff9b::10.0.0.1 64:ff9b:1::1
"""
# The neighbours of those ranges.
PUBLIC = "11.0.0.0 100.128.0.0 172.15.255.255 172.32.0.0 192.169.0.0 2a00:: ::ffff:11.0.0.0 64:ff9b::11.0.0.0"


def ips(text):
    return [ip_address(ip) for ip in text.split()]


def test_internal_addresses_are_told_from_public_ones():
    assert [ip for ip in ips(INTERNAL) if is_public(ip)] == []
    assert [ip for ip in ips(PUBLIC) if not is_public(ip)] == []


def test_one_internal_address_among_public_ones_is_enough_to_refuse():
    check_ips(ips(PUBLIC), is_https=True)
    with pytest.raises(InputError, match=r"10\.0\.0\.1 is an internal address"):
        check_ips(ips(f"{PUBLIC} 10.0.0.1"), is_https=True)


def test_the_operator_allows_networks_and_only_those_may_do_without_https(settings):
    settings.WEBHOOK_NETWORKS = [ip_network("10.1.0.0/16")]
    check_ips(ips("10.1.2.3 ::ffff:10.1.2.3"), is_https=False)
    with pytest.raises(InputError, match="internal"):
        check_ips(ips("10.2.0.1"), is_https=True)
    with pytest.raises(InputError, match="must begin with https"):
        check_ips(ips("11.0.0.0"), is_https=False)


@pytest.mark.parametrize(
    "host",
    ["127.0.0.1", "LOCALHOST", "127.1", "2130706433", "0x7f.0.0.1", "0177.0.0.1", "[::1]", "[::ffff:7f00:1]"],
)
def test_loopback_is_refused_however_it_is_written(host):
    with pytest.raises(InputError, match="internal"):
        checked_target(f"https://{host}/")


@pytest.mark.parametrize(
    "url",
    [
        *("localhost/hooks", "ftp://localhost:21/", "https:///hooks", "https://[", "https://user@localhost/"),
        *(
            "https://localhost:0/",
            "https://localhost:99999/",
            "https://localhost/a b",
            "https://localhost/lån",
        ),
        *("https://localhost/\r\nHost: x", "https://localhost/#part"),
    ],
)
def test_what_is_not_a_plain_address_is_refused(url):
    with pytest.raises(InputError, match="Give an address like"):
        checked_target(url)


@pytest.mark.parametrize("host", ["unknown.test", "x" * 70 + ".test"])
def test_an_unknown_host_is_named(host):
    with pytest.raises(InputError, match=f"{host} was not found"):
        checked_target(f"https://{host}/")


def test_the_setting_lists_networks(monkeypatch):
    assert environment.networks("KONTANT_WEBHOOK_NETWORKS") == []
    monkeypatch.setenv("KONTANT_WEBHOOK_NETWORKS", "127.0.0.0/8, ::1")
    assert list(map(str, environment.networks("KONTANT_WEBHOOK_NETWORKS"))) == ["127.0.0.0/8", "::1/128"]
    monkeypatch.setenv("KONTANT_WEBHOOK_NETWORKS", "yes")
    with pytest.raises(environment.SettingError, match="KONTANT_WEBHOOK_NETWORKS must list"):
        environment.networks("KONTANT_WEBHOOK_NETWORKS")
