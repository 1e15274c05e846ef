"""SMS and WhatsApp through Twilio's REST API.

The API has no idempotency key, so a request is made again only if Twilio has certainly not acted on it.
"""

import hmac
import json
import re
from base64 import b64encode
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from functools import lru_cache
from urllib.parse import urlencode, urlsplit

from portal.core.fields import tidy_line
from portal.core.http import client
from portal.core.i18n.translation import N_, _
from portal.core.settings import current_settings
from portal.core.twilio_account import TwilioAccount
from portal.messaging.channels import Addressee, Channel, Outcome, Outgoing

LONGEST_SMS = 1600
_LONGEST_VARIABLE = 640  # A template's whole text may have 1,024 characters.
_THROTTLED_SECONDS, _UNREACHABLE_SECONDS, _LONGEST_WAIT_SECONDS = 5, 30, 600
_SID = re.compile(r'"sid":\s*"(\w+)"')
_WHATSAPP_MARKUP = re.compile(r"(?<![^\s(])([*_~`]+)(\S|\S.*?\S)\1(?!\w)")
_LOOKALIKES = str.maketrans("*_~`", "\u2217\uff3f\u223c\u02cb")


def find_account() -> TwilioAccount | None:
    return _account_at(url) if (url := current_settings().sms_url) else None


_account_at = lru_cache(maxsize=4)(TwilioAccount.at)


def country_of(account: TwilioAccount) -> str | None:
    """Returns the country of numbers that are written without its code: the one that is set, or else the sender's."""
    import phonenumbers

    own = number_of(account.sender, None) or number_of(account.whatsapp_sender, None)
    if account.country or not own:
        return account.country
    return phonenumbers.region_code_for_country_code(phonenumbers.parse(own).country_code or 0)


def number_of(phone: str | None, country: str | None) -> str | None:
    """Returns a number in E.164, or None if it cannot be one."""
    import phonenumbers

    if not phone or any(sign.isalpha() for sign in phone):  # The library would dial letters.
        return None
    try:
        number = phonenumbers.parse(phone if country else re.sub(r"^\s*00", "+", phone), country)
    except phonenumbers.NumberParseException:
        return None
    is_whole = phonenumbers.is_possible_number_with_reason(number) == phonenumbers.ValidationResult.IS_POSSIBLE
    return phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164) if is_whole else None


def sms_text(outgoing: Outgoing) -> str:
    """A text that is too long is cut short, and its link leads to the whole."""
    text = f"{outgoing.sender}: {outgoing.subject}\n{outgoing.text}"
    return f"{_cut(text, LONGEST_SMS - len(outgoing.url) - 1)}\n{outgoing.url}"


def whatsapp_variables(outgoing: Outgoing) -> dict[str, str]:
    """A variable can hold no line break. What WhatsApp would take for bold or italics gets signs that look alike."""

    def as_text(text: str) -> str:
        return _WHATSAPP_MARKUP.sub(lambda pair: (sign := pair[1].translate(_LOOKALIKES)) + pair[2] + sign, text)

    text = _cut(tidy_line(f"{outgoing.subject}: {outgoing.text}"), _LONGEST_VARIABLE)
    return {"1": as_text(outgoing.sender), "2": as_text(text), "3": outgoing.url}


def is_signed(url: str, form: Iterable[tuple[str, str]], signature: str) -> bool:
    """Tells whether Twilio signed a request. It signs an address with its port or without."""
    if (account := find_account()) is None:
        return False
    parts, fields = urlsplit(url), "".join(name + value for name, value in sorted(set(form)))
    host = parts.netloc.removesuffix(f":{parts.port}")
    places = (host, f"{host}:{parts.port or (443 if parts.scheme == 'https' else 80)}")
    signed = ((parts._replace(netloc=place).geturl() + fields).encode(errors="replace") for place in places)
    expected = (b64encode(hmac.digest(account.token.encode(), each, "sha1")) for each in signed)
    return any(hmac.compare_digest(each, signature.encode(errors="replace")) for each in expected)


def _cut(text: str, most: int) -> str:
    """Counts as Twilio does, where an emoji is two. It cuts between words, so no address is left half."""
    units = text.encode("utf-16-le")
    if len(units) <= 2 * most:
        return text
    start = units[: 2 * (most - 4)].decode("utf-16-le", errors="ignore")
    return f"{start.rsplit(maxsplit=1)[0]} ..."


