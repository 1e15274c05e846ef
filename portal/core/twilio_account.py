"""What STAGEDOOR_SMS_URL says: the Twilio account, and who messages come from."""

import re
from dataclasses import dataclass, field
from typing import Self
from urllib.parse import parse_qsl, unquote, urlsplit

_EXAMPLE = "https://ACCOUNT_SID:AUTH_TOKEN@api.twilio.com?from=+4791234567"
_OPTIONS = ("from", "country", "whatsapp_from", "whatsapp_template")
_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")


@dataclass(frozen=True)
class TwilioAccount:
    origin: str
    sid: str
    token: str = field(repr=False)
    sender: str | None  # A number, a name, or the SID of a messaging service.
    country: str | None  # Of numbers that are written without a country's code.
    whatsapp_sender: str | None
    whatsapp_template: str | None

    @classmethod
    def at(cls, url: str) -> Self:
        """Raises a ValueError that says what is wrong, and never holds the token."""
        parts = urlsplit(url)
        options = dict(parse_qsl(parts.query.replace("+", "%2B")))
        is_safe = parts.scheme == "https" or (parts.scheme == "http" and parts.hostname in _THIS_MACHINE)
        if not (is_safe and parts.hostname and parts.password and (parts.username or "").isalnum() and parts.port != 0):
            raise ValueError(f"must look like {_EXAMPLE}")
        if set(options).difference(_OPTIONS):
            raise ValueError(f"takes only the options {', '.join(_OPTIONS)}")
        if ("whatsapp_from" in options) != ("whatsapp_template" in options):
            raise ValueError("needs both whatsapp_from and whatsapp_template, or neither")
        if "from" not in options and "whatsapp_from" not in options:
            raise ValueError(f"needs a sender, as in {_EXAMPLE}")
        if not options.get("whatsapp_template", "HX").startswith("HX"):
            raise ValueError("needs the template's content SID, which starts with HX, as whatsapp_template")
        if not re.fullmatch("[A-Za-z]{2}", options.get("country", "NO")):
            raise ValueError("needs two letters, such as NO, as country")
        return cls(
            f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}",
            parts.username or "",
            unquote(parts.password),
            options.get("from"),
            options.get("country", "").upper() or None,
            options.get("whatsapp_from"),
            options.get("whatsapp_template"),
        )

    @property
    def messages_url(self) -> str:
        return f"{self.origin}/2010-04-01/Accounts/{self.sid}/Messages.json"
