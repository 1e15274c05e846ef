"""Sends a message to each of a person's browsers, encrypted for that browser (RFC 8030 and 8291)."""

import json
from contextlib import closing
from datetime import datetime, timedelta
from email.utils import parsedate_to_datetime
from urllib.parse import urlsplit

from cryptography.hazmat.primitives.asymmetric import ec

from portal.core import clock
from portal.core.db import work
from portal.core.fields import tidy_line
from portal.core.http.addresses import target_of
from portal.core.http.client import Answer, Connection
from portal.core.i18n.translation import _
from portal.messaging.channels import Outcome, Outgoing, Urgency
from portal.push import subscriptions, vapid
from portal.push.subscriptions import Subscription, decoded

# How long a service keeps it for a phone that is off. A storm warning misleads when it comes a day late.
_KEPT_FOR = {
    Urgency.NORMAL: timedelta(days=3),
    Urgency.URGENT: timedelta(hours=6),
    Urgency.EMERGENCY: timedelta(hours=2),
}
_GONE, _BUSY = (404, 410), (429, 503)
_USUAL_WAIT, _LONGEST_WAIT = 5, 60
_TITLE, _BODY = 120, 400  # Characters. At four bytes each, they fit the 4,096 bytes that every service takes.
_SILENCES, _RESTING = 3, timedelta(seconds=30)

# When each service last failed to answer, since its last answer. Waiting for it each time would hold up the others.
_silences: dict[str, list[datetime]] = {}


def send(message: Outgoing) -> Outcome:
    """Notifies each of the person's browsers, and forgets those that are gone. One that takes it is enough."""
    with work.unit_of_work():
        browsers = subscriptions.of(message.to.participant_id or 0)
        key = vapid.private_key()
    answers = {each.endpoint: _post(each, message, key) for each in browsers}
    if gone := [endpoint for endpoint, answer in answers.items() if answer.status in _GONE]:
        with work.unit_of_work():
            subscriptions.drop(gone)
    others = [answer for answer in answers.values() if answer.status not in _GONE]
    if not others:
        return Outcome(_("Notifications are no longer turned on for them."))
    if any(answer.status and 200 <= answer.status < 300 for answer in others):
        return Outcome()
    if all(answer.status for answer in others) and (busy := [each for each in others if each.status in _BUSY]):
        return Outcome(_why(busy[0]), wait=_seconds(busy[0].retry_after))
    return Outcome(_why(others[0]))


def _post(browser: Subscription, message: Outgoing, key: str) -> Answer:
    service = target_of(browser.endpoint)
    silences = _silences.get(service.authority, [])
    if len(silences) >= _SILENCES and timedelta() <= clock.now() - silences[-1] < _RESTING:
        return Answer(error=_("%(host)s is not answering, so it was not tried.", host=service.host))
    headers = {
        "Authorization": vapid.authorization(key, service, message.url),
        "Content-Encoding": "aes128gcm",
        "Content-Type": "application/octet-stream",
        "TTL": str(int(_KEPT_FOR[message.urgency].total_seconds())),
        "Urgency": "normal" if message.urgency is Urgency.NORMAL else "high",
    }
    with closing(Connection(browser.endpoint, subscriptions.is_listed_by_the_admin(service))) as connection:
        answer = connection.post(_encrypted(_payload(message), browser), headers)
    earlier = _silences.get(service.authority, [])[-_SILENCES:]
    _silences[service.authority] = [] if answer.status else [*earlier, clock.now()]
    return answer


def _payload(message: Outgoing) -> bytes:
    """Returns what `static/js/passes/worker.js` shows. The address has no host, so it opens where they subscribed."""
    told = {
        "title": _cut(f"{message.subject} · {message.sender}", _TITLE),
        "body": _cut(message.text, _BODY),
        "url": urlsplit(message.url)._replace(scheme="", netloc="").geturl(),
        "icon": "/static/icon-192.png",
        "stays": message.urgency is not Urgency.NORMAL,
    }
    return json.dumps(told, ensure_ascii=False).encode()


def _cut(text: str, most: int) -> str:
    line = tidy_line(text)
    return line if len(line) <= most else f"{line[: most - 1]}…"


def _encrypted(payload: bytes, browser: Subscription) -> bytes:
    import http_ece

    once = ec.generate_private_key(ec.SECP256R1())
    keys = browser.keys
    return bytes(http_ece.encrypt(payload, private_key=once, dh=decoded(keys.p256dh), auth_secret=decoded(keys.auth)))


def _why(answer: Answer) -> str:
    said = _("The push service answered %(status)s. %(words)s", status=answer.status, words=_cut(answer.body, 200))
    return answer.error or said.strip()


def _seconds(retry_after: str | None) -> float:
    """Reads a number of seconds or a date."""
    try:
        text = retry_after or ""
        asked = int(text) if text.isdecimal() else (parsedate_to_datetime(text) - clock.now()).total_seconds()
    except (TypeError, ValueError):
        return _USUAL_WAIT
    return min(max(asked, 1), _LONGEST_WAIT)
