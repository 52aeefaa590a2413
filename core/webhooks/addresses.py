"""Where a webhook may be sent: to the public internet, and to the networks that the operator allows."""

import re
import socket
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from typing import NamedTuple
from urllib.parse import urlsplit

from django.conf import settings

from core.errors import InputError
from core.messages import msg

IpAddress = IPv4Address | IPv6Address

_PORTS = {"https": 443, "http": 80}
_GLOBAL_UNICAST, _NAT64 = ip_network("2000::/3"), ip_network("64:ff9b::/96")
# Some versions of Python call these global: the IETF's own, the tunnels of 6to4, and Azure's host service.
_ALSO_INTERNAL = [ip_network(n) for n in ("192.0.0.0/24", "2001::/23", "2002::/16", "168.63.129.16/32")]


class Target(NamedTuple):
    """An address taken apart. `ips` have been checked, and are all that may be connected to."""

    is_https: bool
    host: str
    port: int
    path: str
    ips: list[IpAddress]


def _plain(ip: IpAddress) -> IpAddress:
    """Return the IPv4 address that an IPv6 address stands for, if it stands for one."""
    if isinstance(ip, IPv6Address):
        return IPv4Address(ip.packed[-4:]) if ip.ipv4_mapped or ip in _NAT64 else ip
    return ip


def is_public(ip: IpAddress) -> bool:
    ip = _plain(ip)
    is_unicast = ip in _GLOBAL_UNICAST if ip.version == 6 else not ip.is_multicast
    return is_unicast and ip.is_global and not any(ip in network for network in _ALSO_INTERNAL)


def check_ips(ips: list[IpAddress], *, is_https: bool) -> None:
    """Raise InputError unless every one of a host's addresses may be used."""
    for ip in ips:
        if any(_plain(ip) in network for network in settings.WEBHOOK_NETWORKS):
            continue
        if not is_public(ip):
            raise InputError(
                msg(
                    "{ip} is an internal address. The operator can allow it in KONTANT_WEBHOOK_NETWORKS.",
                    ip=str(ip),
                )
            )
        if not is_https:
            raise InputError(msg("An address on the internet must begin with https://."))


def checked_target(url: str) -> Target:
    """Look the host up once, and check what comes back. Raises InputError if it may not be used."""
    try:
        parts = urlsplit(url)
        host, port = parts.hostname, _PORTS[parts.scheme] if parts.port is None else parts.port
        if (
            not (host and port and parts.scheme in _PORTS)
            or "@" in parts.netloc
            or re.search(r"[^!-~]|#", url)
        ):
            raise ValueError
    except (ValueError, KeyError):
        raise InputError(
            msg(
                "Give an address like https://loans.lender.example/hooks, with no user name, spaces or "
                "letters such as æ, ø and å."
            )
        ) from None
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise InputError(msg("The host {host} was not found.", host=host)) from None
    ips = list(dict.fromkeys(ip_address(address[0]) for *_, address in found))
    is_https = parts.scheme == "https"
    check_ips(ips, is_https=is_https)
    path = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    return Target(is_https, host, port, path, ips)
