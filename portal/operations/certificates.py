"""A certificate authority for one installation. It can vouch for local names and addresses, and for nothing else."""

import os
import secrets
from collections.abc import Iterable
from datetime import datetime, timedelta
from ipaddress import ip_address
from pathlib import Path
from typing import NamedTuple

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from portal.operations.local_names import LOCAL_DOMAINS, LOCAL_NETWORKS

_AUTHORITY_LASTS = timedelta(days=3650)
_SERVER_LASTS = timedelta(days=365)  # With the days below, within the 398 that browsers accept.
_SLOW_CLOCKS = timedelta(days=30)


class ServerFiles(NamedTuple):
    certificate: Path
    key: Path


def find_authority(data_dir: Path) -> x509.Certificate | None:
    path = _authority_file(data_dir)
    return x509.load_pem_x509_certificate(path.read_bytes()) if path.exists() else None


def fingerprint_of(certificate: x509.Certificate) -> str:
    return certificate.fingerprint(hashes.SHA256()).hex(" ").upper()


def as_der(certificate: x509.Certificate) -> bytes:
    return certificate.public_bytes(serialization.Encoding.DER)


def issue(data_dir: Path, names: Iterable[str], now: datetime) -> ServerFiles:
    """Issues a server certificate at each start, since addresses change.

    The authority stays, so phones go on trusting.
    """
    authority, signer = _ensure_authority(data_dir, now)
    key = ec.generate_private_key(ec.SECP256R1())
    certificate = (
        _start("Stagedoor server", key, now, _SERVER_LASTS)
        .issuer_name(authority.subject)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(_usage(signs_certificates=False), critical=True)
        .add_extension(x509.SubjectAlternativeName([_general_name(name) for name in names]), critical=False)
        .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key(signer.public_key()), critical=False)
        .sign(signer, hashes.SHA256())
    )
    files = ServerFiles(data_dir / "lan/server.pem", data_dir / "lan/server.key")
    _write(files.key, _pem(key))
    _write(files.certificate, certificate.public_bytes(serialization.Encoding.PEM))
    return files


def _ensure_authority(data_dir: Path, now: datetime) -> tuple[x509.Certificate, ec.EllipticCurvePrivateKey]:
    path, authority = _authority_file(data_dir), find_authority(data_dir)
    if authority and authority.not_valid_before_utc <= now < authority.not_valid_after_utc - _SLOW_CLOCKS:
        stored = serialization.load_pem_private_key(path.read_bytes(), password=None)
        assert isinstance(stored, ec.EllipticCurvePrivateKey)
        return authority, stored
    if authority and now < authority.not_valid_before_utc:
        raise ValueError(f"This computer's clock says {now:%Y-%m-%d}, which is before its certificates. Set the clock.")
    key, name = ec.generate_private_key(ec.SECP256R1()), f"Stagedoor local network {secrets.token_hex(2)}"
    permitted = [*map(x509.DNSName, LOCAL_DOMAINS), *map(x509.IPAddress, LOCAL_NETWORKS)]
    authority = (
        _start(name, key, now, _AUTHORITY_LASTS)
        .issuer_name(_subject(name))
        .add_extension(x509.BasicConstraints(ca=True, path_length=0), critical=True)
        .add_extension(_usage(signs_certificates=True), critical=True)
        .add_extension(x509.NameConstraints(permitted, None), critical=True)
        .sign(key, hashes.SHA256())
    )
    _write(path, authority.public_bytes(serialization.Encoding.PEM) + _pem(key))
    return authority, key


def _authority_file(data_dir: Path) -> Path:
    """Certificate and key together, so that a power cut cannot leave one without the other."""
    return data_dir / "lan/authority.key"


def _start(name: str, key: ec.EllipticCurvePrivateKey, now: datetime, lasts: timedelta) -> x509.CertificateBuilder:
    return (
        x509.CertificateBuilder()
        .subject_name(_subject(name))
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - _SLOW_CLOCKS)
        .not_valid_after(now + lasts)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
    )


def _subject(name: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, name)])


def _usage(signs_certificates: bool) -> x509.KeyUsage:
    return x509.KeyUsage(
        digital_signature=True,
        key_cert_sign=signs_certificates,
        crl_sign=signs_certificates,
        content_commitment=False,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        encipher_only=False,
        decipher_only=False,
    )


def _general_name(name: str) -> x509.GeneralName:
    try:
        return x509.IPAddress(ip_address(name))
    except ValueError:
        return x509.DNSName(name)


def _pem(key: ec.EllipticCurvePrivateKey) -> bytes:
    return key.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    draft = path.with_suffix(".new")
    with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
