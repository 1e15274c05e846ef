"""One person's badge, made while they wait."""

from portal.badges.contents import badges_for
from portal.badges.rendering import render
from portal.core.problems import conflict
from portal.core.translation import _
from portal.festivals.models import Festival
from portal.participants.models import Participant


def badge_pdf(festival: Festival, participant: Participant) -> bytes:
    badges, _without_code = badges_for(festival, [participant.id])
    if not badges:
        raise conflict("nothing_to_print", _("%(name)s has no active credential.", name=participant.name))
    return render(festival, badges)
