"""What a failure to hand over a mail means: for that mail, and for those behind it."""

import re
import smtplib
from typing import NamedTuple

from portal.core.fields import tidy_line
from portal.core.i18n.translation import _

_TOO_LARGE, _SIGN_IN_FIRST = 552, 530
# Postfix and the large providers refuse a sender only once they have seen the recipient or the text.
_ABOUT_THE_SENDER = re.compile(
    r"\bsend(er|ing|as)|relay(ing| access)|not verified|authenticat|\b5\.1\.[78]\b|\b5\.4\.5\b", re.IGNORECASE
)
_ABOUT_THE_MAILBOX = re.compile(r"\s*4\.[12]\.\d")  # RFC 3463: the address, or the mailbox.
_ADDRESS = re.compile(r"\S+@\S+")


class Refusal(NamedTuple):
    code: int | None  # None if the server did not answer.
    words: str
    is_final: bool = False
    tried_the_mail: bool = True
    pauses: bool = False
    throttles: bool = False

    @property
    def explanation(self) -> str:
        if self.code:
            return _("The mail server said: %(code)s %(words)s", code=self.code, words=self.words)
        return _("It could not be handed to the mail server: %(why)s", why=self.words)

    @property
    def for_anyone(self) -> str:
        """Leaves out addresses, since every organisation's mail waits for the same server."""
        return _ADDRESS.sub("…", f"{self.code or ''} {self.words}").strip()


def of_the_connection(error: Exception) -> Refusal:
    code, words = _said_in(error)
    return Refusal(code, words, tried_the_mail=False, pauses=True, throttles=code is not None and code < 500)


def of_a_mail(error: Exception) -> Refusal:
    code, words = _said_in(error)
    if code is None:
        is_broken_off = isinstance(error, OSError) and not isinstance(error, smtplib.SMTPNotSupportedError)
        return Refusal(None, words, is_final=not is_broken_off, pauses=is_broken_off)
    if isinstance(error, smtplib.SMTPSenderRefused) and code != _TOO_LARGE:
        return of_the_connection(error)
    if code < 500:
        is_general = not _ABOUT_THE_MAILBOX.match(words)
        return Refusal(code, words, pauses=is_general, throttles=is_general)
    if code == _SIGN_IN_FIRST or _ABOUT_THE_SENDER.search(_ADDRESS.sub("", words)):
        return Refusal(code, words, pauses=True)
    return Refusal(code, words, is_final=True)


def _said_in(error: Exception) -> tuple[int | None, str]:
    code: int | None = None
    words: str | bytes = str(error) or type(error).__name__
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        code, words = next(iter(error.recipients.values()))
    elif isinstance(error, smtplib.SMTPResponseException):
        code, words = error.smtp_code, error.smtp_error
    text = words if isinstance(words, str) else words.decode(errors="replace")
    return code if code and code >= 400 else None, tidy_line(text)[:400]
