"""`serve --lan`: this computer's local addresses, a certificate for them, and what to tell the phones."""

import io
import re
import socket
import ssl
from dataclasses import dataclass
from ipaddress import ip_address
from urllib.parse import urlsplit

import click
import ifaddr
import qrcode
from cryptography import x509

from portal.core import clock
from portal.core.settings import Settings
from portal.operations import certificates
from portal.operations.local_names import is_local

_VIRTUAL = re.compile(r"docker|br-|veth|virbr|vmnet|vboxnet|podman|cni|tun|utun|tap|wg")


@dataclass(frozen=True)
class Lan:
    url: str
    trust_url: str  # Plain HTTP, since a phone cannot open the other until it has been here.
    trust_port: int
    files: certificates.ServerFiles
    certificate: x509.Certificate  # The authority's.
    other_addresses: list[str]

    @property
    def flags(self) -> list[str]:
        """Returns the flags that make Granian serve HTTPS."""
        return ["--ssl-certificate", str(self.files.certificate), "--ssl-keyfile", str(self.files.key)]

    def trusting(self) -> ssl.SSLContext:
        return ssl.create_default_context(cadata=certificates.as_der(self.certificate))

    def directions(self) -> str:
        lines = [
            "On each phone, once: join this network, scan this code and follow the page.",
            _drawn(self.trust_url),
            f"    {self.trust_url}",
            f"    Certificate fingerprint (SHA-256): {certificates.fingerprint_of(self.certificate)}",
            "If this network has no internet, turn off mobile data on each phone. Android would otherwise use that.",
        ]
        if self.other_addresses:
            lines.append(
                f"If the phones reach this computer at {' or '.join(self.other_addresses)}, give that as --host."
            )
        return "\n".join(lines) + "\n"


def prepare(settings: Settings, host: str | None, port: int) -> Lan:
    """Finds this machine's address and issues its certificate. `host` is None when listening on every address."""
    found = [host] if host else local_addresses()
    if not found:
        raise click.ClickException("This computer is on no local network. Join the site's network, or give --host.")
    url = settings.base_url or f"https://{_in_url(found[0])}:{port}"
    name = urlsplit(url).hostname or ""
    if not url.startswith("https:"):
        raise click.ClickException("--lan serves HTTPS. Unset STAGEDOOR_BASE_URL, or start it with https://.")
    if foreign := next((each for each in (name, *found) if not is_local(each)), None):
        raise click.ClickException(f"--lan is for local names and addresses, and {foreign} is not one.")
    if port == 65535:
        raise click.ClickException("--lan also needs the port after --port. Choose a lower one.")
    names = dict.fromkeys([name, *found, "localhost", "127.0.0.1", "::1", *_own_name()])
    try:
        files = certificates.issue(settings.data_dir, names, clock.now())
    except ValueError as error:
        raise click.ClickException(f"Cannot use the certificates in {settings.data_dir / 'lan'}. {error}") from None
    certificate = certificates.find_authority(settings.data_dir)
    assert certificate is not None
    trust_url = f"http://{_in_url(name)}:{port + 1}"
    return Lan(url, trust_url, port + 1, files, certificate, found[1:])


def local_addresses() -> list[str]:
    """Returns this machine's addresses, the likeliest for a site's Wi-Fi first. It sends nothing to find them."""
    ranked = [
        (bool(_VIRTUAL.match(adapter.name)), ip_address(ip.ip).is_link_local, not ip.ip.startswith("192.168."), ip.ip)
        for adapter in ifaddr.get_adapters()
        for ip in adapter.ips
        if isinstance(ip.ip, str) and is_local(ip.ip) and not ip_address(ip.ip).is_loopback
    ]
    return [address for *_rank, address in sorted(ranked)]


def _own_name() -> list[str]:
    name = socket.gethostname().partition(".")[0].lower()
    return [f"{name}.local"] if re.fullmatch(r"[a-z0-9-]{1,63}", name) else []


def _in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def _drawn(text: str) -> str:
    code, drawing = qrcode.QRCode(border=2), io.StringIO()
    code.add_data(text)
    code.print_ascii(drawing, invert=True)
    # White on black whatever the terminal's own colours. Click drops the colours where there is no terminal.
    return "\n".join(f"    {click.style(line, 'bright_white', 'black')}" for line in drawing.getvalue().splitlines())
