"""Turns off an endpoint that is gone or keeps failing, and tells the organisers."""

from portal.accounts import languages, memberships
from portal.accounts.permissions import Permission
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.http.addresses import target_of
from portal.core.http.urls import absolute_url
from portal.core.i18n.languages import speaking
from portal.core.i18n.translation import _
from portal.core.mail.letters import Letter
from portal.core.mail.queueing import Envelope, post
from portal.festivals.models import Festival
from portal.webhooks.models import Endpoint, OffReason


def turn_off(endpoint: Endpoint, reason: OffReason) -> None:
    tried = endpoint.url
    lock(Festival, [endpoint.festival_id])
    db.session.refresh(endpoint)
    if not endpoint.is_active or endpoint.deleted_at or endpoint.url != tried:  # Someone has seen to it meanwhile.
        return
    endpoint.is_active, endpoint.off_reason = False, reason
    festival = db.session.get_one(Festival, endpoint.festival_id)
    for user in memberships.users_who_may(festival, Permission.MANAGE_INTEGRATIONS):
        with speaking(languages.language_of(user.id)):
            post(festival.id, [Envelope(user.email, _letter(festival, endpoint, reason))])


def _letter(festival: Festival, endpoint: Endpoint, reason: OffReason) -> Letter:
    consequence = _("Events that were waiting are kept. New ones are not recorded until you turn it on again.")
    return Letter(
        subject=_("The webhook to %(host)s was turned off", host=target_of(endpoint.url).host),
        text=f"{festival.name}: {explain(reason)}\n\n{consequence}",
        button=_("See the deliveries"),
        url=absolute_url("webhooks.show", festival_id=festival.id, id=endpoint.id),
    )


def explain(reason: OffReason) -> str:
    if reason is OffReason.GONE:
        return _("The receiver answered 410 Gone, so the webhook was turned off.")
    return _("Every delivery has failed for a day, so the webhook was turned off.")
