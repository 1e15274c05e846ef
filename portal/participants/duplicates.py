"""People who are probably on the list twice."""

from portal.core.db.database import db
from portal.core.i18n.folding import fold
from portal.festivals.models import Festival
from portal.participants.likeness import Details
from portal.participants.models import Participant


def likely_for(festival: Festival, details: Details) -> list[Participant]:
    """Finds the listed people whom a newcomer probably is."""
    return list(db.session.scalars(Participant.of(festival.id).filter_by(sort_name=fold(details["name"]))))
