"""Telling coordinators that someone who had shifts has withdrawn."""

from collections.abc import Sequence

from sqlalchemy import select

from portal.accounts import memberships, team
from portal.accounts.languages import LanguageChoice
from portal.accounts.models import FestivalRole, User
from portal.accounts.permissions import Permission
from portal.core import clock
from portal.core.db.database import db
from portal.core.i18n.languages import speaking
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.messaging import notices
from portal.participants.models import Participant
from portal.shifts import assignments
from portal.shifts.models import Shift
from portal.volunteering import letters


def tell_coordinators(festival: Festival, person: Participant, shifts: Sequence[Shift]) -> None:
    """Mails the leads of those shifts' sections, and for a section without a lead those who plan all shifts."""
    kept, mails = {shift.id for shift in assignments.shifts_of(festival, person.id)}, []
    for user, theirs in _coordinators(festival, shifts).items():
        with speaking(language := db.session.scalar(select(LanguageChoice.language).filter_by(user_id=user.id))):
            subject = _("%(name)s has withdrawn their application", name=person.name)
            text = "\n\n".join([f"{subject}.", *(_what_became_of(festival, each, each.id in kept) for each in theirs)])
            button = _("Open the shift plan")
        url = notices.link("shifts.index", festival_id=festival.id)
        mails.append(notices.Notice(user.email, subject, text, button, url, language=language))
    notices.send(festival, mails)


def _what_became_of(festival: Festival, shift: Shift, is_kept: bool) -> str:
    name = letters.name_of(festival, shift)
    if shift.ends_at <= clock.now():
        return _("%(shift)s: this is over, and any hours stay on record.", shift=name)
    if is_kept:
        return _("%(shift)s: they are still on it, as they stay on the list.", shift=name)
    return _("%(shift)s: their place is free.", shift=name)


def _coordinators(festival: Festival, shifts: Sequence[Shift]) -> dict[User, list[Shift]]:
    leads = [each for each in db.session.scalars(team.of_festival(festival)) if FestivalRole.SECTION_LEAD in each.roles]
    users = memberships.users_of([lead.membership_id for lead in leads])
    planners = memberships.users_who_may(festival, Permission.MANAGE_SHIFTS)
    found: dict[User, list[Shift]] = {}
    for shift in shifts:
        for user in [users[lead.membership_id] for lead in leads if shift.section_id in lead.section_ids] or planners:
            found.setdefault(user, []).append(shift)
    return found
