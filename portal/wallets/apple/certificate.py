"""The pass type's certificate, which signs passes and signs in to Apple's push service."""

import secrets
import ssl
import tempfile
from dataclasses import dataclass
from datetime import datetime

from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import Encoding, pkcs7, pkcs12
from cryptography.x509.oid import NameOID

from portal.core import clock
from portal.core.settings import current_settings
from portal.wallets import keys
from portal.wallets.keys import KeyFault

RENEW = "Make a new certificate for the same Pass Type ID at Apple, and replace the file of STAGEDOOR_APPLE_PASS_P12."
_EXPORT = "Export the Pass Type ID certificate with its private key as a .p12 file. See docs/wallets.md."
_DOWNLOAD = "Download it from Apple's certificate authority page, and point STAGEDOOR_APPLE_WWDR_CERT at it."


@dataclass(frozen=True)
class Certificate:
    key: rsa.RSAPrivateKey
    own: x509.Certificate
    intermediate: x509.Certificate
    pass_type: str
    team: str

    @property
    def expires_at(self) -> datetime:
        return min(self.own.not_valid_after_utc, self.intermediate.not_valid_after_utc)

    def sign(self, content: bytes) -> bytes:
        builder = pkcs7.PKCS7SignatureBuilder().set_data(content).add_signer(self.own, self.key, hashes.SHA256())
        options = [pkcs7.PKCS7Options.DetachedSignature, pkcs7.PKCS7Options.Binary]
        return builder.add_certificate(self.intermediate).sign(Encoding.DER, options)

    def tls(self) -> ssl.SSLContext:
        """Python reads a client's key only from a file, so it lies in one for a moment, encrypted."""
        context, password = ssl.create_default_context(), secrets.token_hex(32).encode()
        locked = serialization.BestAvailableEncryption(password)
        with tempfile.NamedTemporaryFile() as file:
            file.write(self.key.private_bytes(Encoding.PEM, serialization.PrivateFormat.PKCS8, locked))
            file.write(self.own.public_bytes(Encoding.PEM) + self.intermediate.public_bytes(Encoding.PEM))
            file.flush()
            context.load_cert_chain(file.name, password=password)
        return context


def load() -> Certificate | None:
    """Returns None if none is set. Raises a `KeyFault` if it is one whose passes an iPhone would refuse."""
    settings = current_settings()
    if settings.apple_pass_p12 is None:
        if settings.apple_wwdr_cert or settings.apple_pass_password:
            raise KeyFault("STAGEDOOR_APPLE_PASS_P12 is not set.", _EXPORT)
        return None
    bundle = keys.read(settings.apple_pass_p12, "STAGEDOOR_APPLE_PASS_P12")
    intermediate = (
        keys.read(settings.apple_wwdr_cert, "STAGEDOOR_APPLE_WWDR_CERT") if settings.apple_wwdr_cert else None
    )
    certificate = keys.parsed(_parse, bundle, settings.apple_pass_password, intermediate)
    if (ended := certificate.own.not_valid_after_utc) <= clock.now():
        raise KeyFault(f"The certificate expired on {ended:%Y-%m-%d}.", RENEW)
    if (ended := certificate.intermediate.not_valid_after_utc) <= clock.now():
        raise KeyFault(f"Apple's intermediate certificate expired on {ended:%Y-%m-%d}.", _DOWNLOAD)
    return certificate


def _parse(bundle: bytes, password: str | None, intermediate: bytes | None) -> Certificate:
    try:
        key, own, others = pkcs12.load_key_and_certificates(bundle, password.encode() if password else None)
    except (ValueError, UnsupportedAlgorithm):
        fix = "Check STAGEDOOR_APPLE_PASS_PASSWORD, and that the file is a .p12 and not a .cer."
        raise KeyFault("The .p12 file does not open.", fix) from None
    if own is None or not isinstance(key, rsa.RSAPrivateKey):
        raise KeyFault("The .p12 file lacks the certificate or its RSA key.", _EXPORT)
    pass_type, team = (_named(own, part) for part in (NameOID.USER_ID, NameOID.ORGANIZATIONAL_UNIT_NAME))
    if not (pass_type.startswith("pass.") and team):
        raise KeyFault("The certificate names no pass type and team.", _EXPORT)
    for candidate in [*(_certificates_in(intermediate) if intermediate else ()), *others]:
        if _has_issued(candidate, own):
            return Certificate(key, own, candidate, pass_type, team)
    raise KeyFault(f"The certificate that issued yours is missing: {own.issuer.rfc4514_string()}.", _DOWNLOAD)


def _certificates_in(content: bytes) -> list[x509.Certificate]:
    try:
        if b"-----BEGIN" in content:
            return x509.load_pem_x509_certificates(content)
        return [x509.load_der_x509_certificate(content)]
    except ValueError:
        raise KeyFault("The file of STAGEDOOR_APPLE_WWDR_CERT is no certificate.", _DOWNLOAD) from None


def _has_issued(issuer: x509.Certificate, certificate: x509.Certificate) -> bool:
    try:
        certificate.verify_directly_issued_by(issuer)
    except (ValueError, TypeError, InvalidSignature, UnsupportedAlgorithm):
        return False
    return True


def _named(certificate: x509.Certificate, part: x509.ObjectIdentifier) -> str:
    return next((str(each.value) for each in certificate.subject.get_attributes_for_oid(part)), "")
