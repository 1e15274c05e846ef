"""What becomes of applications and wishes when people are merged or cancelled."""

from collections.abc import Sequence

from sqlalchemy import exists, select

from portal.core import clock
from portal.core.db.database import db
from portal.festivals.models import Festival
from portal.festivals.records import OnDelete
from portal.participants.lifecycle import Merge, OnCancel, OnMerge, moved
from portal.participants.models import Participant
from portal.registration import places
from portal.registration.models import Availability, RegistrationForm, Response, ResponseStatus, SectionPreference


def join_applications(merge: Merge) -> None:
    """Gives the survivor the duplicate's applications. A second one on the same form is withdrawn."""
    own_forms = set(db.session.scalars(select(Response.form_id).filter_by(participant_id=merge.survivor.id)))
    for response in db.session.scalars(select(Response).filter_by(participant_id=merge.duplicate.id)).all():
        if response.form_id in own_forms:
            response.status, response.participant_id = ResponseStatus.WITHDRAWN, None
            places.look_again(db.session.get_one(RegistrationForm, response.form_id), clock.now())
        else:
            response.participant_id, response.made_participant = merge.survivor.id, False  # They were listed already.
    db.session.flush()


def offer_places(festival: Festival, _participant_ids: Sequence[int]) -> None:
    """Has their places on forms offered to those who wait. A job does it, since a form is locked before a person."""
    _look_again(festival.id)


def offer_stand_ins_places(participant: Participant) -> None:
    """Has any place on a form that they filled as a stand-in offered to those who wait."""
    _look_again(participant.festival_id)


def _look_again(festival_id: int) -> None:
    left = select(Response.form_id).where(places.is_given_up(festival_id))
    waiting = exists().where(Response.form_id == RegistrationForm.id, Response.status == ResponseStatus.WAITLISTED)
    forms = RegistrationForm.of(festival_id).where(RegistrationForm.id.in_(left), waiting)
    for form in db.session.scalars(forms).all():
        places.look_again(form, clock.now())


DECLARATIONS = [
    OnMerge((Response,), join_applications),
    OnCancel(offer_places),
    OnDelete(Participant, offer_stand_ins_places),
    moved(SectionPreference, one_for_each=["section_id"]),
    moved(Availability, one_for_each=["starts_at"]),
]
