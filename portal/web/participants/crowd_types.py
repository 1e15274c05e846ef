"""The festival's own crowd types, and those that most festivals have, ready to be added."""

from flask import render_template
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core.i18n.translation import N_, translate
from portal.engine.enums import GroupKind, ParticipantType
from portal.festivals.models import Festival
from portal.imports.people.crowd_types import by_word
from portal.imports.people.entries import word_key
from portal.participants import crowd_types, groups
from portal.participants.crowd_looks import CrowdColour, CrowdIcon
from portal.web.kit.access import pages, requires

blueprint = pages("crowd_types")

_READY = (
    (N_("Volunteer"), ParticipantType.CREW, CrowdColour.GREEN, CrowdIcon.HELPING),
    (N_("Supplier"), ParticipantType.CREW, CrowdColour.BROWN, CrowdIcon.LORRY),
    (N_("Press"), ParticipantType.GUEST, CrowdColour.BLUE, CrowdIcon.CAMERA),
    (N_("Sponsor"), ParticipantType.GUEST, CrowdColour.GOLD, CrowdIcon.STAR),
)


@blueprint.get("/crowd-types")
@requires(Permission.VIEW_PEOPLE)
def index(festival: Festival) -> ResponseReturnValue:
    own = crowd_types.of_festival(festival)
    taken = by_word(each.name for each in own)
    ready = [
        groups.GroupFields(kind=GroupKind.CROWD_TYPE, name=translate(name), base_type=base, colour=colour, icon=icon)
        for name, base, colour, icon in _READY
        if word_key(translate(name)) not in taken
    ]
    return render_template("participants/crowd_types/index.html", own=own, ready=ready, sizes=groups.sizes(festival.id))
