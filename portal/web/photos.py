"""A person's photo."""

from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.festivals.models import Festival
from portal.participants import photos
from portal.participants.models import Participant
from portal.web.access import pages, requires

blueprint = pages("photos", section="People")
blueprint.add_app_template_global(photos.photo_url)


@blueprint.get("/people/<int:id>/photo")
@requires(Permission.VIEW_PEOPLE)
def show(festival: Festival, id: int) -> ResponseReturnValue:
    return photos.send_photo(Participant.get(festival.id, id))