def _with_a_number(festival_id: int, addressees: Sequence[Addressee]) -> list[Addressee]:
    country = country_of(account) if (account := find_account()) else None
    return [each for each in addressees if number_of(each.phone, country)]


def _send_sms(outgoing: Outgoing) -> Outcome:
    sender = (account.sender if (account := find_account()) else None) or ""
    is_service = re.fullmatch("MG[0-9a-fA-F]{32}", sender)
    return _post(outgoing, "", {"MessagingServiceSid" if is_service else "From": sender, "Body": sms_text(outgoing)})


def _send_whatsapp(outgoing: Outgoing) -> Outcome:
    account = find_account()
    fields = {
        "From": f"whatsapp:{account and account.whatsapp_sender}",
        "ContentSid": (account and account.whatsapp_template) or "",
        "ContentVariables": json.dumps(whatsapp_variables(outgoing)),
    }
    return _post(outgoing, "whatsapp:", fields)


def _post(outgoing: Outgoing, prefix: str, fields: Mapping[str, str]) -> Outcome:
    account = find_account()
    if not (account and (number := number_of(outgoing.to.phone, country_of(account)))):
        return Outcome(_("This is not a phone number."))
    form = {"To": prefix + number, **fields}
    if "." in (host := urlsplit(outgoing.callback_url).hostname or "") or (host and account.origin.startswith("http:")):
        form["StatusCallback"] = outgoing.callback_url  # Twilio refuses the whole message for a name such as localhost.
    return _outcome_of(_request(account, form))


def trouble_with(account: TwilioAccount) -> str | None:
    """Returns why the account cannot be used. It posts a message to nobody, which Twilio refuses after the sign-in."""
    answer = _request(account, {})
    return None if answer.status == 400 else answer.error or f"Twilio said: {_words_in(answer)}"


def _request(account: TwilioAccount, form: Mapping[str, str]) -> client.Answer:
    headers = {
        "Authorization": "Basic " + b64encode(f"{account.sid}:{account.token}".encode()).decode(),
        "Content-Type": "application/x-www-form-urlencoded",
    }
    # A new connection each time: on a kept one that turns out to be closed, the client would send the request again.
    with closing(client.Connection(account.messages_url, allow_private=True)) as connection:
        return connection.post(urlencode(form).encode(), headers)


def _outcome_of(answer: client.Answer) -> Outcome:
    if answer.status is None and not answer.may_have_arrived:
        return Outcome(_("Twilio cannot be reached. %(why)s", why=answer.error), wait=_UNREACHABLE_SECONDS)
    if answer.status is None or answer.status >= 500:
        why = answer.error or f"HTTP {answer.status}."
        return Outcome(_("Twilio did not confirm it. It may have arrived, so it is not repeated. %(why)s", why=why))
    if answer.status < 300:
        return Outcome(provider_id=sid[1] if (sid := _SID.search(answer.body)) else None)
    said = _("Twilio said: %(words)s", words=_words_in(answer))
    if answer.status == 429:
        asked = answer.retry_after or ""
        seconds = int(asked) if asked.isascii() and asked.isdecimal() and len(asked) < 9 else _THROTTLED_SECONDS
        return Outcome(said, wait=min(max(1, seconds), _LONGEST_WAIT_SECONDS))
    return Outcome(said, wait=_UNREACHABLE_SECONDS if answer.status == 401 else None)


def _words_in(answer: client.Answer) -> str:
    try:
        error = json.loads(answer.body)
        return tidy_line(f"{error['code']} {error['message']}")[:400]
    except (ValueError, KeyError, TypeError):
        return f"HTTP {answer.status}"


def _has_sms() -> bool:
    return bool((account := find_account()) and account.sender)


def _has_whatsapp() -> bool:
    return bool((account := find_account()) and account.whatsapp_sender)


SMS = Channel("sms", N_("SMS"), _has_sms, _with_a_number, _send_sms)
WHATSAPP = Channel("whatsapp", N_("WhatsApp"), _has_whatsapp, _with_a_number, _send_whatsapp)
