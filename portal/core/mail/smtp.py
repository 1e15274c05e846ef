"""The connection to the SMTP server."""

import smtplib
import ssl
from base64 import b64encode
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from urllib.parse import unquote, urlsplit

_TIMEOUT_SECONDS = 15
_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")


@contextmanager
def connected(url: str) -> Iterator[smtplib.SMTP]:
    """Raises an OSError, of which every SMTP error is one."""
    parts = urlsplit(url)
    host, user = parts.hostname or "", parts.username
    server = (
        smtplib.SMTP_SSL(host, parts.port or 465, timeout=_TIMEOUT_SECONDS, context=ssl.create_default_context())
        if parts.scheme == "smtps"
        else smtplib.SMTP(host, parts.port or (587 if user else 25), timeout=_TIMEOUT_SECONDS)
    )
    with closing(server):
        server.ehlo()
        # A password never crosses a network in the clear: `starttls` raises if the server does not offer it.
        wanted = host not in _THIS_MACHINE and (user or server.has_extn("starttls"))
        if parts.scheme == "smtp+starttls" or (parts.scheme == "smtp" and wanted):
            server.starttls(context=ssl.create_default_context())
        if user:
            _log_in(server, unquote(user), unquote(parts.password or ""))
        yield server
        with suppress(OSError):
            server.quit()


def _log_in(server: smtplib.SMTP, user: str, password: str) -> None:
    if (user + password).isascii():
        server.login(user, password)
        return
    # smtplib sends only ASCII, though RFC 4616 allows any UTF-8.
    server.ehlo_or_helo_if_needed()
    code, words = server.docmd("AUTH", "PLAIN " + b64encode(f"\0{user}\0{password}".encode()).decode())
    if code != 235:
        raise smtplib.SMTPAuthenticationError(code, words)


def refusal_in(error: Exception) -> tuple[int, str] | None:
    """Returns the server's code and words, if it answered."""
    match error:
        case smtplib.SMTPRecipientsRefused():
            code, words = next(iter(error.recipients.values()))
            return code, words.decode(errors="replace")
        case smtplib.SMTPResponseException(smtp_code=code, smtp_error=said):
            return code, said if isinstance(said, str) else said.decode(errors="replace")
    return None
