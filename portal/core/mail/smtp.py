"""The connection to the SMTP server."""

import smtplib
import ssl
from base64 import b64encode
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from urllib.parse import unquote, urlsplit

CLOSING = 421
_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")
_GO_AHEAD = 354
# RFC 5321, 4.5.3.2. A server may check a mail for minutes before it takes it, and giving up then sends it twice.
REPLY_SECONDS, AFTER_THE_TEXT_SECONDS = 5 * 60, 10 * 60
_SHORT_SECONDS = 15


class Connection(smtplib.SMTP):
    has_the_text = False  # Whether the server has asked for the last mail's text, and so may have taken it.

    def hand_over(self, content: bytes, sender: str, recipient: str) -> None:
        self.has_the_text = False
        self.wait_up_to(REPLY_SECONDS)
        self.ehlo_or_helo_if_needed()  # STARTTLS forgets what the server offers.
        is_plain = (sender + recipient).isascii() and content[: content.index(b"\r\n\r\n")].isascii()
        if not is_plain and not self.has_extn("smtputf8"):
            raise smtplib.SMTPNotSupportedError("An address has letters beyond ASCII, and the server lacks SMTPUTF8.")
        self.sendmail(sender, [recipient], content, () if is_plain else ("SMTPUTF8", "BODY=8BITMIME"))

    def mail(self, sender: str, options: Sequence[str] = ()) -> tuple[int, bytes]:
        """The addresses are bare already. smtplib would parse each again, which takes a tenth of a mail's time."""
        self.command_encoding = "utf-8" if "SMTPUTF8" in options else "ascii"
        return self.docmd("MAIL", " ".join([f"FROM:<{sender}>", *options]))

    def rcpt(self, recip: str, options: Sequence[str] = ()) -> tuple[int, bytes]:
        return self.docmd("RCPT", f"TO:<{recip}>")

    def getreply(self) -> tuple[int, bytes]:
        code, words = super().getreply()
        if code == _GO_AHEAD:
            self.has_the_text = True
            self.wait_up_to(AFTER_THE_TEXT_SECONDS)
        return code, words

    def wait_up_to(self, seconds: float) -> None:
        if self.sock:
            self.sock.settimeout(seconds)


class _TlsConnection(Connection, smtplib.SMTP_SSL):
    pass


@contextmanager
def connected(url: str, patient: bool = False) -> Iterator[Connection]:
    """Raises an OSError, of which every SMTP error is one. A check that someone waits for is not `patient`."""
    parts, seconds = urlsplit(url), REPLY_SECONDS if patient else _SHORT_SECONDS
    host, user = parts.hostname or "", parts.username
    server = (
        _TlsConnection(host, parts.port or 465, timeout=seconds, context=ssl.create_default_context())
        if parts.scheme == "smtps"
        else Connection(host, parts.port or (587 if user else 25), timeout=seconds)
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
            server.wait_up_to(_SHORT_SECONDS)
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
