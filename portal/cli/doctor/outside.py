"""Checks of what lies outside: the mail server, Twilio, and the address that people open."""

import http.client
import ssl
from contextlib import closing
from urllib.parse import urlsplit

from portal.cli.doctor.findings import Finding, fail, note, ok
from portal.core.mail.smtp import connected
from portal.core.outbox.sending import workers_are_alive
from portal.core.settings import Settings, current_settings
from portal.messaging import twilio
from portal.operations import certificates

_TIMEOUT_SECONDS = 5
_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")
_HTTPS = "Phones need HTTPS for the camera: use `serve --lan`, or a reverse proxy with a certificate."


def mail() -> Finding:
    """Signs in, and sends nothing."""
    settings = current_settings()
    if not settings.smtp_url:
        fix = "To send it, set STAGEDOOR_SMTP_URL and STAGEDOOR_MAIL_FROM."
        return note("Mail is kept in the mail log, and links can be copied from there.", fix)
    host = urlsplit(settings.smtp_url).hostname
    try:
        with connected(settings.smtp_url):
            pass
    except (OSError, ValueError) as error:
        fix = "Check the host, port, user and password in STAGEDOOR_SMTP_URL. Port 465 needs smtps://."
        return fail(f"{host}: {error}", fix)
    if not settings.mail_from:
        return note(f"{host} answers, but no sender is set.", "Set STAGEDOOR_MAIL_FROM to an address that it accepts.")
    return ok(f"{host} answers.")


def sms() -> Finding:
    """Signs in to Twilio, and sends nothing."""
    if (account := twilio.find_account()) is None:
        return note("No SMS or WhatsApp is sent.", "To send them through Twilio, set STAGEDOOR_SMS_URL.")
    if trouble := twilio.trouble_with(account):
        return fail(trouble, "Check the account SID, the auth token and the host in STAGEDOOR_SMS_URL.")
    senders = {"SMS": account.sender, "WhatsApp": account.whatsapp_sender}
    found = f"Twilio takes the account, for {' and '.join(name for name, sender in senders.items() if sender)}."
    if not twilio.country_of(account):
        return note(found, "Add country=NO, or yours, to STAGEDOOR_SMS_URL: numbers without a + cannot be reached.")
    if not current_settings().is_https:
        return note(found, "Set STAGEDOOR_BASE_URL to a public https address, or Twilio cannot report deliveries.")
    return ok(found)


def url() -> Finding:
    settings = current_settings()
    address = settings.base_url
    if not address:
        fix = f"Behind a proxy, set STAGEDOOR_BASE_URL to the address that people open. {_HTTPS}"
        return note("None is set, so links follow the flags of `serve`.", fix)
    try:
        is_ours = _answers(settings, address)
    except ssl.SSLError as error:
        return fail(f"{address} has no good certificate: {error}", "Check the proxy's certificate and its name.")
    except (OSError, ValueError, http.client.HTTPException) as error:
        fix = "Start Stagedoor and its proxy. Check STAGEDOOR_BASE_URL, its DNS record and the firewall."
        return (fail if workers_are_alive() else note)(f"{address} does not answer from here: {error}", fix)
    if not is_ours:
        fix = "Point the proxy at the port of `stagedoor serve`, and check STAGEDOOR_BASE_URL."
        return fail(f"{address}/healthz is answered, but not by a Stagedoor that is ready.", fix)
    if not settings.is_https:
        is_local = urlsplit(address).hostname in _THIS_MACHINE
        return note(f"{address} answers, {'on this machine only' if is_local else 'unencrypted'}.", _HTTPS)
    if not settings.trusted_proxies and not certificates.find_authority(settings.data_dir):
        fix = "Set STAGEDOOR_TRUSTED_PROXIES to the number of proxies in front, usually 1."
        return fail(f"{address} answers, but all visitors count as the proxy and share its rate limits.", fix)
    return ok(f"{address} answers.")


def _answers(settings: Settings, address: str) -> bool:
    parts = urlsplit(address)
    host = parts.hostname or ""
    if settings.is_https:
        trust = ssl.create_default_context()
        if own := certificates.find_authority(settings.data_dir):
            trust.load_verify_locations(cadata=certificates.as_der(own))
        connection: http.client.HTTPConnection = http.client.HTTPSConnection(
            host, parts.port, timeout=_TIMEOUT_SECONDS, context=trust
        )
    else:
        connection = http.client.HTTPConnection(host, parts.port, timeout=_TIMEOUT_SECONDS)
    with closing(connection):
        connection.request("GET", f"{parts.path}/healthz")
        answer = connection.getresponse()
        return answer.status == 200 and b'"workers"' in answer.read(1000)
