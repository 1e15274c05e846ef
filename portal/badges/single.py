"""One person's badge, made while they wait."""

import io

from portal.badges import print_log
from portal.badges.artwork import image_files
from portal.badges.contents import badges_for, why_left_out
from portal.badges.marks import Composed
from portal.badges.print_log import Print
from portal.badges.rendering import Canvas
from portal.badges.sheets import Sheet, impose
from portal.badges.templates import Chooser
from portal.core.i18n.translation import _
from portal.core.problems import conflict
from portal.festivals.models import Festival
from portal.participants.models import Participant


def badge_pdf(festival: Festival, participant: Participant) -> bytes:
    """Makes a copy of one person's badge, which does not count as printed."""
    return as_pdf(_composed(festival, participant)[0])


def print_one(festival: Festival, participant: Participant) -> bytes:
    badge, printed = _composed(festival, participant)
    pdf = as_pdf(badge, opens_print_dialog=True)
    print_log.remember([printed])
    return pdf


def as_pdf(badge: Composed, opens_print_dialog: bool = False) -> bytes:
    canvas, pdf = Canvas(), io.BytesIO()
    impose(canvas, canvas.draw([badge]), Sheet.SINGLE)
    canvas.save(pdf, opens_print_dialog)
    return pdf.getvalue()


def _composed(festival: Festival, participant: Participant) -> tuple[Composed, Print]:
    badges, _left_out = badges_for(festival, [participant.id])
    if not badges and why_left_out(participant):
        raise conflict(
            "nothing_to_print", _("No badge can be printed for %(name)s. Ask an organiser.", name=participant.name)
        )
    if not badges:
        raise conflict("nothing_to_print", _("%(name)s has no active credential.", name=participant.name))
    return Chooser(festival).compose(badges[0], image_files(festival))
