"""The names and addresses that exist only on a local network."""

from ipaddress import ip_address, ip_network

LOCAL_DOMAINS = ("localhost", "local", "lan", "internal", "home.arpa")
LOCAL_NETWORKS = tuple(
    map(
        ip_network,
        ("10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "169.254.0.0/16", "127.0.0.0/8", "fc00::/7", "::1"),
    )
)


def is_local(name: str) -> bool:
    try:
        return any(ip_address(name) in network for network in LOCAL_NETWORKS)
    except ValueError:
        return name.isascii() and any(f".{name.lower()}".endswith(f".{domain}") for domain in LOCAL_DOMAINS)
