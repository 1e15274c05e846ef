"""Turning notifications on and off for a browser."""

from base64 import urlsafe_b64decode
from collections.abc import Collection, Sequence
from typing import Annotated

from cryptography.hazmat.primitives.asymmetric import ec
from pydantic import AfterValidator, StringConstraints
from sqlalchemy import Row, delete, select

from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.fields import Fields
from portal.core.http.addresses import Target, target_of
from portal.core.i18n.translation import _
from portal.core.problems import not_found
from portal.core.security.keys import fingerprint, seal, unseal
from portal.core.settings import current_settings
from portal.messaging.channels import Addressee
from portal.participants.models import EXPECTED, Participant
from portal.passes.models import PassLink
from portal.push.models import PushSubscription

MOST_FOR_A_PERSON = 5
# Those of Chrome, Chromium, Firefox, Safari and Edge. Anyone with a personal link names an endpoint, and one on a
# server of their own could hold up everybody's notifications.
_SERVICES = (
    "fcm.googleapis.com",
    "jmt17.google.com",
    "push.services.mozilla.com",
    "push.apple.com",
    "notify.windows.com",
)


def is_listed_by_the_admin(target: Target) -> bool:
    """Tells whether the settings name this service. It may then have a private address, and need not speak HTTPS."""
    listed = {host.strip().lower() for host in current_settings().push_hosts.split(",")}
    return not listed.isdisjoint({target.host, target.authority})


def _endpoint(url: str) -> str:
    target = target_of(url)
    is_known = f".{target.host}".endswith(tuple(f".{service}" for service in _SERVICES))
    if (is_known and target.is_secure and target.port == 443) or is_listed_by_the_admin(target):
        return url
    message = _(
        "This browser’s notifications go through %(host)s. "
        "Whoever runs this server can allow that with STAGEDOOR_PUSH_HOSTS.",
        host=target.authority,
    )
    raise ValueError(message)


def decoded(key: str) -> bytes:
    return urlsafe_b64decode(key + "==")


class Keys(Fields):
    p256dh: Annotated[str, StringConstraints(max_length=100)]
    auth: Annotated[str, StringConstraints(max_length=100)]


def _usable(keys: Keys) -> Keys:
    try:
        ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), decoded(keys.p256dh))
        if (len(decoded(keys.p256dh)), len(decoded(keys.auth))) == (65, 16):
            return keys
    except ValueError:
        pass
    raise ValueError(_("The browser gave keys that cannot be used."))


class EndpointFields(Fields):
    endpoint: Annotated[str, StringConstraints(max_length=2000)]


class Subscription(EndpointFields):
    """As a browser's `PushSubscription.toJSON()` gives it."""

    keys: Keys


class SubscriptionFields(Subscription):
    endpoint: Annotated[str, StringConstraints(max_length=2000), AfterValidator(_endpoint)]
    keys: Annotated[Keys, AfterValidator(_usable)]


def subscribe(person: Participant, token: str, fields: SubscriptionFields) -> None:
    """Adds a browser to those of a person. Past the limit, the one that was added first makes way."""
    lock(Participant, [person.id])
    if PassLink.opened_by(token) is None:
        raise not_found()
    unsubscribe(person, fields.endpoint)
    own = select(PushSubscription.id).filter_by(participant_id=person.id).order_by(PushSubscription.id.desc())
    oldest = db.session.scalars(own).all()[MOST_FOR_A_PERSON - 1 :]
    db.session.execute(delete(PushSubscription).where(PushSubscription.id.in_(oldest)))
    db.session.add(
        PushSubscription(
            festival_id=person.festival_id,
            participant_id=person.id,
            link_hash=fingerprint(token),
            endpoint_hash=fingerprint(fields.endpoint),
            service=target_of(fields.endpoint).host,
            sealed_subscription=seal(fields.model_dump_json()),
        )
    )


def unsubscribe(person: Participant, endpoint: str) -> None:
    own = delete(PushSubscription).filter_by(participant_id=person.id, endpoint_hash=fingerprint(endpoint))
    db.session.execute(own)


def drop(endpoints: Collection[str]) -> None:
    """Forgets browsers that are gone, for everyone whose page was open on them."""
    gone = PushSubscription.endpoint_hash.in_([fingerprint(endpoint) for endpoint in endpoints])
    db.session.execute(delete(PushSubscription).where(gone))


def of(participant_id: int) -> list[Subscription]:
    """Returns none for someone whose link does not work, as a cancelled person's does not."""
    query = select(PushSubscription.sealed_subscription).join(Participant).where(Participant.id == participant_id)
    sealed = db.session.scalars(query.where(EXPECTED).order_by(PushSubscription.id))
    return [Subscription.model_validate_json(unseal(each)) for each in sealed]


def reached(festival_id: int, addressees: Sequence[Addressee]) -> list[Addressee]:
    """Gives those who have turned notifications on."""
    among = PushSubscription.participant_id.in_([each.participant_id for each in addressees if each.participant_id])
    subscribed = set(db.session.scalars(select(PushSubscription.participant_id).where(among)))
    return [each for each in addressees if each.participant_id in subscribed]


def exported(row: Row[tuple[object, ...]]) -> dict[str, str]:
    """Gives a subscription's endpoint. Its keys stay out of an export, as they would let anyone write to the phone."""
    return {"endpoint": Subscription.model_validate_json(unseal(row.sealed_subscription)).endpoint}
