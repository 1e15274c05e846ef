"""What becomes of applications and wishes when people are merged."""

from sqlalchemy import select

from portal.core import clock
from portal.core.db.database import db
from portal.participants.lifecycle import Merge, OnMerge, moved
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


DECLARATIONS = [
    OnMerge((Response,), join_applications),
    moved(SectionPreference, one_for_each=["section_id"]),
    moved(Availability, one_for_each=["starts_at"]),
]
