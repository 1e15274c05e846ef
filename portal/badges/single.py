"""One person's badge, made while they wait."""

import io

from portal.badges import printing
from portal.badges.contents import badges_for
from portal.badges.marks import Composed, compose
from portal.badges.rendering import Canvas
from portal.badges.sheets import Sheet, impose
from portal.badges.templates import Chooser, image_files
from portal.core.i18n.translation import _
from portal.core.problems import conflict
from portal.festivals.models import Festival
from portal.participants.models import Participant


def badge_pdf(festival: Festival, participant: Participant) -> bytes:
    """Makes a copy of one person's badge, which does not count as printed."""
    return as_pdf(_composed(festival, participant))


def print_one(festival: Festival, participant: Participant) -> bytes:
    badge = _composed(festival, participant)
    pdf = as_pdf(badge, opens_print_dialog=True)
    printing.mark_printed({participant.id: badge.fingerprint})
    return pdf


def as_pdf(badge: Composed, opens_print_dialog: bool = False) -> bytes:
    canvas, pdf = Canvas(), io.BytesIO()
    impose(canvas, canvas.draw([badge]), Sheet.SINGLE)
    canvas.save(pdf, opens_print_dialog)
    return pdf.getvalue()


def _composed(festival: Festival, participant: Participant) -> Composed:
    badges, _without_code = badges_for(festival, [participant.id])
    if not badges:
        raise conflict("nothing_to_print", _("%(name)s has no active credential.", name=participant.name))
    return compose(Chooser(festival).layout_for(badges[0]), badges[0], image_files(festival))
