"""What a festival needs before registration can open."""

from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.engine.words import GroupKind
from portal.festivals.models import Festival
from portal.participants.models import Group
from portal.shifts.models import TimeSlot


def a_section_and_a_time_slot(festival: Festival) -> str | None:
    has_section = db.session.scalar(Group.of(festival.id).filter_by(kind=GroupKind.SECTION).limit(1))
    if has_section and db.session.scalar(TimeSlot.of(festival.id).limit(1)):
        return None
    return _("Registration can open once there is at least one section and one time slot.")
