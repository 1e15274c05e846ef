"""Gives notices the organisation's logo, colour and reply address."""

from portal.festivals.models import Festival
from portal.notifications.branding import stationery_of
from portal.participants.notices import look_wanted


@look_wanted.connect
def look_of(festival: Festival) -> dict[str, str | None]:
    stationery = stationery_of(festival)
    return {"reply_to": stationery.fields.reply_to, "colour": stationery.fields.colour, "logo": stationery.logo}
